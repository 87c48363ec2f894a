"""Lexicographic goal programming, for when not every soft constraint can be met."""

import numpy as np

from ...errors import PlanningError
from ..equations.terms import Priority
from ..gaps import WISH, Gaps, tolerance
from ..solver.deadline import Deadline
from ..solver.highs import Solution
from .master import Master, Premium
from .search import Search

# The solver may fail to reach an amount a second time by a rounding error, so these are added
# to what is conceded, one after the other, until it does.
MARGINS = (1e-9, 1e-6, 1e-4)
# Each priority gets at least this long: a late plan is better than a needless concession.
SECONDS = 2.0


def best_solution(
    master: Master, deadline: Deadline, gaps: Gaps, premium: Premium
) -> tuple[Solution, float]:
    """Return the cheapest solution and a lower bound. It concedes only if there is no other."""
    master.minimise_cost(premium)
    if not master.conceded:
        search = Search(master, deadline, gaps)
        search.run()
        if search.incumbent is not None:
            return search.incumbent, search.bound
        _concede(master, deadline.share(0.5))
        master.minimise_cost(premium)
    return _best_within_concessions(master, deadline, gaps)


def rough_solution(master: Master, deadline: Deadline, gaps: Gaps) -> Solution:
    """Return nominal runs and whole integers. The flows may break the either-or rules."""
    master.minimise_cost(Premium())
    search = Search(master, deadline, gaps)
    with master.without_either_or():
        search.run()
    return search.incumbent or best_solution(master, deadline, gaps, Premium())[0]


def _concede(master: Master, deadline: Deadline) -> None:
    """Find the least by which each priority must be missed, in turn, and allow no more."""
    master.add_first_runs(with_misses=True)
    master.conceded = dict.fromkeys(Priority, np.inf)
    found, in_doubt = None, False
    for priority in Priority:
        column, bound = master.missed[priority], 0.0
        if found is None or found.values[column] > MARGINS[0]:
            master.minimise_miss(priority)
            own_time = deadline.share(0.5).at_least(SECONDS)
            found, bound = _best_within_concessions(master, own_time, WISH)
        least = float(found.values[column])
        master.conceded[priority] = least if least > MARGINS[0] else 0.0
        # Later concessions rest on the earlier ones, and are no surer than those.
        in_doubt |= least - bound > tolerance(2 * WISH.enough, least)
        if in_doubt and master.conceded[priority]:
            master.unproven.add(priority)


def _best_within_concessions(
    master: Master, deadline: Deadline, gaps: Gaps
) -> tuple[Solution, float]:
    for margin in MARGINS:
        for priority, amount in master.conceded.items():
            master.allow_miss(priority, amount and amount + margin)
        search = Search(master, deadline, gaps)
        search.run()
        if search.incumbent is not None:
            return search.incumbent, search.bound
    raise PlanningError("The solver found no plan.")
