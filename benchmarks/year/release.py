"""The day before the upgrade, under release 0.1.0. It imports nothing of Wattwhen."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..meter.batteries import SimulatedBattery
from ..meter.home import ENTRY_ID, Home, open_home, simulate
from ..meter.weeks import PER_DAY
from .device import Scene
from .house import House
from .rechargeables import INVERTER
from .world import RELEASED_OPTIONS, World

RELEASE = "2814a28"
RELEASED_KINDS = ("appliance", "battery", "car")


@dataclass(frozen=True)
class Entered:
    """A device as the release has it in its config entry."""

    subentry: Mapping[str, Any]
    energy_sources: tuple[Mapping[str, Any], ...]

    def report(self, home: Home, slot: int) -> None:
        """Its sensors appear once Wattwhen is set up, as those of a slow integration do."""


@dataclass(frozen=True)
class Left:
    """What the release leaves behind."""

    stores: dict[str, bytes]
    money_saved: float
    battery_kwh: float


def released_devices(world: World) -> list[Entered]:
    """Return the devices of the kinds that the release has."""
    return [
        Entered(
            {
                "subentry_id": each.key,
                "subentry_type": each.kind,
                "title": each.name,
                "data": dict(each.answers),
            },
            SimulatedBattery.energy_sources if each.kind == "battery" else (),
        )
        for each in House(Scene(world)).devices
        if each.kind in RELEASED_KINDS
    ]


def live_the_eve(world: World) -> Left:
    """The battery follows its orders. At midnight the car and a loaded dishwasher are waiting."""
    first = world.slots.start
    eve = replace(world, slots=range(first - PER_DAY, first))

    async def job() -> Left:
        async with open_home(eve, released_devices(world), RELEASED_OPTIONS) as home:
            house, battery = House(Scene(eve, home)), SimulatedBattery(INVERTER)
            for slot in eve.slots:
                if slot % 8 == 0 or slot == first - 1:
                    house.battery.level = battery.level
                    house.report()
                    await home.begin(slot)
                battery.obey(home, slot, float(eve.load[slot] - eve.sun[slot]))
            await home.call(
                "wattwhen.request_run",
                entity_id="sensor.dishwasher_run_state",
                earliest_start="00:30:00",
            )
            await home.move_to(eve.time(first - 1).replace(second=10))
            saved = float(home.state("sensor.wattwhen_money_saved"))
            await home.hass.config_entries.async_unload(ENTRY_ID)
            return Left(home.stores(), saved, battery.level)

    return simulate(job)
