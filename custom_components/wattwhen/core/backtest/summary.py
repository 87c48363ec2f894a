"""A back-test's totals, with 95 % confidence intervals."""

from typing import Any

import numpy as np

from ..tables.series import Floats
from .period import Backtest
from .replay import Strategy

_FEWEST_BATCHES = 4


def interval(by_day: Floats) -> list[float] | None:
    """Return the interval of a sum, or None with too few days.

    Weather makes neighbouring days alike, so the samples are whole weeks where there are enough.
    """
    if by_day.size < _FEWEST_BATCHES:
        return None
    count = max(by_day.size // 7, _FEWEST_BATCHES)
    means = [batch.mean() for batch in np.array_split(by_day, count)]
    # Student's t to within 0.5 %, from three degrees of freedom up.
    t = 1.96 + 2.37 / (count - 1) + 3.9 / (count - 1) ** 2
    margin = t * by_day.size * np.std(means, ddof=1) / np.sqrt(count)
    return [_rounded(by_day.sum() - margin), _rounded(by_day.sum() + margin)]


def summarise(result: Backtest) -> dict[str, Any]:
    """Return what `wattwhen backtest --json` prints."""
    return {
        "first_day": result.days[0].isoformat(),
        "last_day": result.days[-1].isoformat(),
        "days": len(result.days),
        "skipped_days": result.skipped_days,
        "currency": result.currency,
        "strategies": {strategy: _totals(result, strategy) for strategy in result.outcomes},
    }


def _totals(result: Backtest, strategy: Strategy) -> dict[str, Any]:
    cost, co2_kg = result.costs(strategy), result.co2_kg(strategy)
    by_day = {
        "cost": cost,
        "saving": result.gains(strategy),
        "gain_over_nominal": result.gains(strategy, over="nominal"),
        "co2_kg": co2_kg,
        "co2_saving_kg": result.co2_kg("unplanned") - co2_kg,
    }
    totals: dict[str, Any] = {}
    for name, values in by_day.items():
        known = result.has_co2 or not name.startswith("co2")
        totals[name] = _rounded(values.sum()) if known else None
        totals[f"{name}_interval"] = interval(values) if known else None
    return totals | {"unmet_days": result.outcomes[strategy].unmet_days}


def _rounded(value: float) -> float:
    # Adding zero turns -0.0 into 0.0.
    return round(float(value), 4) + 0.0
