"""The integration's own tank and its rounds of planning, on sensors in a real state machine.

The coordinator, the entities and the driver are left out, to save time. So the relay follows each
order at once, and a round is held when the tank asks for one, and otherwise at a set interval.
"""

import threading
from datetime import datetime, timedelta
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.wattwhen.const import HORIZON_SLOTS
from custom_components.wattwhen.core.scheduler import WarmStart
from custom_components.wattwhen.core.slots import Slots
from custom_components.wattwhen.devices.household import Household, HouseholdMemory
from custom_components.wattwhen.devices.part import Situation
from custom_components.wattwhen.devices.savings import Savings, SavingsMemory
from custom_components.wattwhen.planning.rounds import Round, empty_house
from custom_components.wattwhen.planning.settings import PlanningSettings
from custom_components.wattwhen.sources import Outlook

from .homes import CLOCK, PUBLISHED, Home
from .layers import LayeredTank

RELAY, TEMPERATURE, POWER = "switch.relay", "sensor.temperature", "sensor.power"


class Wattwhen:
    """A rule that is also the `Home` of the integration's tank.

    It sees one layer's temperature in half degrees, the relay, and perhaps the power.
    """

    awake = can_plan = True

    def __init__(
        self,
        hass: HomeAssistant,
        home: Home,
        litres: float,
        *,
        sensor_layer: int,
        metered: bool,
        every: timedelta,
    ) -> None:
        dt_util.set_default_time_zone(CLOCK)
        self.hass, self._home, self._layer = hass, home, sensor_layer
        self._every = every // timedelta(minutes=15)
        data = {"switch": RELAY, "litres": litres, "temperature_sensor": TEMPERATURE}
        subentry = {"subentry_type": "tank", "title": "Tank", "unique_id": None}
        self.config_entry = MockConfigEntry(
            domain="wattwhen",
            subentries_data=[
                subentry | {"data": data | {"power_sensor": POWER if metered else None}}
            ],
        )
        self.savings = Savings(SavingsMemory(), lambda _: None)
        itself: Any = self
        self._household = Household(itself, HouseholdMemory())
        self.device: Any = next(iter(self._household))
        self._is_on, self._is_outdated = True, False

    def changed(self) -> None:
        self._is_outdated = True

    def has_power(self, slot: int, now: datetime, tank: LayeredTank) -> bool:
        self._show(now, tank)
        is_due = (slot - PUBLISHED) % self._every == 0 and now == self._home.time(slot)
        if self._is_outdated or (is_due and not self.device.is_watching):
            self._plan(slot, now)
        if self.device.is_on(now) != self._is_on:
            self._is_on = not self._is_on
            self._show(now, tank)
        return self._is_on

    def _show(self, now: datetime, tank: LayeredTank) -> None:
        states = self.hass.states
        states.async_set(RELAY, "on" if self._is_on else "off")
        states.async_set(TEMPERATURE, str(round(2 * tank.celsius[self._layer]) / 2))
        states.async_set(POWER, str(1000 * tank.kw(has_power=self._is_on)))
        self.device.advance(now)

    def _plan(self, slot: int, now: datetime) -> None:
        slots, none = Slots.containing(now, 15, HORIZON_SLOTS), (0.0,) * HORIZON_SLOTS
        outlook = Outlook(
            import_price=tuple(self._home.outlook(slot, slots.count).tolist()),
            export_price=none,
            estimated=(False,) * slots.count,
            known_until=slots.end,
            currency="EUR",
            co2=None,
            base_load_kw=none,
            solar_kw=none,
            import_limit_kw=None,
            export_limit_kw=None,
            peak_charge=None,
            attribution=(),
        )
        house = empty_house(slots, outlook, PlanningSettings(), 0.0)
        this_round = Round(self._household, Situation(now=now, house=house, outlook=outlook))
        this_round.solve(WarmStart(), time_limit=30, stop=threading.Event())
        this_round.publish()
        self._is_outdated = False
