"""The batteries' part of the model: their equations, costs and either-or rules."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyomo.core as pyo

from ....plan import Unmet
from ....problem import Battery
from ...equations.either_or import NeverBoth, Rule, SemiContinuous
from ...equations.terms import Priority, Terms
from ...inputs.arrays import days_of
from ...inputs.inputs import Inputs
from ...inputs.weights import TIE_BREAK
from ...parts import Links, Outcome, Reading, SharedRows
from ...solver.handover import Handover
from ...solver.vectors import Total
from .equations import add_battery
from .limits import Limits, final_weight, limits_of
from .results import Columns, flows_of, unmet_of
from .rounding import BatteryRounding
from .switch_limit import SwitchLimit


class Batteries:
    """A block for each battery and car."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs, self._problem = inputs, inputs.problem
        surplus = np.maximum(inputs.surplus, 0)
        self._batteries = [
            (battery, limits_of(self._problem, battery, surplus))
            for battery in self._problem.batteries
        ]
        self._columns: list[Columns] = []

    def state(self, block: Any) -> Terms:
        slots, weights = self._problem.slots, self._inputs.weights
        block.battery = pyo.Block(range(len(self._batteries)))
        blocks = list(block.battery.values())
        wear = steering = 0.0
        most_sold = np.zeros(slots.count)
        for own, (battery, limits) in zip(blocks, self._batteries, strict=True):
            add_battery(own, battery, limits, weights.waste_pays)
            discharged = Total(own.discharge)
            wear += battery.wear_cost * discharged
            steering += TIE_BREAK * discharged
            steering += battery.ramp_cost * weights.money / slots.hours * Total(own.rise)
            steering -= final_weight(battery, weights, slots.hours) * own.stored[slots.count - 1]
            steering += Total(own.charge, weights.money * np.asarray(battery.charge_cost))
            may_export = battery.may_export | (np.arange(slots.count) < limits.overridden)
            most_sold += limits.discharge * may_export
        return Terms(
            consumed=[each.charge for each in blocks],
            supplied=[each.discharge for each in blocks if len(each.discharge)],
            most_consumed=sum(limits.charge for _, limits in self._batteries),
            most_sold=most_sold,
            cost=wear,
            steering=steering,
            most_tie_break=TIE_BREAK * sum(float(a.discharge.sum()) for _, a in self._batteries),
            misses={
                Priority.MINIMUM_LEVEL: sum(Total(each.sunk) for each in blocks),
                Priority.OVERRIDE: sum(each.disobeyed for each in blocks),
                Priority.TARGETS: sum(each.shortfall for each in blocks),
                Priority.FINAL_LEVEL: sum(each.short_at_end for each in blocks),
            },
        )

    def link(self, block: Any, handover: Handover, shared: SharedRows) -> Links:
        roundings = []
        for own, (battery, limits) in zip(block.battery.values(), self._batteries, strict=True):
            columns = Columns(
                charge=handover.columns(own.charge),
                discharge=handover.columns(own.discharge),
                stored=handover.columns(own.stored),
                sunk=handover.columns(own.sunk),
                short={n: handover.column(short) for n, short in own.short.items()},
                short_at_end=handover.column(own.short_at_end),
            )
            self._columns.append(columns)
            rules = list(self._rules(battery, limits, columns, shared))
            roundings.append(BatteryRounding(self._inputs, battery, limits, columns, rules))
        return Links(rules=[rule for each in roundings for rule in each.rules], roundings=roundings)

    def read(self, outcome: Outcome) -> Reading:
        planned, unmet = [], list[Unmet]()
        for (battery, limits), columns in zip(self._batteries, self._columns, strict=True):
            planned.append(flows_of(battery, limits, columns, outcome))
            unmet += unmet_of(battery, limits, columns, outcome, self._problem.slots.hours)
        return Reading(planned, unmet)

    def _rules(
        self, battery: Battery, limits: Limits, columns: Columns, shared: SharedRows
    ) -> Iterator[Rule]:
        """Yield a battery's either-or rules. An override sets all but the first aside."""
        charge, discharge, exempt = columns.charge, columns.discharge, limits.overridden
        # The dispatch replaces an inverter's flows. It needs them exact only for their switches.
        is_exact = battery.inverter is None or battery.max_switches_per_day is not None
        if is_exact and not limits.only_charges:
            yield NeverBoth(charge, discharge)
        if not battery.may_charge_from_grid:
            yield NeverBoth(charge, shared.imported, exempt)
        if not battery.may_export and not limits.only_charges:
            yield NeverBoth(discharge, shared.exported, exempt)
        if battery.max_switches_per_day is not None:
            yield SwitchLimit(charge, discharge, battery, days_of(self._problem), exempt)
        if battery.min_charge_kw > 0:
            yield SemiContinuous(charge, battery.min_charge_kw * self._problem.slots.hours, exempt)
