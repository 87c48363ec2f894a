"""Shortest runs, and shortest and longest pauses, as a state machine."""

import math

import numpy as np

from ...devices.switched import Switched
from ..inputs.arrays import Flags


def slots_for(minutes: float, slot_minutes: int) -> int:
    """Return the fewest whole slots that last so long."""
    return math.ceil(minutes / slot_minutes - 1e-9)


class Rhythm:
    """A phase says whether a device is on, and for how many slots it has been so.

    With runs of at least U slots, phases 0 … U − 1 mean on for 1 … U slots. The phases after them
    mean off for 1, 2, … slots. The last phase of either sort also stands for any longer time.
    """

    def __init__(
        self, device: Switched, slot_minutes: int, longest_pause_minutes: float | None = None
    ) -> None:
        self.shortest_run = run = max(slots_for(device.shortest_run_minutes, slot_minutes), 1)
        pause = max(slots_for(device.shortest_pause_minutes, slot_minutes), 1)
        longest = None
        if longest_pause_minutes is not None:
            longest = math.floor(longest_pause_minutes / slot_minutes + 1e-9)
        self.count = run + max(pause, 1 if longest is None else longest + 1)
        phase = np.arange(self.count)
        self.is_on = phase < run
        lasted = np.where(self.is_on, phase + 1, phase - run + 1)
        self.may_be_on = self.is_on | (lasted >= pause)
        self.may_be_off = ~self.is_on | (lasted >= run)
        self.after_on = np.where(self.is_on, np.minimum(phase + 1, run - 1), 0)
        self.after_off = np.where(self.is_on, run, np.minimum(phase + 1, self.count - 1))
        self.overdue = ~self.is_on & (lasted > (math.inf if longest is None else longest))

        # One more phase stands for the moment at which the plan begins.
        self.first = self.count
        since, running = device.minutes_since_switch, device.running
        least = device.shortest_run_minutes if running else device.shortest_pause_minutes
        owed = 0 if since is None else max(slots_for(least - since, slot_minutes), 0)
        # The first slots, in which a pause that is under way still holds.
        self.resting = 0 if running else owed
        paused = max(pause - owed, 0) if longest is None else slots_for(since or 0.0, slot_minutes)
        self.is_on = np.append(self.is_on, running)
        self.may_be_on = np.append(self.may_be_on, True)
        self.may_be_off = np.append(self.may_be_off, not (running and owed))
        self.after_on = np.append(self.after_on, run - max(owed, 1) if running else 0)
        self.after_off = np.append(
            self.after_off, min(run + paused * (not running), self.count - 1)
        )

    def overdue_slots(self, on: Flags) -> Flags:
        """Mark the slots by whose end a pause has lasted too long."""
        late, phase = np.zeros(len(on), bool), self.first
        for k, is_on in enumerate(on.tolist() if self.overdue.any() else ()):
            phase = (self.after_on if is_on else self.after_off)[phase]
            late[k] = self.overdue[phase]
        return late
