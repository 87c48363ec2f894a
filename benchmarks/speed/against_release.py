"""Today's scheduler against the first release, problem by problem and turn about."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from benchmarks.meter.revisions import WORKING_TREE, Revision, committed

from .memory import megabytes
from .row import Row

RELEASE = "2814a28"


class Solved(NamedTuple):
    """One solve: its processor time, its result, and the process's peak memory so far."""

    seconds: float
    objective: float
    optimal: bool
    peak_mb: float


def rows(shared: Path) -> Iterator[Row]:
    """Compare the benchmark's homes. Processor time is used, which other work disturbs less."""
    from wattwhen.files import read_problem

    from . import problems

    yield from _compare(
        {
            "Household, 15 days": (problems.household_days(shared), 5),
            "The paper's day": ([read_problem(shared / "problems/paper.json")], 5),
            "Large home, 30 days": (problems.large_days(shared), 1),
            "Ten times the slots": ([problems.more_slots(shared)], 5),
            "Ten times the appliances": ([problems.more_appliances(shared)], 3),
        }
    )


@contextmanager
def household_timer(shared: Path) -> Iterator[Callable[[], float]]:
    """Yield a function that times household.json under the first release."""
    data = json.loads((shared / "problems/household.json").read_text())
    with _process(committed(RELEASE)) as theirs:
        theirs.submit(_solve, data).result()
        yield lambda: theirs.submit(_solve, data).result().seconds


def _compare(cases: dict[str, tuple[list[Any], int]]) -> Iterator[Row]:
    from wattwhen.files import problem_to_dict

    with _process(WORKING_TREE) as ours, _process(committed(RELEASE)) as theirs:
        for work, (problems, repeats) in cases.items():
            pairs = [
                [side.submit(_solve, problem_to_dict(each)).result() for side in (ours, theirs)]
                for each in problems * repeats
            ]
            ratio = median(now.seconds / then.seconds for now, then in pairs)
            proven = [pair for pair in pairs if all(each.optimal for each in pair)]
            change = max((abs(now.objective - then.objective) for now, then in proven), default=0)
            measured = (
                f"{ratio:.2f}× its time ({median(now.seconds for now, _ in pairs) * 1000:.0f} ms); "
                + (f"optima differ by {change:.0e}" if proven else "not both proven optimal")
            )
            yield Row(f"{work}, against {RELEASE}", measured, "at most 1.1×", ratio <= 1.1)
        now, then = (each.peak_mb for each in pairs[-1])
        measured = f"{now:.1f} MB against {then:.1f} MB"
        yield Row(
            f"Peak memory, against {RELEASE}", measured, "at most 1 % more", now <= 1.01 * then
        )


def _process(revision: Revision) -> ProcessPoolExecutor:
    core = str(revision.folder / "custom_components/wattwhen")
    return ProcessPoolExecutor(1, get_context("spawn"), initializer=_use, initargs=(core,))


def _use(folder: str) -> None:
    """Import a revision's core. Its folder goes last, since it has modules such as `select`."""
    sys.path.append(folder)
    import_module("core.scheduler")


def _solve(data: dict[str, Any]) -> Solved:
    problem = import_module("core.files").problem_from_dict(data)
    began = time.process_time()
    plan = import_module("core.scheduler").solve(problem)
    seconds = time.process_time() - began
    return Solved(seconds, plan.objective, plan.status == "optimal", megabytes("VmHWM"))
