"""A battery or car: equations 10, 11, 14, 17 and 20. `rules.py` has those that need binaries."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from ....problem import Battery
from ...inputs.arrays import Flags
from .limits import Limits, within_reach

# A target that could be met is not given up to bring a hopeless one nearer.
REACHABLE_TARGET = 10.0


def add_battery(block: Any, battery: Battery, limits: Limits, tempting: Flags) -> None:
    """State a battery. Charge and discharge are kWh on the house side."""
    charge, discharge = limits.charge.tolist(), limits.discharge.tolist()
    slots = range(len(charge))
    block.charge = pyo.Var(slots, bounds=lambda _, k: (0, charge[k]))
    block.discharge = pyo.Var(slots, bounds=lambda _, k: (0, discharge[k]))
    leaks = limits.retention < 1
    block.stored = pyo.Var(slots, bounds=(0 if leaks else limits.lowest, limits.highest))

    @block.Constraint(slots)
    def storage(block: Any, k: int) -> Any:
        """What it holds at the slot's end (14)."""
        before = block.stored[k - 1] if k else battery.initial_kwh
        return block.stored[k] == (
            limits.retention * before
            + battery.charge_efficiency * block.charge[k]
            - 1 / battery.discharge_efficiency * block.discharge[k]
        )

    _add_floor(block, limits, slots if leaks else range(0))
    _add_wishes(block, battery, limits)
    _add_ramps(block, slots[1:] if battery.ramp_cost else range(0))
    both_ways = tempting & (limits.charge > 0) & (limits.discharge > 0)
    _add_one_way_hints(block, battery, limits, np.flatnonzero(both_ways).tolist())
    # Earlier slots weigh more, so an override is followed at once and until the level stops it.
    block.disobeyed = sum(
        (2 - k / limits.ordered) * (charge[k] - block.charge[k] + discharge[k] - block.discharge[k])
        for k in range(limits.ordered)
    )


def _add_floor(block: Any, limits: Limits, slots: range) -> None:
    """Let a leaking battery sink below its minimum, for when nothing can top it up."""
    block.sunk = pyo.Var(slots, bounds=(0, None))

    @block.Constraint(slots)
    def floor(block: Any, k: int) -> Any:
        return block.stored[k] + block.sunk[k] >= limits.lowest


def _add_ramps(block: Any, slots: range) -> None:
    block.rise = pyo.Var(slots, bounds=(0, None))

    @block.Constraint(slots)
    def ramp(block: Any, k: int) -> Any:
        return block.charge[k] - block.charge[k - 1] <= block.rise[k]


def _add_one_way_hints(block: Any, battery: Battery, limits: Limits, slots: list[int]) -> None:
    """State what follows from never charging and discharging at once (12), without binaries."""

    def kept(k: int) -> Any:
        return limits.retention * (block.stored[k - 1] if k else battery.initial_kwh)

    @block.Constraint(slots)
    def shares_the_slot(block: Any, k: int) -> Any:
        charge, discharge = block.charge[k], block.discharge[k]
        return 1 / charge.ub * charge + 1 / discharge.ub * discharge <= 1

    @block.Constraint(slots)
    def has_room(block: Any, k: int) -> Any:
        return kept(k) + battery.charge_efficiency * block.charge[k] <= limits.highest

    @block.Constraint(slots)
    def has_charge(block: Any, k: int) -> Any:
        return kept(k) - 1 / battery.discharge_efficiency * block.discharge[k] >= block.stored[k].lb


def _add_wishes(block: Any, battery: Battery, limits: Limits) -> None:
    targets = [wish for wish in limits.targets if wish.boundary > 0]
    block.short = pyo.Var(range(len(targets)), bounds=(0, None))
    block.short_at_end = pyo.Var(bounds=(0, None))

    @block.Constraint(range(len(targets)))
    def target(block: Any, n: int) -> Any:
        return block.stored[targets[n].boundary - 1] + block.short[n] >= targets[n].kwh

    @block.Constraint()
    def final_level(block: Any) -> Any:
        """It ends no lower than asked (17)."""
        return block.stored[limits.final.boundary - 1] + block.short_at_end >= limits.final.kwh

    block.shortfall = sum(
        (REACHABLE_TARGET if within_reach(battery, limits, wish) else 1) * block.short[n]
        for n, wish in enumerate(targets)
    )
