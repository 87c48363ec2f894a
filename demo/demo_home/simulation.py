"""The machines and the car, which do as the plan says, and the battery and the water tank."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util import dt as dt_util

from . import generated
from .const import DOMAIN, LOGGER
from .inverter import Inverter
from .tank import Tank

STEP = timedelta(seconds=15)
STANDBY_WATTS = 0.4
# Minutes and watts of each phase.
PROGRAMMES = {
    "Dishwasher": ((10, 80), (18, 1950), (50, 70), (14, 1950), (28, 25)),
    "Washer": ((8, 90), (17, 2000), (60, 140), (15, 420)),
    "Dryer": ((80, 780), (25, 520), (10, 140)),
}


@dataclass
class Store:
    """A battery, in the house or on wheels."""

    capacity_kwh: float
    percent: float

    def level(self) -> float:
        return round(self.percent)

    def charge(self, kw: float) -> None:
        """Charge, or with a negative power discharge, for one step."""
        kwh = kw * (STEP / timedelta(hours=1))
        self.percent = min(100.0, max(0.0, self.percent + 100 * kwh / self.capacity_kwh))


@dataclass(frozen=True)
class Signal:
    """A price or an intensity over time, and a word for where it comes from."""

    at: Callable[[datetime], float]
    origin: str

    @classmethod
    def choose(
        cls, played: Mapping[str, Any] | None, generate: Callable[[datetime], float]
    ) -> Signal:
        """Play a file's values round and round if there is one, else generate them."""
        if played is None:
            return cls(generate, "generated")

        def play(time: datetime) -> float:
            row = int((time.timestamp() - played["start"]) // played["step_seconds"])
            return float(played["values"][row % len(played["values"])])

        return cls(play, "played from a file")


class Simulation(DataUpdateCoordinator[None]):
    """Moves the home on, a step at a time."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, played: Mapping[str, Any]) -> None:
        super().__init__(hass, LOGGER, config_entry=entry, name=DOMAIN, update_interval=STEP)
        self.currency: str = played["currency"]
        self.price = Signal.choose(played.get("prices"), generated.price)
        self.co2 = Signal.choose(played.get("co2"), generated.co2)
        self.stores = {"Battery": Store(10, 45), "Car": Store(60, 40)}
        self.inverter = Inverter()
        self.tank = Tank()
        self.relays = {"Tank": True, "Dehumidifier": False}
        self._started: dict[str, datetime] = {}

    def start(self, machine: str) -> None:
        """Press a machine's start button, which does nothing while it runs."""
        if self.watts(machine) == STANDBY_WATTS:
            self._started[machine] = dt_util.utcnow()
            self.async_update_listeners()

    def watts(self, machine: str) -> float:
        if end := self._started.get(machine):
            for minutes, watts in PROGRAMMES[machine]:
                end += timedelta(minutes=minutes)
                if dt_util.utcnow() < end:
                    return watts
        return STANDBY_WATTS

    async def _async_update_data(self) -> None:
        now = dt_util.now()
        spare_kw = generated.solar_kw(now) - generated.base_load_kw(now)
        self.stores["Battery"].charge(self.inverter.kw(spare_kw))
        self.tank.run(STEP / timedelta(hours=1), now.hour, has_power=self.relays["Tank"])
        try:
            plan: Any = await self.hass.services.async_call(
                "wattwhen", "get_plan", blocking=True, return_response=True
            )
        except HomeAssistantError:  # Wattwhen is not set up yet.
            return
        for appliance in plan.get("appliances", ()):
            if appliance["state"] == "due" and appliance["name"] in PROGRAMMES:
                self.start(appliance["name"])
        for car in plan.get("batteries", ()):
            if car["name"] == "Car" and car["mode"] == "charge":
                self.stores["Car"].charge(car["power_kw"])
