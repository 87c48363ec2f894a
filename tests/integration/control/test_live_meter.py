"""A meter that shows more than was planned for."""

from datetime import timedelta

import pytest
from homeassistant.util import dt as dt_util

from tests.integration.control.connected import connect, logbook, order, status, wait
from tests.integration.control.makes import GO_E, GOODWE
from tests.integration.home import today
from tests.integration.sources.meters import GRID, set_dashboard

METER = "sensor.grid"


class House:
    """Its meter shows what the stand-ins really draw."""

    def __init__(self, home):
        self.home, self.charger, self.inverter = home, None, None

    @property
    def car_kw(self):
        return round(0.69 * self.charger.doing[1], 2)

    @property
    def battery_kw(self):
        return self.inverter.doing[1] if self.inverter else 0

    async def use(self, kw, seconds, step=10):
        """Draw so much beside the devices for a while, and return the kWh that were imported."""
        kwh = 0.0
        for _ in range(seconds // step):
            total = kw + self.car_kw + self.battery_kw
            self.home.power(1000 * total, METER)
            kwh += total * step / 3600
            await self.home.jump_to(dt_util.utcnow() + timedelta(seconds=step - 2.8))
        return kwh


@pytest.fixture
async def house(planned):
    planned.power(1000, METER)
    planned.level(60, "sensor.car_level")
    return House(planned)


async def test_the_car_is_turned_down_first_and_then_the_battery(house):
    home, messages = house.home, logbook(house.home)
    await home.options("connection", {"import_limit_kw": 17, "live_meter": METER})
    home.level(10)
    house.charger = await connect(home, "car", GO_E, departure="18:00")
    house.inverter = await connect(home, "battery", GOODWE)
    await home.jump_to(today("12:00"))
    await order(home, "charge", 11, name="car")
    await order(home, "charge", 4)
    await house.use(1, 100)
    await house.use(9, 10)
    await house.use(1, 30)
    assert (house.car_kw, house.battery_kw) == (11.04, 4)

    await house.use(6, 40)
    assert (house.car_kw, house.battery_kw) == (6.9, 4)
    assert any(each.endswith("to spare the main fuse") for each in messages())
    assert home.coordinator.problem.base_load_kw[0] == pytest.approx(6, abs=0.1)
    await house.use(6, 120)
    assert (house.car_kw, house.battery_kw) == (6.9, 4)
    await house.use(15, 40)
    assert house.car_kw == 0
    assert 1.8 <= house.battery_kw <= 2

    # The next quarter's plan begins from the load that the meter shows.
    await house.use(15, 120, step=30)
    await home.jump_to(today("12:15"))
    assert house.car_kw + house.battery_kw <= 2
    await house.use(1, 120, step=30)
    await home.jump_to(today("12:30"))
    assert house.car_kw > 10


@pytest.mark.parametrize("watched", [True, False])
async def test_an_oven_does_not_raise_the_months_peak(house, watched):
    home = house.home
    await home.options("connection", {"live_meter": METER} if watched else {})
    await set_dashboard(home.hass, GRID)
    await home.options("peak", {"peak_price": 100, "free_peak_kw": 10})
    house.charger = await connect(home, "car", GO_E, departure="18:00")
    await home.jump_to(today("11:59:30"))
    await house.use(1, 30)
    kwh = await house.use(1, 600, step=60) + await house.use(5, 3000, step=60)
    assert (kwh <= 10) == watched


async def test_a_meter_that_cannot_be_read_changes_nothing(house):
    home = house.home
    await home.options("connection", {"import_limit_kw": 13, "live_meter": METER})
    house.charger = await connect(home, "car", GO_E)
    await order(home, "charge", 11, name="car")
    for state, unit in (("unavailable", "W"), (99999, "kWh")):
        home.hass.states.async_set(METER, state, {"unit_of_measurement": unit})
        for _ in range(3):
            await home.jump_to(dt_util.utcnow() + timedelta(seconds=15))
    assert house.car_kw == 11.04


async def test_nor_does_one_that_has_frozen(house):
    home = house.home
    await home.options("connection", {"import_limit_kw": 14, "live_meter": METER})
    house.charger = await connect(home, "car", GO_E)
    await order(home, "charge", 11, name="car")
    home.power(17000, METER)
    await wait(home, 3)
    assert house.car_kw < 11
    await wait(home, 30, step=5)
    assert house.car_kw == 11.04


async def test_the_fuse_outranks_a_change_by_hand(house):
    home = house.home
    await home.options("connection", {"import_limit_kw": 14, "live_meter": METER})
    house.charger = await connect(home, "car", GO_E)
    await order(home, "charge", 11, name="car")
    await house.use(1, 120, step=30)
    house.charger.set(amp=15)
    await house.use(1, 120, step=30)
    assert status(home, "car") == "changed_by_hand"
    await house.use(8, 60)
    assert 4 < house.car_kw <= 6


async def test_a_heater_that_comes_each_quarter_costs_no_writes_each_time(house):
    home = house.home
    await home.options("connection", {"import_limit_kw": 14, "live_meter": METER})
    house.charger = await connect(home, "car", GO_E)
    await order(home, "charge", 11, name="car")
    writes = []
    for _ in range(5):
        house.charger.received.clear()
        await house.use(1, 240, step=120)
        await house.use(7, 60, step=20)
        await house.use(1, 600, step=200)
        writes.append(len(house.charger.received))
    assert writes[0] > 0
    assert writes[3:] == [0, 0]
