"""The grid's CO₂ intensity, from a sensor: its own forecast, or else its typical day."""

from collections.abc import Callable
from datetime import timedelta
from typing import override

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, STATE_UNAVAILABLE
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from .feed import Feed
from .forecast import CO2, Forecast
from .quarters import HOUR_SECONDS, PER_DAY, Quarters, from_periods, quarter_at, since
from .rows import number, read_rows, to_quarters
from .statistics import async_statistic_unit, async_statistics
from .units import co2_factor

PLATFORMS = ("co2signal", "energidataservice", "carbon_intensity_uk", "watttime")
INTENSITY_KEYS = ("intensity", "carbon_intensity", "carbonIntensity", "co2", "value")
# Grams per kWh. Lignite is about 1,200.
MAX_INTENSITY = 3000.0
READ_STATISTICS_EVERY = timedelta(hours=6)
LOOK_FOR_STATISTICS_EVERY = timedelta(minutes=30)


def in_grams(values: Quarters, factor: float = 1.0) -> Quarters:
    """Convert to grams per kWh, and drop values that no grid could have."""
    grams = {quarter: value * factor for quarter, value in values.items()}
    return {quarter: value for quarter, value in grams.items() if 0 <= value <= MAX_INTENSITY}


def factor_of(state: State) -> float | None:
    """Return what turns a sensor's figures into grams per kWh, if they are an intensity."""
    attributes = state.attributes
    return co2_factor(attributes.get(ATTR_UNIT_OF_MEASUREMENT) or attributes.get("unit"))


def suggest_co2_sensor(hass: HomeAssistant) -> str | None:
    """Return the intensity sensor of a known integration, or else the only one there is."""
    found = [state.entity_id for state in hass.states.async_all("sensor") if factor_of(state)]
    for entity_id in found:
        if (entity := er.async_get(hass).async_get(entity_id)) and entity.platform in PLATFORMS:
            return entity_id
    return found[0] if len(found) == 1 else None


class Co2Sensor(Feed):
    """Follows an intensity sensor."""

    name = "the CO₂ statistics"

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, notify: Callable[[], None], entity_id: str
    ) -> None:
        super().__init__(hass, entry, notify)
        self._entity_id = entity_id
        self._history: Quarters = {}
        self._cached: tuple[int, Forecast | None] | None = None
        self._watch([entity_id], self._state_changed)

    @property
    def forecast(self) -> Forecast | None:
        """The intensity at any time, or None while the sensor is down."""
        now = quarter_at(dt_util.utcnow())
        if self._cached is None or self._cached[0] != now:
            self._cached = now, self._forecast(now)
        return self._cached[1]

    @property
    def attribution(self) -> str | None:
        state = self.hass.states.get(self._entity_id)
        return state.attributes.get("attribution") if state else None

    @override
    async def _async_fetch(self) -> None:
        # The statistics have a unit of their own, which stays when the sensor's is changed.
        if not (factor := co2_factor(await async_statistic_unit(self.hass, self._entity_id))):
            self._rest(LOOK_FOR_STATISTICS_EVERY)
            return
        now = dt_util.utcnow()
        first = now - timedelta(days=CO2.days)
        found = await async_statistics(self.hass, [self._entity_id], first, "mean")
        hours = (
            (start, start + HOUR_SECONDS, mean) for start, mean in found[self._entity_id].items()
        )
        recorded = from_periods(hours, range(quarter_at(first), quarter_at(now)))
        self._history = since(self._history, quarter_at(first)) | in_grams(recorded, factor)
        self._cached = None
        self._rest(READ_STATISTICS_EVERY)

    def _forecast(self, now: int) -> Forecast | None:
        state = self.hass.states.get(self._entity_id)
        if state is None or state.state == STATE_UNAVAILABLE or not (factor := factor_of(state)):
            return None
        # Carbon Intensity UK's state is a word such as `low`, and its number is in an attribute.
        present = number(state.attributes.get("current_period_forecast", state.state))
        coming = since(_own_forecast(state), now) | ({} if present is None else {now: present})
        if not (coming := in_grams(coming, factor)):
            return None
        if now in coming:
            self._history = since(self._history, now - CO2.days * PER_DAY) | {now: coming[now]}
        return Forecast(self._history | coming, dt_util.get_default_time_zone(), CO2)

    @callback
    def _state_changed(self, event: Event[EventStateChangedData]) -> None:
        self._cached = None
        self._notify()


def _own_forecast(state: State) -> Quarters:
    # Energi Data Service lists today by the clock, with no date.
    today = dt_util.as_local(state.last_updated).date()
    listed = state.attributes.get("emissions") or state.attributes.get("forecast")
    return to_quarters(read_rows(listed, INTENSITY_KEYS, today))
