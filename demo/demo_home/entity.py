"""What the simulated home's entities have in common."""

from homeassistant.helpers.entity import EntityDescription
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .simulation import Simulation


class SimulatedEntity(CoordinatorEntity[Simulation]):
    """An entity whose ID is its description's key."""

    def __init__(self, simulation: Simulation, description: EntityDescription) -> None:
        super().__init__(simulation)
        self.entity_description = description
        self._attr_unique_id = description.key

    @property
    def suggested_object_id(self) -> str:
        return self.entity_description.key
