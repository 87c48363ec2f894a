"""What is learned of a layered tank through one of its layers."""

from copy import deepcopy
from datetime import timedelta

import pytest

from custom_components.wattwhen.core.learning.hot_water import needs

from .tanks import Watched

KWH_PER_LITRE = 45 * 0.001163


def test_watching_the_thermostat_shows_the_tank_and_the_household():
    tracker = Watched().live(14)
    traits, mean = tracker.traits, tracker.habits.mean_kw
    assert (traits.heater_kw, traits.thermostat_celsius) == (2, pytest.approx(70, abs=0.2))
    assert traits.loss_kw == pytest.approx(0.109, rel=0.1)
    assert mean.sum() == pytest.approx(200 * KWH_PER_LITRE, rel=0.03)
    assert mean[7:9].sum() > 0.8 * 60 * KWH_PER_LITRE
    assert mean[20:23].sum() > 0.8 * 140 * KWH_PER_LITRE
    assert tracker.habits.reserve_kwh[19] > 4 * tracker.habits.reserve_kwh[2]


@pytest.mark.parametrize("metered", [True, False])
def test_a_new_level_of_use_is_learned_while_the_relay_hides_the_draws(metered):
    watched = Watched(metered=metered)
    watched.live(14)
    tracker = watched.live(30, {7: 40, 20: 60}, on=range(7))
    assert tracker.habits.mean_kw.sum() == pytest.approx(
        100 * KWH_PER_LITRE, rel=0.1 if metered else 0.2
    )
    assert tracker.traits.heater_kw == pytest.approx(2, rel=0.1)
    assert watched.now - tracker.learned.last_full < timedelta(hours=24)
    assert len(tracker.learned.days) <= 28 + 1 + 14


@pytest.mark.parametrize("layer", [1, 5])
def test_the_sensor_s_height_is_never_taken_to_be_lower_than_it_is(layer):
    watched = Watched(layer, heater_kw=3)
    watched.live(14)
    height = watched.live(10, {7: 60, 20: 160}, on=range(7)).traits.sensor_height
    assert (layer + 0.5) / 12 <= height < (layer + 0.5) / 12 + 0.3


def test_a_sensor_that_has_never_gone_cold_brings_a_higher_floor():
    high, middle = (Watched(n, heater_kw=3).live(10, {20: 220}, on=range(7)) for n in (11, 5))
    floors = [needs.floor_kwh(each, is_metered=True) for each in (high, middle)]
    assert floors[0] > floors[1] + 2


def test_a_draw_that_nobody_expected_shows_as_soon_as_it_reaches_the_sensor():
    watched = Watched(heater_kw=3)
    tracker = watched.live(10.5, on=range(7))
    before = tracker.usable_kwh(watched.tank.celsius[5])
    watched.tank.draw(130)
    assert before > 0.75 * tracker.traits.capacity_kwh
    assert tracker.usable_kwh(watched.tank.celsius[5]) <= watched.tank.held_kwh + 0.5


def test_a_heater_that_has_died_is_noticed_within_a_day():
    watched = Watched()
    tracker = watched.live(5.25, {7: 50, 20: 60})
    died, watched.tank.heater_kw = watched.now, 0
    assert not tracker.takes_no_power
    watched.live(1, {7: 50, 20: 60}, on=range(7))
    assert tracker.takes_no_power
    assert tracker.learned.last_full < died + timedelta(hours=2)
    assert tracker.usable_kwh(watched.tank.celsius[5]) < 0.7 * tracker.traits.capacity_kwh


def test_a_quiet_weekend_is_not_taken_for_a_dead_heater():
    watched = Watched()
    watched.live(7)
    assert not any(watched.live(1 / 24, {}, on=range(7)).takes_no_power for _ in range(72))


@pytest.mark.parametrize("metered", [True, False])
def test_a_thermostat_that_is_turned_down_is_learned_in_days(metered, monkeypatch):
    watched = Watched(metered=metered, heater_kw=3)
    watched.live(5, on=range(8))
    monkeypatch.setattr("benchmarks.hot_water.layers.THERMOSTAT", 60.0)
    watched.tank.celsius = [min(each, 60) for each in watched.tank.celsius]
    tracker = watched.live(3, {7: 40, 20: 60}, on=range(8))
    assert tracker.traits.thermostat_celsius == pytest.approx(60, abs=1)


def test_cool_water_at_a_sensor_that_may_be_at_the_top_has_it_filled():
    watched = Watched(11, heater_kw=3)
    tracker = watched.live(3)
    watched.live(0.5, {10: 380}, on=())
    assert tracker.must_fill
    watched.live(0.1, {})
    assert tracker.must_fill
    assert not watched.live(0.4, {}).must_fill


def test_a_tank_that_has_rested_until_it_is_lukewarm_has_no_hot_water():
    watched = Watched()
    tracker = watched.live(5.25)
    watched.live(10, {}, on=())
    assert tracker.usable_kwh(watched.tank.celsius[5]) < 0.5


def test_time_that_nobody_watched_teaches_nothing_and_is_taken_to_have_emptied_it():
    watched = Watched()
    tracker = watched.live(5.5)
    watched.now += timedelta(hours=12)
    watched.live(1 / 96, on=())
    assert tracker.learned.lacking_kwh > 5
    days = deepcopy(tracker.learned.days)
    watched.tank.draw(100)
    while not tracker.learned.thermostat.is_open:
        watched.live(1 / 96, {})
    assert tracker.learned.days == days


def test_each_day_s_fill_ends_its_cheapest_or_sunniest_hours():
    def fills(tank):
        return [k / 4 for k, kwh in enumerate(tank.min_kwh, 1) if kwh == tank.capacity_kwh]

    watched = Watched()
    watched.live(5)
    prices = [1 if k % 96 // 4 in (14, 15) else 2 for k in range(192)]
    assert fills(watched.planned(prices)) == [16, 40]
    sun = tuple(5.0 * (k % 96 // 4 in (12, 13)) for k in range(192))
    assert fills(watched.planned(prices, solar_kw=sun, export_price=0.1)) == [14, 38]
