"""The paper's day against the paper's own MILP, in the same HiGHS."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from tests.core.scheduler.literal import Literal
from wattwhen.files import read_problem
from wattwhen.problem import Robustness
from wattwhen.scheduler import solve
from wattwhen.scheduler.gaps import FLEXIBLE

from .row import Row
from .timing import seconds_for

STOPPED_AT = 180


def rows(shared: Path) -> Iterator[Row]:
    """Time both to the same gap. The literal model's building is not counted."""
    paper = read_problem(shared / "problems/paper.json")
    for gamma in (0, 18):
        problem = replace(paper, robustness=Robustness(method="budget", gamma=gamma))
        literal = Literal(problem, gamma)
        began = time.perf_counter()
        found = literal.solve(FLEXIBLE.aim, STOPPED_AT)
        theirs = min(time.perf_counter() - began, STOPPED_AT)
        objective, ours = solve(problem).objective, seconds_for(problem)
        reached = "no plan" if found is None else f"{found:.4f}"
        measured = (
            f"{'over ' * (theirs == STOPPED_AT)}{theirs / ours:,.0f}× "
            f"({objective:.4f} in {ours * 1000:.0f} ms against {reached} in {theirs:.0f} s)"
        )
        work = f"The paper's day at Γ = {gamma}, against the literal MILP"
        yield Row(work, measured, "100×", theirs / ours >= 100)
