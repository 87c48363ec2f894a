"""What can be seen of how a household has set its price integration up."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant, State

from ..units import KWH_IN, PriceUnit


@dataclass(frozen=True, kw_only=True)
class Setup:
    """A price entity, and the settings of the integration behind it."""

    hass: HomeAssistant
    state: State
    unit: PriceUnit
    unique_id: str
    entry_id: str | None
    config: Mapping[str, Any]

    @property
    def attributes(self) -> Mapping[str, Any]:
        return self.state.attributes

    @property
    def kwh_per_unit(self) -> float:
        """1 for a sensor in prices per kWh, and 1000 for one per MWh."""
        energy = str(self.attributes.get(ATTR_UNIT_OF_MEASUREMENT)).rpartition("/")[2]
        return KWH_IN.get(energy.strip().lower(), 1.0)
