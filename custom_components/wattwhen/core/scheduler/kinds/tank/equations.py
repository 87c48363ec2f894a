"""A tank, both as a linear relaxation and slot by slot.

With P the heater's kWh in one slot, and out[k] what is drawn off and lost in slot k:

    heat[k] = on[k] · min(P, capacity − stored[k − 1] + out[k])   (kWh)
    stored[k] = max(stored[k − 1] + heat[k] − out[k], 0)   (kWh)
    stored[k] ≥ minimum[k],  stored[the last slot] ≥ the final level   (soft; kWh)
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ....devices.tank import PlannedTank, Tank
from ....plan import Unmet
from ....slots import Slots
from ...inputs.arrays import IDLE, Flags, Floats, Ints, kwh_per_slot
from ...inputs.inputs import Inputs
from ...solver.vectors import Total, VectorVar, entry, for_each
from ...switching.switchable import Switchable
from .unmet import unmet_of


def bucket_count(tank: Tank, slots: Slots) -> int:
    """Return how many classes of levels to keep apart: about six for each slot of heating."""
    return int(min(max(6 * tank.capacity_kwh / (tank.heater_kw * slots.hours), 150), 600))


class TankModel(Switchable):
    """Its level is the heat that it holds, in kWh."""

    def __init__(self, tank: Tank, inputs: Inputs) -> None:
        super().__init__(tank, tank.heater_kw, inputs)
        problem = inputs.problem
        self._tank, self.first_level = tank, tank.initial_kwh
        self.buckets = bucket_count(tank, self.slots)
        self._asked_out = kwh_per_slot(problem, tank.draw_kw) + tank.loss_kw * self.slots.hours
        self._minimum = np.array(problem.per_slot(tank.min_kwh), dtype=float)
        self._final = tank.initial_kwh if tank.final_kwh is None else tank.final_kwh
        # What it cannot hold even if it is always on is not asked of it. So a tank that is too
        # small, or that starts cold, needs no search for the least concession.
        _, self._most_stored, lacking = self._simulate(self.open, self._asked_out)
        self._out = self._asked_out - lacking
        floor = np.append(self._minimum[:-1], max(self._minimum[-1], self._final))
        self._floor = np.minimum(floor, self._most_stored)
        # floor[k − 1] ≥ floor[k] + out[k] − P, so that no label is kept that must fail later.
        gain = np.cumsum(self.full_kwh * self.open - self._out)
        self._floor = np.maximum.accumulate((self._floor - gain)[::-1])[::-1] + gain
        self._floor = self._floor.clip(0, tank.capacity_kwh)

    def state(self, block: Any) -> tuple[Any, Any]:
        slots, tank = range(self.slots.count), self._tank
        change = self._out + np.diff(self._floor, prepend=tank.initial_kwh)
        # 0 ≤ heat[k] ≤ P, and 0 where it may not be on   (kWh)
        block.heat = VectorVar(slots, 0, np.where(self.open, self.full_kwh, 0.0))
        # stored[k] = floor[k] + spare[k] − short[k] ≤ capacity   (kWh)
        block.spare = VectorVar(slots, 0, tank.capacity_kwh - self._floor)
        block.short = VectorVar(slots)

        @for_each(block, slots)
        def heat_balance(block: Any, k: Any) -> Any:
            """stored[k] = stored[k − 1] + heat[k] − out[k]   (kWh)."""
            before = entry(block.spare, k - 1) - entry(block.short, k - 1)
            return before + block.heat[k] - block.spare[k] + block.short[k] == change[k]

        return block.heat, Total(block.short)

    def step(self, k: int, level: Floats, on: Flags) -> tuple[Floats, Floats, Floats]:
        left = level - self._out[k]
        heat = np.minimum(self._tank.capacity_kwh - left, self.full_kwh) * on
        left += heat
        return np.maximum(left, 0), heat, np.maximum(self._floor[k] - IDLE - left, 0)

    def follow(self, on: Flags) -> tuple[Floats, float]:
        heat, stored, lacking = self._simulate(on, self._out)
        return heat, float(np.maximum(self._floor - IDLE - stored + lacking, 0).sum())

    def bucket(self, level: Floats) -> Ints:
        return (level * ((self.buckets - 1) / self._tank.capacity_kwh) + 1e-9).astype(int)

    def stored_kwh(self, level: Floats) -> Floats:
        return level

    def planned(self) -> PlannedTank:
        heat, stored, _ = self._simulate(self.path.on, self._asked_out)
        return PlannedTank(
            name=self._tank.name,
            on=tuple(self.path.on.tolist()),
            heat_kwh=tuple(heat.round(8).tolist()),
            stored_kwh=tuple(stored.round(8).tolist()),
        )

    def unmet(self) -> Iterator[Unmet]:
        _, stored, lacking = self._simulate(self.path.on, self._asked_out)
        # A path that gave nothing up falls short only where heating all the time would too.
        if not self.path.miss:
            stored, lacking = self._most_stored, self._asked_out - self._out
        short = np.maximum(self._minimum - stored, 0) + lacking
        is_held_back = bool(self.path.miss or not self.open.all())
        return unmet_of(
            self._tank, self.slots, short, self._final - stored[-1], is_held_back=is_held_back
        )

    def _simulate(self, on: Flags, out: Floats) -> tuple[Floats, Floats, Floats]:
        """Return each slot's heat, what it holds at its end, and the draw that finds it empty."""
        level, rows = self._tank.initial_kwh, []
        for is_on, kwh in zip(on.tolist(), out.tolist(), strict=True):
            heat = max(min(self._tank.capacity_kwh - level + kwh, self.full_kwh), 0) * is_on
            left = level - kwh + heat
            level = max(left, 0.0)
            rows.append((heat, level, level - left))
        heats, stored, lacking = np.array(rows).T
        return heats, stored, lacking
