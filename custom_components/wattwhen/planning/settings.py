"""The settings that apply to the whole plan."""

from dataclasses import dataclass
from typing import Literal

from ..core.problem import Method, Robustness
from ..helpers.answers import FromForm
from ..helpers.currencies import about

# About what it costs to take a kg of CO₂ back out of the air.
USUAL_MAX_EUROS_PER_KG = 1.0


@dataclass(frozen=True, kw_only=True)
class PlanningSettings(FromForm):
    """How the whole home is planned."""

    method: Method = "expected"
    protected_slots: int | None = None
    carbon_price: float = 0.0
    # None is the usual figure, in whichever currency the home has.
    max_price_per_kg: float | None = None
    export_co2_credit: bool = False
    appliance_limit_kw: float | None = None

    def highest_co2_price(self, currency: str) -> float:
        """Return the most that the slider pays for a kg less CO₂."""
        entered = self.max_price_per_kg
        return about(USUAL_MAX_EUROS_PER_KG, currency) if entered is None else entered

    @property
    def robustness(self) -> Robustness:
        gamma: int | Literal["auto"] = (
            "auto" if self.protected_slots is None else self.protected_slots
        )
        return Robustness(method=self.method, gamma=gamma)
