"""Fixes every on/off device's slots in the master problem, ahead of the search."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...errors import PlanningError
from ..equations.terms import Priority
from ..gaps import Gaps
from ..inputs.arrays import Flags, Floats
from ..search.column_generation import solve_relaxation
from ..search.concessions import rough_solution
from ..search.cutting import tightened
from ..search.dive import dive
from ..search.effort import DRIFT_KWH
from ..search.master import Master, Premium
from ..solver.deadline import Deadline
from .part import SwitchedPart
from .prices import Prices, at_duals, at_meter, guided, under_peaks
from .shortest_path import MISS, shortest_path, taken_up
from .switchable import Path, Switchable

# Paths that come this near the bound, as a share of the energy's cost, are not improved on.
NEAR_ENOUGH = 3e-3
# Paths that are so many times further off are tried in the other order, and then get this many
# more trials each.
WORTH_REFINING, REFINEMENTS = 3, 8
# In kWh: more than the solver's tolerance, and too little to show in a bound.
NUDGE = 5e-7
# A first plan only has to show where the appliances can go, and which capacity step is needed.
ANY_PLAN = Gaps(aim=5e-2, enough=5e-2, branches=10, patience=0.2)
# A pull towards the last plan that outweighs any price.
AS_BEFORE = 10.0
# While paths are compared, a miss is a cost. These keep the order of the priorities.
PENALTIES = np.array([3e4 if each < Priority.SWITCHED else 1e3 for each in Priority])
PENALTIES[Priority.SWITCHED] = 3e3

Paths = Mapping[Switchable, Path]


@dataclass(frozen=True)
class Trial:
    """The relaxation's optimum once some devices have their paths."""

    paths: Paths
    # The objective, with what those paths miss and what their starts weigh.
    score: float
    values: Floats
    duals: Mapping[Switchable, Floats]


def settle(master: Master, deadline: Deadline) -> float:
    """Pick and fix the paths. Return how far above their bound they may be, in the objective."""
    parts = (part for part in master.parts.values() if isinstance(part, SwitchedPart))
    devices = sorted((each for part in parts for each in part.devices), key=lambda d: -d.full_kwh)
    if not devices:
        return 0.0
    inputs = master.inputs
    if len(inputs.problem.devices) == 1 and not inputs.problem.peak_charges:
        # Nothing else can move, so the meter's prices are exact.
        (only,), loss = devices, 0.0
        paths: Paths = {
            only: shortest_path(only, at_meter(only, -inputs.surplus, only.open, inputs))
        }
    else:
        paths, loss = _Settling(master, devices, deadline).best_paths()
    # Whole slots may leave the others another amount of room, so they concede anew. What the
    # paths themselves miss is settled.
    master.conceded.clear()
    master.unproven.clear()
    for priority in Priority:
        master.allow_miss(priority, np.inf if priority == Priority.SWITCHED else 0.0)
    for device, path in paths.items():
        device.path = path
        master.solver.set_bounds(device.columns, path.kwh, path.kwh)
    return loss


class _Settling:
    """Tries paths against the rest of the home, which is relaxed and free to adapt."""

    def __init__(self, master: Master, devices: list[Switchable], deadline: Deadline) -> None:
        self._master, self._devices, self._deadline = master, devices, deadline
        self._inputs = inputs = master.inputs
        self._room = inputs.import_limit + inputs.surplus
        self._steps = np.empty(0)
        # The last plan, if little has changed since.
        self._earlier = master.hint.values if master.hint and master.hint.slack else None
        has_fuse = inputs.problem.import_limit_kw is not None
        if len(master.solver.integers) or (master.pools and has_fuse):
            # The relaxation could split a run to make room, or take a part of a capacity step.
            first = self._earlier
            if first is None:
                first = rough_solution(master, deadline.share(0.25), ANY_PLAN).values
            self._steps = first[master.solver.integers].round()
            for pool in master.pools:
                self._room = self._room - pool.picked(first).total_kwh(len(self._room))

    def best_paths(self) -> tuple[Paths, float]:
        master = self._master
        master.minimise_cost(Premium())
        master.solver.set_costs(master.missed, PENALTIES)
        with master.trial():
            master.solver.set_bounds(master.missed, 0.0, np.inf)
            if relaxation := solve_relaxation(master, self._deadline, within=1e-3):
                tightened(master, relaxation, self._deadline)
            root = self._root()
            if root is None:
                raise PlanningError("The solver found no plan.")
            energy = abs(master.energy.at(root.values))
            bound = relaxed = root.score - self._relaxed_miss(root.values)
            best = self._as_before(root)
            # The relaxation's own bound is weaker, but it takes no shortest paths.
            if best is None or best.score > relaxed + self._slack("relaxed paths"):
                paths, bound = self._lagrangian(root)
                if best is None or best.score > bound + self._slack("paths"):
                    best = self._searched(root, paths, bound, NEAR_ENOUGH * energy)
        master.slack |= {"paths": best.score - bound, "relaxed paths": best.score - relaxed}
        # If the paths miss more than is proven necessary, that is no amount of money.
        return best.paths, float(np.clip(best.score - bound, 0, max(energy, 1)))

    def _searched(self, root: Trial, paths: Paths, bound: float, near: float) -> Trial:
        """Improve on the Lagrangian's paths, the harder the further they are above its bound."""
        enough, far = (
            bound + max(each, self._slack("paths")) for each in (near, WORTH_REFINING * near)
        )
        best = self._try(paths)
        if best is None or best.score > enough:
            best = self._improved(root, best, enough, self._devices)
        if best.score > far and len(self._devices) > 1:
            best = self._improved(root, best, far, self._devices[::-1])
        for device in self._devices:
            best = self._refined(device, best, far)
        return best

    def _as_before(self, root: Trial) -> Trial | None:
        """Follow the last plan's paths, if little has changed since."""
        hint, paths = self._master.hint, {}
        if hint is None or "paths" not in hint.slack:
            return None
        for device in self._devices:
            prices = at_duals(device, root.duals[device], device.fits(self._room))
            prices = replace(prices, guide=hint.values[device.columns], pull=AS_BEFORE)
            paths[device] = taken_up(device, prices)
        return self._try(paths)

    def _slack(self, name: str) -> float:
        """Return how far above a bound paths may be, going by the last full search."""
        hint = self._master.hint
        if hint is None or name not in hint.slack:
            return -np.inf
        return hint.slack[name] + DRIFT_KWH * self._inputs.weights.usual

    def _root(self) -> Trial | None:
        """Solve the relaxation with a trace of extra load.

        Where nothing passes the meter, the duals could otherwise be anything up to the price.
        """
        master, weights = self._master, self._inputs.weights
        exported, has_room = master.shared.exported, self._room > 2 * NUDGE
        nudged = (master.solver.upper[exported] == 0) & (weights.exported <= weights.imported)
        with master.trial():
            master.solver.set_bounds(exported[nudged & has_room], NUDGE, NUDGE)
            root = self._try({})
        return root or self._try({})

    def _lagrangian(self, root: Trial) -> tuple[Paths, float]:
        """Return each device's best path at the root's duals, and the bound that those prove."""
        paths, bound = {}, root.score - self._relaxed_miss(root.values)
        for device in self._devices:
            prices = at_duals(device, root.duals[device], device.fits(self._room))
            paths[device] = path = shortest_path(device, prices)
            moved = path.kwh - root.values[device.columns]
            bound += float(root.duals[device] @ moved) + _extra(path)
        return paths, bound

    def _improved(
        self, root: Trial, best: Trial | None, enough: float, order: list[Switchable]
    ) -> Trial:
        """Give each device in turn its best path beside the others, and go round once more."""
        trial = root
        for device in order:
            trial = self._best_for(device, trial, None, enough)
        if best is None or trial.score < best.score:
            best = trial
        for device in order:
            if best.score > enough and self._deadline.left > 0:
                best = self._best_for(device, best, best, enough)
        return best

    def _refined(self, device: Switchable, best: Trial, enough: float) -> Trial:
        """Let each trial correct the prices of the slots that it changed, as a secant does."""
        room, per_kwh = self._room_for(device, best), best.duals[device]
        for _ in range(REFINEMENTS):
            if best.score <= enough or self._deadline.left <= 0:
                break
            before, path = (
                best.paths[device],
                shortest_path(device, at_duals(device, per_kwh, room)),
            )
            moved = path.kwh - before.kwh
            trial = self._try({**best.paths, device: path}) if moved.any() else None
            if trial is None or path.miss > before.miss:
                break
            if trial.score < best.score:
                best, per_kwh = trial, trial.duals[device]
                continue
            # The slots' mean price explains part of the loss, and the rest is spread over them.
            mean = (best.duals[device] + trial.duals[device]) / 2
            per_kwh = np.where(moved * (mean - per_kwh) > 0, mean, per_kwh)
            loss = trial.score - best.score + _extra(before) - _extra(path) - float(per_kwh @ moved)
            per_kwh = per_kwh + max(loss, 0.0) * moved / (moved @ moved)
        return best

    def _room_for(self, device: Switchable, around: Trial) -> Flags:
        others = (
            each.full_kwh * path.on for each, path in around.paths.items() if each is not device
        )
        return device.fits(self._room - sum(others))

    def _best_for(
        self, device: Switchable, around: Trial, best: Trial | None, enough: float
    ) -> Trial:
        for prices in self._ways_to_price(device, around):
            self._deadline.check()
            path = shortest_path(device, prices)
            if best and np.array_equal(path.on, best.paths[device].on):
                continue
            trial = self._try({**around.paths, device: path})
            if trial and (best is None or trial.score < best.score):
                best = trial
            is_last = len(around.paths) + (device not in around.paths) == len(self._devices)
            if best and ((is_last and best.score <= enough) or self._deadline.left <= 0):
                break
        if best is None:
            raise PlanningError("The solver found no plan.")
        return best

    def _ways_to_price(self, device: Switchable, around: Trial) -> Iterator[Prices]:
        inputs, shared, values = self._inputs, self._master.shared, around.values
        room, own = self._room_for(device, around), values[device.columns]
        rest = values[shared.imported] - values[shared.exported] - own
        rest[inputs.solar > 0] -= values[shared.curtailed]
        metered = at_meter(device, rest, room, inputs)
        may_yield = inputs.problem.batteries or len(around.paths) < len(self._devices) - 1
        if device not in around.paths and (may_yield or inputs.problem.peak_charges):
            yield guided(at_duals(device, around.duals[device], room), device, own, inputs)
        if inputs.problem.peak_charges:
            yield from under_peaks(metered, device, rest, values[shared.imported], inputs)
        else:
            yield metered

    def _try(self, paths: Paths) -> Trial | None:
        """Solve the relaxation around some paths. None means that they do not fit together."""
        master, solver, deadline = self._master, self._master.solver, self._deadline
        weights = self._inputs.weights
        with master.trial():
            for device, path in paths.items():
                solver.set_bounds(device.columns, path.kwh, path.kwh)
            with master.trial():
                solver.set_bounds(solver.integers, self._steps, self._steps)
                found = solve_relaxation(master, deadline, within=1e-3)
                duals = {
                    device: master.slot_prices(device.columns) if found else weights.imported
                    for device in self._devices
                }
            solution = found or (
                dive(master, solve_relaxation(master, deadline), deadline)
                if len(self._steps)
                else None
            )
        if solution is None:
            return None
        score = solution.objective + sum(map(_extra, paths.values()))
        if len(paths) == len(self._devices):
            score -= self._relaxed_miss(solution.values)
        return Trial(paths, score, solution.values, duals)

    def _relaxed_miss(self, values: Floats) -> float:
        """Return the relaxation's penalty for misses that the paths count for themselves."""
        missed = values[self._master.missed[Priority.SWITCHED]]
        return float(PENALTIES[Priority.SWITCHED] * missed)


def _extra(path: Path) -> float:
    return MISS * path.miss + path.steering
