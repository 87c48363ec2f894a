"""Energy meters, written to the real recorder as each period ends."""

from collections import defaultdict

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import Statistics as HourlyTable
from homeassistant.components.recorder.db_schema import StatisticsShortTerm as FiveMinuteTable
from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.components.recorder.tasks import SynchronizeTask
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import async_initialize_recorder
from homeassistant.setup import async_setup_component

from .weeks import HOURS, QUARTER, Week


class Statistics:
    """Every meter has hourly statistics. Those in `five_minutes` have short-term ones too."""

    def __init__(self, hass: HomeAssistant, week: Week) -> None:
        self.five_minutes: set[str] = set()
        self._hass = hass
        self._week = week
        self._totals: dict[str, float] = {}
        self._rows: defaultdict[tuple[str, type], list[dict]] = defaultdict(list)

    async def async_start(self) -> None:
        async_initialize_recorder(self._hass)
        # Only the stand-ins' switches are recorded. All states would take longer than planning.
        config = {"auto_purge": False, "exclude": {"entity_globs": ["*.*"]}}
        config["include"] = {"entity_globs": ["switch.real_*"]}
        await async_setup_component(self._hass, "recorder", {"recorder": config})
        await get_instance(self._hass).async_db_ready

    def meter(self, name: str, slot: int, kw: float) -> None:
        """Count a quarter's mean power on a meter."""
        start = self._week.time(slot)
        if name not in self._totals:
            self._totals[name] = 0.0
            hour_before = self._week.time(slot - slot % 4 - 4)
            self._rows[name, HourlyTable].append({"start": hour_before, "sum": 0.0})
        before = self._totals[name]
        self._totals[name] += kw * HOURS
        if slot % 4 == 3:
            row = {"start": start - 3 * QUARTER, "sum": self._totals[name]}
            self._rows[name, HourlyTable].append(row)
        if name in self.five_minutes:
            self._rows[name, FiveMinuteTable] += [
                {"start": start + n * QUARTER / 3, "sum": before + kw * HOURS * (n + 1) / 3}
                for n in range(3)
            ]

    async def async_write(self) -> None:
        """Hand the recorder the periods that have ended."""
        if not self._rows:
            return
        recorder = get_instance(self._hass)
        for (name, table), rows in self._rows.items():
            metadata = {
                "statistic_id": name,
                "source": "recorder",
                "name": None,
                "unit_of_measurement": "kWh",
                "unit_class": "energy",
                "has_sum": True,
                "mean_type": StatisticMeanType.NONE,
            }
            recorder.async_import_statistics(metadata, rows, table)
        self._rows = defaultdict(list)
        written = self._hass.loop.create_future()
        recorder.queue_task(SynchronizeTask(written))
        await written
