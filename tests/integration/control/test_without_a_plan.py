"""A car on Automatic, while planning fails."""

import pytest
from homeassistant.util import dt as dt_util

from custom_components.wattwhen.planning import rounds
from tests.integration.control.connected import CABLE, choose, connect, order, status, unload
from tests.integration.control.makes import GO_E, HOLDING
from tests.integration.home import MINUTE, cheap, today

KW_PER_AMPERE, POINTS_PER_KWH = 0.69, 0.9 / 0.6


class Night:
    """A car that takes what its charger offers. `amperes` holds each quarter that it charged in."""

    def __init__(self, home, charger, monkeypatch):
        self.home, self.charger, self._monkeypatch = home, charger, monkeypatch
        self.percent, self.amperes = 50.0, {}

    def planning_fails(self):
        self._monkeypatch.setattr(rounds, "solve", None)

    async def comes_home(self, at, percent):
        self.home.hass.states.async_set(CABLE, "off")
        await self.home.settle()
        await self.home.jump_to(at)
        self.percent = percent
        self.home.level(percent, "sensor.car_level")
        self.planning_fails()
        self.home.hass.states.async_set(CABLE, "on")
        await self.home.settle()

    async def live_until(self, end):
        while dt_util.utcnow() < end:
            mode, amperes = self.charger.doing
            if mode == "charge":
                self.amperes[f"{dt_util.now():%H:%M}"] = amperes
                self.percent += amperes * KW_PER_AMPERE * POINTS_PER_KWH / 4
            await self.home.jump_to(dt_util.utcnow().replace(second=0) + 15 * MINUTE)
            self.home.level(round(self.percent), "sensor.car_level")
            await self.home.settle()


@pytest.fixture
async def night(bare, monkeypatch):
    await bare.set_up_on_sensor(cheap((2, 4)))
    await bare.jump_to(today("23:00"))
    return Night(bare, await connect(bare, "car", GO_E), monkeypatch)


async def test_it_keeps_to_the_last_plan_and_stops_at_the_target(night):
    night.planning_fails()
    await night.live_until(today("07:30", 1))
    assert night.home.state("sensor.wattwhen_plan_status") == "failed"
    assert (min(night.amperes), max(night.amperes)) == ("02:00", "03:45")
    assert 79.5 <= night.percent <= 84
    assert (status(night.home, "car"), night.charger.doing) == ("following", HOLDING)


@pytest.mark.parametrize(("percent", "most_amperes"), [(65, 6), (20, 9)])
async def test_one_that_comes_home_gets_its_target_gently(night, percent, most_amperes):
    await night.comes_home(today("23:45"), percent)
    await night.live_until(today("07:00", 1))
    assert 79.5 <= night.percent <= 83
    assert max(night.amperes.values()) == most_amperes
    assert max(at for at in night.amperes if at < "12") in ("06:00", "06:15")


async def test_one_that_has_no_time_left_charges_at_once_and_past_its_departure(night):
    await night.comes_home(today("06:30", 1), 60)
    await night.live_until(today("08:30"))
    assert night.amperes == dict.fromkeys(["06:30", "06:45", "07:00", "07:15", "07:30"], 16)


async def test_what_an_override_holds_back_is_made_up_for(night):
    night.planning_fails()
    await order(night.home, "hold", name="car", minutes=300)
    await night.live_until(today("07:00", 1))
    assert min(night.amperes) >= "04:00"
    assert 79.5 <= night.percent <= 84


async def test_new_settings_do_not_start_it_and_a_stop_still_hands_it_back(night):
    await night.comes_home(today("23:45"), 65)
    night.charger.received.clear()
    await night.home.options("house", {"base_load_kw": 0.9})
    await night.live_until(today("00:15", 1))
    assert (night.charger.doing, night.charger.received) == (HOLDING, [])
    await unload(night.home)
    assert night.charger.doing[0] == "charge"


async def test_without_automatic_its_orders_lapse(night):
    night.planning_fails()
    await night.live_until(today("23:30"))
    await choose(night.home, "advice", "car")
    await night.home.jump_to(today("01:45", 1))
    assert night.home.state("binary_sensor.car_charge_now") == "unknown"
