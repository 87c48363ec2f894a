"""What a kWh adds to the objective in each slot: equations 18 and 19."""

from dataclasses import dataclass

import numpy as np

from ...problem import Problem
from .arrays import Flags, Floats

# A cost this small breaks ties between plans: towards an early start, a battery at rest and sun
# that is not thrown away. The reported gap allows for it.
TIE_BREAK = 2e-8


@dataclass(frozen=True)
class Weights:
    """The objective per kWh imported, per kWh exported and per unit of other money."""

    imported: Floats
    exported: Floats
    money: float

    @property
    def usual(self) -> float:
        """What a kWh weighs on average. Small sums are measured by it, in any currency."""
        return float(np.abs(self.imported).mean())

    @property
    def waste_pays(self) -> Flags:
        """The slots where it would pay to waste energy, or to buy and sell at once."""
        return self.imported < np.maximum(self.exported, 0)


def weigh(problem: Problem) -> Weights:
    """Blend price and CO₂, each as a share of its largest size. Without CO₂, price decides.

    C[k] = (1 − λ) · price[k] / max|price| + λ · co2[k] / max|co2|   (18, 19; per kWh)

    That pays λ / (1 − λ) · max|price| / max|co2| for a gram. A highest price lowers λ until
    that is at most λ times this price, so the whole range of λ keeps a meaning.
    """
    co2 = np.array(problem.per_slot(0.0 if problem.co2 is None else problem.co2), dtype=float)
    share = 0.0 if problem.co2 is None else problem.co2_weight
    price = np.array(problem.import_price) + problem.carbon_price * co2 / 1000
    money = 1 / _largest(price)
    if problem.max_price_per_kg is not None:
        odds = share * problem.max_price_per_kg / 1000 * money * _largest(co2)
        share = min(share, odds / (1 + odds))
    climate = share * co2 / _largest(co2)
    sale = (1 - share) * money * np.array(problem.per_slot(problem.export_price))
    return Weights(
        imported=(1 - share) * money * price + climate,
        exported=sale + climate if problem.export_co2_credit else sale,
        # Under a cap all money weighs alike, or wear and peaks would shift what a kg may cost.
        money=money if problem.max_price_per_kg is None else (1 - share) * money,
    )


def _largest(values: Floats) -> float:
    largest = float(np.abs(values).max())
    # A change of unit can leave a rounding error in a series of zeros, which must not be scaled up.
    return largest if largest > 1e-9 else 1.0
