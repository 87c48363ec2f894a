"""The car's form."""

from typing import Any, ClassVar, override

from homeassistant.const import WEEKDAYS

from ...helpers.answers import without_sections
from ...helpers.selectors import (
    BOOLEAN,
    KW,
    PERCENT,
    TEXT,
    TIME,
    choice,
    collapsed,
    entity,
    form,
    rows,
)
from ..form import AnswerError, Answers
from ..rechargeable.form import CAPACITY, EFFICIENCY, LEVEL, POWER, WEAR, RechargeableFlow
from .settings import CarSettings


class CarFlow(RechargeableFlow):
    """A name, a capacity and a charging power are enough."""

    typical: ClassVar[Answers] = {"capacity_kwh": 60, "charge_kw": 11}

    @override
    def schema(self) -> dict[Any, Any]:
        main = {
            "name": TEXT,
            "capacity_kwh": CAPACITY,
            "charge_kw": POWER,
            "level_sensor": LEVEL,
            "plugged_sensor": entity("binary_sensor", "sensor", "input_boolean"),
            "target_percent": PERCENT,
            "departure": TIME,
        }
        other = {
            "weekday": choice("weekdays", WEEKDAYS),
            "departure": TIME,
            "target_percent": PERCENT,
        }
        weekdays = {
            "departure_days": choice("weekdays", WEEKDAYS, multiple=True),
            "other_departures": rows("other_departures", other, "weekday"),
        }
        advanced = {
            "charger_phases": choice("charger_phases", ("1", "2", "3")),
            "min_charge_kw": KW,
            "efficiency_percent": EFFICIENCY,
            "power_sensor": entity("sensor", device_class="power"),
            "arrival_percent": PERCENT,
        }
        to_home = {
            "discharge_kw": KW,
            "discharge_from": TIME,
            "discharge_until": TIME,
            "reserve_percent": PERCENT,
            "wear_cost": WEAR,
            "may_export": BOOLEAN,
        }
        return (
            form(CarSettings, main, "name", "capacity_kwh", "charge_kw")
            | collapsed("weekdays", CarSettings, weekdays)
            | collapsed("advanced", CarSettings, advanced)
            | collapsed("to_home", CarSettings, to_home)
        )

    @override
    def checked(self, answers: Answers) -> Answers:
        settings = CarSettings.from_dict(without_sections(answers))
        self.check_level_sensor(settings)
        if settings.lowest_kw > settings.charge_kw:
            raise AnswerError("lowest_above_highest")
        days = [each.weekday for each in settings.other_departures]
        if len(days) != len(set(days)):
            raise AnswerError("weekday_twice")
        return answers
