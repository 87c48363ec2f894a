"""Puts appliances into a problem, and takes their advice from its plan."""

import threading
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import groupby
from typing import override

from ...const import SLOT, SLOT_MINUTES
from ...core import problem as core
from ...core.advice import StartCosts, start_costs, usual_cost
from ...core.plan import Plan, PlannedRun, Unmet
from ...core.programme import total_kwh
from ...core.slots import Slots, Window
from ...helpers.clock import DAY
from ..group import Group
from ..part import Part, Situation
from . import timing
from .appliance import Appliance
from .memory import Advice, Run

# A new start lies at least this far ahead, so that it is still to come when the solve ends.
LEAD = timedelta(minutes=1)
LOCKED_FOR = timedelta(minutes=15) + LEAD
# A published start moves only to save this share of the run's usual cost.
WORTH_MOVING = 0.03


class AppliancePart(Part[Appliance]):
    """The runs to plan at one moment, and what is already known not to fit."""

    def __init__(self, group: Group[Appliance], situation: Situation) -> None:
        super().__init__(group, situation)
        self._now = situation.now
        self._slots = situation.house.slots
        self._prices = situation.house.import_price
        self._runs: dict[str, core.Appliance] = {}
        self._first_end: dict[str, datetime] = {}
        self._answers: dict[str, tuple[PlannedRun, StartCosts]] = {}
        for appliance in group.devices:
            self._add(appliance)
        self.inputs = list(self._runs.values())

    @override
    def read(
        self, problem: core.Problem, plan: Plan, *, time_limit: float, stop: threading.Event
    ) -> None:
        self._answers = {
            run.name: (run, start_costs(problem, plan, run.name))
            for run in plan.appliances
            if self._runs[run.name].started is None
        }

    @override
    def publish(self, device: Appliance) -> None:
        told = device.advice and device.advice.start
        _adopt(device, self._slots, *self._answers.get(device.name, (None, None)))
        if told != (device.advice and device.advice.start):
            # Not even a power cut may move a start that the household has been told.
            device.home.save_soon()

    def _add(self, appliance: Appliance) -> None:
        run, now = appliance.memory.run, self._now
        if running := appliance.running:
            self._add_fixed(appliance, running.start, running.phases)
        elif run and run.advice and run.standing:
            # It may begin at any moment, unless an automation that we cannot see began it.
            unseen = None if appliance.settings.sees_starts else run.due_at
            self._add_fixed(appliance, unseen or now, run.advice.phases)
        elif run:
            self._add_open(appliance, run)

    def _add_fixed(
        self, appliance: Appliance, start: datetime, phases: tuple[core.Phase, ...]
    ) -> None:
        end = start + timedelta(minutes=sum(phase.minutes for phase in phases))
        if end <= self._now + LEAD:
            # It has overrun its programme, and whatever follows it must go on waiting.
            start, end = self._now, self._now + LEAD
            phases = (core.Phase(minutes=1, energy_kwh=0),)
        self._first_end[appliance.name] = end
        self._runs[appliance.name] = core.Appliance(
            name=appliance.name, phases=phases, started=start
        )

    def _add_open(self, appliance: Appliance, run: Run) -> None:
        now, learned = self._now, appliance.learned
        published = run.advice.start if run.advice else None
        earliest = min(now + LEAD, published or now + LEAD)
        before = appliance.waits_for(now)
        if before and before.name not in self._runs:
            # It cannot have a time before the one that it waits for has.
            return
        if before:
            earliest = max(earliest, self._first_end[before.name])
        windows = self._windows(appliance, run, earliest, "order" if before else "window")
        if not windows:
            return
        self._first_end[appliance.name] = windows[0][0] + appliance.length
        self._runs[appliance.name] = core.Appliance(
            name=appliance.name,
            phases=appliance.phases,
            windows=tuple(windows),
            after=before.name if before else None,
            spread_minutes=learned.spread_minutes,
            start_offsets=learned.offsets,
            published_start=published,
            move_cost=WORTH_MOVING * usual_cost(self._prices, total_kwh(appliance.phases)),
            locked=published is not None and published - now <= LOCKED_FOR,
        )

    def _windows(
        self, appliance: Appliance, run: Run, earliest: datetime, cause: str
    ) -> list[Window]:
        hours, length = appliance.settings.hours, appliance.length
        lateness = timedelta(minutes=appliance.learned.habit.lateness_minutes)
        windows = timing.windows_for(hours, run, earliest, length, lateness)
        if not windows and run.requested_at and not run.ignored:
            windows = [timing.soonest(hours, max(earliest, run.since), length)]
            if run.ready_by:
                self._name(appliance, "It cannot be ready in time, so it starts as soon as it may.")
            else:
                # With no deadline to hurry for, it gets the best of the next day's hours.
                next_day = replace(run, day=None, until=windows[0][0] + DAY)
                windows = timing.windows_for(hours, next_day, windows[0][0], length, lateness)
        elif not windows and cause == "order" and appliance.ready:
            reason = "There is no time left for it after the appliance that it follows."
            self.unmet.append(Unmet(name=appliance.name, cause="order", reason=reason))
        elif windows and not hours.include(windows[0][0] + length - SLOT):
            self._name(appliance, "Its programme is longer than its allowed hours.")
        in_sight = ((opens, min(closes, self._slots.end)) for opens, closes in windows)
        return [(opens, closes) for opens, closes in in_sight if closes - opens >= length]

    def _name(self, appliance: Appliance, reason: str) -> None:
        self.unmet.append(Unmet(name=appliance.name, cause="window", reason=reason))


def _adopt(
    appliance: Appliance, slots: Slots, planned: PlannedRun | None, costs: StartCosts | None
) -> None:
    """Publish what a plan says about an appliance's next run."""
    run = appliance.memory.run
    if run is None or appliance.running or (run.advice and run.standing):
        return
    run.drop_advice()
    if planned and costs:
        phases = _as_planned(slots, planned) if planned.phases else appliance.phases
        run.advice = Advice(start=planned.start, phases=phases, costs=costs)


def _as_planned(slots: Slots, planned: PlannedRun) -> tuple[core.Phase, ...]:
    """Return a flexible run as a fixed programme. Its pauses have no name."""
    names = {
        slot: phase.name or str(number)
        for number, phase in enumerate(planned.phases or (), 1)
        for slot in slots.inside((phase.start, phase.end))
    }
    steps = (
        core.Phase(name=names.get(slot), minutes=0, energy_kwh=round(planned.energy_kwh[slot], 6))
        for slot in slots.inside((planned.start, planned.end))
    )
    counted = ((step, len(list(same))) for step, same in groupby(steps))
    return tuple(
        replace(step, minutes=count * SLOT_MINUTES, energy_kwh=count * step.energy_kwh)
        for step, count in counted
    )
