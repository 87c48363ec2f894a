"""Section IV of the paper, and each of its claims beside what we measure."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ..tables import heading, row
from . import fleet, one_day
from .fleet import METHODS, PER_DAY, WEIGHTS, Fleet
from .one_day import GAMMAS, SPREADS, OneDay

# What the paper says, what we measure, and whether each part of the claim holds.
Claim = tuple[str, str, list[bool]]


def report(shared: Path) -> dict[str, Figure]:
    """Print the study's tables."""
    day, june = one_day.simulate(shared), fleet.simulate(shared)
    figures = {"sensitivity": one_day.describe(day), "fleet": fleet.describe(june)}
    heading("The paper says", "We measure", "Agrees")
    for said, measured, parts in (*_of_one_day(day), *_of_robustness(june), *_of_savings(june)):
        row(said, measured, "Yes" if all(parts) else "Partly" if any(parts) else "No")
    return figures


def _of_one_day(day: OneDay) -> Iterator[Claim]:
    changes = {s: day.cases[s, 18].mean_cost / day.cases[s, 0].mean_cost - 1 for s in SPREADS}
    yield (
        "On 14 June, robust plans cost less than the nominal one when starts stray",
        "Γ = 18 changes the mean cost by "
        + ", ".join(f"{100 * change:+.2f} % at ±{s} min" for s, change in changes.items()),
        [change < 0 for change in changes.values()],
    )
    widest = {gamma: day.cases[SPREADS[-1], gamma] for gamma in GAMMAS}
    beyond = 1 - min(widest[g].mean_cost for g in GAMMAS if g > 18) / widest[18].mean_cost
    zero = next(gamma for gamma in GAMMAS[1:] if widest[gamma].plan.z < 1e-9)
    yield (
        "z is zero at Γ = 18, and a higher Γ gains nothing",
        (
            f"Of the Γ tried, z is first zero at {zero}, and the automatic Γ is "
            f"{day.automatic_gamma}. Going beyond 18 gains {100 * beyond:.2f} %"
        ),
        [zero <= 18, beyond < 0.001],
    )
    before, after = (day.starts(gamma)["dryer"] for gamma in (0, 18))
    yield (
        "Γ = 18 moves the dryer from the evening to the morning, away from the 22:00 peak",
        f"It moves from {before} to {after}",
        [after < "18:00" <= before, after < "12:00"],
    )


def _of_robustness(june: Fleet) -> Iterator[Claim]:
    def gain(weight: float, better: str, worse: str) -> tuple[float, float]:
        one, other = (june.saving(june.automated[weight, name]) for name in (better, worse))
        return one[0] - other[0], one[1] - other[1]

    euros, kg = gain(0, "Robust", "Non-robust")[0], gain(1, "Robust", "Non-robust")[1]
    yield (
        "Over June, the robust plans save more money and CO₂ than the non-robust",
        f"{euros:+.0f} EUR at λ = 0, and {kg:+.0f} kg at λ = 1",
        [euros > 0, kg > 0],
    )
    euros, kg = (min(gain(weight, "Bound", name)[weight] for name in METHODS) for weight in (0, 1))
    yield (
        "Punctual households save the most",
        f"{euros:+.0f} EUR over the best straying fleet at λ = 0, and {kg:+.0f} kg at λ = 1",
        [euros > 0, kg > 0],
    )
    saved = (june.automated[0, "Non-robust"] - june.automated[0, "Robust"]) * june.price
    by_swing = june.price.reshape(-1, PER_DAY).std(axis=1).argsort()
    calm, swinging = saved.reshape(-1, PER_DAY).sum(axis=1)[by_swing].reshape(2, -1).sum(axis=1)
    yield (
        "Robustness matters more when prices swing more",
        f"It gains {swinging:+.0f} EUR on the 15 days that swing most, {calm:+.0f} on the rest",
        [swinging > calm],
    )
    ratio = np.median(np.divide(june.solve_seconds["Robust"], june.solve_seconds["Non-robust"]))
    yield (
        "The robust problem takes about as long to solve as the nominal one",
        f"{ratio:.1f} times as long (median)",
        [ratio < 2],
    )


def _of_savings(june: Fleet) -> Iterator[Claim]:
    with_battery = {
        weight: june.saving(june.automated[weight, "Robust"] + june.batteries[weight])
        for weight in WEIGHTS
    }
    euros, kg = np.array(list(with_battery.values())).T
    yield (
        "Cost and CO₂ trade off as λ goes from 0 to 1",
        (
            f"With a battery, the savings go from {euros[0]:.0f} to {euros[-1]:.0f} EUR, "
            f"and from {kg[0]:.0f} to {kg[-1]:.0f} kg"
        ),
        [all(np.diff(euros) < 0), all(np.diff(kg) > 0)],
    )
    yield (
        "Caring only for price raises CO₂, and caring only for CO₂ raises the bill",
        f"λ = 0 saves {kg[0]:.0f} kg, and λ = 1 saves {euros[-1]:.0f} EUR",
        [kg[0] < 0, euros[-1] < 0],
    )
    both = [weight for weight, saving in with_battery.items() if min(saving) > 0]
    yield (
        "λ = 0.25 and 0.5 save both",
        f"Both are saved at λ = {', '.join(map(str, both)) or 'none'}",
        [0.25 in both, 0.5 in both],
    )
    euros, kg = (june.saving(june.reference + june.batteries[weight])[weight] for weight in (0, 1))
    yield (
        "A battery saves further money and CO₂",
        f"{euros:+.0f} EUR at λ = 0, and {kg:+.0f} kg at λ = 1",
        [euros > 0, kg > 0],
    )
