"""What the house uses by itself: its metered load, less the devices that we schedule."""

from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from typing import override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from .dashboard import async_dashboard
from .feed import Feed
from .forecast import BASE_LOAD, Forecast
from .quarters import PER_HOUR, SECONDS, Quarters
from .settings import HomeSettings
from .statistics import Figures, async_mean_kw

LEARN_EVERY = timedelta(hours=6)
RETRY_EVERY = timedelta(minutes=30)
FEWEST_HOURS = 24
# No home draws this much. A meter that was reset or replaced does.
MAX_KW = 100.0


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
        self._scheduled = {*scheduled_meters, *settings.device_meters}
        self._forecast: Forecast | None = None
        self.hours_learned = 0

    def kw(self, quarter: int) -> float:
        if self._forecast is None:
            return self._settings.base_load_kw
        return round(self._forecast.at(quarter), 3)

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
        meters = await async_mean_kw(self.hass, signs.keys() | self._scheduled, start)
        load = base_load(meters, signs, self._scheduled)
        if len(load) >= FEWEST_HOURS * PER_HOUR:
            self._forecast = await self.hass.async_add_executor_job(
                Forecast, load, dt_util.get_default_time_zone(), BASE_LOAD
            )
            self.hours_learned = len(load) // PER_HOUR
            self._rest(LEARN_EVERY)


def base_load(
    meters: Mapping[str, Figures], signs: Mapping[str, int], scheduled: set[str]
) -> Quarters:
    """Return the house's load less the scheduled devices', for the hours that are metered."""
    # Inverters go silent at night, so a missing hour counts as nothing. But an hour counts
    # only if the best-recorded supply, the grid's meter as a rule, has it.
    supplies = [meters[meter] for meter, sign in signs.items() if sign > 0]
    load: Quarters = {}
    for hour in max(supplies, key=len):
        house = sum(sign * meters[meter].get(hour, 0.0) for meter, sign in signs.items())
        devices = sum(meters[meter].get(hour, 0.0) for meter in scheduled)
        if abs(house) <= MAX_KW:
            first = int(hour // SECONDS)
            load |= dict.fromkeys(range(first, first + PER_HOUR), max(house - devices, 0.0))
    return load
