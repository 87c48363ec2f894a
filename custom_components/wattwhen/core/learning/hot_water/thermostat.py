"""Tells from each slot's readings what the heater took, and whether the thermostat has opened."""

from dataclasses import dataclass
from datetime import datetime

from .traits import LUKEWARM_CELSIUS, Samples, Traits, keep

# A thermostat closes again within this many degrees. A colder tank that takes no power is broken.
WIDEST_BAND = 12.0
# A sensor has risen if it gains this much in a slot, and is at the thermostat's own temperature if
# it is this near.
RISE, NEAR = 0.9, 4.0
# One that has risen, and then stands still for so many slots, is at a new setting.
STEADY_SLOTS = 3


@dataclass(frozen=True, kw_only=True)
class Reading:
    """One slot of a tank's life."""

    start: datetime
    hours: float
    # At the slot's end.
    celsius: float
    # For how much of it the relay was on, and whether it still is.
    hours_on: float
    is_on: bool
    # These are None without a power sensor. The power is the one at the slot's end, if known.
    kwh: float | None = None
    kw: float | None = None


@dataclass(kw_only=True)
class Thermostat:
    """What it has been doing since the relay last closed."""

    is_open: bool = False
    celsius: float | None = None
    hours_heating: float = 0.0
    # What the sensor gained in each slot in which it rose.
    rises: tuple[float, ...] = ()
    slots_steady: int = 0


@dataclass(frozen=True)
class Heating:
    """What the heater took in a slot."""

    kwh: float
    # Nothing shows that it ran, and it may have stopped long before.
    is_guess: bool = False
    # The thermostat is open, after having been seen to call for heat.
    has_stopped: bool = False


def follow(state: Thermostat, reading: Reading, traits: Traits, samples: Samples) -> Heating:
    """Bring the thermostat up to date, and measure what the slot shows of it and of the heater."""
    if reading.kwh is None:
        heating = _by_temperature(state, reading, traits, samples)
    else:
        heating = _by_power(state, reading, reading.kwh, traits, samples)
    state.hours_heating += heating.kwh / traits.heater_kw
    if state.is_open or not reading.is_on:
        state.hours_heating, state.rises = 0.0, ()
    state.celsius = reading.celsius
    return heating


def _is_hot(celsius: float, traits: Traits, samples: Samples) -> bool:
    lowest = traits.thermostat_celsius - WIDEST_BAND if samples.thermostat_celsius else 0.0
    return celsius >= max(lowest, LUKEWARM_CELSIUS)


def _by_power(
    state: Thermostat, reading: Reading, kwh: float, traits: Traits, samples: Samples
) -> Heating:
    if reading.kw:
        keep(samples.heater_kw, reading.kw)
    is_idle = reading.is_on and reading.kw == 0
    has_heated = kwh > 0.1 * traits.heater_kw * reading.hours or state.hours_heating > 0
    # Stopping by itself is believed at a lower temperature too: the owner may have turned it down.
    has_stopped = is_idle and has_heated and reading.celsius >= LUKEWARM_CELSIUS
    if has_stopped:
        _note_setting(max(reading.celsius, state.celsius or 0.0), samples)
    state.is_open = has_stopped or (is_idle and _is_hot(reading.celsius, traits, samples))
    return Heating(kwh, has_stopped=has_stopped)


def _by_temperature(
    state: Thermostat, reading: Reading, traits: Traits, samples: Samples
) -> Heating:
    """Without a meter, the heater is taken to run until the sensor has risen to the top."""
    rise = 0.0 if state.celsius is None else reading.celsius - state.celsius
    is_hot, kwh = _is_hot(reading.celsius, traits, samples), traits.heater_kw * reading.hours_on
    state.slots_steady = state.slots_steady + 1 if abs(rise) < RISE else 0
    if not reading.is_on or reading.hours_on < reading.hours / 2:
        state.is_open = False
        return Heating(kwh, is_guess=True)
    if rise >= RISE:
        if state.rises:
            # The sensor is in the heated water by now, so a small rise is a heater that stopped.
            kwh = min(kwh, rise * traits.kwh_per_kelvin)
        state.is_open, state.rises = False, (*state.rises, rise)[-3:]
        return Heating(kwh)
    if state.is_open and is_hot:
        return Heating(0.0)
    # A sensor in hot water does not move while colder water below it is being heated.
    is_near = reading.celsius >= traits.thermostat_celsius - NEAR
    cold_share = traits.sensor_height if is_hot else 1.0
    has_had_time = state.hours_heating * traits.heater_kw > cold_share * traits.capacity_kwh
    has_risen = bool(state.rises) and (is_near or state.slots_steady >= STEADY_SLOTS)
    state.is_open = (has_risen or has_had_time) and reading.celsius >= LUKEWARM_CELSIUS
    if not state.is_open:
        return Heating(kwh, is_guess=True)
    if state.rises or not is_near:
        _note_setting(max(reading.celsius, state.celsius or 0.0), samples)
    if len(state.rises) > 2:
        # Just before the thermostat opens, the heater warms all of the water together.
        keep(samples.heater_kw, state.rises[1] * traits.kwh_per_kelvin / reading.hours)
    return Heating(0.0, is_guess=not (has_risen and is_near), has_stopped=has_risen)


def _note_setting(celsius: float, samples: Samples) -> None:
    """Two fills at a new temperature outvote the old one, and a single disinfection does not."""
    keep(samples.thermostat_celsius, celsius, 3)
