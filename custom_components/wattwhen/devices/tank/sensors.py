"""Reads a tank's sensors, and tells one that has frozen from one that is steady."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from homeassistant.const import STATE_OFF, STATE_UNAVAILABLE, UnitOfTemperature
from homeassistant.core import HomeAssistant, State
from homeassistant.util.unit_conversion import TemperatureConverter

from ...const import SLOT
from ...core.learning.hot_water.thermostat import Reading
from ...core.learning.hot_water.traits import LUKEWARM_CELSIUS, Traits
from ...helpers.clock import HOUR
from ...helpers.readings import number, unit_of
from ..switched.device import ORDER_TAKES
from ..switched.usage import SlotUse, Usage

# Broken probes read 0, −127 and the like.
LOWEST_CELSIUS, HIGHEST_CELSIUS = 0.5, 110.0
# Less than this is a relay's or a display's own use.
IDLE_KW = 0.1
# A thermometer moves within the time that the tank takes to cool by this many of its steps, which
# is taken to be between these hours. A tank is heated every day, so its meter moves too.
STEPS, LEAST_HOURS, MOST_HOURS = 3, 6, 14
POWER_MOVES_WITHIN = timedelta(hours=30)


def celsius_of(hass: HomeAssistant, state: State | None) -> float | None:
    """Return the temperature of a sensor or a water heater, if it can be a tank's."""
    if state is None or state.state == STATE_UNAVAILABLE:
        return None
    value, unit = number(state), unit_of(state) or hass.config.units.temperature_unit
    if state.domain == "water_heater":
        shown = state.attributes.get("current_temperature")
        value = shown if isinstance(shown, int | float) else None
    if value is None or unit not in TemperatureConverter.VALID_UNITS:
        return None
    celsius = TemperatureConverter.convert(value, unit, UnitOfTemperature.CELSIUS)
    return celsius if LOWEST_CELSIUS <= celsius <= HIGHEST_CELSIUS else None


def setting_of(hass: HomeAssistant, state: State | None) -> float | None:
    """Return the °C that a water heater entity is set to, if it is on and shows that."""
    if state is None or state.domain != "water_heater" or state.state == STATE_OFF:
        return None
    if not isinstance(shown := state.attributes.get("temperature"), int | float):
        return None
    unit = hass.config.units.temperature_unit
    celsius = TemperatureConverter.convert(shown, unit, UnitOfTemperature.CELSIUS)
    return celsius if LUKEWARM_CELSIUS <= celsius <= HIGHEST_CELSIUS else None


def in_own_unit(hass: HomeAssistant, celsius: float) -> float:
    """Return a temperature as the household reads it."""
    return round(hass.config.units.temperature(celsius, UnitOfTemperature.CELSIUS), 1)


def reading_of(use: SlotUse, celsius: float, *, is_metered: bool) -> Reading:
    """Return a finished slot as the learner takes it."""
    kw = use.kw if use.kw is None or use.kw > IDLE_KW else 0.0
    # A meter takes a while to show a heater that has just been given power.
    is_settled = (use.switched_at or use.start) <= use.start + SLOT - ORDER_TAKES
    return Reading(
        start=use.start,
        hours=SLOT / HOUR,
        celsius=celsius,
        hours_on=use.hours_on,
        is_on=use.is_on,
        kwh=use.kwh if is_metered else None,
        kw=kw if is_metered and is_settled else None,
    )


@dataclass(kw_only=True)
class Steadiness:
    """A sensor's latest value, and since when it has shown that."""

    value: float | None = None
    since: datetime | None = None
    # The smallest change that it has shown.
    step: float = 1.0

    def age(self, value: float, now: datetime, *, may_rest: bool) -> timedelta:
        """Take a reading, and return how long it has stood."""
        if self.value is not None and value != self.value:
            self.step = min(self.step, abs(value - self.value))
        if self.since is None or value != self.value or may_rest:
            self.value, self.since = value, now
        return now - self.since


@dataclass(kw_only=True)
class Sensors:
    """While they `may_rest`, as in an empty house, standing still does not count against them."""

    temperature: Steadiness = field(default_factory=Steadiness)
    power: Steadiness = field(default_factory=Steadiness)

    def thermometer_works(
        self, celsius: float | None, traits: Traits, now: datetime, *, may_rest: bool
    ) -> bool:
        if celsius is None:
            return False
        age = self.temperature.age(celsius, now, may_rest=may_rest)
        hours = STEPS * self.temperature.step * traits.kwh_per_kelvin / traits.loss_kw
        return age < HOUR * min(max(hours, LEAST_HOURS), MOST_HOURS)

    def meter_works(self, usage: Usage, heater_kw: float, now: datetime, *, may_rest: bool) -> bool:
        if usage.kw is None:
            return False
        is_rightly_idle = not usage.is_on and usage.kw <= IDLE_KW
        age = self.power.age(usage.kw, now, may_rest=may_rest or is_rightly_idle)
        is_long_off = not usage.is_on and now - (usage.switched_at or now) >= SLOT
        if is_long_off and usage.kw > heater_kw / 2 and age >= SLOT:
            # It shows the heater's power with the relay off, and is not believed until it moves.
            self.power.since, age = now - POWER_MOVES_WITHIN, POWER_MOVES_WITHIN
        return age < POWER_MOVES_WITHIN
