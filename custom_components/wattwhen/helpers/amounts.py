"""Checks the numbers in a form's answers, as people type them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import probatio
from homeassistant.data_entry_flow import section
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.selector import NumberSelector, ObjectSelector, selector

# The highest usual amount per kWh, in the currencies whose bills are written in cents or öre.
HIGHEST_USUAL = {
    **dict.fromkeys(("EUR", "GBP", "CHF", "USD"), 0.8),
    **dict.fromkeys(("AUD", "CAD", "NZD", "SGD", "BGN"), 1.2),
    **dict.fromkeys(("PLN", "RON"), 2.5),
    **dict.fromkeys(("DKK", "NOK", "SEK"), 3.5),
}
# An amount per kWh or per kW is refused past this multiple of that. Not even cents explain it.
ABSURD = {"kWh": 100, "kW": 300}

# Fields for a small part of a price, and the share of the highest usual amount that they reach.
SMALL = {"export_bonus": 0.3}


class Complaint(NamedTuple):
    """An error's translation key, its field or `base`, and the figure in its text."""

    key: str
    field: str
    detail: str = ""


@dataclass
class AmountCheck:
    """One for each flow. It remembers what it asked, so that submitting again confirms it."""

    _asked: set[Complaint] = field(default_factory=set)

    def complaint(
        self, schema: probatio.Schema, answers: Mapping[str, Any], currency: str | None = None
    ) -> Complaint | None:
        """Return what is wrong or doubtful. Money is known by a unit such as `SEK/kWh`.

        `currency` stands in for the units', where the form was shown before it was known.
        """
        doubts = []
        for name, value, unit in _numbers(schema.schema, answers):
            if not math.isfinite(value):
                return Complaint("not_a_number", name)
            if unit == "%" and 0 < value < 1:
                doubts.append(Complaint("probably_a_share", name, f"{value * 100:g} %"))
            money, _, per = unit.partition("/")
            if per in ABSURD and (usual := HIGHEST_USUAL.get(currency or money)):
                if abs(value) > usual * ABSURD[per]:
                    return Complaint("absurd_amount", name, f"{value:g} {currency or money}/{per}")
                if per == "kWh" and abs(value) > usual * SMALL.get(name, 1):
                    meant = f"{value / 100:g} {currency or money}/kWh"
                    doubts.append(Complaint("probably_cents", name, meant))
        doubt = next((each for each in doubts if each not in self._asked), None)
        if doubt:
            self._asked.add(doubt)
        return doubt


def _numbers(
    fields: Mapping[Any, Any], answers: Mapping[str, Any], shown_on: str | None = None
) -> Iterator[tuple[str, float, str]]:
    """Yield each number with its unit, and the field that can show an error about it."""
    for key, kind in fields.items():
        name = str(key)
        if (value := answers.get(name)) is None:
            continue
        if isinstance(kind, NumberSelector):
            yield shown_on or name, float(value), kind.config.get("unit_of_measurement", "")
        elif isinstance(kind, section):
            yield from _numbers(kind.schema.schema, value, "base")
        elif isinstance(kind, ObjectSelector):
            columns = {
                column: selector(each) if isinstance(each := about["selector"], dict) else each
                for column, about in kind.config.get("fields", {}).items()
            }
            for row in cv.ensure_list(value):
                yield from _numbers(columns, row, shown_on or name)
