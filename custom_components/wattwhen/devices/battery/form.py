"""The home battery's form."""

from typing import Any, ClassVar, override

from ...const import BATTERY, CAR
from ...core.scheduler.validation import MAX_BATTERIES
from ...helpers.readings import is_level_unit, unit_of
from ...helpers.selectors import BOOLEAN, PERCENT, TEXT, amount, collapsed, entity, form
from ...sources import async_battery_hints
from ..form import AnswerError, Answers, DeviceFlow
from ..settings import BatterySettings, without_sections

CAPACITY = amount(0.1, 1000, "kWh")
POWER = amount(0.1, 1000, "kW")
EFFICIENCY = amount(50, 100, "%")
LEVEL = entity("sensor", "number", "input_number")
WEAR = amount(0, 1000)


class StorageFlow(DeviceFlow):
    """What the forms of a battery and a car share."""

    counted = (BATTERY, CAR)
    most = MAX_BATTERIES

    def check_level_sensor(self, settings: BatterySettings) -> None:
        unit = unit_of(self.hass.states.get(settings.level_sensor or ""))
        if not is_level_unit(unit):
            raise AnswerError("not_a_level", "level_sensor", str(unit))


class BatteryFlow(StorageFlow):
    """The first one is filled in from the Energy dashboard."""

    typical: ClassVar[Answers] = {"capacity_kwh": 10, "charge_kw": 5, "discharge_kw": 5}

    @override
    def schema(self) -> dict[Any, Any]:
        main = {
            "name": TEXT,
            "level_sensor": LEVEL,
            "capacity_kwh": CAPACITY,
            "charge_kw": POWER,
            "discharge_kw": POWER,
        }
        advanced = {
            "may_charge_from_grid": BOOLEAN,
            "may_export": BOOLEAN,
            "reserve_percent": PERCENT,
            "max_percent": PERCENT,
            "efficiency_percent": EFFICIENCY,
            "wear_cost": WEAR,
            "max_switches_per_day": amount(0, 96, step=1),
        }
        return form(BatterySettings, main, *main) | collapsed("advanced", BatterySettings, advanced)

    @override
    async def async_suggestions(self) -> Answers:
        shown = await super().async_suggestions()
        if self.own or any(each.subentry_type == BATTERY for each in self.others):
            return shown
        return shown | await async_battery_hints(self.hass)

    @override
    def checked(self, answers: Answers) -> Answers:
        settings = BatterySettings.from_dict(without_sections(answers))
        self.check_level_sensor(settings)
        if not settings.reserve_percent < settings.max_percent:
            raise AnswerError("reserve_too_high")
        return answers
