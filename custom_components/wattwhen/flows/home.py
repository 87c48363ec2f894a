"""Sets the home up: its price and CO₂ sensors, and the simplest form of its bill."""

from typing import Any, override

from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigFlow, ConfigFlowResult
from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..helpers.amounts import Complaint
from ..sources import net_metering
from ..sources.co2 import factor_of, suggest_co2_sensor
from ..sources.dashboard import async_dashboard
from ..sources.feed import SourceError
from ..sources.grid_companies import COUNTRIES
from ..sources.prices.find import if_it_lists_prices, suggest_price_sensor
from ..sources.prices.preview import async_preview
from ..sources.terms import GRID_COMPANY, VAT_BY_COUNTRY
from .grid_company import GridCompanySteps
from .home_draft import OF_PRICE_SENSOR, Answers, Draft
from .home_fields import fixed_price_schema, sensors_schema
from .support import SupportSteps
from .tariff_fields import BILLED_BY_THE_HOUR, EXPORT_PRESETS

TITLE = "Wattwhen"
SENSORS = ("price_sensor", "co2_sensor")
BILL = ("vat_percent", "fee")


class HomeFlow(GridCompanySteps, SupportSteps, ConfigFlow):
    """The first form, what it leads to, and the preview: for a new home or to reconfigure one."""

    def __init__(self) -> None:
        self._draft = Draft({}, {})
        # The first form's answers, which decide what steps follow.
        self._first: Answers = {}

    @override
    async def async_step_user(self, user_input: Answers | None = None) -> ConfigFlowResult:
        country = self.hass.config.country
        asked = {"fetch_grid_tariff": country in COUNTRIES, "state_support": country == "NO"}
        if not net_metering.has_ended(country, dt_util.now().date()):
            asked |= EXPORT_PRESETS.get(country, {})
        extras = [name for name, applies in asked.items() if applies]
        return await self._async_sensors(
            "user", user_input, await self._async_suggestions(), *extras
        )

    async def async_step_reconfigure(self, user_input: Answers | None = None) -> ConfigFlowResult:
        entry = self._get_reconfigure_entry()
        draft = self._draft = Draft(entry.data, entry.options)
        return await self._async_sensors(
            "reconfigure", user_input, draft.data | draft.answers("bill")
        )

    async def async_step_fixed_price(self, user_input: Answers | None = None) -> ConfigFlowResult:
        schema, bill = fixed_price_schema(self._currency), self._draft.answers("bill")
        if not user_input:
            hint = (await async_dashboard(self.hass)).first("grid", "number_energy_price")
            missing = None if user_input is None else Complaint("price_needed", "fixed_price")
            return self._show("fixed_price", schema, {"fixed_price": hint} | bill, missing)
        if complaint := self._amounts.complaint(schema, user_input):
            return self._show("fixed_price", schema, user_input, complaint)
        self._draft.keep("bill", bill | user_input)
        return await self._async_after_price()

    async def _async_sensors(
        self, step_id: str, answers: Answers | None, suggested: Answers, *extras: str
    ) -> ConfigFlowResult:
        schema = sensors_schema(self._currency, *extras)
        if answers is None:
            return self._show(step_id, schema, suggested)
        sensor, currency, complaint = answers.get("price_sensor"), self._currency, None
        if not self._is_intensity(answers.get("co2_sensor")):
            complaint = Complaint("not_intensity", "co2_sensor")
        try:
            if sensor:
                self._preview = await async_preview(self.hass, sensor)
                currency = self._preview.reading.currency
        except SourceError as error:
            complaint = Complaint(error.key, "price_sensor", error.detail)
        if complaint := complaint or self._amounts.complaint(schema, answers, currency):
            return self._show(step_id, sensors_schema(currency, *extras), answers, complaint)
        self._take(answers, currency)
        return await (self._async_after_price if sensor else self.async_step_fixed_price)()

    def _take(self, answers: Answers, currency: str) -> None:
        draft, self._first = self._draft, answers
        sensor, former = answers.get("price_sensor"), draft.data.get("price_sensor")
        dropped = [*BILL]
        if sensor != former:
            dropped += OF_PRICE_SENSOR
        if sensor and not former:
            dropped.append("fixed_price")
        bill = {name: value for name, value in draft.answers("bill").items() if name not in dropped}
        # Kept without this form's amounts first, so that `has_amounts` sees only the others.
        draft.keep("bill", bill)
        if draft.settings.has_amounts or GRID_COMPANY in draft.options:
            # Amounts that this form does not ask for again are still in the currency they had.
            currency = self._currency
        draft.keep("bill", bill | {name: answers[name] for name in BILL if name in answers})
        if self.source != SOURCE_RECONFIGURE:
            self._take_national(answers)
        draft.data = {name: answers[name] for name in SENSORS if name in answers}
        draft.data["currency"] = currency

    def _take_national(self, answers: Answers) -> None:
        draft, country = self._draft, self.hass.config.country
        if export := {name: True for name in EXPORT_PRESETS.get(country, {}) if answers.get(name)}:
            draft.keep("export", export)
        if country in BILLED_BY_THE_HOUR and "price_sensor" in answers:
            draft.keep("bill", draft.answers("bill") | {"hourly_billing": True})

    async def _async_after_price(self) -> ConfigFlowResult:
        if scheme := self._first.get("state_support"):
            return await self.async_step_support({"state_support": scheme})
        return await self._async_after_support()

    @override
    async def _async_after_support(self) -> ConfigFlowResult:
        if self._first.get("fetch_grid_tariff"):
            return await self.async_step_grid_company()
        return await self._async_without_company()

    @override
    async def _async_without_company(self) -> ConfigFlowResult:
        if self._draft.data.get("price_sensor"):
            return await self.async_step_confirm()
        return self._async_save()

    def _is_intensity(self, entity_id: str | None) -> bool:
        if entity_id is None:
            return True
        state = self.hass.states.get(entity_id)
        # A sensor that is down may not tell its unit, and should not hold up the rest.
        down = state and state.state == STATE_UNAVAILABLE
        return bool(
            state and (factor_of(state) or (down and "unit_of_measurement" not in state.attributes))
        )

    async def _async_suggestions(self) -> dict[str, Any]:
        billed = (await async_dashboard(self.hass)).first("grid", "entity_energy_price")
        suggestions = {
            "price_sensor": if_it_lists_prices(self.hass, billed)
            or suggest_price_sensor(self.hass),
            "co2_sensor": suggest_co2_sensor(self.hass),
            "vat_percent": VAT_BY_COUNTRY.get(self.hass.config.country or ""),
            "state_support": "stromstotte",
            **EXPORT_PRESETS.get(self.hass.config.country, {}),
        }
        return {key: value for key, value in suggestions.items() if value is not None}

    @override
    def _async_save(self) -> ConfigFlowResult:
        data, options = self._draft.data, self._draft.options
        if self.source != SOURCE_RECONFIGURE:
            return self.async_create_entry(
                title=TITLE,
                data=data,
                options=options,
                description_placeholders={"page": f"/{DOMAIN}"},
            )
        return self.async_update_and_abort(
            self._get_reconfigure_entry(), data=data, options=options
        )
