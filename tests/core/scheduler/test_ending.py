"""A solve that runs out of time, or is told to stop."""

import gc
import math
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from random import Random

import pyomo.core as pyo
import pytest

from custom_components.wattwhen.core.errors import BadInputError, PlanningError, StoppedError
from custom_components.wattwhen.core.scheduler import check_plan, solve
from custom_components.wattwhen.core.scheduler.planner import build_master
from custom_components.wattwhen.core.scheduler.search import concessions
from custom_components.wattwhen.core.scheduler.search.master import Premium
from custom_components.wattwhen.core.scheduler.solver import deadline, highs
from custom_components.wattwhen.core.tradeoffs import compare_tradeoffs

from .homes import battery, between, flexible_phase, home, machine, random_home, some, unmet


def crowded_home():
    """Thirty runs behind a tight fuse, which no solver packs perfectly in a moment."""
    rng = Random(1)
    machines = (machine(str(n), rng.uniform(1, 3), rng.randint(60, 120)) for n in range(30))
    return home(some(rng, 96, 0.1, 1), *machines, slot_minutes=15, import_limit_kw=4.5)


def test_with_no_time_the_first_plan_comes_with_its_gap():
    problem = crowded_home()
    plan = solve(problem, time_limit=0)
    assert (plan.status, plan.unmet, check_plan(problem, plan)) == ("feasible", (), [])
    assert 1e-3 < plan.gap < 0.2


@pytest.mark.parametrize("seed", range(8))
def test_the_gap_of_a_hurried_plan_is_true(seed):
    problem = random_home(Random(seed), slots=16, appliances=2, phase=flexible_phase, supply=True)
    problem = replace(problem, import_limit_kw=None)
    hurried, best = solve(problem, time_limit=0), solve(problem)
    assert unmet(hurried) == unmet(best)
    assert hurried.objective - hurried.gap * max(abs(hurried.objective), 1) <= best.objective + 1e-6


def test_with_no_plan_long_after_the_limit_the_solve_gives_up(monkeypatch):
    monkeypatch.setattr(deadline, "GRACE_SECONDS", 0)
    with pytest.raises(PlanningError, match="within the time limit"):
        solve(crowded_home(), time_limit=0)


@pytest.mark.parametrize("job", [solve, compare_tradeoffs])
def test_a_stop_that_is_already_set_ends_the_solve(job):
    stop = threading.Event()
    stop.set()
    with pytest.raises(StoppedError):
        job(home([1], co2=1), stop=stop)


@pytest.mark.parametrize("step", ["add_rows", "solve_lp", "solve_mip"])
def test_a_stop_from_another_thread_ends_each_step(step, monkeypatch):
    reached, stop, original = threading.Event(), threading.Event(), getattr(highs.Solver, step)

    def announced(*arguments):
        reached.set()
        return original(*arguments)

    monkeypatch.setattr(highs.Solver, step, announced)
    with ThreadPoolExecutor(1) as pool:
        # Left alone, this would outlast the wait below.
        job = pool.submit(solve, crowded_home(), time_limit=120, stop=stop, thorough=True)
        reached.wait(60)
        stop.set()
        with pytest.raises(StoppedError):
            job.result(30)


def test_a_stop_ends_a_linear_program_midway():
    problem = home(some(Random(0), 1400, 0.1, 1), battery(), base_load_kw=1)
    model, stop = build_master(problem, deadline.Deadline()), threading.Event()
    model.minimise_cost(Premium())
    stop.set()
    with pytest.raises(StoppedError):
        model.solver.solve_lp(deadline.Deadline(stop=stop))
    assert model.solver._highs.getModelStatus().name == "kInterrupt"


def test_solves_in_several_threads_agree_and_print_nothing(capfd):
    problem = home(some(Random(0), 48, -0.2, 1), machine(), battery(charge_efficiency=0.9))
    with ThreadPoolExecutor(3) as pool:
        costs = {plan.cost for plan in pool.map(solve, [problem] * 6)}
    assert costs == {solve(problem).cost}
    assert capfd.readouterr() == ("", "")
    assert gc.isenabled()


def test_garbage_collection_is_left_as_it_was_found():
    stop = threading.Event()
    stop.set()
    with pytest.raises(StoppedError):
        solve(home([1]), stop=stop)
    assert gc.isenabled()
    gc.disable()
    try:
        solve(home([1]))
        assert not gc.isenabled()
    finally:
        gc.enable()


def test_garbage_is_collected_while_the_solver_runs_and_no_model_is_left_for_it(monkeypatch):
    seen, original = [], highs.Solver._run_until

    def watched(*arguments):
        gc.collect(1)
        models = [each for each in gc.get_objects() if isinstance(each, pyo.ConcreteModel)]
        seen.append((gc.isenabled(), len(models)))
        return original(*arguments)

    gc.collect()
    # Frozen objects are those of other tests, and are left out of the count.
    gc.freeze()
    monkeypatch.setattr(highs.Solver, "_run_until", watched)
    trader = battery(max_switches_per_day=1)
    try:
        solve(home([1, 9, 2, 8, 1], trader, machine(), export_price=(1, 9, 2, 8, 1)))
    finally:
        gc.unfreeze()
    assert set(seen) == {(True, 0)}


def test_no_time_limit_is_like_a_long_one():
    assert deadline.Deadline(math.inf).share(0.5).left == math.inf
    problem = random_home(Random(3), slots=12, appliances=3, phase=flexible_phase, supply=True)
    endless, usual = solve(problem, time_limit=math.inf), solve(problem)
    assert replace(endless, solve_seconds=0) == replace(usual, solve_seconds=0)


@pytest.mark.parametrize("job", [solve, compare_tradeoffs])
def test_a_time_limit_that_is_no_number_is_refused(job):
    with pytest.raises(BadInputError, match="time_limit"):
        job(home([1], co2=1), time_limit=math.nan)


def test_a_miss_that_was_not_proven_necessary_is_blamed_on_the_time(monkeypatch):
    monkeypatch.setattr(concessions, "SECONDS", 0)
    rng = Random(1)
    machines = [
        machine(str(n), rng.uniform(2, 3), rng.randint(60, 120), windows=between(0, 5))
        for n in range(10)
    ]
    too_long = machine("sauna", minutes=600)
    problem = home(some(rng, 20, 0.1, 1), *machines, too_long, slot_minutes=15, import_limit_kw=3.5)
    plan = solve(problem, time_limit=0)
    *guesses, fact = plan.unmet
    assert (plan.status, fact.name, fact.cause) == ("feasible", "sauna", "window")
    assert {(each.cause, "time ran out" in each.reason) for each in guesses} == {
        ("time_limit", True)
    }
