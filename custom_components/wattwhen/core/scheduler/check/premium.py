"""What early and late starts add to the objective, worked out again from the plan's runs."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from ...plan import Plan, PlannedRun
from ...problem import Appliance, Problem
from .findings import minutes_in


def premium_of(problem: Problem, plan: Plan, weights: Sequence[float]) -> float | None:
    """Return the premium, or None for a plan file from before `marginal_weights` was written."""
    waiting = {each.name: each for each in problem.appliances if each.started is None}
    runs = [(waiting[run.name], run) for run in plan.appliances if run.name in waiting]
    if problem.robustness.method == "nominal":
        return 0.0
    if problem.robustness.method == "budget":
        gamma = problem.robustness.gamma
        count = len(weights) if gamma == "all" else plan.gamma if gamma == "auto" else gamma
        return sum(sorted(_exposures(problem, runs, weights), reverse=True)[: count or 0])
    uncertain = [each for each in runs if set(_shifts(problem, each[0])) != {0}]
    if uncertain and (
        len(problem.devices) > len(problem.appliances) or any(problem.per_slot(problem.solar_kw))
    ):
        if plan.marginal_weights is None:
            return None
        weights = plan.marginal_weights
    return sum(_expected(problem, appliance, run, weights) for appliance, run in uncertain)


def _exposures(
    problem: Problem, runs: Sequence[tuple[Appliance, PlannedRun]], weights: Sequence[float]
) -> list[float]:
    """Return what each slot's energy risks if its starts are missed (23)."""
    exposures, positive = [0.0] * len(weights), min(weights) > 0
    for appliance, run in runs:
        spread = round(appliance.spread_minutes / problem.slot_minutes)
        for k, energy in enumerate(run.energy_kwh):
            if energy:
                own, mean = weights[k], fmean(weights[max(k - spread, 0) : k + spread + 1])
                exposures[k] += energy * max(mean - own, 0) * (own / mean if positive else 1)
    return exposures


def _shifts(problem: Problem, appliance: Appliance) -> dict[int, float]:
    """Return a weight for starting each number of slots late."""
    if appliance.start_offsets is None:
        spread = round(appliance.spread_minutes / problem.slot_minutes)
        return dict.fromkeys(range(-spread, spread + 1), 1.0)
    shifts: dict[int, float] = defaultdict(float)
    for minutes, weight in appliance.start_offsets:
        if weight:
            shifts[round(minutes / problem.slot_minutes)] += weight
    return shifts


def _expected(
    problem: Problem, appliance: Appliance, run: PlannedRun, weights: Sequence[float]
) -> float:
    """Return a run's mean cost over its shifts, less its cost as planned."""
    start = round(minutes_in(problem, run.start) / problem.slot_minutes)
    drawn = [(k, energy) for k, energy in enumerate(run.energy_kwh) if energy]
    count, beyond = len(weights), fmean(weights)

    def cost(shift: int) -> float:
        return sum(e * (weights[k + shift] if 0 <= k + shift < count else beyond) for k, e in drawn)

    shifts = _shifts(problem, appliance)
    return fmean([cost(max(shift, -start)) for shift in shifts], list(shifts.values())) - cost(0)
