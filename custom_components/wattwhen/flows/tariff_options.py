"""The options' forms for the bill, the export price and the peak charge, and their changes."""

from abc import ABC
from collections.abc import Collection
from datetime import date, timedelta

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ..core.errors import BadInputError
from ..core.tariffs import validate_tariff
from ..core.tariffs.when import first_hidden
from ..helpers.amounts import Complaint
from ..sources import net_metering
from ..sources.dashboard import async_dashboard
from ..sources.feed import SourceError
from ..sources.prices import quote
from ..sources.prices.find import if_it_lists_prices
from ..sources.prices.preview import async_preview
from ..sources.settings import HomeSettings
from ..sources.terms import GRID_COMPANY, own_tariff
from . import tariff_fields as fields
from .grid_company import GridCompanySteps
from .home_draft import OF_EXPORT_SENSOR, OF_PRICE_SENSOR, VALID_FROM, Answers, coming_day
from .home_fields import home_form
from .tariff_text import async_words, describe_change

MAX_ROWS = 100


class TariffOptions(GridCompanySteps, ABC):
    """Each form's answers apply at once, or from a day that it names."""

    # The export form's answers, while a further question is asked.
    _export: Answers

    async def async_step_bill(self, user_input: Answers | None = None) -> ConfigFlowResult:
        draft = self._draft
        has_company = GRID_COMPANY in draft.options
        schema = fields.bill_schema(self._currency, draft.settings, has_company=has_company)
        if user_input is None:
            return self._show("bill", schema, draft.answers("bill"))
        complaint = _check_rows(user_input, "grid_fees")
        if not draft.data.get("price_sensor") and "fixed_price" not in user_input:
            complaint = Complaint("price_needed", "fixed_price")
        if complaint := complaint or self._amounts.complaint(schema, user_input):
            return self._show("bill", schema, user_input, complaint)
        draft.keep("bill", user_input | _only(draft.answers("bill"), OF_PRICE_SENSOR))
        if not coming_day(user_input):
            draft.data["currency"] = self._currency
        return await self._async_preview_and_save()

    async def async_step_export(self, user_input: Answers | None = None) -> ConfigFlowResult:
        draft, country = self._draft, self.hass.config.country
        has_ended = net_metering.has_ended(country, dt_util.now().date())
        may_net_meter = not has_ended and country not in fields.WITHOUT_NET_METERING
        schema = fields.export_schema(self._currency, draft.settings, may_net_meter=may_net_meter)
        if user_input is None:
            shown = draft.answers("export")
            is_from_set_up = shown and shown.keys() <= {"net_metering", "unpaid_when_negative"}
            if is_from_set_up or "export" not in draft.options:
                shown = await self._async_export_hints() | shown
            return self._show("export", schema, shown)
        complaint = await self._async_check_export(user_input)
        if complaint := complaint or self._amounts.complaint(schema, user_input):
            return self._show("export", schema, user_input, complaint)
        self._export = user_input
        if coming_day(user_input):
            draft.keep("export", user_input | _only(draft.answers("export"), OF_EXPORT_SENSOR))
        elif "export_sensor" in user_input and self._preview.reading.includes != "spot":
            return await self.async_step_export_earns()
        else:
            draft.keep("export", user_input)
        return self._async_save()

    async def async_step_export_earns(self, user_input: Answers | None = None) -> ConfigFlowResult:
        """Ask what an export sensor with VAT or fees in its prices really pays."""
        asks_markup, saved = self._preview.hides_spot_price(), self._draft.settings
        schema = fields.export_earns_schema(self._currency, asks_markup=asks_markup)
        complaint = None
        if user_input is not None:
            complaint = self._amounts.complaint(schema, user_input)
            is_spot = user_input["export_earns"] == "spot"
            if is_spot and asks_markup and "export_markup" not in user_input:
                complaint = Complaint("markup_needed", "export_markup")
            if not complaint:
                self._draft.keep("export", self._export | user_input)
                return self._async_save()
        elif saved.export_sensor == self._export["export_sensor"]:
            user_input = {"export_earns": saved.export_earns, "export_markup": saved.export_markup}
        price = f"{self._preview.quote(quote.Answers()).price:.3f} {self._currency}/kWh"
        return self._show("export_earns", schema, user_input or {}, complaint, price=price)

    async def async_step_peak(self, user_input: Answers | None = None) -> ConfigFlowResult:
        draft = self._draft
        schema = fields.peak_schema(self._currency, self._peak_fields)
        if user_input is None:
            preset = fields.PEAK_PRESETS.get(self.hass.config.country, {})
            has_own = draft.answers("peak").keys() - {"import_meter"}
            return self._show("peak", schema, ({} if has_own else preset) | draft.answers("peak"))
        complaint = (
            _check_rows(user_input, "peak_steps", "peak_hours")
            or self._amounts.complaint(schema, user_input)
            or await self._async_check_peak(user_input)
        )
        if complaint:
            return self._show("peak", schema, user_input, complaint)
        if (day := coming_day(user_input)) and day.day > 1:
            # A month is billed by one rule throughout.
            first = (day.replace(day=1) + timedelta(days=31)).replace(day=1)
            user_input[VALID_FROM] = first.isoformat()
        draft.keep("peak", user_input)
        return self._async_save()

    async def async_step_changes(self, user_input: Answers | None = None) -> ConfigFlowResult:
        if user_input is not None:
            for cancelled in user_input.get("cancel", ()):
                day, form = cancelled.split()
                self._draft.cancel(date.fromisoformat(day), form)
            return self._async_save()
        words = await async_words(self.hass)
        options = [
            {"value": f"{day} {form}", "label": describe_change(words, day, form, answers)}
            for day, form, answers in self._draft.coming_changes
        ]
        listed = {"select": {"options": options, "multiple": True, "mode": "list"}}
        return self._show("changes", home_form({"cancel": listed}), {})

    @property
    def _peak_fields(self) -> Collection[str] | None:
        """The fields that apply to this home, or None for all. No saved answer is hidden."""
        saved = {name for name, answer in self._draft.answers("peak").items() if answer}
        listed = self._latest_price_list
        rules = listed.tariff.on(dt_util.now().date()).peaks if listed else ()
        if listed and rules and not listed.left_out:
            return saved | ({"peak_margin_kw"} if any(rule.steps for rule in rules) else set())
        usual = fields.PEAK_FIELDS.get(self.hass.config.country)
        return usual and {*usual, *saved}

    async def _async_export_hints(self) -> Answers:
        dashboard = await async_dashboard(self.hass)
        return {
            "export_sensor": if_it_lists_prices(
                self.hass, dashboard.first("grid", "entity_energy_price_export")
            ),
            "fixed_export_price": dashboard.first("grid", "number_energy_price_export"),
        }

    async def _async_check_export(self, answers: Answers) -> Complaint | None:
        sensor, is_dated = answers.get("export_sensor"), coming_day(answers) is not None
        if is_dated and sensor != self._draft.settings.export_sensor:
            return Complaint("sensor_has_no_date", VALID_FROM)
        if not sensor or is_dated:
            return None
        if "fixed_export_price" in answers:
            return Complaint("sensor_or_price", "export_sensor")
        try:
            self._preview = await async_preview(self.hass, sensor)
        except SourceError as error:
            return Complaint(error.key, "export_sensor", error.detail)
        if (currency := self._preview.reading.currency) != self._currency:
            return Complaint("other_currency", "export_sensor", currency)
        return None

    async def _async_check_peak(self, answers: Answers) -> Complaint | None:
        has_price = any(answers.get(name) for name in ("peak_price", "summer_peak_price"))
        if has_price and answers.get("peak_steps"):
            return Complaint("price_or_steps", "peak_steps")
        if answers.get("only_peak_hours") and not answers.get("peak_hours"):
            return Complaint("hours_needed", "peak_hours")
        try:
            validate_tariff(own_tariff({}, {"peak": answers}, None))
        except BadInputError:
            # The selectors have limited everything else.
            return Complaint("bad_steps", "peak_steps")
        needed = has_price or bool(answers.get("peak_steps"))
        return await self._async_check_import_meter(answers, needed=needed)


def _only(answers: Answers, names: Collection[str]) -> Answers:
    return {name: answer for name, answer in answers.items() if name in names}


def _check_rows(answers: Answers, *names: str) -> Complaint | None:
    """Make a list of each field's rows, since the selector also lets one bare row through."""
    for name in answers.keys() & names:
        answers[name] = cv.ensure_list(answers[name])
        if len(answers[name]) > MAX_ROWS:
            return Complaint("too_many_fees", name)
        if name != "peak_steps":
            rows = getattr(HomeSettings.from_dict({name: answers[name]}), name)
            if (hidden := first_hidden(rows)) is not None:
                return Complaint("hidden_row", name, str(hidden + 1))
    return None
