"""One appliance's candidate runs, as columns of the model."""

from dataclasses import dataclass

import numpy as np

from ...problem import Appliance
from ...programme import total_kwh
from ...slots import Slots
from ..inputs.arrays import Floats, Ints
from ..solver.highs import Entries, Solver
from .phases import bounds_of
from .pricing import RunGraph, ShortestPaths
from .runs import Lane, RunCosts, Runs, fixed_runs, lanes_of
from .track import track_of

# A smaller share of a run than this is the solver's rounding.
LEAST_SHARE = 1e-7


@dataclass(frozen=True)
class Link:
    """The row that a run enters for each slot or boundary, and with what coefficient."""

    rows: Ints
    factor: Floats | float = 1.0

    def entries(self, columns: Ints, at: Ints, amounts: Floats | float = 1.0) -> Entries:
        values = np.broadcast_to(self.factor, self.rows.shape)[at] * amounts
        used = values != 0
        return Entries(columns[used], self.rows[at][used], values[used])


@dataclass(frozen=True)
class RunRows:
    """The rows that an appliance's runs enter."""

    per_kwh: list[Link]
    at_start: list[Link]
    at_end: list[Link]
    miss_row: int

    def miss(self, columns: Ints, miss: Floats) -> Entries:
        return Link(np.array([self.miss_row])).entries(columns, np.zeros_like(columns), miss)


class Pool:
    """The runs that the solver knows, what they cost, and where more may be found."""

    def __init__(
        self, appliance: Appliance, slots: Slots, rows: RunRows, left_out: int, steering: RunCosts
    ) -> None:
        self.appliance, self.slots, self.rows, self.left_out = appliance, slots, rows, left_out
        self.flexible = appliance.flexible
        # What guides the choice among runs beside the bill, such as the cost of moving a start.
        self.steering = steering
        self.columns: Ints = np.empty(0, int)
        self.runs: Runs
        self.graph: RunGraph
        self._lanes: list[Lane] = []
        self.costs = RunCosts.none(slots.count)
        # The energy of each event's phase, which says how much is gained by branching on it.
        kwh = [phase.energy_kwh for phase in appliance.phases]
        self.event_kwh = np.repeat(kwh if self.flexible else total_kwh(appliance.phases), 2) + 1e-3
        # The earliest and the latest boundary that branching has left each event.
        self.span: Ints = np.repeat([[0], [slots.count]], len(self.event_kwh), axis=1)

    def add_first_runs(self, solver: Solver, weights: Floats, *, with_misses: bool) -> None:
        """Add the best run from each start: those that miss nothing, or else the others."""
        self._lanes = lanes_of(self.appliance, self.slots, with_misses=with_misses)
        if self.flexible:
            self._build_graph()
            paths = self.shortest_paths(
                RunCosts(self.costs.start, self.costs.end, self.costs.energy + weights)
            )
            runs = paths.runs(np.flatnonzero(paths.costs < np.inf))
        else:
            runs = fixed_runs(self.appliance, self.slots, self._lanes)
        self.add(solver, runs[np.flatnonzero((runs.miss > 0) == with_misses)])

    def add(self, solver: Solver, runs: Runs) -> Ints:
        """Give each run a column: the share of it that is picked."""
        each, rows = np.arange(len(runs)), self.rows
        cells = np.repeat(each, runs.energy.shape[1]), runs.slots(self.slots.count).ravel()
        entries = Entries.joined(
            *(link.entries(*cells, runs.energy.ravel()) for link in rows.per_kwh),
            *(link.entries(each, runs.start) for link in rows.at_start),
            *(link.entries(each, runs.end) for link in rows.at_end),
            rows.miss(each, runs.miss),
        )
        # An upper bound of 1 would get a dual of its own, which pricing cannot take into account.
        most = np.full(len(runs), np.inf if self.flexible else 1.0)
        columns = solver.add_columns(np.zeros(len(runs)), most, entries)
        solver.set_costs(columns, self.costs.of(runs))
        self.runs = Runs.joined([self.runs, runs]) if len(self.columns) else runs
        self.columns = np.append(self.columns, columns)
        return columns

    def set_costs(self, solver: Solver, costs: RunCosts) -> None:
        """Set what runs add to the objective by themselves, beside the energy that they buy."""
        self.costs = costs
        solver.set_costs(self.columns, costs.of(self.runs))
        if self.flexible:
            self._build_graph()

    def reduced_costs(self, duals: Floats, *, with_costs: bool = True) -> RunCosts:
        """Return the costs under which any run, known or not, costs its reduced cost."""

        def net(cost: Floats, links: list[Link]) -> Floats:
            return cost * with_costs - sum(duals[link.rows] * link.factor for link in links)

        return RunCosts(
            start=net(self.costs.start, self.rows.at_start),
            end=net(self.costs.end, self.rows.at_end),
            energy=net(self.costs.energy, self.rows.per_kwh),
            miss=-duals[self.rows.miss_row],
        )

    def shortest_paths(self, prices: RunCosts) -> ShortestPaths:
        return ShortestPaths(self.graph, prices, self.span)

    def hold_within(self, solver: Solver, span: Ints) -> None:
        """Allow only the runs, known or not, whose events lie within a narrower span."""
        self.span = span
        outside = ((self.runs.events < span[0]) | (self.runs.events > span[1])).any(axis=1)
        solver.set_bounds(self.columns[outside & (solver.upper[self.columns] > 0)], 0.0, 0.0)

    def shares(self, values: Floats) -> tuple[Runs, Floats]:
        """Return the runs of which a solution picks a share, and those shares."""
        shares = values[self.columns[self.columns < len(values)]]
        used = np.flatnonzero(shares > LEAST_SHARE)
        return self.runs[used], shares[used]

    def picked(self, values: Floats) -> Runs:
        """Return the run that a plan picks, or no run."""
        runs, shares = self.shares(values)
        if shares.sum() < 0.5:
            return runs[np.empty(0, int)]
        if len(runs) == 1:
            return runs
        main = runs[shares.argsort()[-1:]]
        alike = (runs.events == main.events).all(axis=1) * shares
        return Runs(main.events, (alike / alike.sum() @ runs.energy)[None], main.miss)

    def _build_graph(self) -> None:
        phases = bounds_of(self.appliance, self.slots.minutes)
        longest = min(sum(each.pauses[-1] + each.lengths[-1] for each in phases), self.slots.count)
        track = track_of(self._lanes, len(self.costs.energy), longest)
        self.graph = RunGraph(phases, track, longest)
