"""The form for daily hours."""

import math
from datetime import date, datetime
from typing import Any, override

from ...core.devices.daily_load import MAX_DAILY_LOADS
from ...helpers.answers import without_sections
from ...helpers.clock import DAY, HOUR, DailyHours
from ...helpers.selectors import BOOLEAN, TEXT, TIME, amount, collapsed, entity, form
from ..form import AnswerError, Answers
from ..switched.form import KW, MINUTES, POWER_SENSOR, SwitchedFlow
from .settings import DailySettings


class DailyHoursFlow(SwitchedFlow):
    """Refuses hours that no day could hold."""

    counted = ("daily_hours",)
    most = MAX_DAILY_LOADS
    typical = {"hours_per_day": 6}  # noqa: RUF012

    @override
    def schema(self) -> dict[Any, Any]:
        main = {
            "name": TEXT,
            "switch": entity("switch", "water_heater", "input_boolean"),
            "hours_per_day": amount(0.25, 24, "h", step=0.25),
            "kw": KW,
            "power_sensor": POWER_SENSOR,
            "stays_on": BOOLEAN,
        }
        schedule = {
            "allowed_from": TIME,
            "allowed_until": TIME,
            "longest_pause_hours": amount(1, 36, "h", step=0.25),
            "shortest_run_minutes": MINUTES,
            "shortest_pause_minutes": MINUTES,
        }
        first = form(DailySettings, main, "name", "switch", "hours_per_day")
        return first | collapsed("schedule", DailySettings, schedule)

    @override
    def checked(self, answers: Answers) -> Answers:
        settings = DailySettings.from_dict(without_sections(answers))
        self.check_power_sensor(settings)
        allowed = _length(settings.allowed)
        if settings.hours_per_day > allowed:
            raise AnswerError("too_few_allowed", "hours_per_day", f"{round(allowed, 2):g}")
        # The day's hours make only so many runs, and the rest of the day lies between them.
        runs = 60 * settings.hours_per_day // max(settings.run_minutes, 15)
        between = (24 - settings.hours_per_day) / max(runs, 1)
        least = math.ceil(4 * max(24 - allowed, between, settings.shortest_pause_minutes / 60)) / 4
        if (settings.longest_pause_hours or math.inf) < least:
            raise AnswerError("pause_too_short", detail=f"{least:g}")
        return (
            answers | {"stays_on": True} if settings.switch.startswith("water_heater.") else answers
        )


def _length(hours: DailyHours) -> float:
    opens, closes = (datetime.combine(date.min, each) for each in (hours.opens, hours.closes))
    return (closes - opens) % DAY / HOUR or 24
