"""Counts what a tank saves against its thermostat, which makes up for each draw at once."""

from collections.abc import Sequence

from ...const import SLOT
from ...core.learning.hot_water.tracker import Step
from ..savings import Use


def uses_of(cycle: Sequence[Step], heater_kw: float) -> tuple[Use, Use]:
    """Return what a cycle took, and the same energy as the thermostat would have taken it.

    That a planned tank is cooler, and so loses less, is not counted.
    """
    start = cycle[0].start
    # Where nobody watched, the tank was left to its thermostat, and so saved nothing.
    heat = [0.0] * ((cycle[-1].start - start) // SLOT + 1)
    needs = heat.copy()
    for step in cycle:
        k = (step.start - start) // SLOT
        heat[k], needs[k] = step.heat_kwh, step.draw_kwh + step.loss_kwh
    share, most = sum(heat) / (sum(needs) or 1.0), heater_kw * cycle[0].hours
    at_once: list[float] = []
    owed = 0.0
    for kwh in needs:
        owed += share * kwh
        at_once.append(min(owed, most))
        owed -= at_once[-1]
    at_once[-1] += owed
    baseline = tuple(round(kwh, 5) for kwh in at_once)
    return Use(start=start, kwh=tuple(heat)), Use(start=start, kwh=baseline)
