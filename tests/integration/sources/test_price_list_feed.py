"""A picked grid company's list, as it is refreshed, fails and outlives restarts."""

import asyncio
from datetime import timedelta

import pytest
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from custom_components.wattwhen.sources.feed import SourceError
from custom_components.wattwhen.sources.grid_companies import Subscription, async_price_list

from .grid_services import norwegian_tariff

PICKED = {"country": "NO", "company": "elvia", "product": "husholdning::"}
OUTDATED = "price_list_outdated"


@pytest.fixture
async def start(hass, home, services):
    """Starts a home that has picked Elvia, and pays nothing for the energy itself."""
    saved = PICKED | {
        "price_list": (await async_price_list(hass, Subscription(**PICKED))).to_dict()
    }

    async def start(vat_percent=25, **more):
        bill = {"fixed_price": 0, "vat_percent": vat_percent}
        await home.start(currency="NOK", bill=bill, grid_company=saved, **more)

    return start


def set_flat_fee(services, ore, **more):
    tariff = norwegian_tariff(energiledd={"grunnpris": ore - 8.13}, **more)
    services.norwegian["elvia"]["tariffer"] = [tariff]


async def jump(home, **duration):
    home.freezer.tick(timedelta(**duration) - timedelta(minutes=5))
    await home.wait(minutes=5)


async def test_nothing_is_asked_without_opting_in(hass, home, services):
    hass.config.country = "NO"
    await home.start(bill={"fixed_price": 1})
    await jump(home, days=2)
    assert services.asked == []


async def test_it_is_refreshed_daily_and_not_at_each_restart(home, services, start):
    await start()
    assert (home.outlook.import_price[0], OUTDATED in home.troubles) == (0.464, False)
    assert "Fri nettleie" in home.outlook.tariff_credit
    set_flat_fee(services, 80)
    await jump(home, hours=23)
    await jump(home, hours=1)
    assert (home.outlook.import_price[0], home.changes > 0) == (1, True)
    await start()
    await jump(home, hours=1)
    assert (home.outlook.import_price[0], services.minutes_asked()) == (1, [0, 24 * 60])


async def test_another_rate_of_vat_is_applied_at_once(home, start):
    await start(vat_percent=0)
    assert home.outlook.import_price[0] == 0.3712


@pytest.mark.parametrize(
    "failure",
    [{"status": 500}, {"text": "netteier: Elvia"}, {"body": b" " * 8_100_000}],
    ids=["error", "unknown", "too long"],
)
async def test_a_failure_keeps_the_last_good_tariff_and_says_so(home, services, start, failure):
    await start()
    services.failure = failure
    services.asked.clear()
    await jump(home, days=1)
    await home.wait(minutes=10)
    await start()
    await home.wait(minutes=30)
    assert services.minutes_asked() == [0, 5, 15, 35]
    assert (home.outlook.import_price[0], OUTDATED in home.troubles) == (0.464, True)
    assert not home.issues

    await jump(home, days=3)
    await jump(home, minutes=30)
    assert home.issues[OUTDATED].translation_placeholders == {"company": "Elvia AS"}
    services.failure = None
    await jump(home, hours=6)
    assert (OUTDATED in home.troubles, home.issues) == (False, {})


async def test_retry_after_holds_for_the_form_too(hass, home, services, start):
    await start()
    services.failure = {"status": 429, "headers": {"Retry-After": "3600"}}
    services.asked.clear()
    await jump(home, days=1)
    services.failure = None
    with pytest.raises(SourceError, match="list_no_answer HTTP 429"):
        await async_price_list(hass, Subscription(**PICKED))
    await home.wait(minutes=90, step_minutes=15)
    assert services.minutes_asked() == [0, 60]


async def test_a_server_that_hangs_is_given_up_on(hass, home, services, start):
    home.freezer.tick(timedelta(days=1))
    services.hanging = asyncio.Event()
    await start(settle=False)
    await services.hanging.wait()
    assert home.outlook.import_price[0] == 0.464
    home.freezer.tick(31)
    async_fire_time_changed(hass)
    await home.settle()
    assert OUTDATED in home.troubles


async def test_a_list_that_runs_out_stays_in_use(home, services, start):
    await start()
    set_flat_fee(services, 80, end="2026-01-16")
    await jump(home, days=1)
    assert OUTDATED not in home.troubles
    await jump(home, hours=14)
    await jump(home, minutes=30)
    assert (set(home.outlook.import_price), OUTDATED in home.issues) == ({1}, True)


async def test_a_new_rule_that_cannot_be_expressed_is_told(home, services, start):
    await start()
    set_flat_fee(services, 80, fastledd={"metode": "FEM_VEKTET_ÅR"})
    await jump(home, days=1)
    await jump(home, minutes=30)
    assert list(home.issues) == ["price_list_incomplete"]


async def test_a_damaged_store_falls_back_on_the_saved_list(home, services, start, hass_storage):
    await start()
    set_flat_fee(services, 80)
    await jump(home, days=1)
    await home.stop()
    hass_storage["wattwhen.home.sources"]["data"]["price_list"]["list"]["tariff"] = {"versions": 7}
    services.failure = {"status": 500}
    await jump(home, hours=1)
    await start()
    assert home.outlook.import_price[0] == 0.464
