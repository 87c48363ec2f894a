"""Counts what a car saves against charging the same energy as soon as it is plugged in."""

from collections.abc import Callable
from datetime import datetime, timedelta

from ...const import SLOT
from ...core.problem import Phase
from ...helpers.clock import MINUTE, slot_start
from ..savings import Use, use_from
from .memory import Books

# Less than this, in kWh, is not worth an entry.
TRACE = 1e-3


def note(books: Books, since: datetime, now: datetime, kwh: float) -> None:
    """Note what the car drew between two times or, if negative, what it gave."""
    if kwh:
        slot = slot_start(since + (now - since) / 2)
        books.kwh_by_slot[slot] = books.kwh_by_slot.get(slot, 0.0) + kwh


def note_unseen(books: Books, since: datetime, now: datetime, kwh: float, kw: float) -> None:
    """Note what the counter shows of a time when nobody watched. Such a car charges at once."""
    if kwh >= TRACE:
        minutes = min(60 * kwh / kw, (now - since) / MINUTE)
        use = use_from(since, [Phase(energy_kwh=kwh, minutes=minutes)])
        for n, each in enumerate(use.kwh):
            note(books, use.start + n * SLOT, use.start + n * SLOT, each)


def take_back(books: Books, kwh: float) -> None:
    """Remove the latest energy, which turned out not to have flowed."""
    for slot in sorted(books.kwh_by_slot, reverse=True):
        part = min(max(books.kwh_by_slot[slot], 0.0), kwh)
        books.kwh_by_slot[slot] -= part
        kwh -= part


def close(books: Books, count: Callable[[Use, Use], None], *, kw: float, efficiency: float) -> None:
    """Hand over all that is noted. On arrival the car would have charged at `kw`."""
    flows = {slot: kwh for slot, kwh in books.kwh_by_slot.items() if abs(kwh) >= TRACE}
    books.kwh_by_slot = {}
    if not flows:
        return
    first = min(flows)
    slots = (max(flows) - first) // SLOT + 1
    actual = Use(
        start=first, kwh=tuple(round(flows.get(first + n * SLOT, 0), 5) for n in range(slots))
    )
    # Putting back what the car gave the house is a cost that the other car would not have had.
    net = sum(kwh if kwh > 0 else kwh / efficiency**2 for kwh in flows.values()) - books.owed_kwh
    books.owed_kwh = max(-net, 0.0)
    if net < TRACE:
        count(actual, Use(start=first, kwh=(0.0,)))
        return
    start, minutes = books.baseline_at or first, 60 * net / kw
    count(actual, use_from(start, [Phase(energy_kwh=net, minutes=minutes)]))
    books.baseline_at = start + timedelta(minutes=minutes)
