"""The settings that apply to the whole plan."""

from dataclasses import dataclass
from typing import Literal

from ..core.problem import Method, Robustness
from ..helpers.answers import FromForm


@dataclass(frozen=True, kw_only=True)
class PlanningSettings(FromForm):
    """How the whole home is planned."""

    method: Method = "expected"
    protected_slots: int | None = None
    carbon_price: float = 0.0
    export_co2_credit: bool = False
    appliance_limit_kw: float | None = None

    @property
    def robustness(self) -> Robustness:
        gamma: int | Literal["auto"] = (
            "auto" if self.protected_slots is None else self.protected_slots
        )
        return Robustness(method=self.method, gamma=gamma)
