"""How near the optimum a plan must be proven to lie."""

from dataclasses import dataclass

# On a large bill, a wider gap than this would be as much as robustness gains.
GAP = 1e-4
# This one is for when there are a great many plans of nearly the same cost to rule out.
WIDER_GAP = 9e-4


@dataclass(frozen=True)
class Gaps:
    """The gap to aim for, and the one to settle for when the first takes much branching."""

    aim: float
    enough: float


def tolerance(gap: float, objective: float) -> float:
    """Return a gap in the objective's own units."""
    return gap * max(abs(objective), 1)
