"""One line of the table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One target, and how it went."""

    work: str
    measured: str
    target: str
    met: bool

    def __str__(self) -> str:
        verdict = "met" if self.met else "**missed**"
        return f"| {self.work} | {self.measured} | {self.target} | {verdict} |"
