"""A kind of device from outside the package: a kettle that is on or off for whole slots."""

from dataclasses import dataclass

import pyomo.core as pyo

from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.scheduler.check.findings import Findings
from custom_components.wattwhen.core.scheduler.equations.terms import Terms
from custom_components.wattwhen.core.scheduler.kinds import Kind
from custom_components.wattwhen.core.scheduler.parts import Links, Reading


@dataclass(frozen=True, kw_only=True)
class Kettle:
    name: str
    kw: float
    slots: int


@dataclass(frozen=True, kw_only=True)
class PlannedKettle:
    name: str
    energy_kwh: tuple[float, ...]


def kettles(problem):
    return [each for each in problem.other_devices if isinstance(each, Kettle)]


def validate(problem):
    for n, kettle in enumerate(kettles(problem)):
        if not 0 <= kettle.slots <= problem.slots.count:
            raise BadInputError(f"kettles[{n}].slots: must fit in the horizon")


class Kettles:
    def __init__(self, inputs):
        self.kettles, self.slots = kettles(inputs.problem), inputs.problem.slots

    def state(self, block):
        slots = range(self.slots.count)
        block.kettle = pyo.Block(range(len(self.kettles)))
        for kettle, own in zip(self.kettles, block.kettle.values(), strict=True):
            own.on = pyo.Var(slots, domain=pyo.Binary)
            own.kwh = pyo.Var(slots, bounds=(0, None))
            own.boils = pyo.Constraint(expr=sum(own.on.values()) == kettle.slots)
            own.draws = pyo.ConstraintList()
            for k in slots:
                own.draws.add(own.kwh[k] == own.on[k] * kettle.kw * self.slots.hours)
        most = sum(kettle.kw for kettle in self.kettles) * self.slots.hours
        return Terms(consumed=[own.kwh for own in block.kettle.values()], most_consumed=most)

    def link(self, block, handover, shared):
        self.columns = [handover.columns(own.kwh) for own in block.kettle.values()]
        return Links()

    def read(self, outcome):
        return Reading(
            [
                PlannedKettle(name=kettle.name, energy_kwh=tuple(outcome.kwh(columns).tolist()))
                for kettle, columns in zip(self.kettles, self.columns, strict=True)
            ]
        )


def check(problem, plan):
    faults, loads = [], []
    for kettle in kettles(problem):
        energy, full = plan.device(kettle.name).energy_kwh, kettle.kw * problem.slots.hours
        if sorted(round(kwh / full, 4) for kwh in energy if kwh) != [1] * kettle.slots:
            faults.append(f"{kettle.name} is not on for {kettle.slots} whole slots")
        loads.append(energy)
    return Findings(faults, loads)


KETTLE = Kind(
    key="kettles", device_type=Kettle, most=4, validate=validate, part=Kettles, check=check
)
