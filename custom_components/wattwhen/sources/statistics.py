"""Reads the recorder's statistics."""

from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial
from typing import Literal

from homeassistant.components.recorder.models import StatisticMetaData
from homeassistant.components.recorder.statistics import get_metadata, statistics_during_period
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import get_instance

from .meters import Figures, trusted_counter, trusted_power

type Figure = Literal["mean", "change"]
type Length = Literal["5minute", "hour"]

PERIOD_SECONDS: dict[Length, int] = {"5minute": 300, "hour": 3600}


async def async_statistics(
    hass: HomeAssistant,
    statistic_ids: Iterable[str],
    start: datetime,
    figure: Figure,
    period: Length = "hour",
) -> dict[str, Figures]:
    """Return statistics since a time, energy in kWh and power in kW."""
    wanted = set(statistic_ids)
    read = partial(_figures, hass, start=start, figure=figure, period=period)
    return {name: {} for name in wanted} | await _async_read(hass, read, wanted)


async def async_statistic_unit(hass: HomeAssistant, statistic_id: str) -> str | None:
    """Return the unit in which a statistic is kept."""
    found = await _async_read(hass, partial(_metadata, hass), {statistic_id})
    return found[statistic_id]["unit_of_measurement"] if found else None


async def async_meter_kinds(hass: HomeAssistant, statistic_ids: Iterable[str]) -> dict[str, Figure]:
    """Return the figure to read for each statistic that is a meter of energy or power."""
    return await _async_read(hass, partial(_meter_kinds, hass), set(statistic_ids))


async def async_mean_kw(
    hass: HomeAssistant,
    meters: Iterable[str],
    start: datetime,
    period: Length = "hour",
    fuse_kw: float | None = None,
) -> dict[str, Figures]:
    """Return each meter's mean power per period, whether it counts energy or power.

    Periods with a spike, a reset or a gap are left out.
    """

    def read(names: set[str]) -> dict[str, Figures]:
        kinds = _meter_kinds(hass, names)
        power_meters = {meter for meter, kind in kinds.items() if kind == "mean"}
        powers = _figures(hass, power_meters, start, "mean", period)
        counters = _figures(hass, kinds.keys() - power_meters, start, "change", period)
        return {meter: trusted_power(kw, fuse_kw) for meter, kw in powers.items()} | {
            meter: trusted_counter(kwh, start.timestamp(), PERIOD_SECONDS[period], fuse_kw)
            for meter, kwh in counters.items()
        }

    wanted = set(meters)
    return {meter: {} for meter in wanted} | await _async_read(hass, read, wanted)


async def _async_read[T](
    hass: HomeAssistant, read: Callable[[set[str]], dict[str, T]], statistic_ids: set[str]
) -> dict[str, T]:
    """Read in one of the recorder's threads. A home may have no recorder."""
    if not statistic_ids or "recorder" not in hass.config.components:
        return {}
    return await get_instance(hass).async_add_executor_job(read, statistic_ids)


def _figures(
    hass: HomeAssistant, statistic_ids: set[str], start: datetime, figure: Figure, period: Length
) -> dict[str, Figures]:
    if not statistic_ids:
        return {}
    units = {"energy": "kWh", "power": "kW"}
    rows = statistics_during_period(hass, start, None, statistic_ids, period, units, {figure})
    return {
        name: {row["start"]: value for row in series if (value := row.get(figure)) is not None}
        for name, series in rows.items()
    }


def _meter_kinds(hass: HomeAssistant, statistic_ids: set[str]) -> dict[str, Figure]:
    kinds: dict[str, Figure] = {}
    for name, metadata in _metadata(hass, statistic_ids).items():
        if metadata["unit_class"] == "energy" and metadata["has_sum"]:
            kinds[name] = "change"
        elif metadata["unit_class"] == "power":
            kinds[name] = "mean"
    return kinds


def _metadata(hass: HomeAssistant, statistic_ids: set[str]) -> dict[str, StatisticMetaData]:
    found = get_metadata(hass, statistic_ids=statistic_ids)
    return {name: metadata for name, (_, metadata) in found.items()}
