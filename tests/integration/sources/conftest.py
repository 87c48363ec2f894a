"""Runs the sources by themselves, in a real Home Assistant whose clock the test moves."""

import logging
from datetime import timedelta

import pytest
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_time_changed

from custom_components.wattwhen.core.slots import Slots
from custom_components.wattwhen.sources import Sources

from .grid_services import GridServices


class Home:
    """The sources of one config entry, and how often they asked for a new plan."""

    def __init__(self, hass, freezer):
        self.hass = hass
        self.freezer = freezer
        self.entry = None
        self.changes = 0

    async def start(
        self, price_sensor=None, co2_sensor=None, *, meters=(), currency=None, settle=True, **forms
    ):
        await self.stop()
        data = {"price_sensor": price_sensor, "co2_sensor": co2_sensor, "currency": currency}
        self.entry = MockConfigEntry(domain="wattwhen", entry_id="home", data=data, options=forms)
        self.sources = Sources(
            self.hass, self.entry, scheduled_meters=meters, on_change=self._changed
        )
        await self.sources.async_start()
        if settle:
            await self.settle()

    async def stop(self):
        if self.entry:
            await self.entry._async_process_on_unload(self.hass)
            self.entry = None

    async def settle(self):
        await self.hass.async_block_till_done(wait_background_tasks=True)

    async def wait(self, *, step_minutes=5, **duration):
        """Let time pass, with every tick on the way."""
        step = timedelta(minutes=step_minutes)
        for _ in range(timedelta(**duration) // step):
            self.freezer.tick(step)
            async_fire_time_changed(self.hass)
            await self.settle()

    @property
    def slots(self):
        return Slots.containing(dt_util.utcnow(), 15, 192)

    @property
    def outlook(self):
        return self.sources.outlook(self.slots)

    def at(self, moment, field="import_price"):
        return getattr(self.sources.past(Slots.containing(moment, 15, 1)), field)[0]

    @property
    def troubles(self):
        return self.sources.troubles

    @property
    def issues(self):
        found = ir.async_get(self.hass).issues
        return {key: issue for (domain, key), issue in found.items() if domain == "wattwhen"}

    def _changed(self):
        self.changes += 1


@pytest.fixture
async def home(hass, freezer):
    """A home in Stockholm, on Wednesday 14 January 2026 at 10:00."""
    freezer.move_to("2026-01-14T09:00:00Z")
    await hass.config.async_set_time_zone("Europe/Stockholm")
    hass.config.currency = "SEK"
    logging.getLogger("sqlalchemy.engine").setLevel(logging.WARNING)
    home = Home(hass, freezer)
    yield home
    await home.stop()


@pytest.fixture
async def services(aiohttp_server, socket_enabled, monkeypatch):
    """The grid companies' services, on loopback."""
    return await GridServices().start(aiohttp_server, monkeypatch)
