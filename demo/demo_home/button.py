"""The start button of each simulated machine, and one that moves the clock."""

import sys

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .entity import SimulatedEntity
from .sensor import QUARTER
from .simulation import PROGRAMMES, Simulation

SKIP = ButtonEntityDescription(key="demo_skip", name="Skip a quarter-hour", icon="mdi:fast-forward")


async def async_setup_entry(
    _hass: HomeAssistant, entry: ConfigEntry[Simulation], add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the buttons."""
    add(StartButton(entry.runtime_data, machine) for machine in PROGRAMMES)
    if "time_machine" in sys.modules:
        add([SkipButton(entry.runtime_data, SKIP)])


class StartButton(SimulatedEntity, ButtonEntity):
    """Starts a machine, whatever the plan says."""

    def __init__(self, simulation: Simulation, machine: str) -> None:
        description = ButtonEntityDescription(
            key=f"demo_{machine.lower()}_start",
            name=f"Start the {machine.lower()}",
            icon="mdi:play",
        )
        super().__init__(simulation, description)
        self._machine = machine

    async def async_press(self) -> None:
        self.coordinator.start(self._machine)


class SkipButton(SimulatedEntity, ButtonEntity):
    """Moves the clock on. It exists only with `--clock`, for which time-machine is loaded."""

    async def async_press(self) -> None:
        sys.modules["time_machine"].travel(dt_util.utcnow().timestamp() + QUARTER.seconds).start()
