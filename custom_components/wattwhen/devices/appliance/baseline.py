"""When a run would have started without Wattwhen. Savings are counted against that."""

from datetime import datetime

from ...helpers.clock import DAY, local_day, on_day
from . import timing
from .appliance import Appliance
from .memory import Run, Wash


def baseline_start(
    appliance: Appliance, run: Run, wash: Wash | None, started: datetime
) -> datetime | None:
    """Return a start that was possible, or None if there is nothing to go by.

    The machine had to be loaded, and it, its washer and its circuit had to be free, as they
    would have been without Wattwhen.
    """
    start = _chosen_start(appliance, run, wash, started)
    if wash and (start or appliance.settings.always_ready):
        start = max(start or wash.baseline_end, wash.baseline_end)
    if start is None:
        return None
    washer = appliance.before if wash is None and not run.washed else None
    for other in (appliance, *appliance.circuit, *([washer] if washer else [])):
        if last := other.memory.last:
            start = max(start, min(last.baseline_end or last.expected_end, started))
    opens = appliance.allowed_hours(start, start + 2 * DAY)[0][0]
    # If it really ran before its hours opened, then so could the baseline.
    return opens if opens <= started else start


def _chosen_start(
    appliance: Appliance, run: Run, wash: Wash | None, started: datetime
) -> datetime | None:
    loaded, clock = run.possible_from or run.requested_at, appliance.learned.usual_start
    if loaded and wash and loaded >= wash.end and not run.not_before:
        # It could be loaded no sooner because its wash had been put off.
        loaded -= wash.end - wash.baseline_end
    if clock is None or (loaded and not run.day):
        return loaded
    if loaded is None:
        return timing.nearest(clock, run) if run.day else on_day(local_day(started), clock)
    usual = on_day(local_day(loaded), clock)
    in_time = run.ready_by is None or usual + appliance.length <= run.ready_by
    return usual if loaded <= usual and in_time else loaded
