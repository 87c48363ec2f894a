"""Solar forecasts, through the energy platform."""

import re
from datetime import datetime, timedelta

import pytest
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.wattwhen.sources import solar

from .meters import set_dashboard
from .roofs import dated, provider

FIXED = {"fixed_price": 1}
# Sunrise at 08:30 and sunset at 11:15. Each key ends its period.
BY_END = {"08:30": 0, "09:00": 100, "10:00": 1000, "11:00": 2000, "11:15": 100}
BY_START = {"08:30": 100, "09:00": 1000, "10:00": 2000, "11:00": 100, "11:15": 0}
SUN = [0, 0, 0.2, 0.2, 1, 1, 1, 1, 2, 2, 2, 2, 0.4, 0, 0, 0]


def morning(home, day=15):
    first = home.slots.at(datetime.fromisoformat(f"2026-01-{day}T08:00+01:00"))
    return list(home.outlook.solar_kw[first : first + 16])


async def test_the_real_forecast_solar(hass, home, aioclient_mock):
    periods = dated(BY_END)
    reply = {
        "result": {"watts": periods, "watt_hours_period": periods, "watt_hours_day": {}},
        "message": {"ratelimit": {"limit": 12}, "info": {"timezone": "Europe/Stockholm"}},
    }
    limits = {"X-Ratelimit-Limit": "12", "X-Ratelimit-Period": "3600"}
    headers = limits | {"Content-Type": "application/json"}
    aioclient_mock.get(re.compile("api.forecast.solar"), json=reply, headers=headers)
    plane = {"declination": 30, "azimuth": 180, "modules_power": 5000}
    entry = MockConfigEntry(
        domain="forecast_solar",
        version=3,
        data={"latitude": 59, "longitude": 18},
        subentries_data=[{"data": plane, "subentry_type": "plane", "title": "", "unique_id": None}],
    )
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    forecasts = [entry.entry_id, "deleted"]
    await set_dashboard(hass, {"type": "solar", "config_entry_solar_forecast": forecasts})
    await home.start(bill=FIXED)
    assert (morning(home), home.troubles) == (SUN, set())

    await hass.config_entries.async_unload(entry.entry_id)
    await home.wait(minutes=5)
    assert (morning(home), home.troubles) == (SUN, {"no_solar"})


async def test_keys_by_start_give_the_same_sun(hass, home, monkeypatch):
    monkeypatch.setattr(solar, "KEYED_BY_END", ())
    roofs = provider(hass, "forecast_solar", {"wh_hours": dated(BY_START)})
    await home.start(bill=FIXED, house={"solar_forecasts": list(roofs)})
    assert morning(home) == SUN


async def test_half_hours_are_not_stretched_over_the_night_and_roofs_add_up(hass, home):
    roof = {"wh_hours": dated({"09:00": 500, "09:30": 250, "10:00": 500})}
    roofs = provider(hass, "solcast_solar", roof, roof)
    await home.start(bill=FIXED, house={"solar_forecasts": list(roofs)})
    assert morning(home) == [0] * 4 + [2, 2, 1, 1, 2, 2] + [0] * 6
    # The forecast ends with the 15th, and the plan does not.
    assert morning(home, 16) == [0] * 4 + [2, 2, 1, 1]


@pytest.mark.parametrize(
    "reply", [None, {}, {"wh_hours": "sunny"}, {"wh_hours": dated(BY_START, days=[11])}]
)
async def test_a_failing_roof_is_reported_and_spares_the_others(hass, home, reply):
    good = {"wh_hours": dated({"09:00": 1000, "10:00": 1000})}
    roofs = provider(hass, "open_meteo_solar_forecast", reply, good)
    await home.start(bill=FIXED, house={"solar_forecasts": list(roofs)})
    assert (max(morning(home)), home.troubles) == (1, {"no_solar"})
    roofs.update(dict.fromkeys(roofs, good))
    await home.wait(minutes=5)
    assert (max(morning(home)), home.troubles) == (2, set())


async def test_a_forecast_that_loads_later_is_there_once_home_assistant_has_started(hass, home):
    hass.set_state(CoreState.starting)
    roofs = provider(hass, "solcast_solar", None)
    await home.start(bill=FIXED, house={"solar_forecasts": list(roofs)})
    roofs[next(iter(roofs))] = {"wh_hours": dated({"09:00": 1000})}
    hass.set_state(CoreState.running)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
    await home.settle()
    assert max(morning(home)) == 1


@pytest.mark.parametrize("days", [110, 730])
async def test_solcasts_whole_history_does_not_hide_the_sun(hass, home, days):
    end = datetime.fromisoformat("2026-01-21T00:00+01:00")
    starts = (end - timedelta(minutes=30 * n) for n in range((days + 7) * 48, 0, -1))
    wh_hours = {at.isoformat(): 500 * (at.hour == 9) for at in starts if 4 <= at.hour < 22}
    roofs = provider(hass, "solcast_solar", {"wh_hours": wh_hours})
    await home.start(bill=FIXED, house={"solar_forecasts": list(roofs)})
    assert (morning(home), home.troubles) == ([0] * 4 + [1] * 4 + [0] * 8, set())


@pytest.mark.parametrize(("had_forecast", "quiet_hours"), [(False, 0), (True, 6)])
async def test_a_lasting_loss_of_sun_is_a_repair_issue(hass, home, had_forecast, quiet_hours):
    good = {"wh_hours": dated({"09:00": 1000})}
    roofs = provider(hass, "solcast_solar", good if had_forecast else None)
    await home.start(bill=FIXED, house={"solar_forecasts": list(roofs)})
    roofs.update(dict.fromkeys(roofs))
    await home.wait(hours=quiet_hours, step_minutes=60)
    assert not home.issues
    await home.wait(hours=2, step_minutes=60)
    assert home.issues["no_solar"].translation_placeholders == {"forecast": "Roof 0"}
    roofs.update(dict.fromkeys(roofs, good))
    await home.wait(minutes=5)
    assert (home.troubles, home.issues) == (set(), {})


@pytest.mark.parametrize("on_dashboard", [False, True])
async def test_a_deleted_forecast_is_a_repair_issue(hass, home, on_dashboard):
    await set_dashboard(hass, {"type": "solar", "config_entry_solar_forecast": ["deleted"]})
    await home.start(bill=FIXED, house={} if on_dashboard else {"solar_forecasts": ["gone"]})
    await home.wait(minutes=30, step_minutes=30)
    assert (home.troubles, list(home.issues)) == ({"no_solar"}, ["solar_forecast_missing"])
