"""Plans that are rounded rather than proven: how good they are, and that their gaps are true."""

from dataclasses import replace

import numpy as np
import pytest

from custom_components.wattwhen.core.scheduler import solve
from custom_components.wattwhen.core.scheduler.kinds.battery.level_path import (
    NO_REFILL,
    UP,
    LevelPath,
    Moves,
    Quota,
)
from custom_components.wattwhen.core.scheduler.search import cutting, effort, heuristics
from custom_components.wattwhen.core.scheduler.solver import highs

from .homes import battery, home, machine
from .sunny_homes import TRAITS, money, proven_bound, sunny_home


def without_steering(problem):
    return replace(problem, batteries=tuple(replace(b, ramp_cost=0) for b in problem.batteries))


@pytest.fixture
def no_mip(monkeypatch):
    """Treat small homes like large ones, and fail if HiGHS is asked to branch."""

    def refuse():
        monkeypatch.setattr(effort, "TINY", 0)
        monkeypatch.setattr(highs.Solver, "solve_mip", lambda *_: pytest.fail("A MIP was solved"))

    return refuse


@pytest.mark.parametrize("trait", TRAITS)
def test_a_rounded_plan_is_within_cents_of_the_optimum_and_its_gap_is_true(
    trait, no_mip, monkeypatch
):
    problem = without_steering(sunny_home(trait))
    with monkeypatch.context() as patch:
        # The optimum owes nothing to the cuts, so a wrong cut would show.
        patch.setattr(cutting, "ROUNDS", 0)
        best = solve(problem, thorough=True)
    no_mip()
    plan, first = solve(problem), solve(problem, time_limit=0)
    assert (best.status, plan.unmet, first.unmet) == ("optimal", (), ())
    # Half an hour at the car's lowest power is a coarse step under a peak, with nothing to buffer.
    cents, at_first = (15, 120) if trait == "peak, no battery" else (5, 20)
    assert 100 * money(problem, plan.objective - best.objective) < cents
    assert 100 * money(problem, first.objective - best.objective) < at_first
    assert max(proven_bound(plan), proven_bound(first)) <= best.objective + 1e-6
    assert (plan.status == "optimal") == (plan.gap <= 1e-3)


@pytest.mark.parametrize("trait", ["feed-in", "sun only"])
def test_cuts_close_most_of_the_first_gap(trait, monkeypatch):
    with_cuts = solve(sunny_home(trait), time_limit=0)
    monkeypatch.setattr(cutting, "ROUNDS", 0)
    assert with_cuts.gap < solve(sunny_home(trait), time_limit=0).gap / 2


@pytest.mark.parametrize("after", [None, "0"])
def test_machines_go_where_together_they_get_past_the_sun(after, no_mip):
    # Imports pay most at noon, but there the sun feeds all three. Later it does not.
    machines = [machine(str(n), kwh=2, after=after if n == 2 else None) for n in range(3)]
    problem = home(
        [0.2, -0.9, -0.9, -0.9, -0.6, -0.7],
        *machines,
        battery(charge_kw=1, discharge_kw=1),
        solar_kw=(0, 6.5, 6.5, 6.5, 3, 3),
        export_price=0.08,
        may_curtail=False,
    )
    best = solve(problem, thorough=True)
    no_mip()
    assert solve(problem).objective == pytest.approx(best.objective, abs=1e-3)


def test_the_plan_does_not_depend_on_the_machine_s_speed(no_mip):
    no_mip()
    plans = [solve(sunny_home("export bonus"), time_limit=limit) for limit in (60, 6000)]
    assert replace(plans[0], solve_seconds=0) == replace(plans[1], solve_seconds=0)


def test_if_every_rounding_fails_there_is_still_a_plan(monkeypatch):
    problem = sunny_home("feed-in", slots=24)
    usual = solve(problem)
    monkeypatch.setattr(effort, "TINY", 0)
    monkeypatch.setattr(heuristics, "dive", lambda *_: None)
    assert solve(problem).objective == pytest.approx(usual.objective, abs=0.05)


@pytest.mark.parametrize(
    ("refill", "by_move", "by_turn", "expected"),
    [
        (0, 0, 0, [1, -1, 1, -1]),
        # One turn allows one cycle, and two charges allow two.
        (1, 0, 1, [1, 0, 0, -1]),
        (1, 1, 0, [1, 0, 0, -1]),
        (2, 1, 0, [1, -1, 1, -1]),
    ],
)
def test_a_store_trades_as_often_as_its_quota_allows(refill, by_move, by_turn, expected):
    prices, change = np.array([[1.0], [5], [2], [9]]), np.tile([1.0, -1], (4, 1))
    moves = Moves(1, change, prices * change, rest=np.zeros(4), turn=np.zeros(2))
    refills = np.array([refill, *[NO_REFILL] * 3])
    quota = Quota(refills, np.tile([by_move, 0], (4, 1)), np.full(4, by_turn))
    path = LevelPath(np.linspace(0, 1, 5), moves, quota, np.zeros((4, 5)), outside=100)
    assert np.array([1, -1, 0])[path.follow(0, UP, 1)].tolist() == expected
