"""One appliance's candidate runs, as columns of the model."""

from dataclasses import dataclass, field

import numpy as np

from ..problem import Appliance
from ..slots import Slots
from .arrays import Floats, Ints
from .highs import Entries, Solver
from .runs import Lane, Runs


@dataclass(frozen=True)
class Link:
    """The row that a run enters for each slot or boundary, and with what coefficient."""

    rows: Ints
    factor: Floats | float = 1.0

    def entries(self, columns: Ints, places: Ints, amounts: Floats | float = 1.0) -> Entries:
        values = np.broadcast_to(self.factor, self.rows.shape)[places] * amounts
        used = values != 0
        return Entries(columns[used], self.rows[places][used], values[used])


@dataclass(frozen=True)
class Prices:
    """What a run costs by its start, its end, its energy and its miss."""

    start: Floats
    end: Floats
    # Per kWh, in one row for each of the first starts. The last row serves all later ones.
    energy: Floats
    miss: float = 0.0

    def of(self, runs: Runs) -> Floats:
        row = np.minimum(runs.start, len(self.energy) - 1)[:, None]
        energy = self.energy[row, runs.slots(self.energy.shape[1])] * runs.energy
        ends = self.start[runs.start] + self.end[runs.end]
        return np.asarray(ends + energy.sum(axis=1) + self.miss * runs.miss)


@dataclass
class Pool:
    """The runs that the solver knows, how they enter its rows, and what they cost."""

    appliance: Appliance
    slots: Slots
    miss_row: int
    per_kwh: list[Link]
    at_start: list[Link]
    at_end: list[Link] = field(default_factory=list)
    lanes: list[Lane] = field(default_factory=list)
    columns: Ints = field(default_factory=lambda: np.empty(0, int))
    runs: Runs = field(init=False)
    costs: Prices = field(init=False)

    def __post_init__(self) -> None:
        free = np.zeros(self.slots.count + 1)
        self.costs = Prices(free, free, np.zeros((1, self.slots.count)))

    def add(self, solver: Solver, runs: Runs) -> Ints:
        """Give each run a column: the share of it that is picked."""
        each = np.arange(len(runs))
        cells = np.repeat(each, runs.energy.shape[1]), runs.slots(self.slots.count).ravel()
        entries = [
            *(link.entries(*cells, runs.energy.ravel()) for link in self.per_kwh),
            *(link.entries(each, runs.start) for link in self.at_start),
            *(link.entries(each, runs.end) for link in self.at_end),
            self.miss_entries(each, runs.miss),
        ]
        columns = solver.add_columns(np.zeros(len(runs)), np.ones(len(runs)), joined(entries))
        solver.set_costs(columns, self.costs.of(runs))
        self.runs = Runs.joined([self.runs, runs]) if len(self.columns) else runs
        self.columns = np.append(self.columns, columns)
        return columns

    def miss_entries(self, columns: Ints, miss: Floats) -> Entries:
        return Link(np.array([self.miss_row])).entries(columns, np.zeros_like(columns), miss)

    def charge(self, solver: Solver, start: Floats, energy: Floats) -> None:
        """Set what runs add to the objective by themselves, beside the energy that they buy."""
        self.costs = Prices(start, self.costs.end, energy)
        solver.set_costs(self.columns, self.costs.of(self.runs))

    def reduced(self, duals: Floats) -> Prices:
        """Return the prices at which any run's cost is its reduced cost."""

        def worth(links: list[Link]) -> Floats | float:
            return sum((duals[link.rows] * link.factor for link in links), 0.0)

        return Prices(
            start=self.costs.start - worth(self.at_start),
            end=self.costs.end - worth(self.at_end),
            energy=self.costs.energy - worth(self.per_kwh),
            miss=-duals[self.miss_row],
        )

    def picked(self, values: Floats) -> Runs:
        """Return the run that a solution picks, or no run."""
        known = self.columns[self.columns < len(values)]
        return self.runs[np.flatnonzero(values[known] > 0.5)]


def joined(entries: list[Entries]) -> Entries:
    """Return several sets of entries as one."""
    return Entries(
        np.concatenate([each.columns for each in entries]),
        np.concatenate([each.rows for each in entries]),
        np.concatenate([each.values for each in entries]),
    )
