"""A solution, read back as a plan."""

from collections.abc import Iterator

import numpy as np

from ...plan import Plan, Unmet
from ...problem import Problem
from ..equations.terms import Priority
from ..inputs.arrays import NEAR_ENOUGH, Floats
from ..inputs.inputs import Inputs
from ..parts import Outcome
from ..search.master import Master, Premium
from ..solver.highs import Solution
from .objective import objective_of

OPTIMAL_GAP = 1e-3


def plan_of(master: Master, best: Solution, bound: float, premium: Premium) -> Plan:
    """Return the plan, with each kind of device reading its own part."""
    inputs, problem = master.inputs, master.inputs.problem
    conceded = frozenset(priority for priority, amount in master.conceded.items() if amount)
    outcome = Outcome(best.values, conceded, frozenset(master.unproven))
    imported, exported = outcome.kwh(master.shared.imported), outcome.kwh(master.shared.exported)
    readings = [part.read(outcome) for part in master.parts.values()]
    objective, z = objective_of(master, best, premium, imported, exported)
    gap = max(float(best.objective - bound) + master.most_tie_break, 0) / max(abs(objective), 1)
    cost, co2_kg = totals_of(problem, imported, exported)
    overload = overload_of(inputs, imported) if Priority.IMPORT_LIMIT in conceded else ()
    return Plan(
        status="optimal" if gap <= OPTIMAL_GAP and not master.unproven else "feasible",
        gap=gap,
        objective=objective,
        cost=cost,
        co2_kg=co2_kg,
        solve_seconds=0.0,
        grid_kwh=tuple((imported - exported).tolist()),
        unmet=(*overload, *(unmet for each in readings for unmet in each.unmet)),
        gamma=premium.gamma,
        z=z,
        marginal_weights=None if premium.marginal is None else tuple(premium.marginal.tolist()),
    ).with_devices(device for each in readings for device in each.devices)


def totals_of(problem: Problem, imported: Floats, exported: Floats) -> tuple[float, float | None]:
    """Return the energy bill and the kg of CO₂."""
    cost = float(imported @ problem.import_price - np.sum(exported * problem.export_price))
    emitted = imported - exported if problem.export_co2_credit else imported
    return cost, None if problem.co2 is None else float(np.sum(emitted * problem.co2)) / 1000


def overload_of(inputs: Inputs, imported: Floats) -> Iterator[Unmet]:
    """Name the import that is over the limit, if any is."""
    slots, excess = inputs.problem.slots, imported - inputs.import_limit
    if len(over := np.flatnonzero(excess > NEAR_ENOUGH)):
        reason = (
            f"Load that cannot be moved exceeds the import limit by up to "
            f"{excess.max() / slots.hours:.3g} kW for {len(over) * slots.minutes} minutes, "
            f"first at {slots.time(int(over[0])):%Y-%m-%d %H:%M} UTC. Nothing is added then."
        )
        yield Unmet(name="grid", reason=reason, cause="import_limit")
