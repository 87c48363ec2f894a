"""What a household pays and is paid. Field names are the keys of the tariff file.

Money is in whole units of the currency and includes VAT, except where a field says otherwise.
"""

from bisect import bisect_right
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property

from .days_off import public_holidays
from .when import MONTHS, Month, When


@dataclass(frozen=True, kw_only=True)
class Fee(When):
    """A fee per imported kWh. Of those with one name the first that applies counts."""

    price: float
    name: str = ""
    # Some grid companies add a share of the spot price, on which VAT is then due.
    spot_share: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Weight(When):
    """What a period's mean power counts for, such as 0.5 at night, or 0."""

    weight: float


@dataclass(frozen=True, kw_only=True)
class PeakRule:
    """A monthly charge on the mean of the `count` highest peaks of imported power."""

    price_per_kw: float = 0.0
    free_kw: float = 0.0
    # (from kW, fee per month) in place of a price, rising from 0 kW. Landing on a step takes it.
    steps: tuple[tuple[float, float], ...] = ()
    mean_minutes: int = 60
    count: int = 1
    one_per_day: bool = False
    # The lowest of those peaks is billed instead of their mean, as in "the third-highest hour".
    nth_highest: bool = False
    # The first that applies counts. A period to which none applies counts in full.
    weights: tuple[Weight, ...] = ()
    # The months in which it is charged; none means all. A price by season is one rule for each.
    months: tuple[Month, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Support:
    """The state pays `share` of each hour's mean spot price above `threshold`, before VAT."""

    threshold: float
    share: float


@dataclass(frozen=True, kw_only=True)
class Version:
    """The terms from the local midnight at which `valid_from` begins, until the next version."""

    valid_from: date | None = None

    vat_percent: float = 0.0
    hourly_billing: bool = False
    # In place of the spot price and its VAT.
    fixed_price: float | None = None
    support: Support | None = None
    # A month's imports beyond this lose the support or, where there is none, the fixed price.
    monthly_cap_kwh: float | None = None
    fees: tuple[Fee, ...] = ()

    # An export earns the import price, else the fixed price, else the spot price; then the bonus.
    net_metering: bool = False
    fixed_export_price: float | None = None
    export_bonus: float = 0.0
    unpaid_when_negative: bool = False

    peaks: tuple[PeakRule, ...] = ()
    # A grid company's own list. In the years that it covers it replaces the country's.
    holidays: tuple[date, ...] = ()

    def fixed_price_after(self, month_kwh: float) -> float | None:
        """Return the fixed price of a month's next kWh, or None if it costs the spot price."""
        return self.fixed_price if self.support or self._is_under_cap(month_kwh) else None

    def support_after(self, month_kwh: float) -> Support | None:
        """Return the support for a month's next kWh."""
        return self.support if self._is_under_cap(month_kwh) else None

    def _is_under_cap(self, month_kwh: float) -> bool:
        return self.monthly_cap_kwh is None or month_kwh < self.monthly_cap_kwh


@dataclass(frozen=True, kw_only=True)
class Tariff:
    """Versions in order of their dates. The first also stands for the time before it."""

    versions: tuple[Version, ...] = (Version(),)
    # Whose public holidays count, as in NO.
    country: str | None = None
    # That of the amounts, as in NOK. It only keeps them from meeting prices in another.
    currency: str | None = None

    def on(self, day: date) -> Version:
        """Return the version in force on a local day."""
        return self.versions[bisect_right(self._changes, day)]

    def fees(self, local: datetime, spot: float = 0.0) -> dict[str, float]:
        """Return the fees per kWh at a local time, by name."""
        holiday, found = self._is_holiday(local.date()), dict[str, float]()
        version = self.on(local.date())
        for fee in version.fees:
            if fee.name not in found and fee.applies(local, holiday=holiday):
                found[fee.name] = fee.price + fee.spot_share * spot * (
                    1 + version.vat_percent / 100
                )
        return found

    def peak_rules(self, day: date) -> tuple[PeakRule, ...]:
        """Return the peak charges of a day's month: those in force on its first day."""
        rules = self.on(day.replace(day=1)).peaks
        return tuple(rule for rule in rules if MONTHS[day.month - 1] in (rule.months or MONTHS))

    def weight(self, rule: PeakRule, local: datetime) -> float:
        """Return what the period that begins at a local time counts for."""
        holiday = self._is_holiday(local.date())
        found = (each.weight for each in rule.weights if each.applies(local, holiday=holiday))
        return next(found, 1.0)

    @cached_property
    def has_holidays(self) -> bool:
        """Whether holidays make any difference."""
        return any(
            when.holidays_as_sundays
            for version in self.versions
            for when in (*version.fees, *(each for rule in version.peaks for each in rule.weights))
        )

    def with_grid(self, grid: "Tariff") -> "Tariff":
        """Add a grid company's fees and peak charges, with a version for each date of either.

        A peak charge of the household's own replaces the company's, so that none counts twice.
        """
        dates = {each.valid_from for tariff in (self, grid) for each in tariff.versions[1:]}
        versions = []
        for day in (None, *sorted(filter(None, dates))):
            own, theirs = self.on(day or date.min), grid.on(day or date.min)
            fees = (replace(fee, name=f"grid {fee.name}".strip()) for fee in theirs.fees)
            versions.append(
                replace(
                    own,
                    valid_from=day,
                    fees=(*own.fees, *fees),
                    peaks=own.peaks or theirs.peaks,
                    holidays=own.holidays or theirs.holidays,
                )
            )
        return replace(self, versions=tuple(versions), country=grid.country or self.country)

    @cached_property
    def _changes(self) -> list[date]:
        return [each.valid_from or date.min for each in self.versions[1:]]

    def _is_holiday(self, day: date) -> bool:
        if not self.has_holidays:
            return False
        listed = self.on(day).holidays
        if any(each.year == day.year for each in listed):
            return day in listed
        return day in public_holidays(self.country)
