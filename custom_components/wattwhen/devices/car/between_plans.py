"""Changes to a car's orders that cannot wait for the next plan."""

from dataclasses import replace
from datetime import datetime

from ...const import SLOT
from ...core.orders import Period
from ...helpers.clock import slot_start
from ..rechargeable.memory import Order
from .aims import Progress
from .departures import coming_targets
from .memory import CarMemory


def carry_on(memory: CarMemory, progress: Progress, kw: float, now: datetime) -> None:
    """Keep a car that is still short from being stopped for the moment that a plan takes."""
    start, end = slot_start(now), slot_start(now) + SLOT
    if memory.planned_at is None or memory.planned_at >= start:
        return
    if any(each.mode == "charge" and each.end > now for each in memory.periods):
        return
    # Only the targets that the plan was made for count, not those of the next trip.
    aimed_at = coming_targets(progress.settings, memory, memory.planned_at)
    if memory.overdue or any(each.at > now and progress.wants_more(each) for each in aimed_at):
        later = (replace(p, start=max(p.start, end)) for p in memory.periods if p.end > end)
        memory.periods = [Period(start=start, end=end, mode="charge", kw=kw), *later]


def stop(memory: CarMemory) -> None:
    """End all charging, for a car that has got there sooner than planned."""
    memory.periods = [replace(each, mode="hold", kw=0.0) for each in memory.periods]


def within_fuse(asked: Order, periods: list[Period], lowest_kw: float, now: datetime) -> Order:
    """Return an override to charge with the power that the plan found room for."""
    planned = next((each for each in periods if each.start <= now < each.end), None)
    if planned is None or planned.kw >= asked.kw:
        return asked
    if planned.mode == "charge" and planned.kw >= lowest_kw:
        return replace(asked, kw=planned.kw)
    # A charger would round a lower power up, and blow the fuse.
    return Order(mode="hold", valid_until=planned.end)
