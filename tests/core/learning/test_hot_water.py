"""What is learned of a layered tank through one of its layers."""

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


def test_a_heater_that_has_died_is_not_taken_for_a_full_tank():
    watched = Watched()
    tracker, died = watched.live(3.5), watched.now
    watched.tank.heater_kw = 0
    watched.live(3)
    assert tracker.learned.last_full < died + timedelta(hours=24)


def test_time_that_nobody_watched_teaches_nothing_and_is_taken_to_have_emptied_it():
    watched = Watched()
    tracker = watched.live(5.5)
    watched.now += timedelta(hours=12)
    watched.live(1 / 96, on=())
    assert tracker.learned.cycle is None
    assert tracker.learned.lacking_kwh > 5


def test_each_day_s_fill_ends_its_cheapest_or_sunniest_hours():
    def fills(tank):
        return [k / 4 for k, kwh in enumerate(tank.min_kwh, 1) if kwh == tank.capacity_kwh]

    watched = Watched()
    watched.live(5)
    prices = [1 if k % 96 // 4 in (14, 15) else 2 for k in range(192)]
    assert fills(watched.planned(prices)) == [16, 40]
    sun = tuple(5.0 * (k % 96 // 4 in (12, 13)) for k in range(192))
    assert fills(watched.planned(prices, solar_kw=sun, export_price=0.1)) == [14, 38]
