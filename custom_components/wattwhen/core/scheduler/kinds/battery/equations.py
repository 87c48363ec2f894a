"""A battery or car: equations 10, 11, 14, 17 and 20. `part.py` adds its either-or rules."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from ....problem import Battery
from ...inputs.arrays import Flags, Ints
from ...solver.vectors import Total, VectorVar, entry, for_each
from .limits import Limits, within_reach

# A kWh short of a target that could be met weighs this much more than one short of a hopeless
# target. So one car is not left short to bring another a little nearer.
REACHABLE_TARGET = 10.0
# A kWh less than a home battery's override asks weighs this much beside one less than a car's.
GIVES_WAY = 0.25


def add_battery(block: Any, battery: Battery, limits: Limits, waste_pays: Flags) -> None:
    """State a battery. Charge and discharge are kWh on the house side."""
    charge, discharge = limits.charge.tolist(), limits.discharge.tolist()
    slots = range(len(charge))
    # 0 ≤ charge[k] ≤ c̄[k],  0 ≤ discharge[k] ≤ d̄[k], both zero outside the windows   (11, 20; kWh)
    block.charge = VectorVar(slots, 0, limits.charge)
    block.discharge = VectorVar(range(0) if limits.only_charges else slots, 0, limits.discharge)
    (_add_rising_level if limits.only_charges else _add_level)(block, battery, limits)
    _add_minimum(block, limits, slots if limits.retention < 1 else range(0))
    _add_goals(block, battery, limits)
    _add_ramps(block, [k for k in slots[1:] if charge[k] and battery.ramp_cost])
    if (both_ways := waste_pays & (limits.charge > 0) & (limits.discharge > 0)).any():
        _add_one_way_cuts(block, battery, limits, np.flatnonzero(both_ways))
    # disobeyed = Σ (2 − k / overridden) · (ordered kWh − actual kWh), over the override's slots.
    # Earlier slots weigh more, so an override is followed at once and until the level stops it.
    # Where the fuse cannot take all overrides, a home battery gives way to a car.
    block.disobeyed = (GIVES_WAY if battery.inverter else 1) * sum(
        (2 - k / limits.overridden)
        * (charge[k] - block.charge[k] + (discharge[k] and discharge[k] - block.discharge[k]))
        for k in range(limits.overridden)
    )


def _add_level(block: Any, battery: Battery, limits: Limits) -> None:
    slots = range(len(limits.charge))
    # lowest ≤ stored[k] ≤ highest   (10; kWh)
    block.stored = VectorVar(slots, _least_stored(limits), limits.highest)

    @for_each(block, slots)
    def storage(block: Any, k: Any) -> Any:
        """stored[k] = α · stored[k − 1] + η_c · charge[k] − discharge[k] / η_d   (14; kWh)."""
        return block.stored[k] == (
            _kept(block, battery, limits, k)
            + battery.charge_efficiency * block.charge[k]
            - 1 / battery.discharge_efficiency * block.discharge[k]
        )


def _least_stored(limits: Limits) -> float:
    """A leaking battery's minimum is a soft constraint, and so no bound."""
    return 0.0 if limits.retention < 1 else limits.lowest


def _kept(block: Any, battery: Battery, limits: Limits, k: Any) -> Any:
    """Return α · stored[k − 1]."""
    return limits.retention * (entry(block.stored, k - 1) + battery.initial_kwh * (k == 0))


def _add_rising_level(block: Any, battery: Battery, limits: Limits) -> None:
    """State a level that cannot fall only where a goal reads it. That halves a car's model."""
    slots = sorted({goal.boundary - 1 for goal in (*limits.targets, limits.final) if goal.boundary})
    previous = dict(zip(slots, [-1, *slots], strict=False))
    block.stored = VectorVar(slots, limits.lowest, limits.highest)

    @block.Constraint(slots)
    def storage(block: Any, k: int) -> Any:
        """stored[k] = stored[j] + η_c · (charge[j + 1] + … + charge[k])   (14; kWh)."""
        j = previous[k]
        before = block.stored[j] if j >= 0 else battery.initial_kwh
        charged = Total(block.charge, at=np.arange(j + 1, k + 1))
        return block.stored[k] == before + battery.charge_efficiency * charged


def _add_minimum(block: Any, limits: Limits, slots: range) -> None:
    """Let a leaking battery sink below its minimum, for when nothing can top it up."""
    block.sunk = VectorVar(slots)
    if not slots:
        return

    @for_each(block, slots)
    def minimum_level(block: Any, k: Any) -> Any:
        """stored[k] + sunk[k] ≥ lowest   (10 as a soft constraint; kWh)."""
        return block.stored[k] + block.sunk[k] >= limits.lowest


def _add_ramps(block: Any, slots: list[int]) -> None:
    block.rise = VectorVar(slots)
    if not slots:
        return

    @for_each(block, slots)
    def ramp(block: Any, k: Any) -> Any:
        """charge[k] − charge[k − 1] ≤ rise[k]   (kWh)."""
        return block.charge[k] - block.charge[k - 1] <= block.rise[k]


def _add_one_way_cuts(block: Any, battery: Battery, limits: Limits, slots: Ints) -> None:
    """State valid inequalities that follow from never charging and discharging at once (12)."""

    @for_each(block, slots)
    def shared_slot_cut(block: Any, k: Any) -> Any:
        """charge[k] / c̄[k] + discharge[k] / d̄[k] ≤ 1   (shares of the slot)."""
        charging = 1 / limits.charge[k] * block.charge[k]
        return charging + 1 / limits.discharge[k] * block.discharge[k] <= 1

    @for_each(block, slots)
    def room_cut(block: Any, k: Any) -> Any:
        """α · stored[k − 1] + η_c · charge[k] ≤ highest   (kWh)."""
        kept = _kept(block, battery, limits, k)
        return kept + battery.charge_efficiency * block.charge[k] <= limits.highest

    @for_each(block, slots)
    def content_cut(block: Any, k: Any) -> Any:
        """α · stored[k − 1] − discharge[k] / η_d ≥ lowest   (kWh)."""
        kept = _kept(block, battery, limits, k)
        return kept - 1 / battery.discharge_efficiency * block.discharge[k] >= _least_stored(limits)


def _add_goals(block: Any, battery: Battery, limits: Limits) -> None:
    # Nothing that is planned can change the level at boundary 0.
    targets = {n: goal for n, goal in enumerate(limits.targets) if goal.boundary > 0}
    block.short = pyo.Var(list(targets), bounds=(0, None))
    block.short_at_end = pyo.Var(bounds=(0, None))

    @block.Constraint(list(targets))
    def target(block: Any, n: int) -> Any:
        """stored[the last slot before target n] + short[n] ≥ target n   (kWh)."""
        return block.stored[targets[n].boundary - 1] + block.short[n] >= targets[n].kwh

    @block.Constraint()
    def final_level(block: Any) -> Any:
        """stored[the last slot] + short_at_end ≥ the final level   (17; kWh)."""
        return block.stored[limits.final.boundary - 1] + block.short_at_end >= limits.final.kwh

    block.shortfall = sum(
        (REACHABLE_TARGET if within_reach(battery, limits, goal) else 1) * block.short[n]
        for n, goal in targets.items()
    )
