"""A month's two bills, and the savings that Wattwhen showed for it."""

from collections.abc import Iterator
from dataclasses import dataclass

SAVINGS_TOLERANCE = 0.1
HEADER = (
    "| Month | Days | No planner | Wattwhen | Saved | Shown | Of which the peak charge, and shown "
    "| Stores, kB | Most rows a day | Memory, MB |\n" + "| --- " * 10 + "|"
)


@dataclass(frozen=True)
class Bill:
    """In EUR."""

    energy: float
    peak: float

    @property
    def total(self) -> float:
        return self.energy + self.peak


@dataclass(frozen=True, kw_only=True)
class Month:
    """`growth` holds the stores' most kB, the most rows in a day, and the MB of memory."""

    name: str
    days: int
    is_whole: bool
    planned: Bill
    unplanned: Bill
    growth: tuple[int, int, float]

    @property
    def saved(self) -> float:
        return self.unplanned.total - self.planned.total

    def row(self, shown: Bill) -> str:
        amounts = (self.unplanned.total, self.planned.total, self.saved, shown.total)
        cells = (
            self.name,
            str(self.days),
            *(f"{each:.2f}" for each in amounts),
            f"{self.unplanned.peak - self.planned.peak:.2f}, {shown.peak:.2f}",
            *(f"{each:.0f}" for each in self.growth),
        )
        return f"| {' | '.join(cells)} |"

    def breaches(self, shown: Bill) -> Iterator[str]:
        """Part of a month has no bill, and so is not judged."""
        if not self.is_whole:
            return
        if self.saved < 0:
            yield f"{self.name} costs more than with no planner."
        if abs(shown.total - self.saved) > SAVINGS_TOLERANCE * abs(self.saved):
            yield f"{self.name} shows {shown.total:.2f} saved, and the meter {self.saved:.2f}."
