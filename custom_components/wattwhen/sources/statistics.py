"""Reads the recorder's statistics."""

from collections.abc import Iterable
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
    found: dict[str, Figures] = {statistic_id: {} for statistic_id in wanted}
    if not wanted or "recorder" not in hass.config.components:
        return found

    def read() -> dict[str, Figures]:
        units = {"energy": "kWh", "power": "kW"}
        rows = statistics_during_period(hass, start, None, wanted, period, units, {figure})
        return {
            name: {row["start"]: value for row in series if (value := row.get(figure)) is not None}
            for name, series in rows.items()
        }

    return found | await get_instance(hass).async_add_executor_job(read)


async def async_statistic_unit(hass: HomeAssistant, statistic_id: str) -> str | None:
    """Return the unit in which a statistic is kept."""
    metadata = (await _async_metadata(hass, [statistic_id])).get(statistic_id)
    return metadata["unit_of_measurement"] if metadata else None


async def async_meter_kinds(hass: HomeAssistant, statistic_ids: Iterable[str]) -> dict[str, Figure]:
    """Return the figure to read for each statistic that is a meter of energy or power."""
    kinds: dict[str, Figure] = {}
    for name, metadata in (await _async_metadata(hass, statistic_ids)).items():
        if metadata["unit_class"] == "energy" and metadata["has_sum"]:
            kinds[name] = "change"
        elif metadata["unit_class"] == "power":
            kinds[name] = "mean"
    return kinds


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
    wanted = set(meters)
    kinds = await async_meter_kinds(hass, wanted)
    power_meters = {meter for meter, kind in kinds.items() if kind == "mean"}
    powers = await async_statistics(hass, power_meters, start, "mean", period)
    counters = await async_statistics(hass, kinds.keys() - power_meters, start, "change", period)

    def trusted(meter: str) -> Figures:
        if meter not in counters:
            return trusted_power(powers.get(meter, {}), fuse_kw)
        return trusted_counter(counters[meter], start.timestamp(), PERIOD_SECONDS[period], fuse_kw)

    return await hass.async_add_executor_job(lambda: {meter: trusted(meter) for meter in wanted})


async def _async_metadata(
    hass: HomeAssistant, statistic_ids: Iterable[str]
) -> dict[str, StatisticMetaData]:
    if not (wanted := set(statistic_ids)) or "recorder" not in hass.config.components:
        return {}
    found = await get_instance(hass).async_add_executor_job(
        partial(get_metadata, hass, statistic_ids=wanted)
    )
    return {name: metadata for name, (_, metadata) in found.items()}
