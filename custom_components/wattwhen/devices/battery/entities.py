"""A home battery's sensors, and the home's order to stop exporting."""

from dataclasses import replace

from homeassistant.util.dt import utcnow

from ...core.orders import ALL_MODES
from ..entities import BinarySensor
from ..rechargeable.entities import MODE_SENSOR, ORDER_SENSORS
from .group import Batteries

# Automations that were written for four modes are never offered a fifth unasked.
ENTITIES = (
    replace(MODE_SENSOR, exists=lambda battery: "store_sun" not in battery.settings.modes),
    replace(
        MODE_SENSOR,
        options=list(ALL_MODES),
        exists=lambda battery: "store_sun" in battery.settings.modes,
    ),
    *(each for each in ORDER_SENSORS if each is not MODE_SENSOR),
)

STOP_EXPORTING: BinarySensor[Batteries] = BinarySensor(
    key="stop_exporting",
    exists=lambda group: group.can_stop_exports,
    is_on=lambda group: group.exports_stopped_until(utcnow()) is not None,
    attributes=lambda group: {"valid_until": group.exports_stopped_until(utcnow())},
)
