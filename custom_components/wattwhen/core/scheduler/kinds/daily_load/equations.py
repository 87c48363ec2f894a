"""A daily load, both as a linear relaxation and slot by slot.

With P its kWh in one slot:

    energy[k] = on[k] · P   (kWh)
    least[day] ≤ Σ on[k] over the day ≤ most[day]   (soft; slots)
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyomo.core as pyo

from ....devices.daily_load import DailyLoad, PlannedDailyLoad
from ....plan import Unmet
from ...inputs.arrays import Flags, Floats, Ints
from ...inputs.inputs import Inputs
from ...solver.vectors import Total, VectorVar
from ...switching.prices import Prices
from ...switching.switchable import Switchable
from .backwards import cheapest_slots
from .days import days_for

# A slot too many counts as this share of a slot too few. So a shortest run is served in full
# rather than left out, and yet no negative price makes it run for longer than it should.
EXCESS = 1e-3


class DailyLoadModel(Switchable):
    """Its level is the number of slots that the day has yet to get."""

    def __init__(self, load: DailyLoad, inputs: Inputs) -> None:
        super().__init__(load, load.kw, inputs, load.longest_pause_minutes)
        self._load, self._days = load, days_for(load, inputs.problem)
        # What its windows have no room for is not asked of it, and so needs no concession.
        self._least = [min(day.least, int(self.open[day.slots].sum())) for day in self._days]
        self.first_level = self._days[0].most
        self.buckets = max(day.most for day in self._days) + 1
        # For each day's last slot: the level that may be left, and the next day's first level.
        following = [*(day.most for day in self._days[1:]), 0]
        self._midnights = {
            day.slots[-1]: (day.most - least, level)
            for day, least, level in zip(self._days, self._least, following, strict=True)
        }

    def state(self, block: Any) -> tuple[Any, Any]:
        days, slots = range(len(self._days)), range(self.slots.count)
        # 0 ≤ energy[k] ≤ P, and 0 where it may not be on   (kWh)
        block.energy = VectorVar(slots, 0, np.where(self.open, self.full_kwh, 0.0))
        block.short = pyo.Var(days, bounds=(0, None))
        block.excess = pyo.Var(days, bounds=(0, None))

        @block.Constraint(days)
        def daily_hours(block: Any, d: int) -> Any:
            """least[d] · P ≤ Σ energy[k] + short[d] − excess[d] ≤ most[d] · P   (kWh)."""
            day = self._days[d]
            kwh = Total(block.energy, at=day.slots) + block.short[d]
            return self._least[d] * self.full_kwh, kwh - block.excess[d], day.most * self.full_kwh

        return block.energy, sum(block.short[d] + EXCESS * block.excess[d] for d in days)

    def step(self, k: int, level: Floats, on: Flags) -> tuple[Floats, Floats, Floats]:
        left = level - on
        miss, left = EXCESS * (left < 0), np.maximum(left, 0)
        if k in self._midnights:
            may_be_left, tomorrow = self._midnights[k]
            miss, left = miss + np.maximum(left - may_be_left, 0), np.full(len(left), tomorrow)
        return left, np.where(on, self.full_kwh, 0.0), np.asarray(miss)

    def own_path(self, prices: Prices) -> Flags | None:
        # Keeping up with a guide takes each path's own history.
        return (
            cheapest_slots(self, prices, self._midnights, EXCESS) if prices.guide is None else None
        )

    def follow(self, on: Flags) -> tuple[Floats, float]:
        miss = 0.0
        for day, least in zip(self._days, self._least, strict=True):
            count = int(on[day.slots].sum())
            miss += max(least - count, 0) + EXCESS * max(count - day.most, 0)
        return np.where(on, self.full_kwh, 0.0), miss

    def bucket(self, level: Floats) -> Ints:
        return level.astype(int)

    def planned(self) -> PlannedDailyLoad:
        on, kwh = self.path.on.tolist(), self.path.kwh.tolist()
        return PlannedDailyLoad(name=self._load.name, on=tuple(on), energy_kwh=tuple(kwh))

    def unmet(self) -> Iterator[Unmet]:
        name, slots = self._load.name, self.slots
        for day, possible in zip(self._days, self._least, strict=True):
            count = int(self.path.on[day.slots].sum())
            # A path that gave nothing up falls short only where the windows do.
            if count < day.least and (self.path.miss or possible < day.least):
                reason = (
                    f"It gets {(day.least - count) * slots.hours:g} h too little on the day that "
                    f"ends at {slots.time(day.slots.stop):%Y-%m-%d %H:%M} UTC: the rest of the "
                    "day, its windows, its runs or the import limit leave too little time."
                )
                yield Unmet(name=name, reason=reason, cause="target")
        if len(overdue := np.flatnonzero(self.rhythm.overdue_slots(self.path.on))):
            reason = (
                f"A pause is too long, first at {slots.time(int(overdue[0])):%Y-%m-%d %H:%M} UTC: "
                "its windows, its runs or the import limit allow no earlier start."
            )
            yield Unmet(name=name, reason=reason, cause="window")
