"""An appliance's programme and its household's habit: entered, learned, or the default."""

import math
from dataclasses import replace
from datetime import time, timedelta

from homeassistant.util import dt as dt_util

from ...const import SLOT, SLOT_MINUTES
from ...core.learning.cycles import Cycle
from ...core.learning.habits import KEPT_STARTS, Habit, Start, learn_habit
from ...core.learning.kinds import PRESETS
from ...core.learning.programmes import Library, Programme
from ...core.problem import Phase
from ...core.programme import total_kwh, total_minutes
from .memory import ApplianceMemory
from .settings import ApplianceSettings

USUAL = "usual"


def whole_slots(phases: tuple[Phase, ...]) -> timedelta:
    """Return the room that a programme needs. A flexible one rounds every phase and pause."""
    minutes = [total_minutes(phases)]
    if any(phase.flexible for phase in phases):
        minutes = [phase.min_minutes or phase.minutes for phase in phases]
        minutes += [phase.min_pause_minutes or 0 for phase in phases[1:]]
    return SLOT * sum(math.ceil(round(each / SLOT_MINUTES, 6)) for each in minutes)


def highest_kw(phases: tuple[Phase, ...]) -> float:
    """Return the mean power of a programme's strongest phase."""
    return max(60 * phase.energy_kwh / phase.minutes for phase in phases)


def as_fixed(phases: tuple[Phase, ...]) -> tuple[Phase, ...]:
    """Return a programme as it runs when nothing stretches or pauses it."""
    return tuple(Phase(name=p.name, minutes=p.minutes, energy_kwh=p.energy_kwh) for p in phases)


def after_minutes(phases: tuple[Phase, ...], done: float) -> tuple[Phase, ...]:
    """Return what remains of a programme that has run for some minutes."""
    for number, phase in enumerate(phases):
        if done < phase.minutes:
            left = 1 - done / phase.minutes
            rest = replace(phase, minutes=phase.minutes - done, energy_kwh=left * phase.energy_kwh)
            return (rest, *phases[number + 1 :])
        done -= phase.minutes
    # It has run for longer than the programme, so that was not its programme.
    return phases


class Learned:
    """What the household entered always wins over what was learned."""

    def __init__(self, settings: ApplianceSettings, memory: ApplianceMemory) -> None:
        self._settings = settings
        self._memory = memory
        self._library = Library(memory.library)
        self.habit = self._learn_habit()

    @property
    def spread_minutes(self) -> float:
        pinned = self._settings.spread_minutes
        return self.habit.spread_minutes if pinned is None else pinned

    @property
    def offsets(self) -> tuple[tuple[float, float], ...] | None:
        return self.habit.offsets if self._settings.spread_minutes is None else None

    @property
    def usual_start(self) -> time | None:
        return self._settings.usual_start or self._memory.usual_start

    @property
    def programmes(self) -> dict[int, Programme]:
        return {programme.id: programme for programme in self._library.programmes}

    def phases(self, programme: int | None = None) -> tuple[Phase, ...]:
        """Return a learned programme, or the one that a run gets by default."""
        number = self._memory.programme if programme is None else programme
        chosen = self.programmes.get(number or 0)
        return chosen.phases if chosen else self.default_phases

    @property
    def labels(self) -> dict[int, str]:
        """Each programme as its number, length and energy, which need no translation."""
        return {
            number: f"{number}: {total_minutes(each.phases):.0f} min, "
            f"{total_kwh(each.phases):.1f} kWh"
            for number, each in sorted(self.programmes.items())
        }

    def find(self, label: str) -> int | None:
        """Return a programme's number, or 0 for the usual one.

        A label's figures change as more is learned, so only its number counts.
        """
        known = {USUAL: 0} | {str(number): number for number in self.programmes}
        return known.get(label.partition(":")[0].strip().lower())

    @property
    def default_phases(self) -> tuple[Phase, ...]:
        return self._settings.phases or self._usual_phases()

    def add_start(self, start: Start) -> None:
        self._keep_starts([*self._memory.starts, start])

    def drop_start(self, start: Start) -> None:
        self._keep_starts([each for each in self._memory.starts if each != start])

    def add_cycle(self, cycle: Cycle) -> None:
        self._library.add(cycle)
        self._memory.library = self._library.as_dict()

    def forget_starts(self) -> None:
        self._keep_starts([])

    def forget_programmes(self) -> None:
        self._library = Library()
        self._memory.library = self._memory.programme = None

    def _keep_starts(self, starts: list[Start]) -> None:
        self._memory.starts = starts[-KEPT_STARTS:]
        self.habit = self._learn_habit()

    def _learn_habit(self) -> Habit:
        return learn_habit(self._memory.starts, dt_util.get_default_time_zone())

    def _usual_phases(self) -> tuple[Phase, ...]:
        preset, usual = PRESETS[self._settings.kind], self._library.usual
        if usual is None:
            return preset
        # The only cycle so far may have been a rinse or a cleaning programme.
        confirmed = usual.runs > 1 or len(self.programmes) > 2 or self._settings.kind == "other"
        ordinary = all(
            0.5 <= size(usual.phases) / size(preset) <= 2 for size in (total_kwh, total_minutes)
        )
        return usual.phases if confirmed or ordinary else preset
