"""A home with every entity that there is."""

from tests.integration.home import HOUR, cheap, today

FLEXIBLE = {"phases": [{"name": "wash", "minutes": 60, "energy_kwh": 1, "max_kw": 2}]}
CHEAP_AT_NOON = cheap((12, 14))


async def furnish(home, price=CHEAP_AT_NOON):
    """At 09:00: the dishwasher is loaded, and the car has a target for the evening."""
    hours = [today("00:00") + n * HOUR for n in range(72)]
    forecast = [{"start": each.isoformat(), "value": 100 + each.hour} for each in hours]
    attributes = {"unit_of_measurement": "gCO2eq/kWh", "forecast": forecast}
    home.hass.states.async_set("sensor.co2", 108, attributes)
    home.power(0)
    await home.set_up_on_sensor(price, co2_sensor="sensor.co2")
    await home.add_simple("Dishwasher", power_sensor="sensor.plug")
    await home.add_simple("Washer", kind="washer", programme=FLEXIBLE)
    await home.add_battery()
    await home.add_car()
    await home.request(ready_by="18:00")
    await home.call("set_battery_target", "sensor.car_planned_mode", percent=90, at="20:00")
