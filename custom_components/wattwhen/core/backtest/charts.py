"""Pictures of the results. Only this module needs the `plot` extra."""

from collections.abc import Sequence
from datetime import tzinfo
from itertools import groupby
from typing import Any

import matplotlib.dates
import numpy as np
from matplotlib.figure import Figure

from ..problem import Problem
from .period import Backtest
from .replay import Strategy
from .sensitivity import Case
from .summary import interval

# Matplotlib's date classes have no type annotations.
dates: Any = matplotlib.dates

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS: dict[Strategy, str] = {
    "nominal": "#E69F00",
    "budget": "#009E73",
    "expected": "#0072B2",
    "punctual": "#555555",
}


def panels(rows: int, columns: int, height: float = 3.6, **options: Any) -> tuple[Figure, Any]:
    """Return a page-wide figure and its axes, in one flat array."""
    figure = Figure(figsize=(10, height), dpi=110, layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **options).ravel()
    for panel in axes:
        style(panel)
    return figure, axes


def style(panel: Any) -> None:
    """Leave the ink to the data."""
    panel.spines[["top", "right"]].set_visible(False)
    panel.grid(alpha=0.25)
    panel.set_axisbelow(True)


def draw_savings(panel: Any, result: Backtest) -> None:
    """Draw each strategy's saving so far."""
    for name, colour in COLOURS.items():
        saved = np.cumsum(result.gains(name))
        panel.plot(result.days, saved, "--" if name == "punctual" else "-", c=colour, label=name)
    _date_axis(panel)


def draw_gains(panel: Any, result: Backtest) -> None:
    """Draw what each strategy gains over `nominal`, with its interval."""
    for name in ("budget", "expected", "punctual"):
        gains = result.gains(name, over="nominal")
        margin = (bounds := interval(gains)) and abs(bounds[1] - bounds[0]) / 2
        panel.bar(name, gains.sum(), yerr=margin, color=COLOURS[name], width=0.6, capsize=4)
    panel.axhline(0, c="black", lw=0.8)
    panel.grid(visible=False, axis="x")


def backtest_chart(result: Backtest) -> Figure:
    """Show what planning saved, and what allowing for strayed starts added."""
    figure, (savings, gains) = panels(1, 2, width_ratios=[2, 1])
    draw_savings(savings, result)
    savings.set(title="Saved so far, against no planning", ylabel=result.currency or "Money")
    savings.legend(frameon=False)
    draw_gains(gains, result)
    gains.set(title="Gain over nominal, with 95 % interval")
    return figure


def sensitivity_chart(
    problem: Problem, cases: Sequence[Case], shown: Sequence[Case], zone: tzinfo
) -> Figure:
    """Show the cost over Γ for each spread and, below it, the schedules of the `shown` cases."""
    figure, (costs, *schedules) = panels(
        1 + len(shown), 1, 3.4 + 2.2 * len(shown), height_ratios=[3, *[2] * len(shown)]
    )
    for spread, same in groupby(cases, lambda case: case.spread_minutes):
        gammas, means = zip(*((str(case.gamma), case.mean_cost) for case in same), strict=True)
        costs.plot(gammas, means, "o-", label=f"±{spread:g} min")
    costs.set(title="Mean cost when starts stray", xlabel="Γ", ylabel="Cost")
    costs.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    for panel, case in zip(schedules, shown, strict=True):
        _draw_schedule(panel, problem, case, zone)
        panel.sharey(schedules[0])
    return figure


def _draw_schedule(panel: Any, problem: Problem, case: Case, zone: tzinfo) -> None:
    slots = problem.slots
    edges, below = [*slots.times(), slots.end], np.zeros(slots.count)
    colours = [*COLOURS.values(), "#CC79A7", "#56B4E9", "#D55E00"]
    drawn = []
    for number, run in enumerate(case.plan.appliances):
        top = below + np.array(run.energy_kwh) / slots.hours
        drawn.append(panel.stairs(top, edges, baseline=below, fill=True, color=colours[number % 7]))
        below = top
    prices = panel.twinx()
    drawn.append(prices.stairs(problem.import_price, edges, baseline=None, color="black"))
    prices.set(ylabel="Price per kWh")
    prices.spines["top"].set_visible(False)
    panel.set(title=f"Γ = {case.gamma}, ±{case.spread_minutes:g} min", ylabel="kW")
    panel.set_xlim(edges[0], edges[-1])
    panel.xaxis.set_major_locator(dates.AutoDateLocator(tz=zone))
    panel.xaxis.set_major_formatter(dates.DateFormatter("%H:%M", tz=zone))
    # Between dollar signs, Matplotlib would read a name as mathematics.
    names = [run.name.replace("$", r"\$") for run in case.plan.appliances]
    panel.legend(
        drawn, [*names, "price"], frameon=False, loc="center left", bbox_to_anchor=(1.1, 0.5)
    )


def _date_axis(panel: Any) -> None:
    locator = dates.AutoDateLocator(minticks=3, maxticks=7)
    panel.xaxis.set_major_locator(locator)
    panel.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, show_offset=False))
