"""The last days as a battery that is left to its inverter would have lived them.

Such a battery covers many a dear hour by itself. Moving a load out of that hour then saves less
than its price, so the other devices' savings are counted with this battery in the house.
"""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from ...const import SLOT, SLOT_HOURS, SLOT_MINUTES
from ...core.slots import Slots
from ...helpers.clock import DAY
from ...sources import Outlook
from ..device import Home
from ..savings import WAIT_FOR_PRICES, Saved, Use, is_on_meter
from .memory import BatteryMemory
from .settings import BatterySettings

MOST_SLOTS = WAIT_FOR_PRICES // SLOT


def level_after(
    settings: BatterySettings, before: float, need: float, lowest: float, highest: float
) -> float:
    """Return the level after a slot in which the house needs some kWh, or has them to spare."""
    most_in, most_out = settings.charge_kw * SLOT_HOURS, settings.discharge_kw * SLOT_HOURS
    change = settings.stored(min(max(-need, -most_out), most_in))
    return min(max(before + change, lowest), highest)


def saved_at_meter(past: Outlook, k: int, usual_kwh: float, real_kwh: float) -> Saved:
    """Return what a slot's net import saves against another."""
    most_sold = np.inf if past.export_limit_kw is None else past.export_limit_kw * SLOT_HOURS
    usual, real = max(usual_kwh, -most_sold), max(real_kwh, -most_sold)
    not_bought, more_sold = max(usual, 0) - max(real, 0), min(usual, 0) - min(real, 0)
    return Saved(
        money=float(not_bought * past.import_price[k] + more_sold * past.export_price[k]),
        co2_kg=float(not_bought * past.co2[k] / 1000) if past.co2 else 0.0,
    )


class LeftAlone:
    """Each use that is costed is put back at its baseline, so that nothing is counted twice."""

    def __init__(self, home: Home, settings: BatterySettings, memory: BatteryMemory) -> None:
        self._home, self._settings, self._memory = home, settings, memory

    @property
    def _end(self) -> datetime | None:
        recent = self._memory.recent
        return recent.start and recent.start + len(recent.needs) * SLOT

    def note(self, start: datetime, need: float, level: float) -> None:
        """Add a slot. After a gap, the earlier ones are of no use."""
        recent = self._memory.recent
        kept = min(len(recent.needs), MOST_SLOTS - 1) if self._end == start else 0
        first = len(recent.needs) - kept
        recent.start = start - kept * SLOT
        recent.needs = [*recent.needs[first:], round(need, 4)]
        recent.levels = [*recent.levels[first:], round(level, 4)]

    def will_cover(self, actual: Use, baseline: Use, now: datetime) -> bool:
        """Tell whether two uses only wait for the meter's latest hours."""
        start, end, first = self._memory.recent.start, self._end, min(actual.start, baseline.start)
        if start is None or end is None or now - end > DAY:
            return False
        is_in_time = now - first < WAIT_FOR_PRICES - DAY
        return start <= first and end < max(actual.end, baseline.end) and is_in_time

    def saved(self, actual: Use, baseline: Use) -> Saved | None:
        """Return what a use saves against its baseline, or None if the meter cannot tell."""
        recent, end, first = self._memory.recent, self._end, min(actual.start, baseline.start)
        if not (recent.start and end) or first < recent.start:
            return None
        slots = Slots(first, SLOT_MINUTES, (end - first) // SLOT)
        if end < max(actual.end, baseline.end) or not (past := self._home.sources.past(slots)):
            return None
        at = (first - recent.start) // SLOT
        needs = list(recent.needs[at:])
        if not is_on_meter(actual, needs, past, (actual.start - first) // SLOT):
            return None
        for use, sign in ((actual, -1), (baseline, 1)):
            for k, kwh in enumerate(use.kwh, (use.start - first) // SLOT):
                needs[k] = round(needs[k] + sign * kwh, 4)
        real_grid, real_levels = self._lived(recent.levels[at], recent.needs[at:])
        usual_grid, usual_levels = self._lived(recent.levels[at], needs)
        ahead = usual_levels - real_levels
        recent.needs[at:] = needs
        recent.levels[at:] = (recent.levels[at:] + ahead[:-1]).round(4).tolist()
        # What is left over shows in the battery's own savings, when that energy is used.
        self._memory.alone_ahead_kwh += float(ahead[-1])
        self._home.savings.memory.peaks.add(first, np.subtract(usual_grid, real_grid).tolist())
        pairs = enumerate(zip(usual_grid, real_grid, strict=True))
        each = [saved_at_meter(past, k, usual, real) for k, (usual, real) in pairs]
        return Saved(money=sum(one.money for one in each), co2_kg=sum(one.co2_kg for one in each))

    def _lived(self, level: float, needs: Sequence[float]) -> tuple[list[float], np.ndarray]:
        """Return each slot's net import, and the levels before and after each."""
        settings, grid, levels = self._settings, [], [level]
        lowest, highest = min(settings.reserve_kwh, level), max(settings.top_kwh, level)
        for need in needs:
            levels.append(level_after(settings, levels[-1], need, lowest, highest))
            grid.append(need + settings.taken(levels[-1] - levels[-2]))
        return grid, np.array(levels)
