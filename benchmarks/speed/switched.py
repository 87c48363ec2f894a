"""What a tank and a daily load add to the household's solve."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from wattwhen.problem import DailyLoad, Problem, Tank
from wattwhen.scheduler import solve

from .memory import in_new_process, megabytes
from .problems import household_days
from .row import Row

TANK = Tank(name="tank", capacity_kwh=20, initial_kwh=14, heater_kw=3, loss_kw=0.1, min_kwh=9)
PUMP = DailyLoad(
    name="pump", kw=1, hours_per_day=6, shortest_run_minutes=60, longest_pause_minutes=480
)
# From noon: showers in the evening and in the morning, 11 kWh a day in all.
DRAW_KW = [2.0 if 32 <= k < 42 or 76 <= k < 82 else 0.15 for k in range(96)]


def rows(shared: Path) -> Iterator[Row]:
    """Compare CPU time and peak memory, with and without them, on the same days."""
    days = household_days(shared)
    times = np.array([[_seconds(day), _seconds(_with_both(day))] for day in days])
    ratio, worst = times[:, 1].sum() / times[:, 0].sum(), (times[:, 1] / times[:, 0]).max()
    measured = f"{ratio:.2f} times in all; worst {worst:.2f}"
    yield Row("A tank and a daily load, time", measured, "at most 3 times", ratio <= 3)
    more = in_new_process(_peak, [*map(_with_both, days)]) - in_new_process(_peak, days)
    yield Row("A tank and a daily load, memory", f"{more:+.1f} MB", "10 MB more", more <= 10)


def _with_both(problem: Problem) -> Problem:
    draw = tuple(np.resize(DRAW_KW, problem.slots.count).tolist())
    return replace(problem, tanks=(replace(TANK, draw_kw=draw),), daily_loads=(PUMP,))


def _seconds(problem: Problem) -> float:
    times = []
    for _ in range(3):
        began = time.process_time()
        solve(problem)
        times.append(time.process_time() - began)
    return min(times)


def _peak(problems: list[Problem]) -> float:
    for problem in problems:
        solve(problem)
    return megabytes("VmHWM")
