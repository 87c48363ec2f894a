"""What the forms of a battery and a car share."""

from ...core.limits import MAX_BATTERIES
from ...helpers.readings import is_level_unit, unit_of
from ...helpers.selectors import amount
from ..form import AnswerError, DeviceFlow
from .settings import RechargeableSettings

CAPACITY = amount(0.1, 1000, "kWh")
POWER = amount(0.1, 1000, "kW")
EFFICIENCY = amount(50, 100, "%")
LEVEL = {
    "entity": {
        "filter": [
            {"domain": "sensor", "device_class": ["battery", "energy_storage"]},
            {"domain": ["sensor", "number"], "unit_of_measurement": ["%", "kWh", "Wh"]},
            {"domain": "input_number"},
        ]
    }
}
WEAR = amount(0, 1000)


class RechargeableFlow(DeviceFlow):
    """Batteries and cars count towards the same limit of the planner."""

    counted = ("battery", "car")
    most = MAX_BATTERIES
    is_large_load = True

    def check_level_sensor(self, settings: RechargeableSettings) -> None:
        unit = unit_of(self.hass.states.get(settings.level_sensor or ""))
        if not is_level_unit(unit):
            raise AnswerError("not_a_level", "level_sensor", str(unit))
