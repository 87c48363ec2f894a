"""The order in which the heuristics are tried, for as long as the gap is worth it."""

from ..inputs.arrays import Floats
from ..solver.highs import Solution
from .branch_and_price import RoundingTree
from .column_generation import solve_relaxation
from .dive import next_branches
from .effort import DRIFT_KWH
from .heuristics import RECIPES, Heuristics
from .progress import Progress

# No new recipe is begun after this share of the work.
RECIPES_SHARE = 0.85
# How often the runs are placed anew, while that gains.
PLACEMENTS = 2
# A warm start's plan is searched anew if the home now needs this many kWh more or less in all.
SURPRISE_KWH = 3.0


class Improvement:
    """Offers a search ever better plans. Its trees may raise the bound too."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._master = progress, progress.master
        self._heuristics = Heuristics(progress.master, progress.deadline)
        # The latest plan that flips could not improve.
        self._flipped: Solution | None = None

    def resume(self, relaxation: Solution) -> bool:
        """Try a warm start's plan. Tell whether it is as near the bound as a full search came."""
        progress, master, hint = self._progress, self._master, self._master.hint
        if not hint or not master.either_or or not next_branches(master, relaxation.values):
            return False
        progress.offer(plan := self._heuristics.as_in(hint.values))
        self._branch(on_runs=False)
        if plan and "search" in hint.slack and not progress.effort.is_endless:
            # A level or a target that is not what it was shows in the energy that the home needs.
            surprise = abs(self._net_kwh(plan.values) - self._net_kwh(hint.values))
            drift = DRIFT_KWH * master.inputs.weights.usual
            if surprise <= SURPRISE_KWH and progress.gap <= hint.slack["search"] + drift:
                return True
        # The rounding reads the duals of the LP that was solved last.
        solve_relaxation(master, progress.deadline)
        return False

    def begin(self, relaxation: Solution) -> None:
        """Find a first plan, and the best values for integers such as capacity steps."""
        if not self._progress.is_done(self._progress.bound):
            self._progress.offer(self._heuristics.first(relaxation))
            self._branch(on_runs=False)

    def go_on(self) -> None:
        """Try other recipes and other runs, first whichever lost more in the first plan."""
        if not self._heuristics.has_rounded:
            return
        self._place_runs()
        runs_first = self._heuristics.lost_on_runs > self._progress.gap / 2
        if runs_first:
            self._branch(on_runs=True)
        self._try_recipes()
        self._flip()
        if not runs_first:
            self._branch(on_runs=True)
            self._flip()

    def _net_kwh(self, values: Floats) -> float:
        shared = self._master.shared
        return float(values[shared.imported].sum() - values[shared.exported].sum())

    def _place_runs(self) -> None:
        progress, weights = self._progress, self._master.inputs.weights
        is_rosy = self._master.pools and (weights.exported > weights.imported).any()
        for _ in range(PLACEMENTS if is_rosy else 0):
            if not (before := progress.incumbent) or not progress.goes_on(RECIPES_SHARE):
                break
            progress.offer(self._heuristics.with_placed_runs(before))
            if progress.incumbent is before:
                break

    def _flip(self) -> None:
        progress = self._progress
        if progress.incumbent and progress.incumbent is not self._flipped and progress.goes_on():
            progress.offer(self._heuristics.with_flips(progress.incumbent, progress.goes_on))
            self._flipped = progress.incumbent

    def _try_recipes(self) -> None:
        progress, heuristics = self._progress, self._heuristics
        self._move_runs(progress.incumbent)
        for recipe in RECIPES[1:]:
            if (best := progress.incumbent) and progress.goes_on(RECIPES_SHARE):
                progress.offer(plan := heuristics.by_recipe(recipe, best))
                if plan and abs(plan.objective - best.objective) > 1e-6:
                    self._move_runs(plan)

    def _move_runs(self, plan: Solution | None) -> None:
        if plan and self._master.pools and self._progress.goes_on(RECIPES_SHARE):
            self._progress.offer(self._heuristics.with_other_runs(plan))

    def _branch(self, *, on_runs: bool) -> None:
        progress, master = self._progress, self._master
        has_choice = len(master.pools if on_runs else master.solver.integers)
        if has_choice and progress.incumbent and progress.goes_on():
            start = master, progress.effort, progress.bound, progress.incumbent
            tree = RoundingTree(*start, self._heuristics.first, on_runs=on_runs)
            tree.explore(progress.gaps.aim, progress.gaps.branches, progress.deadline.share(0.5))
            progress.offer(tree.incumbent)
            progress.bound = min(tree.bound, progress.upper_bound)
