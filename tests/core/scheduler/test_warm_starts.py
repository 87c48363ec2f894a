"""A solve that begins from the last one takes less work, and still heeds all that has changed."""

from dataclasses import replace

import pytest

from custom_components.wattwhen.core.problem import Phase, Robustness, Target
from custom_components.wattwhen.core.scheduler import WarmStart, solve
from custom_components.wattwhen.core.scheduler.search import effort
from custom_components.wattwhen.core.scheduler.solver import highs

from .homes import at, machine, tank
from .sunny_homes import a_slot_on, money, sunny_home


@pytest.fixture(autouse=True)
def lps(monkeypatch):
    """Each LP that is solved. Small homes are treated like large ones."""
    solved, original = [], highs.Solver.solve_lp

    def counted(solver, deadline):
        solved.append(solver)
        return original(solver, deadline)

    monkeypatch.setattr(highs.Solver, "solve_lp", counted)
    monkeypatch.setattr(effort, "TINY", 0)
    return solved


def planned_once(trait, *more):
    """Return a warm start, and the problem of the slot after its plan's first."""
    now, later = (
        replace(sunny_home(trait, first=first), robustness=Robustness()) for first in (0, 1)
    )
    now, warm = now.with_devices([*now.devices, *more]), WarmStart()
    return warm, a_slot_on(now, solve(now, warm_start=warm), later)


@pytest.mark.parametrize(
    ("trait", "more"),
    [("feed-in", ()), ("two switches", ()), ("steps", ()), ("peak", (tank(draw_kw=0.4),))],
)
def test_a_slot_later_it_takes_half_the_work_and_costs_the_same(trait, more, lps):
    warm, later = planned_once(trait, *more)
    lps.clear()
    cold, cold_lps = solve(later), len(lps)
    plan = solve(later, warm_start=warm)
    assert len(lps) - cold_lps <= cold_lps / 2
    assert money(later, plan.objective - cold.objective) < 0.03


def emptier_car(problem):
    car, *rest = problem.batteries
    return replace(problem, batteries=(replace(car, targets=(Target(at=at(18), kwh=25),)), *rest))


CHANGES = {
    "prices": lambda p: replace(p, import_price=p.import_price[::-1]),
    "sun": lambda p: replace(p, solar_kw=0),
    "target": emptier_car,
    "another device": lambda p: p.with_devices([*p.devices, machine("dryer")]),
    "no devices": lambda p: p.with_devices([]),
    "longer slots": lambda p: replace(p, slot_minutes=60),
    "an earlier start": lambda p: replace(p, start=at(-3)),
    "days later": lambda p: replace(p, start=at(90), batteries=()),
    "flexible": lambda p: p.with_devices(
        [replace(machine(), phases=(Phase(energy_kwh=1, minutes=60, min_kw=0),))]
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_after_a_change_the_plan_is_as_good_as_a_cold_one(change):
    warm, later = planned_once("feed-in")
    later = CHANGES[change](later)
    plan, cold = solve(later, warm_start=warm), solve(later)
    assert plan.unmet == cold.unmet
    assert money(later, plan.objective - cold.objective) < 0.03


def test_the_search_is_made_in_full_every_hour(lps):
    warm, counts, problem = WarmStart(), [], sunny_home("spot")
    for first in range(1, 5):
        lps.clear()
        plan = solve(problem, warm_start=warm)
        counts.append(len(lps))
        problem = a_slot_on(problem, plan, sunny_home("spot", first=first))
    assert max(counts[1::2]) < min(counts[::2]) / 2
