"""What the house uses by itself: its metered load, less the devices that Wattwhen plans."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from functools import lru_cache
from statistics import fmean
from typing import override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from .dashboard import async_dashboard
from .feed import Feed
from .forecast import BASE_LOAD, Forecast
from .meters import DAY_SECONDS, Figures, recurring_high
from .quarters import KEPT_QUARTERS, PER_HOUR, SECONDS, Quarters
from .settings import HomeSettings
from .statistics import async_mean_kw

LEARN_EVERY = timedelta(hours=6)
RETRY_EVERY = timedelta(minutes=30)
MIN_HOURS = 24
# A meter that usually shows less than this at some hour is idle then.
IDLE_KW = 0.05
# An hour this far above the home's recurring highs says nothing about its typical day.
ONE_OFF_FACTOR = 3.0


class BaseLoad(Feed):
    """Learns the base load by hour and kind of day. Until it can, it is one number."""

    name = "the house's statistics"

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        notify: Callable[[], None],
        settings: HomeSettings,
        scheduled_meters: Sequence[str],
    ) -> None:
        super().__init__(hass, entry, notify)
        self._settings = settings
        self._scheduled = scheduled_meters
        self._learned_kw: Callable[[int], float] | None = None
        self.hours_learned = 0

    def kw(self, quarter: int) -> float:
        return self._learned_kw(quarter) if self._learned_kw else self._settings.base_load_kw

    @override
    async def _async_fetch(self) -> None:
        self._rest(RETRY_EVERY)
        if not self._settings.learn_base_load:
            return
        own = self._settings.house_meter
        signs = {own: 1} if own else (await async_dashboard(self.hass)).house_meters
        if not signs:
            return
        start = dt_util.utcnow() - timedelta(days=BASE_LOAD.days)
        scheduled = {*self._scheduled, *self._settings.device_meters}
        meters = await async_mean_kw(
            self.hass, signs.keys() | scheduled, start, fuse_kw=self._settings.fuse_kw
        )
        load = await self.hass.async_add_executor_job(base_load, meters, signs, scheduled)
        if len(load) >= MIN_HOURS * PER_HOUR:
            forecast = await self.hass.async_add_executor_job(
                Forecast, load, dt_util.get_default_time_zone(), BASE_LOAD
            )
            self._learned_kw = lru_cache(KEPT_QUARTERS)(lambda at: round(forecast.at(at), 3))
            self.hours_learned = len(load) // PER_HOUR
            self._rest(LEARN_EVERY)


def base_load(
    meters: Mapping[str, Figures], signs: Mapping[str, int], scheduled: set[str]
) -> Quarters:
    """Return the house's load less the scheduled devices', for the hours that are metered."""
    # The best-recorded supply, which is the grid's meter as a rule, says which hours there are.
    supplies = [meters[meter] for meter, sign in signs.items() if sign > 0]
    active_times = {meter: _active_times(figures) for meter, figures in meters.items()}
    hourly: Figures = {}
    for hour in max(supplies, key=len):
        # Inverters go silent at night, and that means zero. At noon it would be a gap.
        silent = (meter for meter, figures in meters.items() if hour not in figures)
        if any(hour % DAY_SECONDS in active_times[meter] for meter in silent):
            continue
        house = sum(sign * meters[meter].get(hour, 0.0) for meter, sign in signs.items())
        devices = sum(max(meters[meter].get(hour, 0.0), 0.0) for meter in scheduled)
        hourly[hour] = max(house - devices, 0.0)
    ceiling = ONE_OFF_FACTOR * max(recurring_high(hourly.values()), 1.0)
    return {
        int(hour // SECONDS) + n: kw
        for hour, kw in hourly.items()
        if kw <= ceiling
        for n in range(PER_HOUR)
    }


def _active_times(figures: Figures) -> set[float]:
    """Return the times of day, in seconds of UTC, at which a meter usually shows something."""
    by_time: defaultdict[float, list[float]] = defaultdict(list)
    for hour, kw in figures.items():
        by_time[hour % DAY_SECONDS].append(abs(kw))
    return {time for time, values in by_time.items() if fmean(values) > IDLE_KW}
