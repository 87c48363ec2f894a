"""One appliance's candidate runs, as columns of the model."""

from dataclasses import dataclass

import numpy as np

from ...problem import Appliance
from ...programme import total_kwh
from ...slots import Slots
from ..inputs.arrays import Floats, Ints
from ..solver.highs import Entries, Solver
from .phases import bounds_of
from .pricing import Paths, Programme
from .runs import Lane, Prices, Runs, fixed_runs, lanes_of
from .track import track_of

# A smaller share of a run than this is the solver's rounding.
PART = 1e-7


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
class Links:
    """The rows that an appliance's runs enter."""

    per_kwh: list[Link]
    at_start: list[Link]
    at_end: list[Link]
    miss_row: int

    def miss(self, columns: Ints, miss: Floats) -> Entries:
        return Link(np.array([self.miss_row])).entries(columns, np.zeros_like(columns), miss)


class Pool:
    """The runs that the solver knows, what they cost, and where more may be found."""

    def __init__(self, appliance: Appliance, slots: Slots, links: Links, left_out: int) -> None:
        self.appliance, self.slots, self.links, self.left_out = appliance, slots, links, left_out
        self.flexible = appliance.flexible
        self.columns: Ints = np.empty(0, int)
        self.runs: Runs
        self.programme: Programme
        self._lanes: list[Lane] = []
        free = np.zeros(slots.count + 1)
        self.costs = Prices(free, free, np.zeros((1, slots.count)))
        # How much energy hangs on each event, and the earliest and latest that it may be.
        kwh = [phase.energy_kwh for phase in appliance.phases]
        self.event_kwh = np.repeat(kwh if self.flexible else total_kwh(appliance.phases), 2) + 1e-3
        self.span: Ints = np.repeat([[0], [slots.count]], len(self.event_kwh), axis=1)

    def offer(self, solver: Solver, weights: Floats, *, straying: bool) -> None:
        """Add a run from each start: those that keep every wish or, when straying, the others."""
        self._lanes = lanes_of(self.appliance, self.slots, straying=straying)
        if self.flexible:
            self._lay_track()
            paths = self.paths(
                Prices(self.costs.start, self.costs.end, self.costs.energy + weights)
            )
            runs = paths.runs(np.flatnonzero(paths.costs < np.inf))
        else:
            runs = fixed_runs(self.appliance, self.slots, self._lanes)
        self.add(solver, runs[np.flatnonzero((runs.miss > 0) == straying)])

    def add(self, solver: Solver, runs: Runs) -> Ints:
        """Give each run a column: the share of it that is picked."""
        each, links = np.arange(len(runs)), self.links
        cells = np.repeat(each, runs.energy.shape[1]), runs.slots(self.slots.count).ravel()
        entries = Entries.joined(
            *(link.entries(*cells, runs.energy.ravel()) for link in links.per_kwh),
            *(link.entries(each, runs.start) for link in links.at_start),
            *(link.entries(each, runs.end) for link in links.at_end),
            links.miss(each, runs.miss),
        )
        # A bound of 1 would take a dual of its own, which the search for new runs cannot see.
        most = np.full(len(runs), np.inf if self.flexible else 1.0)
        columns = solver.add_columns(np.zeros(len(runs)), most, entries)
        solver.set_costs(columns, self.costs.of(runs))
        self.runs = Runs.joined([self.runs, runs]) if len(self.columns) else runs
        self.columns = np.append(self.columns, columns)
        return columns

    def charge(self, solver: Solver, costs: Prices) -> None:
        """Set what runs add to the objective by themselves, beside the energy that they buy."""
        self.costs = costs
        solver.set_costs(self.columns, costs.of(self.runs))
        if self.flexible:
            self._lay_track()

    def reduced(self, duals: Floats, *, costed: bool = True) -> Prices:
        """Return the prices at which any run's cost is its reduced cost."""

        def net(cost: Floats, links: list[Link]) -> Floats:
            return cost * costed - sum(duals[link.rows] * link.factor for link in links)

        return Prices(
            start=net(self.costs.start, self.links.at_start),
            end=net(self.costs.end, self.links.at_end),
            energy=net(self.costs.energy, self.links.per_kwh),
            miss=-duals[self.links.miss_row],
        )

    def paths(self, prices: Prices) -> Paths:
        return Paths(self.programme, prices, self.span)

    def hold_within(self, solver: Solver, span: Ints) -> None:
        """Allow only the runs, known or not, whose events lie within a narrower span."""
        self.span = span
        outside = ((self.runs.events < span[0]) | (self.runs.events > span[1])).any(axis=1)
        solver.set_bounds(self.columns[outside & (solver.upper[self.columns] > 0)], 0.0, 0.0)

    def parts(self, values: Floats) -> tuple[Runs, Floats]:
        """Return the runs of which a solution picks a share, and those shares."""
        shares = values[self.columns[self.columns < len(values)]]
        used = np.flatnonzero(shares > PART)
        return self.runs[used], shares[used]

    def picked(self, values: Floats) -> Runs:
        """Return the run that a plan picks, or no run."""
        runs, shares = self.parts(values)
        if shares.sum() < 0.5:
            return runs[np.empty(0, int)]
        main = runs[shares.argsort()[-1:]]
        alike = (runs.events == main.events).all(axis=1) * shares
        return Runs(main.events, (alike / alike.sum() @ runs.energy)[None], main.miss)

    def _lay_track(self) -> None:
        phases = bounds_of(self.appliance, self.slots.minutes)
        longest = min(sum(each.pauses[-1] + each.lengths[-1] for each in phases), self.slots.count)
        track = track_of(self._lanes, len(self.costs.energy), longest)
        self.programme = Programme(phases, track, longest)
