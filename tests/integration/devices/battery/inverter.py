"""A sunny house, and a 10 kWh battery that obeys the published mode."""

from homeassistant.util import dt as dt_util

from benchmarks.meter.inverter import Inverter
from tests.integration.home import HOUR, MINUTE, STOCKHOLM, today
from tests.integration.sources.roofs import provider

MODE = "sensor.battery_planned_mode"
POWER = "sensor.battery_planned_power"
STATUS = "sensor.wattwhen_plan_status"


def sun(peak_kw):
    """The kW in each hour of a day whose sun is up from 6 to 18."""

    def at(moment):
        hour = moment.astimezone(STOCKHOLM).hour + 0.5
        return peak_kw * max(1 - ((hour - 12) / 6) ** 2, 0)

    return at


async def set_up_house(home, price, *, load_kw, forecast=None, sell=None):
    await home.set_up_on_sensor(price if callable(price) else lambda _: price)
    house = {"base_load_kw": load_kw}
    if forecast:
        hours = (today("00:00") + n * HOUR for n in range(72))
        wh_hours = {each.isoformat(): 1000 * forecast(each) for each in hours}
        house["solar_forecasts"] = list(provider(home.hass, "roof", {"wh_hours": wh_hours}))
    await home.options("house", house)
    if sell is not None:
        await home.options("export", {"fixed_export_price": sell})


async def obey(home, until, spare_kw, plan_every=4):
    """Follow the orders, and return the last level in %. The clock stops once an hour."""
    inverter, kwh = Inverter(), home.number("sensor.level") / 10
    while (now := dt_util.utcnow().replace(second=0, microsecond=0)) < until:
        for n in range(plan_every):
            spare = spare_kw(now + n * 15 * MINUTE)
            _, kwh = inverter.obey(kwh, home.state(MODE), home.number(POWER), spare)
        home.freezer.move_to(now + plan_every * 15 * MINUTE)
        home.level(round(10 * kwh, 1))
        await home.jump_to(now + plan_every * 15 * MINUTE)
    return 10 * kwh


async def plan_of(home):
    return (await home.ask("get_battery_plan", entity_id=MODE))[MODE]


def troubles(home):
    return home.attribute(STATUS, "troubles")
