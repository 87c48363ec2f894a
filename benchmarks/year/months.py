"""Each month's bills, and what Wattwhen has come to take of the disk and the memory."""

import gc
import logging
from calendar import monthrange
from collections import Counter
from statistics import fmean

from homeassistant.const import EVENT_LOGBOOK_ENTRY, EVENT_STATE_CHANGED, MATCH_ALL
from homeassistant.core import Event, callback
from homeassistant.helpers import entity_registry as er

from custom_components.wattwhen.api.savings import savings_view
from custom_components.wattwhen.devices.savings import PEAK_CHARGE

from ..meter.home import ENTRY_ID
from ..meter.weeks import PER_DAY
from ..speed.memory import megabytes
from .bills import Bill, Month
from .device import Scene
from .house import House
from .troubles import InjectedError

# The stores level off near 400 kB, once every machine has its 30 cycles. An ordinary day has about
# 1,600 rows, and each reload adds 300.
MOST_STORED_KB, MOST_ROWS_A_DAY, MOST_GROWTH_MB = 500, 4000, 30
# Memory is measured from here on, when everything has been imported and used.
WARM_DAYS = 7
NIGHT_SLOTS = 7 * PER_DAY // 24
# A month's last savings are counted by this day of the next.
JUDGED_ON = 3


class LoggedErrors(logging.Handler):
    """Any error is a breach, unless it is the solver's injected one."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(logging.ERROR)
        self._scene = scene

    def emit(self, record: logging.LogRecord) -> None:
        if not (record.exc_info and record.exc_info[0] is InjectedError):
            self._scene.breach(f"An error is logged: {self.format(record)}")


class Months:
    """Keeps the books of the house with Wattwhen, and of the same house without."""

    def __init__(self, house: House, unplanned: House) -> None:
        self._house, self._unplanned = house, unplanned
        self._scene, self._home = house.scene, house.scene.home
        self._first = self._scene.slot
        self._owed = self._put_off(self._first)
        self._shown: dict[str, dict[str, float]] = {}
        self._ended: Month | None = None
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
        self.read_savings()
        if scene.world.local(scene.slot).day == JUDGED_ON:
            self.judge_month()
        if self._days == WARM_DAYS:
            self._warm_mb = _memory_mb()

    def end_month(self) -> None:
        self.judge_month()
        scene = self._scene
        slots = range(self._first, scene.slot + 1)
        first, days = scene.world.local(slots[0]), round(len(slots) / PER_DAY)
        owed_before, self._owed = self._owed, self._put_off(slots.stop)
        self._ended = Month(
            name=f"{first:%Y-%m}",
            days=days,
            is_whole=days == monthrange(first.year, first.month)[1],
            planned=self._bill(self._house, slots, self._owed - owed_before),
            unplanned=self._bill(self._unplanned, slots),
            growth=(self._most_kb, self._most_rows, mb := _memory_mb()),
        )
        if self._warm_mb and mb - self._warm_mb > MOST_GROWTH_MB:
            scene.breach(f"Memory has grown by {mb - self._warm_mb:.0f} MB.")
        self._first, self._most_kb, self._most_rows = slots.stop, 0, 0

    def judge_month(self) -> None:
        """Print the row of the month that has ended, and check it."""
        month, self._ended = self._ended, None
        if month is None:
            return
        lines = self._shown.get(month.name, {})
        shown = Bill(
            energy=sum(money for key, money in lines.items() if key != PEAK_CHARGE),
            peak=lines.get(PEAK_CHARGE, 0.0),
        )
        print(month.row(shown), flush=True)
        for text in month.breaches(shown):
            self._scene.breach(text)

    def read_savings(self) -> None:
        """Note the months as the card lists them."""
        if self._scene.is_running:
            entry = self._home.hass.config_entries.async_get_entry(ENTRY_ID)
            self._shown = {
                month["month"]: {each["id"]: each["money"] for each in month["devices"]}
                for month in savings_view(entry.runtime_data, set())
            }

    def _bill(self, house: House, slots: range, owed: float = 0.0) -> Bill:
        world, grid_kw = self._scene.world, {slot: house.kw[slot]["Grid"] for slot in slots}
        house.kw.clear()
        return Bill(world.energy_bill(grid_kw) + owed, world.peak_bill(grid_kw))

    def _put_off(self, midnight: int) -> float:
        """Return the price, in the coming night, of what the battery, car and tank are behind."""
        night = range(midnight, midnight + NIGHT_SLOTS)
        kwh = self._unplanned.stored_kwh - self._house.stored_kwh
        return kwh * fmean(map(self._scene.world.price, night))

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
