"""The limit on a battery's changes between charging and discharging in a day: equation 13."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from ....problem import Battery
from ...equations.either_or import BoundChange, Rule
from ...inputs.arrays import IDLE, Floats, Ints
from ...solver.handover import Handover

# A switch counts on the day when the new flow begins. It must move at least this many kWh, or the
# solver could switch while idle, on a day that has switches to spare.
FIRST_FLOW = 1e-3


def allowed_switches(battery: Battery, days: Ints) -> Ints:
    """Return how many switches each day has left."""
    allowed = np.full(days[-1] + 1, battery.max_switches_per_day)
    allowed[0] = max(allowed[0] - battery.switches_used, 0)
    return allowed


class SwitchLimit(Rule):
    """A rule for the whole horizon. Switches in the `exempt` slots of an override are free."""

    exact_branches = False

    def __init__(
        self, charge: Ints, discharge: Ints, battery: Battery, days: Ints, exempt: int
    ) -> None:
        self._charge, self._discharge, self._days, self._exempt = charge, discharge, days, exempt
        self._last = {"charge": 1, "discharge": -1, None: 0}[battery.last_direction]
        self._allowed = allowed_switches(battery, days)

    def _turns(self, values: Floats) -> tuple[Ints, Ints]:
        """Return the slots where the flow turns, and which turns are on a day over the limit."""
        net = values[self._charge] - values[self._discharge]
        active = np.flatnonzero(np.abs(net) > IDLE)
        signs = np.append(self._last, np.sign(net[active]))
        turns = active[(signs[1:] * signs[:-1] < 0) & (active >= self._exempt)]
        too_full = np.bincount(self._days[turns], minlength=len(self._allowed)) > self._allowed
        return turns, np.flatnonzero(too_full[self._days[turns]])

    def violated(self, values: Floats) -> Ints:
        return np.arange(len(self._days) if len(self._turns(values)[1]) else 0)

    def branches(self, values: Floats, slots: Ints) -> list[BoundChange]:
        """Give up one stretch of charging or discharging, the one that moves least first."""
        net = values[self._charge] - values[self._discharge]
        turns, excess = self._turns(values)
        ends = np.append(turns[1:], len(net))
        stretches = [np.arange(turns[n], ends[n]) for n in excess]
        stretches.sort(key=lambda stretch: np.abs(net[stretch]).sum())
        return [
            BoundChange((self._charge if net[each[0]] > 0 else self._discharge)[each], upper=0)
            for each in stretches
        ]

    def fixed_as_in(self, values: Floats, slots: Ints) -> BoundChange:
        """Allow each slot only the direction of the latest flow, and keep each turn in place."""
        net = values[self._charge] - values[self._discharge]
        net = np.where(np.abs(net) > FIRST_FLOW / 100, net, 0.0)
        first = self._last or next(iter(net[net != 0]), 1)
        latest = np.maximum.accumulate(np.where(net != 0, slots + 1, 0))
        charging = np.append(first, net)[latest] > 0
        turns = charging != np.append(first > 0, charging[:-1])
        least = np.minimum(np.abs(net), FIRST_FLOW) * turns
        allowed = np.append(charging, ~charging)
        return BoundChange(
            np.append(self._charge, self._discharge),
            np.tile(least, 2) * allowed,
            np.where(allowed, np.inf, 0.0),
        )

    def state(self, block: Any, handover: Handover, slots: list[int]) -> None:
        charge = handover.variables(self._charge, slots)
        discharge = handover.variables(self._discharge, slots)
        block.charging = pyo.Var(slots, domain=pyo.Binary)

        @block.Constraint(slots)
        def charges(block: Any, k: int) -> Any:
            """charge[k] ≤ c̄[k] · charging[k]   (11; kWh)."""
            return charge[k] <= charge[k].ub * block.charging[k]

        @block.Constraint(slots)
        def discharges(block: Any, k: int) -> Any:
            """discharge[k] ≤ d̄[k] · (1 − charging[k])   (11, 12; kWh)."""
            return discharge[k] <= discharge[k].ub * (1 - block.charging[k])

        self._count(block, charge, discharge, slots if self._last else slots[1:])

    def _count(self, block: Any, charge: Any, discharge: Any, slots: list[int]) -> None:
        block.to_charge = pyo.Var(slots, bounds=(0, 1))
        block.to_discharge = pyo.Var(slots, bounds=(0, 1))

        @block.Constraint(slots)
        def turn(block: Any, k: int) -> Any:
            """charging[k] − charging[k − 1] = to_charge[k] − to_discharge[k]   (13; switches)."""
            before = block.charging[k - 1] if k else int(self._last > 0)
            return block.charging[k] - before == block.to_charge[k] - block.to_discharge[k]

        @block.Constraint(range(len(self._allowed)))
        def switch_limit(block: Any, day: int) -> Any:
            """Σ (to_charge[k] + to_discharge[k]) over the day ≤ what it allows   (13; switches)."""
            counted = [k for k in slots if self._days[k] == day and k >= self._exempt]
            switches = sum(block.to_charge[k] + block.to_discharge[k] for k in counted)
            return switches <= int(self._allowed[day]) if counted else pyo.Constraint.Skip

        # With one day and no override, switching while idle gains the solver nothing.
        timed = slots if len(self._allowed) > 1 or self._exempt else []

        @block.Constraint(timed)
        def begins_charging(block: Any, k: int) -> Any:
            """charge[k] ≥ FIRST_FLOW · to_charge[k]   (kWh)."""
            return charge[k] >= FIRST_FLOW * block.to_charge[k]

        @block.Constraint(timed)
        def begins_discharging(block: Any, k: int) -> Any:
            """discharge[k] ≥ FIRST_FLOW · to_discharge[k]   (kWh)."""
            return discharge[k] >= FIRST_FLOW * block.to_discharge[k]
