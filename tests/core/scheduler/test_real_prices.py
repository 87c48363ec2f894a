"""The reference problems, and every day of the real price files."""

import csv
from dataclasses import replace
from datetime import datetime
from itertools import groupby
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from custom_components.wattwhen.core.files import read_problem
from custom_components.wattwhen.core.problem import Robustness
from custom_components.wattwhen.core.scheduler import solve

MARKET = ZoneInfo("Europe/Stockholm")


def days(path):
    """Yield each market day's start and its prices per kWh."""
    with path.open() as file:
        rows = [(datetime.fromisoformat(t), float(p)) for t, p in list(csv.reader(file))[1:]]
    for _, group in groupby(rows, lambda row: row[0].astimezone(MARKET).date()):
        times, prices = zip(*group, strict=True)
        yield times[0], np.array(prices) / 1000


def paper(shared, gamma):
    problem = read_problem(shared / "problems/paper.json")
    return replace(problem, robustness=Robustness(method="budget", gamma=gamma))


def test_the_household_s_cost(shared):
    plan = solve(read_problem(shared / "problems/household.json"))
    assert plan.cost == pytest.approx(8.109, abs=5e-4)
    assert plan.gap <= 1e-4


@pytest.mark.parametrize(
    ("gamma", "optimum"), [(0, 5.4066), (4, 5.4910), (18, 5.5589), ("all", 5.5614)]
)
def test_the_paper_s_day(shared, gamma, optimum):
    plan = solve(paper(shared, gamma))
    assert plan.objective == pytest.approx(optimum, rel=1e-3)
    assert plan.objective * (1 - plan.gap) <= optimum + 5e-5


@pytest.mark.parametrize("gamma", [0, 4, 18, "all"])
def test_every_day_of_june_2013_is_proven_within_a_thousandth(shared, gamma):
    problem, gaps = paper(shared, gamma), []
    for _, hourly in days(shared / "data/grid/prices-SE3-201306-hourly.csv"):
        prices = tuple(hourly.repeat(6).tolist())
        plan = solve(replace(problem, import_price=prices, export_price=prices))
        assert plan.unmet == ()
        gaps.append(plan.gap)
    assert len(gaps) == 30
    assert max(gaps) <= 1e-3


@pytest.mark.parametrize("zone", ["SE3", "DK1", "FI"])
def test_every_day_of_quarter_hour_prices_gets_a_checked_plan(shared, zone):
    household, lengths = read_problem(shared / "problems/household.json"), []
    for start, spot in days(shared / f"data/grid/prices-{zone}-20251001_20260822-15min.csv"):
        problem = replace(
            household,
            start=start,
            import_price=tuple((1.25 * spot + 0.125).tolist()),
            export_price=tuple(spot.tolist()),
            base_load_kw=household.base_load_kw[44 : 44 + len(spot)],
        )
        plan = solve(problem)
        assert (plan.status, plan.unmet, len(plan.appliances)) == ("optimal", (), 3), start
        lengths.append(len(plan.grid_kwh))
    assert sorted(lengths) == [92, *[96] * 324, 100]
