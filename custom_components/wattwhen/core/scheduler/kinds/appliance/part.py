"""The appliances' part of the model: their equations, and the rows that their runs enter."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from ....problem import Appliance
from ...columns.pool import Link, Pool, RunRows
from ...columns.runs import MISSED_WINDOW, RunCosts
from ...equations.terms import Priority, Terms
from ...inputs.inputs import Inputs
from ...inputs.weights import TIE_BREAK
from ...parts import Links, Outcome, Reading, SharedRows
from ...solver.handover import Handover
from .equations import add_appliance, add_no_overlap, add_power_limit
from .limits import known_finish, leader_of, most_kwh, spare_kwh, wait_slots
from .results import planned_runs
from .unmet import Conceded, unmet_of


class Appliances:
    """A pool of runs for each appliance that has not started."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs, self._problem, self._slots = inputs, inputs.problem, inputs.problem.slots
        self._waiting = [each for each in self._problem.appliances if each.started is None]
        self._pools: dict[str, Pool] = {}
        self._too_late: dict[str, int] = {}

    def state(self, block: Any) -> Terms:
        problem, slots, spare = self._problem, self._slots, spare_kwh(self._problem)
        block.appliance = pyo.Block([each.name for each in self._waiting])
        for each in self._waiting:
            add_appliance(block.appliance[each.name], each, leader_of(problem, each), slots)
        if problem.appliance_limit_kw is not None:
            add_power_limit(block, spare)
        block.group = pyo.Block(range(len(problem.no_overlap)))
        for n, names in enumerate(problem.no_overlap):
            ends = [known_finish(each, slots) for each in problem.appliances if each.name in names]
            add_no_overlap(block.group[n], max(end or 0 for end in ends), slots)
        most = sum(most_kwh(each, slots.minutes) for each in self._waiting)
        return Terms(
            most_consumed=np.minimum(spare, most),
            most_tie_break=TIE_BREAK * slots.count * sum(1 + a.flexible for a in self._waiting),
            misses={Priority.APPLIANCES: sum(each.miss for each in block.appliance.values())},
        )

    def link(self, block: Any, handover: Handover, shared: SharedRows) -> Links:
        per_kwh = [Link(shared.balance)]
        if self._problem.appliance_limit_kw is not None:
            per_kwh.append(Link(handover.rows(block.power_limit)))
        for each in self._waiting:
            own = block.appliance[each.name]
            one_run = Link(handover.rows(own.one_run).repeat(self._slots.count + 1))
            miss_row = int(shared.total_miss[Priority.APPLIANCES])
            rows = RunRows(per_kwh.copy(), at_start=[one_run], at_end=[], miss_row=miss_row)
            left_out = handover.column(own.left_out)
            self._pools[each.name] = Pool(each, self._slots, rows, left_out, self._steering(each))
        for each in self._waiting:
            if leader := leader_of(self._problem, each):
                self._link_order(block.appliance[each.name], handover, each, leader)
        for names, group in zip(self._problem.no_overlap, block.group.values(), strict=True):
            turn = handover.rows(group.one_at_a_time)
            for pool in (self._pools[name] for name in names if name in self._pools):
                pool.rows.at_start.append(Link(turn))
                pool.rows.at_end.append(Link(turn, -1.0))
        return Links(pools=list(self._pools.values()))

    def read(self, outcome: Outcome) -> Reading:
        values = outcome.values
        picked = {name: pool.picked(values) for name, pool in self._pools.items()}
        conceded = Conceded(out_of_time=Priority.APPLIANCES in outcome.unproven)
        if Priority.APPLIANCES in outcome.conceded:
            for name, pool in self._pools.items():
                miss = picked[name].miss.sum()
                if values[pool.left_out] > 0.5 or miss >= MISSED_WINDOW:
                    conceded.place.add(name)
                if miss > 0:
                    conceded.lock.add(name)
            conceded.wait.update(name for name, n in self._too_late.items() if values[n] > 0.5)
        runs = planned_runs(self._problem, picked, conceded.lock)
        return Reading(runs, unmet_of(self._inputs, runs, conceded))

    def _link_order(
        self, block: Any, handover: Handover, appliance: Appliance, leader: Appliance
    ) -> None:
        starts = self._pools[appliance.name].rows.at_start
        leader_ends = self._pools[leader.name].rows.at_end if leader.started is None else []
        in_order = handover.rows(block.in_order)
        starts.append(Link(in_order))
        leader_ends.append(Link(in_order, -1.0))
        if appliance.max_wait_minutes is not None:
            soon = handover.rows(block.soon_enough)
            earlier = np.arange(len(soon)) - wait_slots(appliance, leader, self._slots)
            starts.append(Link(soon[np.maximum(earlier, 0)], -1.0))
            leader_ends.append(Link(soon))
            self._too_late[appliance.name] = handover.column(block.too_late)

    def _steering(self, appliance: Appliance) -> RunCosts:
        """Prefer the published start, and among equals an early start and an early end."""
        boundary = np.arange(self._slots.count + 1)
        start = later = TIE_BREAK * boundary
        if appliance.published_start is not None:
            moved = boundary != self._slots.at(appliance.published_start)
            start = moved * (appliance.move_cost * self._inputs.weights.money + later)
        return RunCosts(start, later * appliance.flexible, np.zeros((1, self._slots.count)))
