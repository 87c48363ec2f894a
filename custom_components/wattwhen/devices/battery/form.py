"""The home battery's form."""

from typing import Any, ClassVar, override

from homeassistant.core import HomeAssistant

from ...helpers.answers import without_sections
from ...helpers.currencies import about
from ...helpers.selectors import BOOLEAN, PERCENT, TEXT, amount, collapsed, form
from ...helpers.texts import translated
from ...sources import async_battery_hints
from ..form import AnswerError, Answers
from ..rechargeable.form import CAPACITY, EFFICIENCY, LEVEL, POWER, RechargeableFlow
from .settings import BatterySettings

# Per kWh taken out. Age limits a lithium battery's life as much as use does, so this is about
# half of its price spread over its rated cycles.
USUAL_WEAR_EUROS = 0.02


class BatteryFlow(RechargeableFlow):
    """The first one is filled in from the Energy dashboard."""

    typical: ClassVar[Answers] = {"capacity_kwh": 10, "charge_kw": 5, "discharge_kw": 5}

    @classmethod
    @override
    async def async_find(cls, hass: HomeAssistant, added: list[Answers]) -> list[Answers]:
        hints = {} if added else await async_battery_hints(hass)
        name = translated(hass, "common.found_battery")
        return [{"name": name} | hints] if hints else []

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
            "can_store_sun": BOOLEAN,
            "hybrid_inverter_kw": POWER,
            "reserve_percent": PERCENT,
            "max_percent": PERCENT,
            "efficiency_percent": EFFICIENCY,
            "wear_cost": amount(0, 1000, f"{self.currency}/kWh"),
            "max_switches_per_day": amount(0, 96, step=1),
        }

        class Defaults(BatterySettings):
            wear_cost = self._usual_wear

        return form(Defaults, main, *main) | collapsed("advanced", Defaults, advanced)

    @property
    def _usual_wear(self) -> float:
        """A battery that is already there keeps having no wear cost, unless it is given one."""
        return 0.0 if self.own else about(USUAL_WEAR_EUROS, self.currency)

    @override
    async def async_suggestions(self) -> Answers:
        shown = await super().async_suggestions()
        if self.own or any(each.subentry_type == "battery" for each in self.others):
            return shown
        return shown | await async_battery_hints(self.hass)

    @override
    def checked(self, answers: Answers) -> Answers:
        settings = BatterySettings.from_dict(without_sections(answers))
        self.check_level_sensor(settings)
        if not settings.reserve_percent < settings.max_percent:
            raise AnswerError("reserve_too_high")
        return answers | {"advanced": {"wear_cost": self._usual_wear} | answers.get("advanced", {})}
