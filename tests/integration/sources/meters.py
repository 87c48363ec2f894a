"""Puts statistics into the real recorder, and meters into the real Energy dashboard."""

from datetime import timedelta

from homeassistant.components.energy.data import async_get_manager
from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

PER_KILO = {"kWh": 1, "Wh": 1000, "kW": 1, "W": 1000}


async def record(hass, statistic_id, unit, value, *, days=7, minutes=60):
    """Record `value(local time)` for each finished period: in kW for a meter. None is a gap."""
    step = timedelta(minutes=minutes)
    now = dt_util.utcnow()
    end = now - timedelta(seconds=now.timestamp() % step.total_seconds())
    counts = unit.endswith("Wh") and unit in PER_KILO
    rows, total = [], 1e4
    for back in range(timedelta(days=days) // step, 0, -1):
        start = end - back * step
        if (figure := value(dt_util.as_local(start))) is None:
            total += PER_KILO.get(unit, 1) * minutes / 60
            continue
        figure *= PER_KILO.get(unit, 1)
        total += figure * minutes / 60
        rows.append({"start": start, **({"sum": total} if counts else {"mean": figure})})
    metadata = {
        "statistic_id": statistic_id,
        "source": "recorder",
        "name": None,
        "unit_of_measurement": unit,
        "unit_class": ("energy" if counts else "power") if unit in PER_KILO else None,
        "has_sum": counts,
        "mean_type": StatisticMeanType.NONE if counts else StatisticMeanType.ARITHMETIC,
    }
    table = Statistics if minutes == 60 else StatisticsShortTerm
    get_instance(hass).async_import_statistics(metadata, rows, table)
    await async_wait_recording_done(hass)


async def set_dashboard(hass, *sources):
    await (await async_get_manager(hass)).async_update({"energy_sources": list(sources)})


GRID = {"type": "grid", "stat_energy_from": "sensor.import", "stat_energy_to": "sensor.export"}
