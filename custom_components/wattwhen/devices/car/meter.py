"""What a car has drawn: by its charger's energy counter, else its power, else the order."""

from datetime import datetime, timedelta
from typing import NamedTuple

from homeassistant.const import UnitOfEnergy
from homeassistant.core import HomeAssistant
from homeassistant.util.unit_conversion import EnergyConverter

from ...helpers.clock import MINUTE
from ...helpers.readings import number, unit_of, watts
from ...sources.meters import counted_kwh
from .memory import MeterMemory
from .settings import CarSettings

# Time that passed unseen, as in a power cut, charges the car only if the counter says so.
LONGEST_UNSEEN = timedelta(minutes=16)
# Less than this is the charger's own use.
STANDBY_KW = 0.1
# A counter that stays still under an order for this long, and for longer than it usually
# does, means that the car takes nothing. The slowest ones move once an hour.
SILENT_MINUTES = 20.0
SLOWEST_MINUTES = 60.0


class Drawn(NamedTuple):
    """Energy from the house, in kWh."""

    kwh: float
    # What the counter adds to, or takes from, all that was assumed since it last moved.
    correction: float = 0.0
    # The part of that correction which no level reading holds yet.
    unread: float = 0.0
    # Whether a meter stands behind it, and whether that meter is up to date at this moment.
    metered: bool = False
    confirmed: bool = False


class Meter:
    """Between two counts the power is assumed, so that a slow counter does not overcharge."""

    def __init__(self, hass: HomeAssistant, settings: CarSettings, memory: MeterMemory) -> None:
        self._hass = hass
        self._settings = settings
        self._memory = memory
        if memory.counter != settings.energy_sensor:
            memory.counter, memory.counter_kwh = settings.energy_sensor, None
            memory.assumed_kwh, memory.expected_since = 0.0, None

    @property
    def unreadable(self) -> bool:
        """Whether the car has meters, and none of them can be read."""
        return bool(self._settings.meters) and self._kw is None and self._counter is None

    @property
    def settled(self) -> bool:
        """Whether nothing flows, and the counter has nothing left to correct."""
        memory = self._memory
        return not memory.kw and not (memory.assumed_kwh and self._counter is not None)

    def expect(self, kw: float) -> None:
        """Note the power from now on: what is measured, or else `kw`."""
        memory, measured = self._memory, self._kw
        memory.measured = measured is not None
        memory.kw = kw if measured is None else measured
        if not memory.kw and not memory.assumed_kwh:
            memory.expected_since = None

    def level_was_read(self, *, rose: bool) -> None:
        """Keep the counter's next step from being added to a level that already holds it."""
        memory = self._memory
        memory.overtaken = rose or bool(memory.assumed_kwh)

    def drawn(self, since: datetime, now: datetime) -> Drawn:
        memory, counter = self._memory, self._counter
        kwh = memory.kw * min(now - since, LONGEST_UNSEEN).total_seconds() / 3600
        if memory.counter:
            memory.assumed_kwh += kwh
        if counter is None:
            return Drawn(kwh, metered=memory.measured, confirmed=memory.measured)
        if kwh and memory.expected_since is None:
            memory.expected_since = since
        if counter != memory.counter_kwh:
            return self._count(kwh, counter, now)
        patience = max(SILENT_MINUTES, 1.5 * memory.minutes_between_counts) * MINUTE
        if memory.expected_since and now - memory.expected_since > patience and not memory.measured:
            earlier, memory.assumed_kwh = memory.assumed_kwh - kwh, 0.0
            return Drawn(0.0, -earlier, 0.0 if memory.overtaken else -earlier, metered=True)
        return Drawn(kwh, metered=True, confirmed=memory.measured)

    def _count(self, kwh: float, counter: float, now: datetime) -> Drawn:
        memory, counted = self._memory, None
        if memory.counter_kwh is not None and memory.counted_at:
            seconds = (now - memory.counted_at).total_seconds()
            counted = counted_kwh(memory.counter_kwh, counter, seconds, self._settings.charge_kw)
        if memory.expected_since:
            minutes = min((now - memory.expected_since) / MINUTE, SLOWEST_MINUTES)
            # The last step of a charge comes early, so one short wait must not be trusted.
            memory.minutes_between_counts = max(minutes, 0.9 * memory.minutes_between_counts)
        correction = 0.0 if counted is None else counted - memory.assumed_kwh
        unread = 0.0 if memory.overtaken else correction
        memory.counter_kwh, memory.counted_at, memory.overtaken = counter, now, False
        memory.assumed_kwh, memory.expected_since = 0.0, None
        return Drawn(kwh, correction, unread, metered=True, confirmed=counted is not None)

    @property
    def _kw(self) -> float | None:
        power = watts(self._hass.states.get(self._settings.power_sensor or ""))
        if power is None or power / 1000 > 2 * self._settings.charge_kw:
            return None
        return power / 1000 if power / 1000 >= STANDBY_KW else 0.0

    @property
    def _counter(self) -> float | None:
        state = self._hass.states.get(self._settings.energy_sensor or "")
        value, unit = number(state), unit_of(state)
        if value is None or unit not in EnergyConverter.VALID_UNITS:
            return None
        return EnergyConverter.convert(value, unit, UnitOfEnergy.KILO_WATT_HOUR)
