"""The steps in which a household picks its grid company, and sees the tariff before it is saved."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from homeassistant.config_entries import ConfigFlowResult

from ..helpers.amounts import Complaint
from ..helpers.selectors import BOOLEAN
from ..sources.dashboard import async_dashboard
from ..sources.feed import SourceError
from ..sources.grid_companies import (
    Choice,
    PriceList,
    Subscription,
    async_companies,
    async_price_list,
    async_products,
)
from ..sources.import_meter import async_import_meters
from ..sources.statistics import async_meter_kinds
from ..sources.terms import GRID_COMPANY, vat_percent_of
from .home_draft import Answers
from .home_fields import METER, home_form, per_kwh
from .home_step import HomeStep
from .tariff_text import async_words, describe_price_list

# What a household has typed of its grid tariff, which the company's list then replaces.
TYPED = {
    "bill": ("fee", "grid_fees"),
    "peak": (
        *("peak_price", "summer_peak_price", "peak_steps", "peak_minutes", "peak_count"),
        *("one_peak_per_day", "nth_highest_peak", "peak_hours", "only_peak_hours", "free_peak_kw"),
    ),
}


class GridCompanySteps(HomeStep, ABC):
    """Nothing is fetched until the household has asked for the first of these steps."""

    _companies: Sequence[Choice] = ()
    _products: Sequence[Choice] = ()
    _company: str
    _subscription: Subscription
    _price_list: PriceList

    @abstractmethod
    async def _async_without_company(self) -> ConfigFlowResult:
        """Go on, with no grid company in the draft."""

    @property
    def _country(self) -> str:
        saved = self._draft.options.get(GRID_COMPANY, {})
        return str(saved.get("country") or self.hass.config.country)

    async def async_step_grid_company(self, user_input: Answers | None = None) -> ConfigFlowResult:
        complaint = None
        if user_input is None:
            try:
                self._companies = await async_companies(self.hass, self._country)
            except SourceError as error:
                retry = home_form({"retry": BOOLEAN}, retry=True)
                failure = Complaint(error.key, "base", error.detail)
                return self._show("grid_companies_down", retry, {}, failure)
        elif "company" not in user_input:
            self._draft.recall(self._draft.options.pop(GRID_COMPANY, {}).get("replaced", []))
            return await self._async_without_company()
        else:
            self._company = user_input["company"]
            try:
                return await self._async_pick_product()
            except SourceError as error:
                complaint = Complaint(error.key, "company", error.detail)
        schema = home_form({"company": _one_of(self._companies)})
        shown = user_input or self._draft.options.get(GRID_COMPANY, {})
        return self._show("grid_company", schema, shown, complaint)

    async def async_step_grid_companies_down(self, user_input: Answers) -> ConfigFlowResult:
        return await self.async_step_grid_company(None if user_input["retry"] else {})

    async def async_step_grid_product(self, user_input: Answers | None = None) -> ConfigFlowResult:
        complaint = None
        if user_input is not None and "product" not in user_input:
            # A flow has no way back, so an empty answer is the way out.
            return await self.async_step_grid_company({})
        if user_input is not None:
            try:
                return await self._async_fetch_price_list(user_input["product"])
            except SourceError as error:
                complaint = Complaint(error.key, "product", error.detail)
        saved = self._draft.options.get(GRID_COMPANY, {})
        shown = user_input or (saved if saved.get("company") == self._company else {})
        schema = home_form({"product": _one_of(self._products)})
        return self._show("grid_product", schema, shown, complaint)

    async def async_step_grid_tariff(self, user_input: Answers | None = None) -> ConfigFlowResult:
        draft, listed, complaint = self._draft, self._price_list, None
        fields = {"fee": per_kwh(self._currency)}
        has_peaks = any(version.peaks for version in listed.tariff.versions)
        if needs_meter := has_peaks and not await async_import_meters(self.hass, draft.settings):
            fields["import_meter"] = METER
        schema = home_form(fields)
        if user_input is not None:
            complaint = self._amounts.complaint(schema, user_input)
            complaint = complaint or await self._async_check_import_meter(
                user_input, needed=needs_meter
            )
            if not complaint:
                self._subscribe(user_input)
                return await self._async_preview_and_save()
        # Until a company is picked, the saved fee holds the grid's too, which would count twice.
        shown = user_input or (draft.answers("bill") if GRID_COMPANY in draft.options else {})
        text = describe_price_list(await async_words(self.hass), listed)
        return self._show("grid_tariff", schema, shown, complaint, tariff=text)

    async def _async_pick_product(self) -> ConfigFlowResult:
        self._products = await async_products(self.hass, self._country, self._company)
        if len(self._products) == 1:
            return await self._async_fetch_price_list(self._products[0].id)
        return await self.async_step_grid_product()

    async def _async_fetch_price_list(self, product: str) -> ConfigFlowResult:
        self._subscription = Subscription(self._country, self._company, product)
        vat_percent = vat_percent_of(self._draft.options, self._country)
        self._price_list = await async_price_list(self.hass, self._subscription, vat_percent)
        if self._price_list.currency != self._currency:
            raise SourceError("list_in_other_currency", self._price_list.currency)
        return await self.async_step_grid_tariff()

    def _subscribe(self, answers: Answers) -> None:
        draft, picked = self._draft, self._subscription
        replaced = draft.options.get(GRID_COMPANY, {}).get("replaced", [])
        if GRID_COMPANY not in draft.options:
            replaced += draft.forget("bill", *TYPED["bill"])
        if any(version.peaks for version in self._price_list.tariff.versions):
            replaced += draft.forget("peak", *TYPED["peak"])
        draft.options[GRID_COMPANY] = {
            "country": picked.country,
            "company": picked.company,
            "product": picked.product,
            # What the household saw is the first good tariff, even if the next fetch fails.
            "price_list": self._price_list.to_dict(),
            # What it had typed comes back if it gives the company up.
            "replaced": replaced,
        }
        draft.keep("bill", draft.answers("bill") | {"fee": answers.get("fee", 0.0)})
        if meter := answers.get("import_meter"):
            draft.options.setdefault("peak", {})["import_meter"] = meter

    async def _async_check_import_meter(
        self, answers: Answers, *, needed: bool
    ) -> Complaint | None:
        if meter := answers.get("import_meter"):
            is_meter = await async_meter_kinds(self.hass, [meter])
            return None if is_meter else Complaint("not_a_meter", "import_meter")
        if needed and not (await async_dashboard(self.hass)).all("grid", "stat_energy_from"):
            return Complaint("meter_needed", "import_meter")
        return None


def _one_of(choices: Sequence[Choice]) -> dict[str, Any]:
    options = [{"value": choice.id, "label": choice.name} for choice in choices]
    return {"select": {"options": options, "mode": "dropdown"}}
