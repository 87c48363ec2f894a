"""The form for how the whole home is planned."""

from typing import get_args

import probatio

from ..const import HORIZON_SLOTS
from ..core.problem import Method
from ..helpers.selectors import BOOLEAN, amount, choice, form
from ..planning.settings import PlanningSettings


def planning_schema(currency: str) -> probatio.Schema:
    """Return the options' `planning` form."""
    fields = {
        "method": choice("method", get_args(Method)),
        "protected_slots": amount(0, HORIZON_SLOTS, step=1),
        "appliance_limit_kw": amount(0.1, 1000, "kW"),
        "max_price_per_kg": amount(0, 100_000, f"{currency}/kg"),
        "carbon_price": amount(0, 1000),
        "export_co2_credit": BOOLEAN,
    }

    class Defaults(PlanningSettings):
        max_price_per_kg = PlanningSettings().highest_co2_price(currency)

    return probatio.Schema(form(Defaults, fields))
