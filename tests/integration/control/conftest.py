import sys
from unittest.mock import MagicMock

import pytest
from homeassistant.helpers import device_registry as dr
from homeassistant.setup import async_setup_component

from custom_components.wattwhen.core.errors import StoppedError
from custom_components.wattwhen.planning import rounds
from tests.integration.home import cheap

PUSH_URL = "http://127.0.0.1/push"


@pytest.fixture
async def planned(bare):
    """A home that uses 1 kW, with an hour of cheap power at noon."""
    await bare.set_up_on_sensor(cheap((12, 13)))
    await bare.options("house", {"base_load_kw": 1})
    return bare


@pytest.fixture
async def unplanned(bare, monkeypatch):
    """A home whose only orders are a test's overrides, which is quicker and more exact."""

    def no_plan(*args, **kwargs):
        raise StoppedError

    monkeypatch.setattr(rounds, "solve", no_plan)
    await bare.set_up_on_sensor(cheap((12, 13)))
    return bare


@pytest.fixture
async def phone(bare, aioclient_mock, hass_admin_user, monkeypatch):
    """A phone of the real integration. Only the push service is faked."""
    hass = bare.hass
    # The phone integration imports these two, whose own requirements need a C++ compiler.
    absent = MagicMock()
    absent.async_active_subscription.return_value = absent.async_is_logged_in.return_value = False
    for name in ("cloud", "camera"):
        monkeypatch.setitem(sys.modules, f"homeassistant.components.{name}", absent)
    limits = {"successful": 1, "errors": 0, "maximum": 150, "resetsAt": "2026-01-13T00:00:00Z"}
    aioclient_mock.post(PUSH_URL, json={"rateLimits": limits})
    assert await async_setup_component(hass, "mobile_app", {})
    words = "app_id app_name app_version device_id manufacturer model os_name os_version webhook_id"
    registration = dict.fromkeys(words.split(), "1") | {
        "device_name": "Åsa's phone",
        "supports_encryption": False,
        "user_id": hass_admin_user.id,
        "app_data": {"push_token": "1", "push_url": PUSH_URL},
    }
    flow = hass.config_entries.flow
    added = await flow.async_init(
        "mobile_app", context={"source": "registration"}, data=registration
    )
    await hass.async_block_till_done()

    class Phone:
        (device,) = dr.async_entries_for_config_entry(dr.async_get(hass), added["result"].entry_id)

        @property
        def pushed(self):
            return [data for _, url, data, _ in aioclient_mock.mock_calls if str(url) == PUSH_URL]

        @property
        def messages(self):
            return [each["message"] for each in self.pushed]

        async def tap(self, pushed, title):
            (action,) = (
                each["action"] for each in pushed["data"]["actions"] if each["title"] == title
            )
            hass.bus.async_fire("mobile_app_notification_action", {"action": action})
            await bare.settle()

    return Phone()
