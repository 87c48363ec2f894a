"""The start button of each simulated machine."""

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SimulatedEntity
from .simulation import PROGRAMMES, Simulation


async def async_setup_entry(
    _hass: HomeAssistant, entry: ConfigEntry[Simulation], add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the buttons."""
    add(StartButton(entry.runtime_data, machine) for machine in PROGRAMMES)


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
