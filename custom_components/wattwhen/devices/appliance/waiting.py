"""Tells whether a machine that has just been started would be cheaper to run later."""

from datetime import datetime, timedelta

from ...const import HORIZON_SLOTS, SLOT_MINUTES
from ...core.programme import total_minutes
from ...core.slots import Slots
from ...helpers.clock import slot_start
from ..savings import added_by, use_from
from . import timing
from .appliance import Appliance
from .memory import StartedRun

# A cut wastes the heat that is in the machine, so it must save this share of the run's cost.
WORTH_A_CUT = 0.05


def waiting_pays(appliance: Appliance, running: StartedRun, now: datetime) -> bool:
    """Compare going on with every later start, by the prices and the spare sun.

    The plug must be cut before there is time for a plan, so this stands in for one.
    """
    asked = running.planned if running.was_ready else None
    if not appliance.may_start(now) or (asked and asked.not_before and asked.not_before > now):
        return True
    settings, length = appliance.settings, timedelta(minutes=total_minutes(running.phases))
    deadline = asked.until if asked else timing.standing_deadline(settings, now + length)
    until = deadline or now + settings.longest_wait
    slots = Slots.containing(now, SLOT_MINUTES, HORIZON_SLOTS)
    if (outlook := appliance.home.sources.outlook(slots)) is None:
        return False
    kwh = use_from(slot_start(now), running.phases).kwh
    later = [
        added_by(kwh, outlook, k)[0]
        for opens, closes in appliance.allowed_hours(now, until)
        for k in range(max(slots.first_from(opens), 1), slots.count - len(kwh) + 1)
        if slots.time(k) + length <= min(closes, until)
    ]
    if not later:
        return False
    at_once, _ = added_by(use_from(now, running.phases).kwh, outlook)
    return at_once - min(later) > WORTH_A_CUT * abs(at_once)
