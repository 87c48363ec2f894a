"""A tank's own figures: its thermostat, its heater, its standing loss and its sensor's height."""

import math
from dataclasses import dataclass, field
from statistics import median

KWH_PER_LITRE_KELVIN = 0.001163
COLD_CELSIUS, ROOM_CELSIUS = 10.0, 20.0
# Until the thermostat has been seen to open.
USUAL_CELSIUS = 60.0
# Water below the first gives no shower, and water so much warmer counts in full.
LUKEWARM_CELSIUS, LUKEWARM_RANGE = 38.0, 10.0
# Cold water that has reached the sensor is taken to have passed it by this share of the tank.
PAST_SENSOR = 0.12


@dataclass(kw_only=True)
class Samples:
    """The latest measurements of each figure."""

    thermostat_celsius: list[float] = field(default_factory=list)
    heater_kw: list[float] = field(default_factory=list)
    loss_kw: list[float] = field(default_factory=list)
    sensor_height: list[float] = field(default_factory=list)


def keep(samples: list[float], value: float, most: int = 20) -> None:
    """Add a measurement, and forget the oldest."""
    samples[:] = [*samples, round(value, 3)][-most:]


@dataclass(frozen=True, kw_only=True)
class Traits:
    """`sensor_height` is the share of the water that is below the sensor, at most."""

    litres: float
    thermostat_celsius: float
    heater_kw: float
    loss_kw: float
    sensor_height: float

    @property
    def kwh_per_kelvin(self) -> float:
        return self.litres * KWH_PER_LITRE_KELVIN

    @property
    def capacity_kwh(self) -> float:
        return self.kwh_per_kelvin * (self.thermostat_celsius - COLD_CELSIUS)

    def warmth(self, celsius: float) -> float:
        """Return where a temperature lies between the cold water's, 0, and the thermostat's, 1."""
        return min(max((celsius - COLD_CELSIUS) / (self.thermostat_celsius - COLD_CELSIUS), 0), 1)

    def bounds_kwh(self, celsius: float) -> tuple[float, float]:
        """Return the least and the most that it can hold, as no water lies above warmer water."""
        below, warmth = self.sensor_height, self.warmth(celsius)
        least, most = (1 - below) * warmth, 1 - below + below * warmth
        return least * self.capacity_kwh, most * self.capacity_kwh

    def most_usable_kwh(self, celsius: float, hours_since_full: float) -> float:
        """Return the most that it can hold in water that is hot enough to use."""
        above_room = self.thermostat_celsius - ROOM_CELSIUS
        cooling = self.loss_kw / self.kwh_per_kelvin / max(above_room, 1) * hours_since_full
        top = max(celsius, ROOM_CELSIUS + above_room * math.exp(-cooling))
        usable = self._usable(celsius)
        gone = self.sensor_height * (1 - usable * self.warmth(celsius)) + PAST_SENSOR * (1 - usable)
        return self.capacity_kwh * (1 - gone) * self._usable(top)

    def _usable(self, celsius: float) -> float:
        lukewarm = min(LUKEWARM_CELSIUS, self.thermostat_celsius - 1.5 * LUKEWARM_RANGE)
        return min(max((celsius - lukewarm) / LUKEWARM_RANGE, 0), 1)


def traits_of(samples: Samples, litres: float, heater_kw: float) -> Traits:
    """Return the figures so far. `heater_kw` stands until the heater has been measured."""
    celsius = median(samples.thermostat_celsius or [USUAL_CELSIUS])
    # The most that the EU allows at 45 K above the room (Regulation 814/2013).
    allowed_kw = (16.66 + 8.33 * litres**0.4) / 1000 * max(celsius - ROOM_CELSIUS, 15) / 45
    # Draws can only make the other three look larger, so a low measurement is the true one.
    loss_kw = _low(samples.loss_kw, allowed_kw)
    return Traits(
        litres=litres,
        thermostat_celsius=celsius,
        heater_kw=min(max(_low(samples.heater_kw, heater_kw), 0.3), 30),
        loss_kw=min(max(loss_kw, allowed_kw / 4), 3 * allowed_kw),
        sensor_height=min(max(_low(samples.sensor_height, 1.0, 8), 0.1), 1.0),
    )


def _low(samples: list[float], otherwise: float, one_in: int = 4) -> float:
    return sorted(samples)[len(samples) // one_in] if samples else otherwise
