"""The search for the best plan under the model's present objective."""

from dataclasses import dataclass, field

import numpy as np
import pyomo.core as pyo

from .arrays import Floats
from .clock import Clock
from .dive import dive, ways_forward
from .highs import Solution
from .model import Model
from .rules import Narrowing

# On a large bill, a wider gap would be as much as robustness gains.
GAP = 1e-4


@dataclass
class Search:
    """The best plan so far, and a bound that no plan is below."""

    model: Model
    clock: Clock
    best: Solution | None = None
    bound: float = -np.inf
    # The slots in which each rule has been broken, and so needs binaries.
    enforced: dict[int, set[int]] = field(default_factory=dict)

    def run(self) -> None:
        solver = self.model.solver
        relaxed = solver.solve_lp(self.clock)
        if relaxed is None:
            return
        self.bound, reduced = relaxed.objective, solver.reduced_costs()
        self._note_broken(relaxed.values)
        self._offer(dive(self.model, relaxed, self.clock))
        while not self._done() and self._branch(relaxed, reduced):
            pass

    @property
    def _ceiling(self) -> float:
        return self.best.objective if self.best else np.inf

    @property
    def _tolerance(self) -> float:
        return GAP * max(abs(self.bound), 1)

    def _done(self) -> bool:
        if self.best is None:
            return False
        return self.best.objective - self.bound <= self._tolerance or self.clock.left <= 0

    def _offer(self, plan: Solution | None) -> None:
        if plan is not None and plan.objective < self._ceiling:
            self.best = plan

    def _note_broken(self, values: Floats) -> bool:
        """Remember where a solution breaks rules, and tell whether any of that is new."""
        new = False
        for n, rule in enumerate(self.model.rules):
            slots = set(rule.broken(values).tolist()) - self.enforced.get(n, set())
            if slots:
                self.enforced.setdefault(n, set()).update(slots)
                new = True
        return new

    def _branch(self, relaxed: Solution, reduced: Floats) -> bool:
        """Solve the integer problem. Tell whether it broke more rules, and must be run again."""
        model, mip = self.model, self.model.solver.copy()
        runs = np.concatenate([np.empty(0, int), *(pool.columns for pool in model.pools)])
        # A run whose reduced cost is more than the gap is in no better plan.
        hopeless = reduced[runs] > self._ceiling - relaxed.objective
        mip.set_bounds(runs[hopeless], 0.0, 0.0)
        for n, slots in self.enforced.items():
            block = pyo.ConcreteModel()
            model.rules[n].state(block, sorted(slots))
            mip.add(block)
        found, bound = mip.solve_mip(
            runs, gap=self._tolerance, cutoff=self._ceiling, clock=self.clock
        )
        self.bound = max(self.bound, bound)
        if found is None:
            return False
        values = found.values[: len(model.solver.lower)]
        self._offer(self._mended(Solution(found.objective, values)))
        return self._note_broken(values)

    def _mended(self, found: Solution) -> Solution | None:
        """Return a plan that keeps an integer solution's choices and breaks no rule."""
        model, values = self.model, found.values
        if not ways_forward(model, values):
            return found
        with model.solver.trial():
            for pool in model.pools:
                picked = values[pool.columns].round()
                Narrowing(pool.columns, picked, picked).apply(model.solver)
            for n, slots in self.enforced.items():
                for way in model.rules[n].ways_out(values, np.array(sorted(slots)))[:1]:
                    way.apply(model.solver)
            return dive(model, model.solver.solve_lp(self.clock), self.clock)
