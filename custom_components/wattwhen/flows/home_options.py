"""The home's options: a menu of short forms."""

from collections.abc import Mapping
from typing import Any, override

import probatio
from homeassistant.config_entries import ConfigEntryState, ConfigFlowResult, OptionsFlow
from homeassistant.helpers import config_validation as cv

from ..sources.co2_service import outward_code
from ..sources.dashboard import async_dashboard
from ..sources.feed import SourceError
from ..sources.prices.find import if_it_lists_prices
from ..sources.prices.preview import async_preview
from ..sources.settings import FORMS
from ..sources.solar import async_solar_choices
from ..sources.statistics import async_meter_kinds
from . import home_fields as fields
from .home_preview import PreviewStep
from .planning import planning_schema

type Answers = dict[str, Any]
MAX_GRID_FEES = 100


class HomeOptionsFlow(PreviewStep, OptionsFlow):
    """Each form's answers are kept under its name, and replace the ones before."""

    async def async_step_init(self, user_input: Answers | None = None) -> ConfigFlowResult:
        return self.async_show_menu(step_id="init", menu_options=[*FORMS, "planning"])

    async def async_step_bill(self, user_input: Answers | None = None) -> ConfigFlowResult:
        errors = {}
        self._home = dict(self.config_entry.data)
        sensor = self._home.get("price_sensor")
        if user_input is not None:
            if "grid_fees" in user_input:
                # The selector lets one bare row through as well as a list.
                user_input["grid_fees"] = cv.ensure_list(user_input["grid_fees"])
            if len(user_input.get("grid_fees", ())) > MAX_GRID_FEES:
                errors["grid_fees"] = "too_many_fees"
            if not sensor and "fixed_price" not in user_input:
                errors["fixed_price"] = "price_needed"
        if user_input is None or errors:
            return self._form("bill", fields.bill_schema(self._currency), user_input, errors)
        self._bill = dict(user_input)
        if includes := self.config_entry.options.get("bill", {}).get("price_includes"):
            self._bill["price_includes"] = includes
        if not sensor:
            return self._async_save()
        try:
            self._preview = await async_preview(self.hass, sensor)
        except SourceError:
            # A source that is down is no reason to lose what was typed.
            return self._async_save()
        self._home["currency"] = self._preview.reading.currency
        return await self.async_step_confirm()

    async def async_step_export(self, user_input: Answers | None = None) -> ConfigFlowResult:
        errors, detail = {}, ""
        if user_input is not None:
            try:
                await self._async_check_export(user_input)
            except SourceError as error:
                errors["export_sensor"], detail = error.key, error.detail
            else:
                return self._keep("export", user_input)
        dashboard = await async_dashboard(self.hass)
        hints = {
            "export_sensor": if_it_lists_prices(
                self.hass, dashboard.first("grid", "entity_energy_price_export")
            ),
            "fixed_export_price": dashboard.first("grid", "number_energy_price_export"),
        }
        schema = fields.export_schema(self._currency)
        return self._form("export", schema, user_input, errors, hints, detail)

    async def async_step_peak(self, user_input: Answers | None = None) -> ConfigFlowResult:
        errors = {}
        meter = (await async_dashboard(self.hass)).all("grid", "stat_energy_from")
        if user_input is not None:
            errors = await self._async_check_meters(user_input, "import_meter")
            if user_input.get("peak_price") and not (meter or "import_meter" in user_input):
                errors["import_meter"] = "meter_needed"
            if not errors:
                return self._keep("peak", user_input)
        return self._form("peak", fields.peak_schema(self._currency), user_input, errors)

    async def async_step_connection(self, user_input: Answers | None = None) -> ConfigFlowResult:
        if user_input is not None:
            return self._keep("connection", user_input)
        return self._form("connection", fields.connection_schema())

    async def async_step_house(self, user_input: Answers | None = None) -> ConfigFlowResult:
        errors = {}
        choices = await async_solar_choices(self.hass)
        followed = [e for e in (await async_dashboard(self.hass)).solar_forecasts if e in choices]
        if user_input is not None:
            errors = await self._async_check_meters(user_input, "house_meter", "device_meters")
            if not errors:
                # The dashboard's own choice is not kept, so that it goes on being followed.
                picked = user_input.pop("solar_forecasts", [])
                own = {} if set(picked) == set(followed) else {"solar_forecasts": picked}
                return self._keep("house", user_input | own)
        saved = self.config_entry.options.get("house", {})
        picked = [e for e in saved.get("solar_forecasts", followed) if e in choices]
        shown = user_input or saved | {"solar_forecasts": picked}
        return self._form("house", fields.house_schema(choices), shown, errors)

    async def async_step_co2(self, user_input: Answers | None = None) -> ConfigFlowResult:
        errors = {}
        if user_input is not None:
            answers = {"co2_forecast": user_input["co2_forecast"]}
            typed = user_input.get("postcode", "").strip()
            if answers["co2_forecast"] != "gb" or not typed:
                return self._keep("co2", answers)
            if postcode := outward_code(typed):
                return self._keep("co2", answers | {"postcode": postcode})
            errors["postcode"] = "bad_postcode"
        return self._form("co2", fields.co2_schema(), user_input, errors)

    async def async_step_planning(self, user_input: Answers | None = None) -> ConfigFlowResult:
        if user_input is not None:
            return self._keep("planning", user_input)
        return self._form("planning", planning_schema())

    @property
    def _currency(self) -> str:
        """The currency that prices are in now, which amounts must be entered in."""
        entry = self.config_entry
        if entry.state is ConfigEntryState.LOADED:
            return str(entry.runtime_data.sources.currency)
        return str(entry.data.get("currency") or self.hass.config.currency)

    async def _async_check_export(self, answers: Answers) -> None:
        if not (sensor := answers.get("export_sensor")):
            return
        if "fixed_export_price" in answers:
            raise SourceError("sensor_or_price")
        currency = (await async_preview(self.hass, sensor)).reading.currency
        if currency != self._currency:
            raise SourceError("other_currency", currency)

    async def _async_check_meters(self, answers: Answers, *names: str) -> dict[str, str]:
        picked = {name: set(cv.ensure_list(answers.get(name))) for name in names}
        found = await async_meter_kinds(self.hass, set().union(*picked.values()))
        return {name: "not_a_meter" for name, meters in picked.items() if meters - found.keys()}

    def _form(
        self,
        name: str,
        schema: probatio.Schema,
        typed: Answers | None = None,
        errors: dict[str, str] | None = None,
        hints: Mapping[str, Any] | None = None,
        detail: str = "",
    ) -> ConfigFlowResult:
        """Show a form with what was just typed, else what is saved, else the hints."""
        shown = self.config_entry.options.get(name, hints or {}) if typed is None else typed
        known = {key: value for key, value in shown.items() if value is not None}
        return self.async_show_form(
            step_id=name,
            data_schema=self.add_suggested_values_to_schema(schema, known),
            errors=errors,
            description_placeholders={"detail": detail},
        )

    def _keep(self, name: str, answers: Answers) -> ConfigFlowResult:
        return self.async_create_entry(data={**self.config_entry.options, name: answers})

    @override
    def _async_save(self) -> ConfigFlowResult:
        # One update for both, so that the entry is reloaded once.
        options = {**self.config_entry.options, "bill": self._bill}
        self.hass.config_entries.async_update_entry(
            self.config_entry, data=self._home, options=options
        )
        return self.async_create_entry(data=options)
