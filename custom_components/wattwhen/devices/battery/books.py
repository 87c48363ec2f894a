"""Counts what a battery's orders save, against the same battery left to its inverter."""

from datetime import datetime
from itertools import groupby

import numpy as np
from homeassistant.util import dt as dt_util

from ...const import SLOT, SLOT_HOURS, SLOT_MINUTES
from ...core.orders import Mode
from ...core.slots import Slots
from ...helpers.clock import DAY, slot_start
from ...sources import Outlook
from ...sources.grid_meter import GridMeter, async_read_grid_meter, hour_of
from ..device import Home
from ..savings import MOST_UNCOSTED, WAIT_FOR_PRICES
from .left_alone import LeftAlone, level_after, saved_at_meter
from .memory import BatteryMemory, Quarter
from .settings import BatterySettings

# A level this near a bound, as a share of the capacity, is at it.
AT_BOUND = 0.02


class Books:
    """Notes the level once a slot, and costs those slots when the meter and prices have them."""

    def __init__(
        self, home: Home, settings: BatterySettings, memory: BatteryMemory, battery_id: str
    ) -> None:
        self._battery_id = battery_id
        self._home, self._settings, self._memory = home, settings, memory
        # The order that was in force when the level was last looked at.
        self._mode: Mode = memory.announced_mode
        self._is_counting = False
        self._left_alone = LeftAlone(home, settings, memory)

    def note(self, now: datetime, level: float | None, mode: Mode) -> None:
        """Take the level, or None while it is in doubt, and the order that is in force."""
        memory, counted = self._memory, self._memory.counted
        # Of several batteries, the first stands for all.
        self._home.savings.battery = self._home.savings.battery or self._left_alone
        if level is not None and not (counted and slot_start(counted[0]) >= slot_start(now)):
            memory.counted = now, level
            if counted and now - counted[0] <= DAY:
                self._add(slot_start(counted[0]), slot_start(now), counted[1], level)
        self._mode = mode

    def _add(self, since: datetime, until: datetime, before: float, after: float) -> None:
        settings, count = self._settings, (until - since) // SLOT
        most = max(settings.charge_kw, settings.discharge_kw) * count * SLOT_HOURS
        # A sensor that recalibrates jumps by energy that never flowed.
        if abs(after - before) > 1.25 * most + AT_BOUND * settings.capacity_kwh:
            return
        levels = np.linspace(before, after, count + 1).round(4).tolist()
        quarters = [
            Quarter(start=since + n * SLOT, mode=self._mode, before=levels[n], after=levels[n + 1])
            for n in range(count)
        ]
        self._memory.uncounted = [*self._memory.uncounted, *quarters][-MOST_UNCOSTED:]
        if not self._is_counting:
            self._is_counting = True
            self._home.config_entry.async_create_background_task(
                self._home.hass, self._async_count(), "battery savings", eager_start=False
            )

    async def _async_count(self) -> None:
        try:
            now, first = dt_util.utcnow(), self._memory.uncounted[0].start
            meter = await async_read_grid_meter(self._home.hass, hour_of(first), now)
            for hour, same_hour in groupby(self._memory.uncounted, lambda q: hour_of(q.start)):
                if not meter.has_ended(hour) or not self._count(list(same_hour), meter, now):
                    break
        finally:
            self._is_counting = False

    def _count(self, quarters: list[Quarter], meter: GridMeter, now: datetime) -> bool:
        """Count the slots of one hour. Return False if they have to wait for their prices."""
        first, last = quarters[0].start, quarters[-1].start
        slots = Slots(first, SLOT_MINUTES, (last - first) // SLOT + 1)
        past = self._home.sources.past(slots)
        if past and not any(past.estimated):
            places = [slots.at(each.start) for each in quarters]
            need = np.subtract(past.base_load_kw, past.solar_kw)[places] * SLOT_HOURS
            guesses = [self._likely_grid_kwh(*each) for each in zip(quarters, need, strict=True)]
            starts = [each.start for each in quarters]
            metered = meter.kwh(starts, guesses)
            for k, quarter, grid in zip(places, quarters, metered, strict=True):
                # Under an order the level says nothing of the sun, and its forecast is no bill.
                if meter.has(starts) or not past.solar_kw[k] or quarter.mode == "serve_house":
                    if meter.has(starts):
                        self._note_alone(quarter, grid)
                    self._credit(past, k, quarter, grid, estimated=not meter.has(starts))
        elif now - first < WAIT_FOR_PRICES:
            return False
        self._memory.uncounted = [each for each in self._memory.uncounted if each.start > last]
        return True

    def _note_alone(self, quarter: Quarter, grid: float) -> None:
        settings, level = self._settings, quarter.before + self._memory.alone_ahead_kwh
        lowest = min(settings.reserve_kwh, quarter.before)
        level = min(max(level, lowest), max(settings.top_kwh, quarter.before))
        need = grid - settings.taken(quarter.after - quarter.before)
        self._left_alone.note(quarter.start, float(need), float(level))

    def _credit(
        self, past: Outlook, k: int, quarter: Quarter, grid: float, *, estimated: bool
    ) -> None:
        savings = self._home.savings
        savings.use_currency(past.currency)
        alone = self._grid_kwh_alone(quarter, grid)
        savings.memory.peaks.add(quarter.start, [alone - grid])
        saved = saved_at_meter(past, k, alone, grid)
        saved.estimated = estimated
        savings.credit(self._battery_id, quarter.start, saved)

    def _likely_grid_kwh(self, quarter: Quarter, forecast_need: float) -> float:
        """Return what the meter probably showed, going by the forecast and the level."""
        settings, mode = self._settings, quarter.mode
        taken = settings.taken(quarter.after - quarter.before)
        is_ordered = (mode == "charge" and taken > 0) or (mode == "export" and taken < 0)
        margin = AT_BOUND * settings.capacity_kwh
        is_midway = settings.reserve_kwh + margin < quarter.after < settings.top_kwh - margin
        # A battery that moves unasked follows the house, and so keeps the meter at zero.
        if (taken and not is_ordered) or (mode == "serve_house" and is_midway):
            return 0.0
        if mode == "serve_house":
            # It would not have stayed full had the house needed power, nor empty with sun to spare.
            is_full = quarter.after >= settings.top_kwh - margin
            return float(min(forecast_need, 0.0) if is_full else max(forecast_need, 0.0))
        return float(forecast_need + taken)

    def _grid_kwh_alone(self, quarter: Quarter, grid: float) -> float:
        """Let the battery that is left alone live through a slot, and return its meter's kWh."""
        settings, memory = self._settings, self._memory
        if quarter.mode == "serve_house" and abs(memory.alone_ahead_kwh) < 1e-3:
            return grid
        need = grid - settings.taken(quarter.after - quarter.before)
        lowest = min(settings.reserve_kwh, quarter.before, quarter.after)
        highest = max(settings.top_kwh, quarter.before, quarter.after)
        before = min(max(quarter.before + memory.alone_ahead_kwh, lowest), highest)
        after = level_after(settings, before, need, lowest, highest)
        memory.alone_ahead_kwh = after - quarter.after
        return need + settings.taken(after - before)
