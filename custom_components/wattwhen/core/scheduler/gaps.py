"""How near the optimum a plan must be proven to lie."""

import math
from dataclasses import dataclass, replace
from typing import Self


@dataclass(frozen=True)
class Gaps:
    """The gap to aim for, and the wider one that is enough after `branches` nodes."""

    aim: float
    enough: float
    branches: int = 100
    # If this is finite, the search may stop short of both, once the money that is left to gain
    # is not worth more work. It scales that work: see `search/effort`.
    patience: float = math.inf

    def widened(self) -> Self:
        return replace(self, aim=self.enough)


# On a large bill, a wider gap than 0.01 % would be as much as robustness gains.
FIXED = Gaps(aim=1e-4, enough=9e-4)
# The same, for those who would rather not wait seconds for the last cent.
BRISK = replace(FIXED, patience=1.0)
# The slots of on/off devices are proven only to about this gap, so the rest need be no nearer.
BESIDE_SWITCHED = replace(BRISK, aim=6e-4)
# Flexible programmes have a great many runs of nearly the same cost to rule out.
FLEXIBLE = Gaps(aim=9e-4, enough=9e-4)
# For the nominal plan from which only Γ or the marginal prices are read.
ESTIMATE = Gaps(aim=1e-4, enough=1e-2, branches=10, patience=0.2)
# The same in a model with integers of its own, such as capacity steps, whose bound rises slowly.
ROUGH_ESTIMATE = Gaps(aim=1e-4, enough=5e-2, branches=10, patience=0.2)
# For the least by which a priority's soft constraints must be missed.
WISH = Gaps(aim=1e-4, enough=1e-4)


def tolerance(gap: float, objective: float) -> float:
    """Return a gap in the objective's own units."""
    return gap * max(abs(objective), 1)
