"""The best plan for fixed programmes, found by trying every combination of starts."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from .literal import MINUTE, Literal, deviations, kwh, weights


def profile(problem, appliance):
    """The programme's kWh in each slot, summed minute by minute."""
    minutes = [p.energy_kwh / p.minutes for p in appliance.phases for _ in range(int(p.minutes))]
    step = problem.slot_minutes
    return [sum(minutes[k : k + step]) for k in range(0, len(minutes), step)]


def starts(problem, appliance):
    length, step = len(profile(problem, appliance)), problem.slot_minutes * MINUTE
    return [
        k
        for k in range(len(problem.import_price) - length + 1)
        if appliance.windows is None
        or any(
            opens <= problem.start + k * step and problem.start + (k + length) * step <= closes
            for opens, closes in appliance.windows
        )
    ]


def in_order(problem, chosen):
    step, by_name = problem.slot_minutes, {each.name: each for each in problem.appliances}
    for appliance in problem.appliances:
        if appliance.after is not None:
            minutes = sum(phase.minutes for phase in by_name[appliance.after].phases)
            wait = (chosen[appliance.name] - chosen[appliance.after]) * step - minutes
            longest = math.inf if appliance.max_wait_minutes is None else appliance.max_wait_minutes
            if wait < 0 or (wait > longest and wait >= step):
                return False
    return True


def expected_premium(problem, appliance, start, energy):
    """The mean cost of a run's shifts, less its cost on time."""
    prices, spread = weights(problem)[0], round(appliance.spread_minutes / problem.slot_minutes)
    shifts = [(shift, 1) for shift in range(-spread, spread + 1)]
    if appliance.start_offsets is not None:
        shifts = [(round(m / problem.slot_minutes), w) for m, w in appliance.start_offsets]

    def cost(first):
        return sum(
            amount * (prices[k] if k < len(prices) else prices.mean())
            for k, amount in enumerate(energy, first)
        )

    total = sum(weight * cost(max(start + shift, 0)) for shift, weight in shifts)
    return total / sum(weight for _, weight in shifts) - cost(start)


def bill(problem, load):
    """The least that the rest of the home costs around the appliances' load."""
    if problem.batteries or problem.peak_charge or np.any(problem.solar_kw):
        base = np.add(problem.base_load_kw, load * 60 / problem.slot_minutes)
        found = Literal(replace(problem, appliances=(), base_load_kw=tuple(base))).solve()
        return math.inf if found is None else found
    imported = load + kwh(problem, problem.base_load_kw)
    fits = (imported <= kwh(problem, problem.import_limit_kw) + 1e-9).all()
    return weights(problem)[0] @ imported if fits else math.inf


def objective(problem, chosen, gamma):
    load, exposure = np.zeros((2, len(problem.import_price)))
    premium = 0.0
    for appliance in problem.appliances:
        start, energy = chosen[appliance.name], profile(problem, appliance)
        span = slice(start, start + len(energy))
        load[span] += energy
        exposure[span] += deviations(problem, appliance)[span] * energy
        if problem.robustness.method == "expected":
            premium += expected_premium(problem, appliance, start, energy)
    if (load > kwh(problem, problem.appliance_limit_kw) + 1e-9).any():
        return math.inf
    return bill(problem, load) + premium + sum(sorted(exposure, reverse=True)[:gamma])


def best_objective(problem, gamma=0):
    """The optimum, or None if the wishes cannot all be met."""
    names = [each.name for each in problem.appliances]
    choices = product(*(starts(problem, each) for each in problem.appliances))
    plans = (dict(zip(names, each, strict=True)) for each in choices)
    costs = (objective(problem, each, gamma) for each in plans if in_order(problem, each))
    best = min(costs, default=math.inf)
    return None if best == math.inf else best
