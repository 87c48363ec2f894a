"""Puts appliances into a problem, and takes their advice from its plan."""

import threading
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import groupby
from typing import override

from ...const import SLOT_MINUTES
from ...core import problem as core
from ...core.advice import RunCosts, StartCosts, usual_cost
from ...core.limits import MAX_APPLIANCES
from ...core.plan import Plan, PlannedRun
from ...core.programme import total_kwh, total_minutes
from ...core.slots import Slots, Window
from ..part import Part, Situation
from . import laundry, timing
from .appliance import Appliance
from .group import Appliances
from .learned import whole_slots
from .life import LEAD
from .memory import Advice, Obstacle, Run
from .needs import Needs, fixed_start
from .room import Need, Room, find_room

# A published start moves only to save this share of the run's usual cost.
WORTH_MOVING = 0.03


class AppliancePart(Part[Appliance]):
    """The runs that are under way or due, as fixed load, and those that are to be placed."""

    def __init__(self, group: Appliances, situation: Situation) -> None:
        super().__init__(group, situation)
        self._now, house = situation.now, situation.house
        self._slots = house.slots
        group.note_power(house)
        self._runs: dict[str, core.Appliance] = {}
        self._busy: list[tuple[str, Window]] = []
        # The runs to cost, and when each could start at the soonest.
        self._soonest: dict[str, datetime] = {}
        for appliance in group.devices:
            self._add_fixed(appliance)
        self._needs = Needs(group.devices, self._now, self._slots).of
        all_needs = [need for needs in self._needs.values() for need in needs]
        self._rooms = find_room(all_needs, self._busy, self._slots)
        spare = MAX_APPLIANCES - len(group.devices)
        for appliance, needs in self._needs.items():
            for need in needs:
                further = need.name != appliance.name
                if spare or not further:
                    spare -= self._add_open(appliance, need, self._rooms[need.name]) and further
        self.inputs = list(self._runs.values())
        self._apart = self._groups_kept_apart(all_needs)
        self._planned: dict[str, PlannedRun] = {}
        self._costs: dict[str, StartCosts] = {}

    @override
    def prepare(self, problem: core.Problem) -> core.Problem:
        return replace(problem, no_overlap=self._apart) if self._apart else problem

    @override
    def read(
        self, problem: core.Problem, plan: Plan, *, time_limit: float, stop: threading.Event
    ) -> None:
        self._planned = {run.name: run for run in plan.appliances}
        costs = RunCosts(problem, plan, stop)
        for name, soonest in self._soonest.items():
            if name in self._planned:
                self._costs[name] = costs.of(name, soonest)

    @override
    def publish(self, device: Appliance) -> None:
        run, needs, told = device.memory.run, self._needs[device], device.advice
        if run is None:
            return
        planned = [self._planned.get(need.name) for need in needs]
        if run.standing:
            if run.advice and run.advice.costs is None and not device.running:
                run.advice = replace(run.advice, costs=self._costs.get(device.name))
        elif needs and planned[0]:
            # Loads on one appliance are alike, so the next one takes the earliest of their times.
            first = min(filter(None, planned), key=lambda each: each.start)
            planned.remove(first)
            self._adopt(device, run, first, self._costs.get(needs[0].name))
        else:
            run.drop_advice()
            planned, run.obstacle = [], self._obstacle(device, needs)
        device.later_runs = sorted((each.start, each.end) for each in planned if each)
        if (told and told.start) != (run.advice and run.advice.start):
            # Not even a power cut may move a start that the household has been told.
            device.home.save_soon()
            if any(map(laundry.is_only_suggested, device.followers)):
                # Such a suggestion follows the wash's time, which has only now been settled.
                device.home.changed()

    def _add_fixed(self, appliance: Appliance) -> None:
        now = self._now
        if running := appliance.running:
            start, phases = running.start, running.phases
        elif (due := fixed_start(appliance, now)) and appliance.advice:
            start, phases = due, appliance.advice.phases
            if appliance.advice.costs is None:
                self._soonest[appliance.name] = now
        else:
            return
        end = start + timedelta(minutes=total_minutes(phases))
        if end <= now + LEAD:
            # It has overrun its programme, and whatever follows it must go on waiting.
            start, end, phases = now, now + LEAD, (core.Phase(minutes=1, energy_kwh=0),)
        if running or appliance.ready:
            self._busy.append((appliance.id, (start, end)))
        self._runs[appliance.name] = core.Appliance(
            name=appliance.name, phases=phases, started=min(start, now)
        )

    def _add_open(self, appliance: Appliance, need: Need, room: Room) -> bool:
        before = need.wash or need.previous
        earlier = [each.name for each in (need.wash, need.previous) if each]
        if not room.windows or any(name not in self._runs for name in earlier):
            return False
        run, learned, phases = appliance.memory.run, appliance.learned, appliance.phases
        assert run
        is_next = need.previous is None and not run.standing
        published = run.advice.start if run.advice and is_next else None
        promised = published is not None and not run.provisional
        self._runs[need.name] = core.Appliance(
            name=need.name,
            phases=phases,
            windows=tuple(room.windows),
            after=before.name if before else None,
            max_wait_minutes=room.longest_gap_minutes,
            spread_minutes=learned.spread_minutes,
            start_offsets=learned.offsets,
            published_start=published,
            move_cost=WORTH_MOVING
            * usual_cost(self.situation.house.import_price, total_kwh(phases)),
            locked=bool(promised and published and published - self._now <= timing.LOCKED_FOR),
        )
        if is_next:
            self._soonest[need.name] = appliance.earliest_start(self._now)
        return True

    def _groups_kept_apart(self, needs: list[Need]) -> tuple[tuple[str, ...], ...]:
        """Return the runs that share a circuit, and a dryer's runs, which `after` cannot order."""
        needs = [need for need in needs if need.name in self._runs]
        sets = {frozenset((need.machine, other)) for need in needs for other in need.circuit}
        sets |= {frozenset((need.machine,)) for need in needs if need.wash and need.previous}
        groups = (tuple(need.name for need in needs if need.machine in each) for each in sets)
        return tuple(sorted({group for group in groups if len(group) > 1}))

    def _adopt(
        self, appliance: Appliance, run: Run, planned: PlannedRun, costs: StartCosts | None
    ) -> None:
        phases = _as_planned(self._slots, planned) if planned.phases else appliance.phases
        run.advice = Advice(start=planned.start, phases=phases, costs=costs)
        run.obstacle, run.provisional = None, False
        if appliance.memory.ready and run.stay_until is None and run.until <= self._slots.end:
            hours, length = appliance.settings.hours, whole_slots(phases)
            run.stay_until = timing.end_of_day(hours, planned.start, length)

    def _obstacle(self, appliance: Appliance, needs: list[Need]) -> Obstacle:
        """Return why the plan has no place for an appliance's next run."""
        if needs and (self._rooms[needs[0].name].too_far or needs[0].not_before >= self._slots.end):
            return "too_far"
        waits = needs[0].wash and needs[0].wash.name not in self._planned if needs else True
        return "waiting_for_wash" if waits and appliance.before else "no_room"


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
