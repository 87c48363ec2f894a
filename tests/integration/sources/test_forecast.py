"""Estimates past the end of a series."""

import random
from datetime import date, timedelta
from statistics import fmean

import pytest

from benchmarks.forecasts.trials import mean_error, read, trials
from custom_components.wattwhen.sources.forecast import PRICES, Forecast
from custom_components.wattwhen.sources.quarters import quarters_on, start_of
from tests.nordpool import CET, usual_price


def days(last, count):
    return [q for back in range(count) for q in quarters_on(last - timedelta(days=back), CET)]


def continued(known, day):
    forecast = Forecast(known, CET, PRICES)
    return [forecast.at(quarter) for quarter in quarters_on(day, CET)]


def test_one_known_day_is_repeated():
    known = {q: usual_price(start_of(q)) for q in days(date(2026, 1, 16), 1)}
    assert continued(known, date(2026, 1, 17)) == pytest.approx(list(known.values()))


@pytest.mark.parametrize("day", [date(2025, 10, 26), date(2026, 3, 29)])
def test_the_typical_day_follows_the_clock_across_its_change(day):
    known = {q: start_of(q, CET).hour for q in days(day - timedelta(days=1), 7)}
    hours = [start_of(q, CET).hour for q in quarters_on(day, CET)]
    assert continued(known, day) == pytest.approx(hours)


def test_a_cheap_sunday_does_not_hide_mondays_peaks():
    def price(quarter):
        return 0.8 if start_of(quarter, CET).weekday() >= 5 else usual_price(start_of(quarter))

    monday = continued({q: price(q) for q in days(date(2026, 1, 18), 14)}, date(2026, 1, 19))
    assert monday[18 * 4] - monday[3 * 4] > 1.5


def test_several_noisy_days_beat_the_last_one():
    noise = random.Random(1)
    series = {
        q: usual_price(start_of(q)) + noise.gauss(0, 0.2) for q in days(date(2026, 2, 20), 50)
    }
    cases = trials(series, range(min(series), max(series), 96))
    ours = mean_error(cases, [case.estimate(series, CET, PRICES) for case in cases])
    assert ours < 0.95 * mean_error(cases, [case.last_day for case in cases])


def test_a_fall_invents_no_negative_prices():
    known = {q: usual_price(start_of(q)) for q in days(date(2026, 1, 14), 7)}
    known |= dict.fromkeys(quarters_on(date(2026, 1, 15), CET), 0.0)
    estimate = continued(known, date(2026, 1, 16))
    assert min(estimate) == 0 < fmean(estimate) < 0.6


def test_real_prices_are_estimated_better_than_by_the_last_day(shared):
    series = read(shared / "data/grid/prices-SE3-20251001_20260822-15min.csv")
    cases = trials(series, range(min(series), max(series), 3 * 96))
    ours = mean_error(cases, [case.estimate(series, CET, PRICES) for case in cases])
    assert ours < 0.9 * mean_error(cases, [case.last_day for case in cases])
