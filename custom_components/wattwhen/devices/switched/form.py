"""What the forms of on/off devices share."""

from homeassistant.util.unit_conversion import PowerConverter

from ...helpers.readings import unit_of
from ...helpers.selectors import amount, entity
from ..form import AnswerError, DeviceFlow
from .settings import SwitchedSettings

POWER_SENSOR = entity("sensor", device_class="power")
KW = amount(0.01, 30, "kW")
MINUTES = amount(0, 360, "min", step=15)


class SwitchedFlow(DeviceFlow):
    """Its switch is its connection, so only the Control is asked for after it."""

    connected_by = "switch"

    def check_power_sensor(self, settings: SwitchedSettings) -> None:
        unit = unit_of(self.hass.states.get(settings.power_sensor or ""))
        if unit not in (None, *PowerConverter.VALID_UNITS):
            raise AnswerError("not_a_power_sensor", "power_sensor", str(unit))
