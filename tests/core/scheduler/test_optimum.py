"""The scheduler against enumeration and against the paper's MILP, on seeded small homes."""

import os
from dataclasses import replace
from random import Random

import pytest

from custom_components.wattwhen.core.problem import Phase, Robustness
from custom_components.wattwhen.core.scheduler import check_plan, solve

from .enumeration import best_objective
from .homes import flexible_phase, random_home, troubled_home
from .literal import Literal

# WATTWHEN_SEEDS=20 tries twenty times as many homes.
EFFORT = int(os.environ.get("WATTWHEN_SEEDS", "1"))


def seeds(count):
    return pytest.mark.parametrize("seed", range(count * EFFORT))


def with_budget(problem, gamma):
    return replace(problem, robustness=Robustness(method="budget", gamma=gamma))


def assert_optimal(plan, optimum, gap):
    """The plan meets every wish if that is possible, and the gap that it reports is true."""
    assert bool(plan.unmet) == (optimum is None)
    if optimum is not None:
        assert plan.status == "optimal"
        assert plan.gap <= gap
        proven = plan.objective - plan.gap * max(abs(plan.objective), 1)
        assert proven - 2e-5 <= optimum <= plan.objective + 2e-5


@seeds(25)
@pytest.mark.parametrize("method", ["nominal", "expected"])
def test_fixed_programmes_match_enumeration(method, seed):
    problem = random_home(Random(seed), slots=10, appliances=3)
    problem = replace(problem, robustness=Robustness(method=method))
    assert_optimal(solve(problem), best_objective(problem), 2e-4)


@seeds(10)
@pytest.mark.parametrize("gamma", [1, 3, "auto", "all"])
def test_the_budget_matches_enumeration(gamma, seed):
    problem = with_budget(random_home(Random(seed), slots=10, appliances=3), gamma)
    plan = solve(problem)
    assert_optimal(plan, best_objective(problem, plan.gamma), 2e-4)


@seeds(12)
def test_fixed_programmes_beside_a_battery_match_enumeration(seed):
    problem = with_budget(random_home(Random(seed), slots=7, appliances=2, supply=True), seed % 3)
    assert_optimal(solve(problem), best_objective(problem, seed % 3), 2e-4)


@seeds(40)
def test_batteries_match_the_literal_model(seed):
    problem = random_home(Random(seed), slots=12, appliances=0, supply=True)
    assert_optimal(solve(problem), Literal(problem).solve(), 2e-4)


@seeds(3)
@pytest.mark.parametrize("gamma", range(13))
def test_flexible_programmes_match_the_literal_model_at_every_gamma(gamma, seed):
    rng = Random(f"{gamma} {seed}")
    problem = with_budget(random_home(rng, slots=12, appliances=3, phase=flexible_phase), gamma)
    assert_optimal(solve(problem), Literal(problem, gamma).solve(), 1e-3)


@seeds(30)
def test_flexible_programmes_beside_a_battery_match_the_literal_model(seed):
    problem = random_home(Random(seed), slots=10, appliances=2, phase=flexible_phase, supply=True)
    problem = with_budget(problem, seed % 4)
    assert_optimal(solve(problem), Literal(problem, seed % 4).solve(), 1e-3)


@seeds(20)
def test_a_flexible_programme_with_no_freedom_has_the_fixed_one_s_expected_cost(seed):
    def one_slot(rng):
        return Phase(energy_kwh=rng.uniform(0.1, 1), minutes=30)

    rng = Random(seed)
    fixed = random_home(rng, slots=10, appliances=3, phase=one_slot)
    fixed = replace(fixed, robustness=Robustness(method="expected"))
    appliances = tuple(
        replace(each, phases=tuple(replace(phase, min_kw=0) for phase in each.phases))
        if n == 0 or rng.random() < 0.5
        else each
        for n, each in enumerate(fixed.appliances)
    )
    assert_optimal(solve(replace(fixed, appliances=appliances)), best_objective(fixed), 1e-3)


@seeds(80)
def test_a_home_in_any_trouble_gets_a_checked_plan(seed):
    problem = troubled_home(Random(seed))
    plan = solve(problem)
    assert check_plan(problem, plan) == []
    assert plan.status == "optimal"
