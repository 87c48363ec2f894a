"""Reads the home's imports from the recorder, as the grid company's meter counts them."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import UTC, datetime, tzinfo

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..core.tariffs.peaks import period_start
from .dashboard import async_dashboard
from .meters import Figures
from .quarters import HOUR_SECONDS
from .settings import HomeSettings
from .statistics import Length, async_mean_kw

FIVE_MINUTES = 300


async def async_import_meters(hass: HomeAssistant, settings: HomeSettings) -> list[str]:
    """Return the statistics that add up to the home's imports."""
    own = settings.import_meter
    return [own] if own else (await async_dashboard(hass)).all("grid", "stat_energy_from")


async def async_total_kw(
    hass: HomeAssistant,
    meters: Iterable[str],
    start: datetime,
    period: Length,
    fuse_kw: float | None,
) -> Figures:
    """Return the sum of some meters' mean power in each period."""
    total: defaultdict[float, float] = defaultdict(float)
    for figures in (await async_mean_kw(hass, meters, start, period, fuse_kw)).values():
        for at, kw in figures.items():
            total[at] += max(kw, 0.0)
    return dict(total)


def period_means(
    hours: Figures, fine: Figures, minutes: int, zone: tzinfo
) -> dict[datetime, float]:
    """Return the mean kW of each metering period, from hourly and five-minute figures.

    The recorder keeps five-minute figures for ten days. Before that, an hour's mean is the most
    that can be known of its periods.
    """

    def period_at(at: float) -> datetime:
        return period_start(datetime.fromtimestamp(at, UTC), minutes, zone)

    means: defaultdict[datetime, float] = defaultdict(float)
    for at, kw in fine.items():
        means[period_at(at)] += kw * FIVE_MINUTES / (minutes * 60)
    for at, kw in hours.items():
        if not all(at + seconds in fine for seconds in range(0, HOUR_SECONDS, FIVE_MINUTES)):
            for start in (
                period_at(at + seconds) for seconds in range(0, HOUR_SECONDS, minutes * 60)
            ):
                means[start] = max(means[start], kw)
    return dict(means)


async def async_unplanned_kw(
    hass: HomeAssistant,
    entry: ConfigEntry,
    settings: HomeSettings,
    scheduled_meters: Collection[str],
    imported: Figures,
) -> Figures:
    """Return the least that each hour would have imported without the planned devices.

    A charger with no meter is taken to have run all the time. Otherwise last month's charging
    would pass for ordinary life, and its peaks would never be planned away.
    """
    batteries = (await async_dashboard(hass)).all("battery", "stat_energy_to")
    meters = {*scheduled_meters, *settings.device_meters, *batteries}
    start = datetime.fromtimestamp(min(imported, default=0), UTC)
    planned = await async_total_kw(hass, meters if imported else (), start, "hour", None)
    chargers_kw = sorted(
        float(device.data["charge_kw"])
        for device in entry.subentries.values()
        if "charge_kw" in device.data and meters.isdisjoint(_texts(device.data.values()))
    )
    # Each meter that no device's form names is taken to measure one of these, the smallest first.
    unmetered_kw = sum(chargers_kw[len(meters - set(scheduled_meters)) :])
    return {at: max(kw - planned.get(at, 0.0) - unmetered_kw, 0.0) for at, kw in imported.items()}


def _texts(answers: Iterable[object]) -> list[str]:
    """Return a form's answers that are text, also from its sections."""
    found = []
    for answer in answers:
        if isinstance(answer, dict):
            found += _texts(answer.values())
        elif isinstance(answer, str):
            found.append(answer)
    return found
