"""Sets the home up: its price and CO₂ sensors, and the simplest form of its bill."""

from typing import Any, override

from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigFlow, ConfigFlowResult
from homeassistant.const import STATE_UNAVAILABLE

from ..sources.co2 import factor_of, suggest_co2_sensor
from ..sources.dashboard import async_dashboard
from ..sources.feed import SourceError
from ..sources.prices.find import if_it_lists_prices, suggest_price_sensor
from ..sources.prices.preview import async_preview
from ..sources.settings import HomeSettings
from .home_fields import VAT_BY_COUNTRY, fixed_price_schema, sensors_schema
from .home_options import HomeOptionsFlow
from .home_preview import PreviewStep

__all__ = ["HomeFlow", "HomeOptionsFlow"]

TITLE = "Wattwhen"
SENSORS = ("price_sensor", "co2_sensor")
BILL = ("vat_percent", "fee")


class HomeFlow(PreviewStep, ConfigFlow):
    """The first form and its preview, for a new home and for reconfiguring one."""

    def __init__(self) -> None:
        self._home = {}
        self._bill = {}

    @override
    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        return await self._async_sensors("user", user_input, await self._async_suggestions())

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        entry = self._get_reconfigure_entry()
        self._home, self._bill = dict(entry.data), dict(entry.options.get("bill", {}))
        return await self._async_sensors("reconfigure", user_input, self._home | self._bill)

    async def async_step_fixed_price(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        if user_input:
            self._bill |= user_input
            return self._async_save()
        hint = (await async_dashboard(self.hass)).first("grid", "number_energy_price")
        schema = self.add_suggested_values_to_schema(
            fixed_price_schema(self._currency), {"fixed_price": hint} | self._bill
        )
        errors = {} if user_input is None else {"fixed_price": "price_needed"}
        return self.async_show_form(step_id="fixed_price", data_schema=schema, errors=errors)

    @property
    def _currency(self) -> str:
        return self._home.get("currency") or self.hass.config.currency

    async def _async_sensors(
        self, step_id: str, user_input: dict[str, Any] | None, suggested: dict[str, Any]
    ) -> ConfigFlowResult:
        errors, detail = {}, ""
        if user_input is not None:
            sensor = user_input.get("price_sensor")
            if not self._is_intensity(user_input.get("co2_sensor")):
                errors["co2_sensor"] = "not_intensity"
            try:
                if sensor:
                    self._preview = await async_preview(self.hass, sensor)
            except SourceError as error:
                errors["price_sensor"], detail = error.key, error.detail
            if not errors:
                self._take(user_input)
                return await (self.async_step_confirm if sensor else self.async_step_fixed_price)()
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(
                sensors_schema(self._currency), suggested if user_input is None else user_input
            ),
            errors=errors,
            description_placeholders={"detail": detail},
        )

    def _take(self, answers: dict[str, Any]) -> None:
        sensor, former = answers.get("price_sensor"), self._home.get("price_sensor")
        dropped = [*BILL]
        if sensor != former:
            dropped.append("price_includes")
        if sensor and not former:
            dropped.append("fixed_price")
        self._bill = {key: value for key, value in self._bill.items() if key not in dropped}
        # Amounts that this form does not ask for again are still in the currency they had.
        currency = self._currency
        if sensor and not self._has_other_amounts():
            currency = self._preview.reading.currency
        self._bill |= {key: answers[key] for key in BILL if key in answers}
        self._home = {key: answers[key] for key in SENSORS if key in answers}
        self._home["currency"] = currency

    def _has_other_amounts(self) -> bool:
        if self.source != SOURCE_RECONFIGURE:
            return False
        options = {**self._get_reconfigure_entry().options, "bill": self._bill}
        return HomeSettings.read(self._home, options).has_amounts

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
        }
        return {key: value for key, value in suggestions.items() if value is not None}

    @override
    def _async_save(self) -> ConfigFlowResult:
        if self.source != SOURCE_RECONFIGURE:
            return self.async_create_entry(
                title=TITLE, data=self._home, options={"bill": self._bill}
            )
        entry = self._get_reconfigure_entry()
        options = {**entry.options, "bill": self._bill}
        return self.async_update_and_abort(entry, data=self._home, options=options)
