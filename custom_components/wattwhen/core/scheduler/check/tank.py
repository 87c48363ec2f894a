"""The check of the water tanks."""

from collections.abc import Iterator

from ...devices.tank import PlannedTank, Tank
from ...plan import Cause, Plan
from ...problem import Problem
from .findings import SLACK, Findings, causes, kwh
from .switched import switching_faults, unused_slots


def check_tanks(problem: Problem, plan: Plan) -> Findings:
    """Return what is wrong with the plan's tanks, and what they take."""
    shapes = [(each.name, len(each.on)) for each in plan.tanks]
    if shapes != [(each.name, len(problem.import_price)) for each in problem.tanks]:
        return Findings(["the tanks are not the problem's"])
    faults = [
        f"{tank.name} {fault}"
        for tank, planned in zip(problem.tanks, plan.tanks, strict=True)
        for fault in (
            *switching_faults(problem, tank, tank.heater_kw, planned),
            *_levels(problem, tank, planned, causes(plan, tank.name)),
        )
    ]
    return Findings(faults, [each.heat_kwh for each in plan.tanks])


def _levels(
    problem: Problem, tank: Tank, planned: PlannedTank, named: list[Cause]
) -> Iterator[str]:
    hours, unused = problem.slot_minutes / 60, unused_slots(problem, tank, tank.heater_kw, planned)
    level, could_be_fuller = tank.initial_kwh, False

    def shortfall(what: str, cause: Cause) -> Iterator[str]:
        if cause not in named:
            yield what
        elif could_be_fuller:
            yield f"{what}, though it could have heated more before"

    needs = zip(kwh(problem, tank.draw_kw), problem.per_slot(tank.min_kwh), strict=True)
    for k, (drawn, least) in enumerate(needs):
        level -= drawn + tank.loss_kw * hours
        heat = min(tank.heater_kw * hours, tank.capacity_kwh - level) if planned.on[k] else 0.0
        if abs(heat - planned.heat_kwh[k]) > SLACK:
            yield f"takes {heat} kWh in slot {k}, not {planned.heat_kwh[k]}"
        level += heat
        if abs(max(level, 0) - planned.stored_kwh[k]) > SLACK:
            yield f"holds {max(level, 0)} kWh after slot {k}, not {planned.stored_kwh[k]}"
        could_be_fuller = (could_be_fuller or unused[k]) and level < tank.capacity_kwh - SLACK
        if level < least - SLACK:
            yield from shortfall(f"is short of hot water in slot {k}", "target")
        if level < 0:
            level, could_be_fuller = 0.0, False
    if level < (tank.initial_kwh if tank.final_kwh is None else tank.final_kwh) - SLACK:
        yield from shortfall("ends below its final level", "final_level")
