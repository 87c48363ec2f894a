"""Good plans without a tree: runs are rounded by a dive, and stores by dynamic programmes."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ..equations.either_or import BoundChange, NeverBoth, Rule, SemiContinuous
from ..inputs.arrays import IDLE, Floats, Ints
from ..parts import Rounding, Style
from ..solver.deadline import Deadline
from ..solver.highs import Solution
from .column_generation import solve_relaxation
from .dive import dive, next_branches, next_run, take_branches
from .flips import flipped
from .master import Master
from .placement import best_runs


@dataclass(frozen=True)
class Recipe:
    """One way to round. The weights are those of `Style`, as shares of a usual kWh's."""

    stiffness: float
    battery_pull: float
    car_pull: float
    cars_first: bool = True
    runs_first: bool = True
    # Whether a car that needs no rounding is kept to its slots while the battery is rounded.
    holds_cars: bool = False


# Each finds the best plan in some homes. They are in the order of how often.
RECIPES = (
    Recipe(0.03, 3e-4, 1e-3),
    Recipe(1.0, 0.0, 1e-3),
    Recipe(0.03, 3e-3, 1e-2, runs_first=False),
    Recipe(0.003, 0.0, 1e-4, cars_first=False),
    Recipe(1.0, 0.0, 1e-4, holds_cars=True),
)
# A dynamic programme takes about as long as this much of the solver's work for each slot.
WORK_PER_SLOT = 250
# A rule that is still broken after this many rounds is settled in every slot.
LAZY_ROUNDS = 5


class Heuristics:
    """Each method returns a plan or None, and leaves the bounds as they were."""

    def __init__(self, master: Master, deadline: Deadline) -> None:
        self._master, self._deadline = master, deadline
        self._stores = sorted(master.roundings, key=lambda each: each.gives)
        self._every_slot = np.arange(len(master.inputs.solar))
        self._has_peaks = bool(master.inputs.problem.peak_charges)
        # Whether a store has needed rounding. If none has, all recipes give the same plan.
        self.has_rounded = False
        # How much dearer the latest `first` became by making the runs whole.
        self.lost_on_runs = 0.0

    def first(self, relaxation: Solution) -> Solution | None:
        """Return a plan near the LP that was solved last."""
        master = self._master
        if not next_branches(master, relaxation.values):
            return relaxation
        with master.trial():
            found = take_branches(master, relaxation, next_run, self._deadline)
            self.lost_on_runs = found.objective - relaxation.objective if found else 0.0
            found = self._rounded(found, RECIPES[0])
        for recipe in RECIPES[1:] if self.has_rounded else ():
            with master.trial():
                found = found or self._rounded(self._solve(), recipe)
        return found or dive(master, relaxation, self._deadline)

    def as_in(self, values: Floats) -> Solution | None:
        """Keep the runs and the choices of an earlier plan, and work out the amounts anew."""
        master = self._master
        values = np.pad(values, (0, len(master.solver.lower) - len(values)))
        with self._runs_as_in(values):
            found = self._follow(self._solve(), values, master.either_or)
            return dive(master, found, self._deadline)

    def by_recipe(self, recipe: Recipe, like: Solution) -> Solution | None:
        """Round anew, with the integers of another plan."""
        with self._integers_as_in(like.values):
            return self._rounded(self._solve(), recipe)

    def with_other_runs(self, plan: Solution) -> Solution | None:
        """Keep a plan's either-or choices, and place the runs anew."""
        with self._integers_as_in(plan.values):
            found = self._follow(self._solve(), plan.values, self._master.either_or)
            return dive(self._master, found, self._deadline)

    def with_placed_runs(self, plan: Solution) -> Solution | None:
        """Place the runs by their true cost at the meter beside a plan's stores, and round anew."""
        master, solver = self._master, self._master.solver
        lower, upper = solver.lower.copy(), solver.upper.copy()
        with self._runs_as_in(plan.values):
            if not (found := self._follow(self._solve(), plan.values, master.either_or)):
                return None
            margins = replace(master.margins(found.values), lower=lower, upper=upper)
        runs = best_runs(master, margins, RECIPES[0].stiffness * master.inputs.weights.usual)
        if (plan.values[runs] > 0.5).all():
            return None
        with self._integers_as_in(plan.values):
            # Where they do not fit together, the dive places the smaller ones.
            for count in range(len(runs), 0, -1):
                with master.trial():
                    BoundChange(runs[:count], lower=1).apply(solver)
                    if found := self._solve():
                        return self._rounded(found, RECIPES[0])
        return None

    def with_flips(self, plan: Solution, goes_on: Callable[[], bool]) -> Solution | None:
        """Keep a plan's runs, and look for better slots for each flow with a lowest power."""
        master, found = self._master, None
        rules = [rule for rule in master.either_or if isinstance(rule, SemiContinuous)]
        with self._runs_as_in(plan.values):
            most = master.solver.upper.copy()
            for rule in rules:
                rule.fixed_as_in(plan.values, self._every_slot).apply(master.solver)
            if rules and self._follow(self._solve(), plan.values, master.either_or):
                for rule in rules:
                    found = flipped(master, rule, most, goes_on, self._deadline)
            return dive(master, found, self._deadline)

    @contextmanager
    def _runs_as_in(self, values: Floats) -> Iterator[None]:
        runs = self._master.fixed_columns
        with self._integers_as_in(values):
            BoundChange(runs[values[runs] > 0.5], lower=1).apply(self._master.solver)
            yield

    @contextmanager
    def _integers_as_in(self, values: Floats) -> Iterator[None]:
        solver = self._master.solver
        whole = values[solver.integers].round()
        with self._master.trial():
            solver.set_bounds(solver.integers, whole, whole)
            yield

    def _solve(self) -> Solution | None:
        return solve_relaxation(self._master, self._deadline)

    def _rounded(self, found: Solution | None, recipe: Recipe) -> Solution | None:
        master = self._master
        if recipe.runs_first:
            found = take_branches(master, found, next_run, self._deadline)
        stores = self._stores if recipe.cars_first else self._stores[::-1]
        plans = []
        for store in stores:
            rules = [*store.rules]
            if store.gives or store is stores[-1]:
                rules.append(master.meter)
            if found and (broken := _broken(found, rules)):
                guide = self._guide(store, found, recipe)
                if store.gives and self._has_peaks and all(r.exact_branches for r, _ in broken):
                    # A battery's rounding sees a peak only as a price, so the dive may do better.
                    plans.append(dive(master, found, self._deadline))
                found = self._follow(found, guide, rules)
            if found and recipe.holds_cars and not store.gives:
                for rule in store.rules:
                    rule.fixed_as_in(found.values, self._every_slot).apply(master.solver)
        plans.append(dive(master, found, self._deadline))
        return min(filter(None, plans), key=lambda plan: plan.objective, default=None)

    def _guide(self, store: Rounding, found: Solution, recipe: Recipe) -> Floats:
        master, self.has_rounded = self._master, True
        usual = master.inputs.weights.usual
        pull = recipe.battery_pull if store.gives else recipe.car_pull
        master.solver.work += WORK_PER_SLOT * len(master.inputs.solar)
        style = Style(recipe.stiffness * usual, pull * usual)
        return store.rounded(master.margins(found.values), style)

    def _follow(
        self, found: Solution | None, guide: Floats, rules: Sequence[Rule]
    ) -> Solution | None:
        """Settle broken rules as a guide does. Slots are left free while they need no settling."""
        master, times = self._master, Counter[Rule]()
        every = self._every_slot
        while found and (broken := _broken(found, [r for r in rules if times[r] <= LAZY_ROUNDS])):
            # Where the guide is at rest, the LP's own flows decide.
            sides = guide + IDLE / 1e3 * found.values
            for rule, slots in broken:
                if isinstance(rule, NeverBoth) and times[rule] < LAZY_ROUNDS:
                    likely = master.inputs.weights.waste_pays | (times[rule] > 1)
                    likely &= guide[rule.columns].max(axis=0) > IDLE
                    likely[slots] = True
                    rule.fixed_as_in(sides, every[likely]).apply(master.solver)
                    times[rule] += 1
                else:
                    rule.fixed_as_in(sides, every).apply(master.solver)
                    times[rule] = LAZY_ROUNDS + 1
            found = self._solve()
        return found


def _broken(found: Solution, rules: Sequence[Rule]) -> list[tuple[Rule, Ints]]:
    return [(rule, slots) for rule in rules if len(slots := rule.violated(found.values))]
