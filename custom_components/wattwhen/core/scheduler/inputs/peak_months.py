"""A peak charge as the billing months, and the metering periods, that the horizon touches."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from ...peak_charge import PeakCharge
from ...peak_levels import billed_kw, step_at
from ...problem import Problem
from .arrays import Floats
from .require import DAY

# Landing on a step takes it, so a plan stays this many kW below.
BELOW_STEP_KW = 1e-4


@dataclass(frozen=True)
class Period:
    """One clock-aligned period of the meter. Its powers are weighted."""

    # The mean kW that it has already.
    head_start_kw: float
    # What a kWh imported in each of its slots adds to the mean.
    kw_per_kwh: dict[int, float]
    # What a base load above its forecast may add to the mean.
    surprise_kw: float = 0.0

    def mean_kw(self, imported: Floats | list[float]) -> float:
        return self.head_start_kw + sum(kw * imported[k] for k, kw in self.kw_per_kwh.items())


@dataclass(frozen=True)
class Group:
    """What gives one peak: a day, a lone period, or a peak outside the horizon."""

    known_kw: float = 0.0
    periods: tuple[Period, ...] = ()
    # A power that is safe here in any step.
    safe_kw: float = 0.0

    def peak_kw(self, imported: Floats) -> float:
        return max([self.known_kw, *(float(each.mean_kw(imported)) for each in self.periods)])


@dataclass(frozen=True)
class Month:
    """One charge in one billing month."""

    charge: PeakCharge
    paid_kw: float
    groups: tuple[Group, ...]
    safe_kw: tuple[float, ...] = ()

    @cached_property
    def incurred_kw(self) -> float:
        """The power that is billed whatever the plan."""
        return max(self.paid_kw, billed_kw(self.charge, (each.known_kw for each in self.groups)))

    def billed_kw(self, imported: Floats) -> float:
        peaks = (group.peak_kw(imported) for group in self.groups)
        return max(self.paid_kw, billed_kw(self.charge, peaks))

    def added_fee(self, kw: float) -> float:
        """Return what a billed power costs beyond what is incurred."""
        charge = self.charge
        if not charge.steps:
            return (charge.price_per_kw or 0.0) * (kw - self.incurred_kw)
        fee, incurred = (charge.steps[step_at(charge, each)][1] for each in (kw, self.incurred_kw))
        return fee - incurred


def months_of(problem: Problem) -> list[Month]:
    """Return each charge's months, but for those in which no period of the horizon counts."""
    months = (month for charge in problem.peak_charges for month in _months(problem, charge))
    return [month for month in months if any(group.periods for group in month.groups)]


def _months(problem: Problem, charge: PeakCharge) -> Iterator[Month]:
    slots, zone = problem.slots, ZoneInfo(problem.time_zone) if problem.time_zone else None
    today = problem.start.astimezone(zone).date()
    present: defaultdict[int, list[Period]] = defaultdict(list)
    following: defaultdict[int, list[Period]] = defaultdict(list)
    for begins, period in _periods(problem, charge):
        time, key = slots.start + timedelta(minutes=begins), begins
        if charge.one_per_day:
            key = (time.astimezone(zone).date() - today).days if zone else max(begins, 0) // DAY
        is_next = charge.resets_at is not None and time >= charge.resets_at
        (following if is_next else present)[key].append(period)
    groups = [Group(kw) for kw in (*charge.earlier_peaks_kw, *charge.expected_peaks_kw)]
    groups = sorted(groups, key=lambda group: -group.known_kw)[: charge.count]
    if charge.today_kw:
        safe_kw = min(charge.today_safe_kw, charge.today_kw)
        groups.append(Group(charge.today_kw, tuple(present.pop(0, ())), safe_kw))
    groups += [Group(0.0, tuple(periods)) for periods in present.values()]
    yield Month(charge, charge.paid_kw, tuple(groups), charge.safe_kw)
    yield Month(charge, 0.0, tuple(Group(0.0, tuple(periods)) for periods in following.values()))


def _periods(problem: Problem, charge: PeakCharge) -> Iterator[tuple[int, Period]]:
    """Yield each period that counts, after the minute of the horizon at which it begins.

    A slot across two periods is shared between them.
    """
    slots, length, zone = problem.slots, charge.mean_minutes, problem.time_zone
    weights, surprise = problem.per_slot(charge.weights), problem.per_slot(charge.surprise_kw)
    local = problem.start.astimezone(ZoneInfo(zone)) if zone else problem.start
    elapsed = (local.hour * 60 + local.minute) % length
    for begin in range(-elapsed, slots.count * slots.minutes, length):
        shares = {}
        last = min(-(-(begin + length) // slots.minutes), slots.count)
        for k in range(max(begin // slots.minutes, 0), last):
            overlap = min(begin + length, (k + 1) * slots.minutes) - max(begin, k * slots.minutes)
            if weights[k]:
                shares[k] = weights[k] * overlap / slots.minutes * 60 / length
        if shares:
            used_kw = weights[0] * charge.used_kwh * 60 / length if begin <= 0 else 0.0
            surprise_kw = slots.hours * sum(surprise[k] * share for k, share in shares.items())
            yield begin, Period(used_kw, shares, surprise_kw)
