"""A solution, read back as a plan."""

from datetime import UTC, datetime, timedelta
from itertools import accumulate, pairwise

import numpy as np

from ...plan import Plan, PlannedBattery, PlannedPhase, PlannedRun
from ...problem import Appliance
from ...programme import total_minutes
from ...slots import Slots
from ..columns.runs import Runs, remainder_kwh
from ..equations.either_or import IDLE
from ..equations.peak import charged_kw, periods_of
from ..equations.robustness import budget_premium, deviations
from ..inputs.arrays import Floats
from ..inputs.inputs import Home
from ..kinds.appliance.unmet import unmet_wishes
from ..search.master import Model
from ..solver.highs import Solution

OPTIMAL_GAP = 1e-3


def plan_of(model: Model, best: Solution, bound: float, gamma: int | None) -> Plan:
    """Return the plan, with its objective worked out afresh from its flows."""
    home, problem, grid = model.home, model.home.problem, model.blocks.grid
    imported, exported = _flow(model, best, grid.imported), _flow(model, best, grid.exported)
    batteries = _batteries(model, best)
    runs = _runs(model, best)
    premium, z = _premium(model, best, gamma)
    objective = _nominal_objective(home, imported, exported, batteries) + premium
    gap = max(float(best.objective - bound) + model.most_nudged, 0) / max(abs(objective), 1)
    emitted = imported - exported if problem.export_co2_credit else imported
    return Plan(
        status="optimal" if gap <= OPTIMAL_GAP else "feasible",
        gap=gap,
        objective=objective,
        cost=float(imported @ problem.import_price - np.sum(exported * problem.export_price)),
        co2_kg=None if problem.co2 is None else float(np.sum(emitted * problem.co2)) / 1000,
        solve_seconds=0.0,
        grid_kwh=tuple((imported - exported).tolist()),
        appliances=runs,
        batteries=batteries,
        unmet=unmet_wishes(home, runs, batteries, imported),
        gamma=gamma,
        z=z,
    )


def exposure_of(model: Model, solution: Solution) -> Floats:
    """Return Σ d·energy in each slot, over the runs that a solution picks."""
    slots, weights = model.home.problem.slots, model.home.weights.imported
    exposure = np.zeros(slots.count)
    for pool in model.pools:
        energy = pool.picked(solution.values).total_kwh(slots.count)
        exposure += deviations(weights, pool.appliance, slots) * energy
    return exposure


def _premium(model: Model, best: Solution, gamma: int | None) -> tuple[float, float | None]:
    if gamma is not None:
        return budget_premium(exposure_of(model, best), gamma)
    picked = [(pool.costs, pool.picked(best.values)) for pool in model.pools]
    return float(sum(costs.of_energy(run).sum() for costs, run in picked)), None


def _nominal_objective(
    home: Home, imported: Floats, exported: Floats, batteries: tuple[PlannedBattery, ...]
) -> float:
    problem, weights = home.problem, home.weights
    money = sum(
        battery.wear_cost * sum(flows.discharge_kwh)
        for battery, flows in zip(problem.batteries, batteries, strict=True)
    )
    if charge := problem.peak_charge:
        money += charge.price_per_kw * charged_kw(periods_of(problem, charge), imported)
    return float(weights.imported @ imported - weights.exported @ exported + weights.money * money)


def _flow(model: Model, best: Solution, variable: object) -> Floats:
    values = best.values[model.solver.columns(variable)]
    return np.where(values > IDLE, values.round(8), 0.0)


def _batteries(model: Model, best: Solution) -> tuple[PlannedBattery, ...]:
    blocks = model.blocks.battery.values()
    return tuple(
        PlannedBattery(
            name=battery.name,
            charge_kwh=tuple(_flow(model, best, block.charge).tolist()),
            discharge_kwh=tuple(_flow(model, best, block.discharge).tolist()),
            stored_kwh=tuple(_flow(model, best, block.stored).tolist()),
        )
        for battery, block in zip(model.home.problem.batteries, blocks, strict=True)
    )


def _runs(model: Model, best: Solution) -> tuple[PlannedRun, ...]:
    slots = model.home.problem.slots
    picked = {pool.appliance.name: pool.picked(best.values) for pool in model.pools}
    runs = []
    for appliance in model.home.problem.appliances:
        if appliance.started is not None:
            runs.append(_run_under_way(appliance, appliance.started.astimezone(UTC), slots))
        elif len(run := picked[appliance.name]):
            runs.append(_planned_run(appliance, run, slots))
    return tuple(runs)


def _planned_run(appliance: Appliance, run: Runs, slots: Slots) -> PlannedRun:
    start = slots.time(int(run.start[0]))
    end, phases = start + timedelta(minutes=total_minutes(appliance.phases)), None
    if appliance.flexible:
        spans = run.events.reshape(-1, 2).tolist()
        phases = tuple(
            PlannedPhase(start=slots.time(first), end=slots.time(last), name=phase.name)
            for phase, (first, last) in zip(appliance.phases, spans, strict=True)
        )
        end = phases[-1].end
    energy = tuple(run.total_kwh(slots.count).tolist())
    return PlannedRun(name=appliance.name, start=start, end=end, energy_kwh=energy, phases=phases)


def _run_under_way(appliance: Appliance, start: datetime, slots: Slots) -> PlannedRun:
    """Return a started run, which is taken to go on as its programme is written."""
    minutes = accumulate((phase.minutes for phase in appliance.phases), initial=0.0)
    times = [start + timedelta(minutes=each) for each in minutes]
    phases = tuple(
        PlannedPhase(start=first, end=last, name=phase.name)
        for phase, (first, last) in zip(appliance.phases, pairwise(times), strict=True)
    )
    return PlannedRun(
        name=appliance.name,
        start=start,
        end=times[-1],
        energy_kwh=tuple(remainder_kwh(appliance, slots).tolist()),
        phases=phases if appliance.flexible else None,
    )
