"""Energy meters, written to the real recorder as each period ends."""

from collections import defaultdict
from concurrent.futures import Future
from dataclasses import dataclass
from datetime import datetime

from homeassistant.components.recorder import Recorder, get_instance
from homeassistant.components.recorder.db_schema import Statistics as HourlyTable
from homeassistant.components.recorder.db_schema import StatisticsShortTerm as FiveMinuteTable
from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.components.recorder.tasks import RecorderTask, SynchronizeTask
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import async_initialize_recorder, session_scope
from homeassistant.setup import async_setup_component

from .weeks import HOURS, QUARTER, Week

# By table, and then by meter: each period's start, and the kWh counted by its end.
Rows = dict[type, dict[str, list[tuple[datetime, float]]]]

WRITE_SECONDS = 120
ENERGY_METER = {
    "source": "recorder",
    "name": None,
    "unit_of_measurement": "kWh",
    "unit_class": "energy",
    "has_sum": True,
    "mean_type": StatisticMeanType.NONE,
}


@dataclass(slots=True)
class InsertTask(RecorderTask):
    """The recorder's own import looks each row up first, and commits for each meter."""

    rows: Rows
    written: Future[None]

    def run(self, instance: Recorder) -> None:
        try:
            self._insert(instance)
        except Exception as error:
            self.written.set_exception(error)
        else:
            self.written.set_result(None)

    def _insert(self, instance: Recorder) -> None:
        manager = instance.statistics_meta_manager
        with session_scope(session=instance.get_session()) as session:
            # SQLite would keep 16 MB of what is written, which would pass for Wattwhen's growth.
            session.connection().exec_driver_sql("PRAGMA cache_size = -1024")
            for table, meters in self.rows.items():
                known, values = manager.get_many(session, set(meters)), []
                for name, periods in meters.items():
                    metadata = ENERGY_METER | {"statistic_id": name}
                    _, number = manager.update_or_add(session, metadata, known)
                    values += [
                        {"metadata_id": number, "start_ts": start.timestamp(), "sum": kwh}
                        for start, kwh in periods
                    ]
                session.execute(table.__table__.insert(), values)


class Statistics:
    """Every meter has hourly statistics. Those in `five_minutes` have short-term ones too.

    The recorder purges those after ten days, as it does in any home.
    """

    def __init__(self, hass: HomeAssistant, week: Week) -> None:
        self.five_minutes: set[str] = set()
        self._hass = hass
        self._week = week
        self._totals: dict[str, float] = {}
        self._rows: Rows = defaultdict(lambda: defaultdict(list))

    async def async_start(self) -> None:
        async_initialize_recorder(self._hass)
        # Only the stand-ins' switches are recorded. All states would take longer than planning.
        config = {"auto_repack": False, "exclude": {"entity_globs": ["*.*"]}}
        config["include"] = {"entity_globs": ["switch.real_*"]}
        await async_setup_component(self._hass, "recorder", {"recorder": config})
        # The recorder needs the loop until it has run its first task.
        running = self._hass.loop.create_future()
        get_instance(self._hass).queue_task(SynchronizeTask(running))
        await running

    def meter(self, name: str, slot: int, kw: float) -> None:
        """Count a quarter's mean power on a meter."""
        start = self._week.time(slot)
        if name not in self._totals:
            self._totals[name] = 0.0
            hour_before = self._week.time(slot - slot % 4 - 4)
            self._rows[HourlyTable][name].append((hour_before, 0.0))
        before = self._totals[name]
        self._totals[name] += kw * HOURS
        if slot % 4 == 3:
            self._rows[HourlyTable][name].append((start - 3 * QUARTER, self._totals[name]))
        if name in self.five_minutes:
            self._rows[FiveMinuteTable][name] += [
                (start + n * QUARTER / 3, before + kw * HOURS * (n + 1) / 3) for n in range(3)
            ]

    async def async_write(self) -> None:
        """Hand the recorder the periods that have ended.

        The loop stands still meanwhile. Otherwise a timer that is due would race the recorder,
        and no two runs would be alike.
        """
        if self._rows:
            task = InsertTask(dict(self._rows), Future())
            self._rows.clear()
            get_instance(self._hass).queue_task(task)
            task.written.result(WRITE_SECONDS)
