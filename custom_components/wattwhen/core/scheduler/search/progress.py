"""How far a search has come, and whether it should go on."""

from dataclasses import dataclass, field

import numpy as np

from ..gaps import Gaps, tolerance
from ..solver.deadline import Deadline
from ..solver.highs import Solution
from .effort import Effort
from .master import Master


@dataclass
class Progress:
    """The best plan so far, and a lower bound on all plans."""

    master: Master
    deadline: Deadline
    gaps: Gaps
    incumbent: Solution | None = None
    bound: float = -np.inf
    # It counts from the root relaxation on.
    effort: Effort = field(init=False)

    @property
    def upper_bound(self) -> float:
        return self.incumbent.objective if self.incumbent else np.inf

    @property
    def gap(self) -> float:
        """The most that is left to gain, in the objective's unit."""
        return self.upper_bound - self.bound

    def offer(self, plan: Solution | None) -> None:
        if plan is not None and plan.objective < self.upper_bound:
            self.incumbent = plan

    def is_done(self, bound: float) -> bool:
        """Tell whether there is a plan, and either a bound is near enough or time is up."""
        if self.incumbent is None:
            return False
        allowed = tolerance(self.gaps.aim, self.upper_bound)
        return self.upper_bound - bound <= allowed + 1e-9 or self.deadline.left <= 0

    def goes_on(self, share: float = 1.0) -> bool:
        """Tell whether a gap is left that has not yet had a share of the work that it is worth."""
        return not self.is_done(self.bound) and not self.effort.is_spent(self.gap, share)
