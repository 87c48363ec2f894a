"""Each month's bills, and what Wattwhen has come to take of the disk and the memory."""

import gc
import logging
from calendar import monthrange
from collections import Counter
from dataclasses import dataclass
from statistics import fmean

from homeassistant.const import EVENT_LOGBOOK_ENTRY, EVENT_STATE_CHANGED, MATCH_ALL
from homeassistant.core import Event, callback
from homeassistant.helpers import entity_registry as er

from ..meter.weeks import PER_DAY
from ..speed.memory import megabytes
from .device import Scene
from .house import House
from .troubles import InjectedError

MOST_STORED_KB, MOST_ROWS_A_DAY, MOST_GROWTH_MB = 300, 3000, 30
# Memory is measured from here on, when everything has been imported and used.
WARM_DAYS = 3
SAVINGS_TOLERANCE = 0.1
HEADER = (
    "| Month | Days | No planner | Wattwhen | Saved on the peak | Saved on energy | Shown "
    "| Stores, kB | Most rows a day | Memory, MB |\n" + "| --- " * 10 + "|"
)


class LoggedErrors(logging.Handler):
    """Any error is a breach, unless it is the solver's injected one."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(logging.ERROR)
        self._scene = scene

    def emit(self, record: logging.LogRecord) -> None:
        if not (record.exc_info and record.exc_info[0] is InjectedError):
            self._scene.breach(f"An error is logged: {self.format(record)}")


@dataclass(frozen=True)
class Bill:
    """In EUR. The peak charge of part of a month is that part of it."""

    energy: float
    peak: float

    @property
    def total(self) -> float:
        return self.energy + self.peak


class Months:
    """Keeps the books of the house with Wattwhen, and of the same house without."""

    def __init__(self, house: House, unplanned: House) -> None:
        self._houses, self._scene, self._home = (house, unplanned), house.scene, house.scene.home
        self._first = self._scene.slot
        self._stored_kwh = [each.stored_kwh for each in self._houses]
        self._shown = self._shown_before = self._money_saved()
        self._days = 0
        self._warm_mb: float | None = None
        self._most_kb = self._most_rows = 0
        # The recorder writes a row for each of these: by entity, or by type of event.
        self.rows: Counter[str] = Counter()
        self._home.hass.bus.async_listen(MATCH_ALL, self._count_row)

    def end_day(self) -> None:
        scene = self._scene
        self._days += 1
        kb, rows = sum(map(len, self._home.stores().values())) // 1000, self.rows.total()
        if kb > MOST_STORED_KB >= self._most_kb:
            scene.breach(f"The stores hold {kb} kB.")
        if rows > MOST_ROWS_A_DAY >= self._most_rows:
            scene.breach(f"The recorder gets {rows} rows in a day: {self.rows.most_common(5)}")
        self._most_kb, self._most_rows = max(self._most_kb, kb), max(self._most_rows, rows)
        self.rows.clear()
        self._home.history.clear()
        self._shown = self._money_saved() if scene.is_running else self._shown
        if self._days == WARM_DAYS:
            self._warm_mb = _memory_mb()

    def end_month(self) -> None:
        """Print a row, and check it."""
        scene = self._scene
        slots = range(self._first, scene.slot + 1)
        month, days = scene.world.local(slots[0]), round(len(slots) / PER_DAY)
        share = days / monthrange(month.year, month.month)[1]
        planned, unplanned = (self._bill(n, slots, share) for n in range(2))
        saved, shown = unplanned.energy - planned.energy, self._shown - self._shown_before
        amounts = (unplanned.total, planned.total, unplanned.peak - planned.peak, saved, shown)
        mb = _memory_mb()
        print(
            f"| {month:%Y-%m} | {days} | {' | '.join(f'{each:.2f}' for each in amounts)} "
            f"| {self._most_kb} | {self._most_rows} | {mb:.0f} |",
            flush=True,
        )
        # A few days prove nothing of a bill, and their last savings are not counted yet.
        if share > 0.5 and planned.total > unplanned.total:
            scene.breach("The month costs more than with no planner.")
        if share > 0.5 and abs(shown - saved) > SAVINGS_TOLERANCE * abs(saved):
            scene.breach(f"Money saved shows {shown:.2f} for the month, and the meter {saved:.2f}.")
        if self._warm_mb and mb - self._warm_mb > MOST_GROWTH_MB:
            scene.breach(f"Memory has grown by {mb - self._warm_mb:.0f} MB.")
        self._first, self._shown_before = slots.stop, self._shown
        self._most_kb = self._most_rows = 0

    def _bill(self, number: int, slots: range, share: float) -> Bill:
        """What the battery, car and tank have gained is taken off, at the mean price."""
        house, world = self._houses[number], self._scene.world
        grid_kw = {slot: house.kw[slot]["Grid"] for slot in slots}
        gained = house.stored_kwh - self._stored_kwh[number]
        self._stored_kwh[number] = house.stored_kwh
        house.kw.clear()
        energy = world.energy_bill(grid_kw) - gained * fmean(map(world.price, slots))
        return Bill(energy, share * world.peak_bill(grid_kw))

    def _money_saved(self) -> float:
        return float(self._home.state("sensor.wattwhen_money_saved"))

    @callback
    def _count_row(self, event: Event) -> None:
        kind = str(event.event_type)
        if kind == EVENT_STATE_CHANGED:
            entry = er.async_get(self._home.hass).async_get(event.data["entity_id"])
            if entry and entry.platform == "wattwhen":
                self.rows[entry.entity_id] += 1
        elif kind == EVENT_LOGBOOK_ENTRY or kind.startswith("wattwhen"):
            self.rows[kind] += 1


def _memory_mb() -> float:
    gc.collect()
    return megabytes("VmRSS")
