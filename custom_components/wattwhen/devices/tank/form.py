"""The form of a water tank."""

from typing import Any, override

from homeassistant.const import WEEKDAYS
from homeassistant.core import HomeAssistant
from homeassistant.util.unit_conversion import TemperatureConverter

from ...core.devices.tank import MAX_TANKS
from ...helpers.answers import without_sections
from ...helpers.readings import unit_of
from ...helpers.selectors import TEXT, TIME, amount, choice, collapsed, entity, form
from ..form import AnswerError, Answers
from ..switched.form import POWER_SENSOR, SwitchedFlow
from .settings import TankSettings


class TankFlow(SwitchedFlow):
    """Asks for nothing that can be learned."""

    counted = ("tank",)
    most = MAX_TANKS
    typical = {"litres": 200}  # noqa: RUF012
    is_large_load = True

    @classmethod
    @override
    async def async_find(cls, hass: HomeAssistant, added: list[Answers]) -> list[Answers]:
        taken = {each["switch"] for each in added}
        heaters = hass.states.async_all("water_heater")
        return [
            {"name": e.name, "switch": e.entity_id} for e in heaters if e.entity_id not in taken
        ]

    @override
    def schema(self) -> dict[Any, Any]:
        main = {
            "name": TEXT,
            "switch": entity("switch", "water_heater", "input_boolean"),
            "litres": amount(20, 3000, "L"),
            "temperature_sensor": entity("sensor", device_class="temperature"),
            "power_sensor": POWER_SENSOR,
        }
        advanced = {
            "kw": amount(0.3, 30, "kW"),
            "days_to_watch": amount(0, 28, step=1),
            "disinfection_days": choice("weekdays", WEEKDAYS, multiple=True),
            "disinfection_from": TIME,
            "disinfection_until": TIME,
        }
        return form(TankSettings, main, "name", "switch", "litres") | collapsed(
            "advanced", TankSettings, advanced
        )

    @override
    def checked(self, answers: Answers) -> Answers:
        settings = TankSettings.from_dict(without_sections(answers))
        state = self.hass.states.get(settings.thermometer)
        if settings.temperature_sensor is None:
            is_known = state and state.state != "unavailable"
            lacks_one = is_known and state and state.attributes.get("current_temperature") is None
            if lacks_one or not settings.switch.startswith("water_heater."):
                raise AnswerError("temperature_needed", "temperature_sensor")
        elif (unit := unit_of(state)) not in (None, *TemperatureConverter.VALID_UNITS):
            raise AnswerError("not_a_temperature", "temperature_sensor", str(unit))
        self.check_power_sensor(settings)
        return answers
