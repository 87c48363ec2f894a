from datetime import date, datetime, timedelta

import numpy as np
import pytest

from custom_components.wattwhen.core.backtest.records import History, gather
from custom_components.wattwhen.core.backtest.routine import planning_time
from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.slots import Slots
from custom_components.wattwhen.core.tables.series import Series
from tests.core.backtest.homes import CET, by_hour, home, hourly

DAY = date(2026, 1, 15)
HORIZON = Slots(planning_time(DAY), 60, 48)


def foreseen(problem=None, **files):
    history = History(**{"prices": hourly(by_hour(1), 20)} | files)
    return gather(history, problem or home(), CET, [DAY]).foreseen(DAY, HORIZON)


def changing_at(moment):
    return hourly(lambda time: time.hour + 100 * (time >= moment), 20)


def test_prices_are_known_until_tomorrow_ends_and_then_estimated():
    seen = foreseen(prices=changing_at(datetime(2026, 1, 16, 23, tzinfo=CET)))["import_price"]
    assert seen.tolist() == [*range(13, 24), *range(23), 123, *range(13)]


@pytest.mark.parametrize("name", ["co2", "base_load_kw", "solar_kw"])
def test_nothing_else_is_known_beyond_the_present_reading(name):
    seen = foreseen(**{name: changing_at(HORIZON.time(1))})[name]
    assert seen.tolist() == [(13 + hour) % 24 for hour in range(48)]


def test_a_problems_own_series_repeat_by_the_clock():
    problem = home(base_load_kw=tuple(float(hour % 24) for hour in range(48)))
    assert foreseen(problem)["base_load_kw"][:12].tolist() == [*range(13, 24), 0]


def test_a_load_from_another_year_lends_its_season_and_weekday():
    old = hourly(lambda t: 10 * t.month + t.weekday(), 365, datetime(2016, 1, 1, tzinfo=CET))
    assert foreseen(base_load_kw=old)["base_load_kw"][0] == 10 + DAY.weekday()


def test_a_load_of_one_day_serves_all_days():
    day = hourly(lambda time: time.hour, 0, HORIZON.start + timedelta(days=100))
    assert np.isfinite(foreseen(base_load_kw=day)["base_load_kw"]).all()


def test_a_load_must_cover_a_whole_day():
    starts = HORIZON.start.timestamp() + np.array([0.0, 3600])
    with pytest.raises(BadInputError, match="cover every time of day"):
        foreseen(solar_kw=Series(starts, starts + 3600, np.ones(2)))
