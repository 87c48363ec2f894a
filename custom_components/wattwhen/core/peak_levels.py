"""The arithmetic of a month's peaks, which a tariff's rule and a problem's charge share."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import Protocol

# In kW. A power that is this close below a step has landed on it, but for rounding.
ROUNDING_KW = 1e-6


class Ranking(Protocol):
    """How a month's peaks become one billed power, and the steps that it may fall in."""

    @property
    def count(self) -> int: ...

    @property
    def nth_highest(self) -> bool: ...

    @property
    def steps(self) -> tuple[tuple[float, float], ...]: ...


def billed_kw(ranking: Ranking, peaks_kw: Iterable[float]) -> float:
    """Return the power that a month with these peaks is billed for."""
    highest = counted_kw(ranking, peaks_kw)
    return highest[-1] if ranking.nth_highest else sum(highest) / ranking.count


def counted_kw(ranking: Ranking, peaks_kw: Iterable[float]) -> list[float]:
    """Return the peaks that count, the highest first. Missing ones are 0."""
    return sorted([*peaks_kw, *[0.0] * ranking.count], reverse=True)[: ranking.count]


def step_at(ranking: Ranking, kw: float) -> int:
    """Return the number of the step that a billed power falls in, from 0."""
    return max(bisect_right([from_kw for from_kw, _ in ranking.steps], kw + ROUNDING_KW) - 1, 0)


def next_rise(ranking: Ranking, kw: float) -> float:
    """Return how much more the next dearer step costs, or 0 if there is none."""
    fees = [fee for _, fee in ranking.steps[step_at(ranking, kw) :]]
    return next((fee - fees[0] for fee in fees if fee > fees[0]), 0.0)


def repeatable_kw(ranking: Ranking, peaks_kw: Iterable[float], limit_kw: float) -> float:
    """Return how high all further peaks may be, if the billed power is not to pass a limit.

    With days of 6 and 3 kW so far, a mean of three stays within 5 kW if the rest keep to 4.5.
    """
    if ranking.nth_highest:
        return limit_kw
    count, highest = ranking.count, counted_kw(ranking, peaks_kw)
    return min((count * limit_kw - sum(highest[:kept])) / (count - kept) for kept in range(count))
