"""Turns the appliances' runs into what they need of the plan."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from ...const import SLOT
from ...core.slots import Slots
from ...helpers.clock import DAY, local_day, weekday
from . import laundry, timing
from .appliance import Appliance
from .learned import whole_slots
from .life import LEAD
from .memory import Run
from .room import HORIZONS, Need


class Needs:
    """The runs that are still to be placed, by appliance and in their order."""

    def __init__(self, appliances: Sequence[Appliance], now: datetime, horizon: Slots) -> None:
        self._now, self._horizon = now, horizon
        self._names = {each.name for each in appliances}
        self.of: dict[Appliance, list[Need]] = {}
        for appliance in appliances:
            self.of[appliance] = self._runs_of(appliance)

    def _runs_of(self, appliance: Appliance) -> list[Need]:
        run = appliance.memory.run
        if run is None or appliance.away or laundry.is_stranded(appliance, self._now):
            return []
        washes = self._washes_for(appliance, run)
        if laundry.waits_for(appliance, self._now) and not washes:
            # It cannot have a time before its wash has one.
            return []
        count = 1 + run.loads_after
        if washes and laundry.takes_every_wash(appliance, self._now):
            count = max(count, len(washes))
        needs: list[Need] = []
        for number in range(int(run.standing), count):
            need = self._need(appliance, run, washes[number] if number < len(washes) else None)
            if number:
                need = self._later(appliance, run, need)
            need.previous = needs[-1] if needs else None
            if number or appliance.running:
                need.name = self._free_name(appliance.name)
            needs.append(need)
        return needs

    def _washes_for(self, dryer: Appliance, run: Run) -> list[Need | datetime]:
        """Return the washes that its loads come from: their ends, or their runs to be placed."""
        washer = dryer.before
        if washer is None or run.washed:
            return []
        washes: list[Need | datetime] = [wash.end for wash in dryer.memory.washes]
        if not (washes or laundry.waits_for(dryer, self._now)):
            return []
        if washer.running:
            washes.append(washer.free_from(self._now + LEAD))
        # The washer's daily suggestion is no further load.
        wash = washer.memory.run
        if wash and (not washes or washer.memory.ready or wash.announced):
            if wash.standing:
                washes.append(fixed_until(washer, self._now))
            if not laundry.is_only_suggested(dryer):
                washes += self.of[washer]
            elif wash.advice and not wash.standing:
                washes.append(wash.advice.end)
        return washes

    def _need(self, appliance: Appliance, run: Run, wash: Need | datetime | None) -> Need:
        now, horizon, settings = self._now, self._horizon, appliance.settings
        # A start that the household has been told stays possible until its time has come.
        soonest = min(now + LEAD, run.advice.start) if run.advice else now + LEAD
        wet_since = wash if isinstance(wash, datetime) else None
        limits = (soonest, run.since, run.not_before, wet_since, fixed_until(appliance, now))
        far = horizon.time(HORIZONS * horizon.count) + DAY
        need = Need(
            name=appliance.name,
            machine=appliance.id,
            circuit=frozenset(each.id for each in appliance.circuit),
            length=appliance.length,
            not_before=max(filter(None, limits)),
            hours=appliance.allowed_hours(horizon.start, far),
            loaded=appliance.ready,
            wash=wash if isinstance(wash, Need) else None,
            wet_since=wet_since,
            longest_gap=settings.longest_gap,
        )
        if run.ready_by:
            lateness = timedelta(minutes=appliance.learned.habit.lateness_minutes)
            need.comfortably_by = run.ready_by - lateness
        if run.at_once:
            need.deadline = now
        elif appliance.memory.ready and run.ready_by and run.ready_by > now:
            need.deadline = run.ready_by
        elif wash:
            # Washing that has come out, or is about to, sets its own longest wait.
            need.until = run.ready_by
            washed = wash.until if isinstance(wash, Need) else wash
            if washed and not (run.ready_by or appliance.ready):
                # A suggestion that cannot follow the wash at once still follows it within a day.
                need.until = max(washed, now) + settings.longest_wait
        elif run.announced:
            need.until = self._end_of_loads(appliance, run)
        elif appliance.left_standing:
            # Its suggestion keeps to the longest wait while it can, and then to a new one.
            waited = (run.requested_at or now) + settings.longest_wait
            in_reach = waited > now + need.length + SLOT
            need.until = waited if in_reach else now + settings.longest_wait
        elif appliance.memory.ready:
            need.until, need.stay_until = run.until, run.stay_until
        else:
            need.strict, need.until = True, self._end_of_suggestion(appliance, run)
        return need

    def _later(self, appliance: Appliance, run: Run, need: Need) -> Need:
        """Return the need of a load after the next one. It has yet to be put in."""
        follows = need.wash or need.wet_since
        until = run.ready_by if follows else self._end_of_loads(appliance, run)
        return replace(need, loaded=False, strict=False, deadline=None, until=until)

    def _end_of_loads(self, appliance: Appliance, run: Run) -> datetime:
        """Return by when loads that were announced together should be done: on the same day."""
        day_ends = timing.end_of_day(
            appliance.settings.hours, run.since, whole_slots(appliance.phases)
        )
        return run.ready_by or min(run.until, day_ends or run.until)

    def _end_of_suggestion(self, appliance: Appliance, run: Run) -> datetime:
        """Return by when a day's run must end."""
        settings, now = appliance.settings, self._now
        if run.ready_by or run.ignored:
            return run.until
        until = max(run.until, appliance.memory.any_hour_until or run.until)
        tomorrow_too = weekday(local_day(now) + DAY) in settings.weekdays
        if settings.hours.all_day and tomorrow_too and not settings.always_ready:
            # Midnight is no limit to a load, so the suggestion is what a load would get.
            return max(until, now + settings.longest_wait)
        return until

    def _free_name(self, name: str) -> str:
        """Return a name in the problem for a further run of an appliance."""
        number = 2
        while (candidate := f"{name} · {number}") in self._names:
            number += 1
        self._names.add(candidate)
        return candidate


def fixed_start(appliance: Appliance, now: datetime) -> datetime | None:
    """Return the start of its next run, if the time of that has come."""
    run = appliance.memory.run
    if not (run and run.advice and run.standing):
        return None
    # It may begin at any moment, unless an automation that we cannot see has begun it.
    unseen = None if appliance.settings.sees_starts or run.awaited else run.due_at
    return unseen or max(now, run.advice.start)


def fixed_until(appliance: Appliance, now: datetime) -> datetime:
    """Return when it is done with the runs that the planner cannot move."""
    start = fixed_start(appliance, now)
    if start and appliance.advice:
        return max(now + LEAD, start + appliance.advice.length)
    return appliance.free_from(now + LEAD) if appliance.running else now
