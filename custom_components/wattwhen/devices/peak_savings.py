"""Counts what the month's peak charges come to, against the same month with no planner."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import datetime, time, timedelta

from homeassistant.util import dt as dt_util

from ..const import SLOT, SLOT_MINUTES
from ..core.slots import Slots
from ..core.tariffs import PeakRule, Tariff
from ..core.tariffs.peaks import Peak, means_of, month_of, peak_fee, peaks_of
from ..helpers.clock import DAY, local_day, on_day
from ..sources import Sources
from .savings import PEAK_CHARGE, WAIT_FOR_PRICES, Metered, Saved, Savings, is_on_meter

COUNT_EVERY = timedelta(hours=6)
# No use is counted later than this, so the days before it cannot change.
OPEN_FOR = WAIT_FOR_PRICES + DAY


class PeakSavings:
    """The peaks belong to all devices together, so their saving has a line of its own."""

    def __init__(self, savings: Savings, sources: Sources, on_change: Callable[[], None]) -> None:
        self._savings, self._sources, self._on_change = savings, sources, on_change
        self._memory = savings.memory.peaks
        self._counted_at: datetime | None = None

    def is_due(self, now: datetime) -> bool:
        return self._counted_at is None or abs(now - self._counted_at) >= COUNT_EVERY

    async def async_count(self, now: datetime) -> None:
        """Bring the months that may still change up to date."""
        self._counted_at, memory, tariff = now, self._memory, self._sources.tariff
        zone = dt_util.get_default_time_zone()
        open_from = on_day(local_day(now - OPEN_FOR), time())
        if not any(tariff.peak_rules(local_day(moment)) for moment in (open_from, now)):
            memory.clear()
            return
        # Peaks from before Wattwhen came are on both bills.
        memory.start = memory.start or month_of(now, zone)[0]
        read = await self._sources.async_net_import_kwh(memory.start, now)
        self._take_in_uses(read, now)
        recent = {at: Metered(kwh, kwh + memory.more_at(at)) for at, kwh in read.items()}
        slots = memory.highest | recent
        if read:
            self._credit(tariff, slots)
        if memory.start < open_from:
            first = month_of(open_from, zone)[0]
            closed = {at: each for at, each in slots.items() if first <= at < open_from}
            memory.highest = _highest(tariff, closed)
            memory.more_kwh = memory.more_kwh[(open_from - memory.start) // SLOT :]
            memory.start = open_from

    def _take_in_uses(self, read: Mapping[datetime, float], now: datetime) -> None:
        """Put each use back at its baseline, once the meter shows that it took place."""
        memory, waiting = self._memory, []
        for actual, baseline in memory.unseen:
            slots = Slots(actual.start, SLOT_MINUTES, len(actual.kwh))
            if all(at in read for at in slots.times()) and (past := self._sources.past(slots)):
                needs = [read[at] + memory.more_at(at) for at in slots.times()]
                if is_on_meter(actual, needs, past):
                    memory.add(actual.start, [-kwh for kwh in actual.kwh])
                    memory.add(baseline.start, baseline.kwh)
            elif now - actual.start < WAIT_FOR_PRICES:
                waiting.append((actual, baseline))
        memory.unseen = waiting

    def _credit(self, tariff: Tariff, slots: Mapping[datetime, Metered]) -> None:
        zone = dt_util.get_default_time_zone()
        months: defaultdict[datetime, dict[datetime, Metered]] = defaultdict(dict)
        for at, each in slots.items():
            months[month_of(at, zone)[0]][at] = each
        for first, month in months.items():
            money = 0.0
            for rule in tariff.peak_rules(local_day(first)):
                real, usual = (
                    peak_fee(rule, [peak.kw for peak in peaks])
                    for peaks in _peaks(tariff, rule, month)
                )
                money += usual - real
            if gain := round(money - self._savings.memory.money_in(first, PEAK_CHARGE), 4):
                self._savings.credit(PEAK_CHARGE, first, Saved(money=gain, estimated=True))
                self._on_change()


def _peaks(tariff: Tariff, rule: PeakRule, slots: Mapping[datetime, Metered]) -> list[list[Peak]]:
    """Return the peaks that count: the real ones, and those with no planner."""
    zone = dt_util.get_default_time_zone()
    real = [(at, each.real_kwh) for at, each in slots.items()]
    usual = [(at, each.usual_kwh) for at, each in slots.items()]
    means = (means_of(kwh, rule.mean_minutes, zone) for kwh in (real, usual))
    return [peaks_of(tariff, rule, each, zone)[: rule.count] for each in means]


def _highest(tariff: Tariff, slots: Mapping[datetime, Metered]) -> dict[datetime, Metered]:
    """Return those of one month's slots that make its peaks, on either bill."""
    rules = tariff.peak_rules(local_day(min(slots))) if slots else ()
    wanted = {
        peak.start + n * SLOT
        for rule in rules
        for peaks in _peaks(tariff, rule, slots)
        for peak in peaks
        for n in range(rule.mean_minutes // SLOT_MINUTES)
    }
    return {at: each for at, each in slots.items() if at in wanted}
