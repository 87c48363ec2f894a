"""Planning when not every wish can be met."""

import numpy as np

from ...errors import PlanningError
from ..equations.build import WISHES
from ..gaps import WISH, Gaps
from ..solver.deadline import Clock
from ..solver.highs import Solution
from .master import Model
from .search import Search

# An amount that the solver has just reached may be out of its reach by a rounding error.
MARGINS = (1e-9, 1e-6, 1e-4)
# A late plan is better than one that gives up a wish for lack of time.
SECONDS = 2.0


def concede(model: Model, clock: Clock) -> None:
    """Find how nearly each kind of wish can be met, in turn, and allow no more than that."""
    model.offer_runs(straying=True)
    model.conceded = dict.fromkeys(WISHES, np.inf)
    plan = None
    for wish in WISHES:
        column = model.solver.column(model.blocks.unmet[wish])
        if plan is None or plan.values[column] > MARGINS[0]:
            model.minimise_unmet(wish)
            plan, _ = best_conceded(model, clock.share(0.5).at_least(SECONDS), WISH)
        least = float(plan.values[column])
        model.conceded[wish] = least if least > MARGINS[0] else 0.0


def best_conceded(model: Model, clock: Clock, gaps: Gaps) -> tuple[Solution, float]:
    """Return the best plan that misses no more than is conceded, and a bound on all such."""
    for margin in MARGINS:
        for wish, amount in model.conceded.items():
            model.allow_unmet(wish, amount and amount + margin)
        search = Search(model, clock, gaps)
        search.run()
        if search.best is not None:
            return search.best, search.bound
    raise PlanningError("The solver found no plan.")
