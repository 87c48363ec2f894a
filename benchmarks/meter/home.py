"""A real Home Assistant on a moving clock, in which Wattwhen is driven only from outside.

It imports nothing of Wattwhen, so that it runs any revision. See `revisions.py`.
"""

import asyncio
import logging
import tempfile
from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Coroutine, Mapping, Sequence
from contextlib import asynccontextmanager
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, Protocol, TypeVar
from unittest.mock import Mock, patch

import numpy as np
import time_machine
from homeassistant import loader
from homeassistant.components.energy.data import async_get_manager
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    async_test_home_assistant,
    mock_platform,
)

from .meters import Statistics
from .weeks import PER_DAY, Floats, Week

T = TypeVar("T")

ENTRY_ID, PRICES = "home", "sensor.prices"
IMPORT, EXPORT, SOLAR = "sensor.grid_import", "sensor.grid_export", "sensor.solar_energy"
# When the clock stops after a quarter begins: for its tick, its plan, and any second plan.
STOPS_SECONDS = (0.6, 1.7, 2.8)


class Device(Protocol):
    """Something simulated that Wattwhen plans. It knows only what the entities publish."""

    # Its type, title and data, as the form stores them.
    subentry: Mapping[str, Any]
    # What it adds to the Energy dashboard's sources.
    energy_sources: Sequence[Mapping[str, Any]]

    def report(self, home: "Home", slot: int) -> None:
        """Set its sensors, as a quarter begins."""

    def obey(self, home: "Home", slot: int, others_kw: float) -> float:
        """Return its mean kW in a quarter, given the load less the sun and the devices before."""


class MovingClockLoop(asyncio.SelectorEventLoop):
    """Its timers follow the simulated clock. The solver's time limit stays real."""

    seconds = 0.0

    def time(self) -> float:
        return self.seconds


class Home:
    """The house, its price sensor, its roof's forecast and its meters."""

    def __init__(
        self, hass: HomeAssistant, clock: Any, week: Week, devices: Sequence[Device]
    ) -> None:
        self.hass = hass
        self.week = week
        self.devices = devices
        self.statistics = Statistics(hass, week)
        self.slot = week.slots.start
        # The states that each entity has gone through, however briefly.
        self.history: defaultdict[str, list[str]] = defaultdict(list)
        self._clock = clock
        self._listed_until = 0

    def state(self, entity_id: str) -> str:
        return self.hass.states.get(entity_id).state

    def stores(self) -> dict[str, bytes]:
        """Return Wattwhen's files as they are on disk."""
        files = Path(self.hass.config.path(".storage")).glob("wattwhen.*")
        return {path.name: path.read_bytes() for path in files}

    def restore(self, stores: Mapping[str, bytes]) -> None:
        folder = Path(self.hass.config.path(".storage"))
        folder.mkdir(exist_ok=True)
        for name, contents in stores.items():
            (folder / name).write_bytes(contents)

    async def call(self, action: str, **data: Any) -> None:
        await self.hass.services.async_call(*action.split("."), data, blocking=True)

    async def begin(self, slot: int) -> None:
        """Move to the start of a quarter, and let Wattwhen plan."""
        self.slot = slot
        self.set_clock(self.week.time(slot))
        self.list_prices()
        for device in self.devices:
            device.report(self, slot)
        await self.statistics.async_write()
        await self.move_to(self.week.time(slot))

    async def move_to(self, moment: datetime) -> None:
        """Move to a moment, and then a few seconds on, for any plan that it brings."""
        for seconds in STOPS_SECONDS:
            self.set_clock(moment + timedelta(seconds=seconds))
            # One turn of the loop finds the timers that are due, and the next has run them.
            await asyncio.sleep(0)
            await asyncio.sleep(0)
            await self.hass.async_block_till_done(wait_background_tasks=True)

    def live(self, slot: int) -> float:
        """Let the devices obey for a quarter, and return the kW at the meter."""
        grid_kw = float(self.week.load[slot] - self.week.sun[slot])
        for device in self.devices:
            grid_kw += device.obey(self, slot, grid_kw)
        self.statistics.meter(IMPORT, slot, max(grid_kw, 0.0))
        self.statistics.meter(EXPORT, slot, max(-grid_kw, 0.0))
        self.statistics.meter(SOLAR, slot, float(self.week.sun[slot]))
        return grid_kw

    async def run(self) -> Floats:
        """Live through the week, and return the kW at the meter in each quarter."""
        grid_kw = []
        for slot in self.week.slots:
            await self.begin(slot)
            grid_kw.append(self.live(slot))
        return np.array(grid_kw)

    async def set_up(self, options: Mapping[str, Mapping[str, Any]]) -> None:
        hass, week = self.hass, self.week
        self.set_clock(week.time(self.slot))
        await hass.config.async_set_time_zone(week.zone.time_zone)
        hass.config.currency = "EUR"
        await self.statistics.async_start()
        for slot in range(self.slot):
            self.statistics.meter(IMPORT, slot, float(week.load[slot]))
        await self.statistics.async_write()
        await self._set_up_dashboard()
        self.list_prices()
        for device in self.devices:
            device.report(self, self.slot)
        bill = {
            "price_includes": "spot",
            "vat_percent": week.zone.vat_percent,
            "fee": week.zone.fee,
        }
        entry = MockConfigEntry(
            domain="wattwhen",
            entry_id=ENTRY_ID,
            title="Wattwhen",
            data={"price_sensor": PRICES, "currency": "EUR"},
            options={**options, "bill": bill | dict(options.get("bill", {}))},
            subentries_data=[{"unique_id": None, **each.subentry} for each in self.devices],
        )
        entry.add_to_hass(hass)
        if not await hass.config_entries.async_setup(entry.entry_id):
            raise RuntimeError("Wattwhen could not be set up.")
        await hass.async_block_till_done(wait_background_tasks=True)
        hass.bus.async_listen("state_changed", self._note_state)
        for state in hass.states.async_all():
            self.history[state.entity_id].append(state.state)

    @callback
    def _note_state(self, event: Any) -> None:
        if state := event.data["new_state"]:
            states = self.history[state.entity_id]
            if states[-1:] != [state.state]:
                states.append(state.state)

    def set_clock(self, moment: datetime) -> None:
        self._clock.move_to(moment, tick=False)
        self.hass.loop.seconds = (moment - self.week.start).total_seconds()

    def list_prices(self) -> None:
        week, until = self.week, self.week.published_until(self.slot)
        if until != self._listed_until:
            rows = [
                {"start": week.time(slot).isoformat(), "price": float(week.spot[slot])}
                for slot in range(max(self.slot - 7 * PER_DAY, 0), until)
            ]
            attributes = {"unit_of_measurement": "EUR/kWh", "prices": rows}
            self.hass.states.async_set(PRICES, str(week.spot[self.slot]), attributes)
            self._listed_until = until

    async def _set_up_dashboard(self) -> None:
        sources: list[Any] = [
            {"type": "grid", "stat_energy_from": IMPORT, "stat_energy_to": EXPORT}
        ]
        if self.week.sun.any():
            roof = MockConfigEntry(domain="roof", title="Roof")
            self.hass.config.components.add("roof")
            mock_platform(self.hass, "roof.energy", Mock(async_get_solar_forecast=self._forecast))
            roof.add_to_hass(self.hass)
            roof.mock_state(self.hass, ConfigEntryState.LOADED)
            forecasts = {"config_entry_solar_forecast": [roof.entry_id]}
            sources.append({"type": "solar", "stat_energy_from": SOLAR} | forecasts)
        sources += [source for device in self.devices for source in device.energy_sources]
        await (await async_get_manager(self.hass)).async_update({"energy_sources": sources})

    async def _forecast(self, hass: HomeAssistant, entry_id: str) -> dict[str, Any]:
        """Today and tomorrow by the hour, as the free forecasts give."""
        first, kw = self.slot - self.slot % PER_DAY, self.week.sun_forecast
        return {
            "wh_hours": {
                self.week.time(slot).isoformat(): round(1000 * float(kw[slot : slot + 4].mean()))
                for slot in range(first, first + 2 * PER_DAY, 4)
            }
        }


@asynccontextmanager
async def open_home(
    week: Week,
    devices: Sequence[Device],
    options: Mapping[str, Mapping[str, Any]] | None = None,
    stores: Mapping[str, bytes] | None = None,
) -> AsyncIterator[Home]:
    """Set Wattwhen up as the week begins.

    `options` holds the answers of each options form, and `stores` what is on disk already.
    """
    with (
        tempfile.TemporaryDirectory() as folder,
        time_machine.travel(week.start, tick=False) as clock,
        # The card's address is registered, but nothing is served.
        patch("homeassistant.components.http.HomeAssistantHTTP.async_bind"),
        patch("homeassistant.components.http.HomeAssistantHTTP.start"),
        # The statistics are handed over finished, so the recorder has none to compile.
        # A mock in its place would remember every call.
        patch(
            "homeassistant.components.recorder.Recorder._async_five_minute_tasks",
            callback(lambda recorder, now: None),
        ),
    ):
        async with async_test_home_assistant(config_dir=folder) as hass:
            del hass.data[loader.DATA_CUSTOM_COMPONENTS]
            await async_setup_component(hass, "homeassistant", {})
            home = Home(hass, clock, week, devices)
            home.restore(stores or {})
            try:
                await home.set_up(options or {})
                yield home
            finally:
                await hass.async_stop(force=True)


def simulate(job: Callable[[], Coroutine[Any, Any, T]]) -> T:
    """Run a coroutine function that opens a home."""
    # It warns of every custom integration.
    logging.getLogger("homeassistant.loader").setLevel(logging.ERROR)
    with asyncio.Runner(loop_factory=MovingClockLoop) as runner:
        return runner.run(job())
