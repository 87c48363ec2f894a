"""How much may be imported without raising a plan's peak charge."""

import numpy as np

from ...problem import Problem
from ..equations.peak import periods_of
from ..inputs.arrays import Floats


def free_import(problem: Problem, imported: Floats) -> tuple[Floats, Floats]:
    """Return the kWh that each slot may import at no further charge, and the price of one more."""
    free, price = np.full(len(imported), np.inf), np.zeros(len(imported))
    for charge in problem.peak_charges:
        periods = periods_of(problem, charge)
        excess = [float(each.excess_kw(imported)) for each in periods]
        for period, own in zip(periods, excess, strict=True):
            peak = max(
                0, *(kw for o, kw in zip(periods, excess, strict=True) if o.month == period.month)
            )
            room = (peak - own) / sum(period.kw_per_kwh.values())
            for k, kw in period.kw_per_kwh.items():
                free[k] = min(free[k], imported[k] + room)
                price[k] += (charge.price_per_kw or 0.0) * kw
    return free, price
