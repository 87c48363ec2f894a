"""The car's form."""

from collections.abc import Mapping
from typing import Any, ClassVar, override

from homeassistant.config_entries import SubentryFlowResult
from homeassistant.const import WEEKDAYS
from homeassistant.core import HomeAssistant

from ...helpers.answers import without_sections
from ...helpers.discovery import sensors_in
from ...helpers.selectors import (
    BOOLEAN,
    KW,
    PERCENT,
    TEXT,
    TIME,
    amount,
    choice,
    collapsed,
    entity,
    form,
    rows,
)
from ..form import AnswerError, Answers
from ..rechargeable.form import CAPACITY, EFFICIENCY, LEVEL, POWER, WEAR, RechargeableFlow
from .plug_question import PlugQuestion
from .settings import LOWEST_LIMIT_PERCENT, CarSettings

# Integrations whose only batteries are those of cars. Tesla's also have home batteries.
CAR_PLATFORMS = (
    "audiconnect",
    "bmw_connected_drive",
    "fordpass",
    "kia_uvo",
    "mbapi2020",
    "myskoda",
    "nissan_leaf",
    "polestar_api",
    "renault",
    "smartcar",
    "subaru",
    "volkswagencarnet",
    "volvo",
)


class CarFlow(RechargeableFlow):
    """A name, a capacity and a charging power are enough."""

    typical: ClassVar[Answers] = {"capacity_kwh": 60, "charge_kw": 11, "minimum_percent": 20}
    # The question about the plug that is on show, and the answers that wait for it.
    _question: PlugQuestion | None = None
    _waiting: tuple[str, Answers]

    @override
    async def async_step_reconfigure(self, user_input: Answers | None = None) -> SubentryFlowResult:
        if user_input is None and self.own:
            self._question = PlugQuestion.about(self.hass, _settings_in(self.own.data))
        return await super().async_step_reconfigure(user_input)

    @override
    async def async_suggestions(self) -> Answers:
        shown = await super().async_suggestions()
        return shown | {"plug": self._question.suggested} if self._question else shown

    @override
    def placeholders(self) -> dict[str, str]:
        return self._question.placeholders if self._question else {}

    @classmethod
    @override
    async def async_find(cls, hass: HomeAssistant, added: list[Answers]) -> list[Answers]:
        used = {each.get("level_sensor") for each in added}
        levels = [
            each
            for each in sensors_in(hass)
            if each.device_class == "battery" and each.platform in CAR_PLATFORMS
        ]
        planned = {each.device for each in levels if each.entity_id in used}
        cars: dict[str, Answers] = {}
        # The shortest name is the main battery's, beside a starter battery's or a route's.
        for each in sorted(levels, key=lambda each: len(each.entity_id)):
            answers = {"name": each.device_name or each.name, "level_sensor": each.entity_id}
            cars.setdefault(each.device, answers)
        return [each for device, each in cars.items() if device not in planned]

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
            "back_at": TIME,
            "minimum_percent": PERCENT,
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
            "energy_sensor": entity("sensor", device_class="energy"),
            "arrival_percent": PERCENT,
            "limit_percent": amount(LOWEST_LIMIT_PERCENT, 100, "%"),
            "limit_sensor": LEVEL,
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
            | (self._question.as_section() if self._question else {})
            | collapsed("weekdays", CarSettings, weekdays)
            | collapsed("advanced", CarSettings, advanced)
            | collapsed("to_home", CarSettings, to_home)
        )

    @override
    def checked(self, answers: Answers) -> Answers:
        settings = _settings_in(answers)
        self.check_level_sensor(settings)
        if settings.lowest_kw > settings.charge_kw:
            raise AnswerError("lowest_above_highest")
        days = [each.weekday for each in settings.other_departures]
        if len(days) != len(set(days)):
            raise AnswerError("weekday_twice")
        return self._with_plug_corrections(answers)

    @override
    async def async_finish(self, name: str, data: Answers) -> SubentryFlowResult:
        """Ask about a newly chosen plugged-in sensor, if it has words whose meaning is unknown."""
        question = PlugQuestion.about(self.hass, _settings_in(data))
        if question is None or question.is_clear or self._keeps_its_plug(data):
            return await super().async_finish(name, data)
        self._question, self._waiting = question, (name, data)
        return self.async_show_form(
            step_id="plug",
            data_schema=self.add_suggested_values_to_schema(question.schema, question.suggested),
            description_placeholders=question.placeholders,
        )

    async def async_step_plug(self, user_input: Answers) -> SubentryFlowResult:
        name, data = self._waiting
        assert self._question
        return await super().async_finish(
            name, data | {"plug": self._question.answered(user_input)}
        )

    def _keeps_its_plug(self, answers: Answers) -> bool:
        return bool(
            self.own and self.own.data.get("plugged_sensor") == answers.get("plugged_sensor")
        )

    def _with_plug_corrections(self, answers: Answers) -> Answers:
        """Corrections belong to one sensor, and go when another is chosen."""
        kept = {key: value for key, value in answers.items() if key != "plug"}
        if not self.own or not self._keeps_its_plug(answers):
            return kept
        corrections = self.own.data.get("plug")
        if self._question and "plug" in answers:
            corrections = self._question.answered(answers["plug"])
        return kept | {"plug": corrections} if corrections else kept


def _settings_in(answers: Mapping[str, Any]) -> CarSettings:
    return CarSettings.from_dict(without_sections(answers))
