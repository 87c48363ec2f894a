"""A solve that runs out of time, or is told to stop."""

import gc
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from random import Random

import pytest

from custom_components.wattwhen.core.errors import PlanningError, StoppedError
from custom_components.wattwhen.core.scheduler import check_plan, solve
from custom_components.wattwhen.core.scheduler.planner import build_master
from custom_components.wattwhen.core.scheduler.search.master import Premium
from custom_components.wattwhen.core.scheduler.solver import deadline, highs
from custom_components.wattwhen.core.tradeoffs import compare_tradeoffs

from .homes import battery, flexible_phase, home, machine, random_home, some, unmet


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
        job = pool.submit(solve, crowded_home(), time_limit=120, stop=stop)
        reached.wait(60)
        stop.set()
        with pytest.raises(StoppedError):
            job.result(30)


def test_a_stop_ends_a_linear_program_midway():
    problem = home(some(Random(0), 500, 0.1, 1), battery(), base_load_kw=1)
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
