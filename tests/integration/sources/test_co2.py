"""CO₂ from a sensor."""

from datetime import timedelta

import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.wattwhen.sources.co2 import suggest_co2_sensor

from .meters import record

pytestmark = pytest.mark.usefixtures("recorder_mock")
SENSOR = "sensor.co2"
GRAMS = {"unit_of_measurement": "gCO2eq/kWh"}


async def start(home, sensor=SENSOR):
    await home.start(co2_sensor=sensor, bill={"fixed_price": 1})


def dirty_evenings(at):
    return 300 if 17 <= at.hour < 20 else 100


async def test_electricity_maps_gives_a_typical_day_pulled_towards_now(hass, home, aioclient_mock):
    reply = {
        "status": "ok",
        "countryCode": "DK-DK1",
        "data": {"carbonIntensity": 180, "fossilFuelPercentage": 20},
        "units": {"carbonIntensity": "gCO2eq/kWh"},
    }
    aioclient_mock.get("https://api.electricitymaps.com/v3/home-assistant", json=reply)
    entry = MockConfigEntry(domain="co2signal", data={"api_key": "test"})
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    sensor = suggest_co2_sensor(hass)
    assert er.async_get(hass).async_get(sensor).translation_key == "carbon_intensity"
    await record(hass, sensor, "gCO2eq/kWh", dirty_evenings)
    await start(home, sensor)
    co2 = home.outlook.co2
    assert co2[0] == 180 > co2[4] > co2[20] > co2[96] > co2[-1] >= 100
    assert co2[32] > 300
    assert "Electricity Maps" in home.outlook.attribution[0]


@pytest.mark.parametrize(
    ("state", "unit", "grams"),
    [("1000", "lb CO2/MWh", 453.6), ("0.2", "kg/kWh", 200), ("88", "g CO₂e/kWh", 88)],
)
async def test_with_no_history_the_present_reading_stands(hass, home, state, unit, grams):
    hass.states.async_set(SENSOR, state, {"unit_of_measurement": unit})
    await start(home)
    assert set(home.outlook.co2) == {grams}


async def test_statistics_keep_their_unit_when_the_sensor_changes_its_own(hass, home):
    await record(hass, SENSOR, "g/kWh", lambda _: 200)
    hass.states.async_set(SENSOR, "0.2", {"unit_of_measurement": "kg/kWh"})
    await start(home)
    assert set(home.outlook.co2) == {200}


@pytest.mark.parametrize(
    ("state", "attributes"),
    [
        ("unavailable", GRAMS),
        ("unknown", GRAMS),
        ("-5", GRAMS),
        ("1e7", GRAMS),
        ("40", {"unit_of_measurement": "%"}),
    ],
)
async def test_planning_on_price_goes_on_while_it_is_down(hass, home, state, attributes):
    hass.states.async_set(SENSOR, "100", GRAMS)
    await start(home)
    hass.states.async_set(SENSOR, state, attributes)
    await home.settle()
    assert (home.outlook.co2, home.troubles, home.changes) == (None, {"no_co2"}, 1)
    hass.states.async_set(SENSOR, "120", GRAMS)
    await home.settle()
    assert (home.outlook.co2[0], home.troubles, home.changes) == (120, set(), 2)


async def test_energi_data_services_list_by_the_clock(hass, home):
    emissions = {f"{n // 12:02}:{n % 12 * 5:02}": float(n) for n in range(288)}
    hass.states.async_set(SENSOR, "121", {"unit_of_measurement": "g/kWh", "emissions": emissions})
    await start(home)
    assert home.outlook.co2[:56] == tuple(range(121, 288, 3))


async def test_carbon_intensity_uks_word_and_hours_from_half_past(hass, home):
    first, hour = dt_util.utcnow() - timedelta(minutes=30), timedelta(hours=1)
    forecast = [
        {"from": first + n * hour, "to": first + (n + 1) * hour, "intensity": 100.0 + n}
        for n in range(48)
    ]
    attributes = {"unit": "gCO2/kWh", "current_period_forecast": 100, "forecast": forecast}
    hass.states.async_set(SENSOR, "moderate", attributes)
    await start(home)
    assert home.outlook.co2[:7] == (100, 100, 101, 101, 101, 101, 102)
