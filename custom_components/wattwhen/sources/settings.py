"""What the household entered in the home's forms, typed and with every default in one place."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, Self

from ..const import MAINS_VOLTS
from ..core.tariffs import Fee, When
from ..core.tariffs.standing import MARGIN_KW
from ..helpers.answers import FromForm

# What a price sensor's figures hold beside the spot price.
Includes = Literal["spot", "vat", "fees", "everything"]
WITH_VAT: tuple[Includes, ...] = ("vat", "everything")
WITH_FEES: tuple[Includes, ...] = ("fees", "everything")
# Each is a form of the options, and the key under which its answers are kept.
FORMS = ("bill", "support", "export", "peak", "connection", "house", "co2")
# The options' key for answers that apply from a date: {date: {form: {field: answer}}}. It holds
# only the fields that change, and None for one that is emptied.
CHANGES = "changes"


@dataclass(frozen=True, kw_only=True)
class GridFee(Fee, FromForm):
    """A fee per kWh at certain times."""


@dataclass(frozen=True, kw_only=True)
class PeakStep:
    """A monthly fee for a billed power of `from_kw` or more."""

    from_kw: float
    fee: float


@dataclass(frozen=True, kw_only=True)
class PeakHours(When, FromForm):
    """When a peak counts for so many per cent."""

    percent: float = 100.0


@dataclass(frozen=True, kw_only=True)
class HomeSettings(FromForm):
    """The home's inputs on one day. Money is in whole units of the currency, with VAT."""

    price_sensor: str | None = None
    co2_sensor: str | None = None
    # The currency in which the amounts below were entered.
    currency: str | None = None

    price_includes: Includes | None = None
    # What the sensor's price holds beside the spot price and its VAT, where that cannot be told.
    price_markup: float | None = None
    vat_percent: float = 0.0
    fee: float = 0.0
    grid_fees: tuple[GridFee, ...] = ()
    hourly_billing: bool = False
    fixed_price: float | None = None

    support_threshold: float | None = None
    support_percent: float = 0.0
    norgespris: float | None = None
    monthly_cap_kwh: float | None = None

    export_sensor: str | None = None
    # All of the export sensor's price, or only the spot price within it.
    export_earns: Literal["price", "spot"] = "price"
    export_markup: float | None = None
    fixed_export_price: float | None = None
    export_bonus: float = 0.0
    net_metering: bool = False
    unpaid_when_negative: bool = False

    peak_price: float = 0.0
    # From April to October, where it differs.
    summer_peak_price: float | None = None
    peak_steps: tuple[PeakStep, ...] = ()
    peak_minutes: int = 60
    peak_count: int = 1
    one_peak_per_day: bool = False
    nth_highest_peak: bool = False
    peak_hours: tuple[PeakHours, ...] = ()
    only_peak_hours: bool = False
    free_peak_kw: float = 0.0
    peak_margin_kw: float = MARGIN_KW
    import_meter: str | None = None

    fuse_amperes: float | None = None
    phases: int = 3
    import_limit_kw: float | None = None
    export_limit_kw: float | None = None
    follows_export_limit: bool = False

    learn_base_load: bool = True
    base_load_kw: float = 0.3
    house_meter: str | None = None
    device_meters: tuple[str, ...] = ()
    # None follows the Energy dashboard.
    solar_forecasts: tuple[str, ...] | None = None

    co2_forecast: Literal["sensor", "dk1", "dk2", "gb"] = "sensor"
    postcode: str | None = None

    @classmethod
    def read(
        cls, data: Mapping[str, Any], options: Mapping[str, Any], day: date = date.min
    ) -> Self:
        """Read a config entry's data and options, with the changes that apply by a day."""
        answers = dict(data)
        for form in FORMS:
            answers |= answers_on(options, form, day)
        return cls.from_dict(answers)

    @property
    def fuse_kw(self) -> float | None:
        return self.fuse_amperes and self.fuse_amperes * self.phases * MAINS_VOLTS / 1000

    @property
    def limits_kw(self) -> tuple[float | None, float | None]:
        """The most that may be imported, and exported. The fuse holds both ways."""
        fuse = self.fuse_kw
        return _lowest(fuse, self.import_limit_kw), _lowest(fuse, self.export_limit_kw)

    @property
    def has_amounts(self) -> bool:
        """Whether anything here would be wrong in another currency."""
        imports = (self.fee, self.grid_fees, self.fixed_price)
        support = (self.support_threshold, self.norgespris)
        exports = (self.fixed_export_price, self.export_bonus)
        peaks = (self.peak_price, self.summer_peak_price, self.peak_steps)
        return any((*imports, *support, *exports, *peaks))


def change_dates(options: Mapping[str, Any]) -> list[date]:
    """Return the days on which some answer changes, in order."""
    return sorted(map(date.fromisoformat, options.get(CHANGES, {})))


def answers_on(options: Mapping[str, Any], form: str, day: date) -> dict[str, Any]:
    """Return a form's answers as they stand on a day."""
    answers = dict(options.get(form, {}))
    for begins in change_dates(options):
        if begins <= day:
            answers |= options[CHANGES][begins.isoformat()].get(form, {})
    return {name: answer for name, answer in answers.items() if answer is not None}


def _lowest(*limits: float | None) -> float | None:
    return min((limit for limit in limits if limit is not None), default=None)
