"""The home's settings while a flow edits them."""

from collections.abc import Mapping
from copy import deepcopy
from datetime import date, timedelta
from typing import Any

from homeassistant.util import dt as dt_util

from ..sources.settings import CHANGES, HomeSettings, answers_on, change_dates

type Answers = dict[str, Any]
# Answers that were taken out of a draft. Each entry has the `form`, its `answers`, and the `day`
# of the change that they were in, or None.
type Forgotten = list[dict[str, Any]]

# The field in which a form asks from when its answers apply.
VALID_FROM = "valid_from"
# These say where Wattwhen reads things, not what the bill is, and so have no date.
OF_PRICE_SENSOR = ("price_includes", "price_markup")
OF_EXPORT_SENSOR = ("export_earns", "export_markup")
UNDATED = (*OF_PRICE_SENSOR, "export_sensor", *OF_EXPORT_SENSOR, "import_meter", "peak_margin_kw")


class Draft:
    """A copy of the config entry's data and options. Each form's answers are under its name."""

    def __init__(self, data: Mapping[str, Any], options: Mapping[str, Any]) -> None:
        self.data = dict(data)
        self.options = deepcopy(dict(options))
        # The day from which the latest answers apply, unless that is at once.
        self.changes_on: date | None = None

    @property
    def settings(self) -> HomeSettings:
        return HomeSettings.read(self.data, self.options, dt_util.now().date())

    @property
    def coming_changes(self) -> list[tuple[date, str, Answers]]:
        """Each change that is still to come: its day, its form, and the answers that change."""
        return [
            (day, form, answers)
            for day in change_dates(self.options)
            if day > dt_util.now().date()
            for form, answers in self.options[CHANGES][day.isoformat()].items()
        ]

    def answers(self, form: str) -> Answers:
        """Return the answers that apply today."""
        return answers_on(self.options, form, dt_util.now().date())

    def keep(self, form: str, answers: Answers) -> None:
        """Replace a form's answers, now or from the day that they name."""
        day, answers = coming_day(answers), {k: v for k, v in answers.items() if k != VALID_FROM}
        if day is None:
            for begun in change_dates(self.options):
                if begun <= dt_util.now().date():
                    self.cancel(begun, form)
            self.options[form] = answers
            return
        self.changes_on = day
        dated = {k: v for k, v in self.options.get(form, {}).items() if k not in UNDATED}
        self.options[form] = dated | {name: answers[name] for name in UNDATED if name in answers}
        before = answers_on(self.options, form, day - timedelta(days=1))
        # Only what differs is kept, so that a later correction of the rest also holds then.
        changed = {
            name: answers.get(name)
            for name in {**before, **answers}
            if _said(answers.get(name)) != _said(before.get(name))
        }
        self.cancel(day, form)
        if changed:
            self.options.setdefault(CHANGES, {}).setdefault(day.isoformat(), {})[form] = changed

    def cancel(self, day: date, form: str) -> None:
        """Take back one form's change."""
        changes = self.options.get(CHANGES, {})
        changes.get(day.isoformat(), {}).pop(form, None)
        if not changes.get(day.isoformat(), True):
            del changes[day.isoformat()]
        if not changes:
            self.options.pop(CHANGES, None)

    def forget(self, form: str, *names: str) -> Forgotten:
        """Empty some fields, also in every change. Return what `recall` puts back."""
        forgotten: Forgotten = []
        for day, forms in [(None, self.options), *self.options.get(CHANGES, {}).items()]:
            answers = forms.get(form, {})
            if taken := {name: answers.pop(name) for name in names if name in answers}:
                forgotten.append({"day": day, "form": form, "answers": taken})
            if day and not answers:
                self.cancel(date.fromisoformat(day), form)
        return forgotten

    def recall(self, forgotten: Forgotten) -> None:
        for each in forgotten:
            forms = self.options
            if each["day"]:
                forms = forms.setdefault(CHANGES, {}).setdefault(each["day"], {})
            forms.setdefault(each["form"], {}).update(each["answers"])


def coming_day(answers: Answers) -> date | None:
    """Return the day from which a form's answers apply, unless that is at once."""
    day = dt_util.parse_date(str(answers.get(VALID_FROM)))
    return day if day and day > dt_util.now().date() else None


def _said(answer: Any) -> Any:
    """A switch that is off and a list with no rows say the same as an empty field."""
    return None if answer is False or answer == [] else answer
