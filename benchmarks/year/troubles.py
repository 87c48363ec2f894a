"""What goes wrong. Each trouble is a generator: it begins, yields its quarters, and ends."""

from collections.abc import AsyncIterator
from random import Random
from types import MappingProxyType
from typing import Any
from unittest.mock import patch

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState

from ..meter.batteries import LEVEL
from ..meter.home import ENTRY_ID, PRICES
from .house import House
from .rechargeables import CABLE, CAR_LEVEL
from .relays import TEMPERATURE

NONSENSE = ("unavailable", "unknown", "nan", "inf", "-40", "1e12", "", "error 17")
PLANNING = "custom_components.wattwhen.planning"

Trouble = AsyncIterator[int]


class InjectedError(Exception):
    """The solver's failure, which is no fault of Wattwhen's."""


class Troubles:
    """So many begin on an average day. They may overlap, but not with their own kind."""

    def __init__(self, house: House, per_day: float) -> None:
        self._house, self._scene, self._per_day = house, house.scene, per_day
        self._home, self._hass = house.scene.home, house.scene.home.hass
        self._under_way: dict[str, tuple[int, Trouble]] = {}
        self.prices_are_late = False
        self.log: list[str] = []
        self.started_at = self._scene.now

    async def begin_quarter(self) -> None:
        scene = self._scene
        for name, (until, trouble) in list(self._under_way.items()):
            # One that yields again is not over yet.
            if until <= scene.slot and await anext(trouble, None) is None:
                del self._under_way[name]
        dice = scene.dice(f"trouble {scene.now}")
        if dice.random() >= self._per_day / 96 or not scene.is_running:
            return
        kind = dice.choice(
            (
                self.restart,
                self.crash,
                self.prices_fail,
                self.solver_fails,
                self.settings_change,
                self.battery_is_overridden,
                *[self.sensor_talks_nonsense] * 2,
                *[self.device_ignores_orders] * 3,
            )
        )
        if kind.__name__ not in self._under_way:
            self.log.append(f"{scene.local:%Y-%m-%d %H:%M} {kind.__name__}")
            trouble = kind(dice)
            quarters = await anext(trouble)
            self.log[-1] += f" for {quarters / 4} h"
            self._under_way[kind.__name__] = scene.slot + quarters, trouble
            scene.counts["troubles"] += 1

    async def end(self) -> None:
        for _, trouble in self._under_way.values():
            await anext(trouble, None)

    async def restart(self, dice: Random) -> Trouble:
        """Home Assistant restarts, or is shut down for some hours."""
        if (quarters := dice.choice((1, 1, 13))) > 1:
            for each in list(self._hass._shutdown_jobs):
                if "wattwhen" in each.job.target.__module__:
                    await each.job.target()
        await self._stop()
        yield quarters
        await self._start()

    async def crash(self, dice: Random) -> Trouble:
        """Nothing more reaches a device or the disk."""
        on_disk, devices = self._home.stores(), [each.real for each in self._house.devices]
        fates = [each.fate for each in devices]
        for each in devices:
            each.fate = lambda key, value: "unsent"
        await self._stop()
        self._home.restore(on_disk)
        for each, fate in zip(devices, fates, strict=True):
            each.fate = fate
        self._scene.has_crashed = True
        yield dice.choice((1, 1, 13))
        self._scene.has_crashed = False
        await self._start()

    async def prices_fail(self, dice: Random) -> Trouble:
        listed, self.prices_are_late = self._hass.states.get(PRICES), True
        if dice.random() < 0.5:
            self._hass.states.async_set(PRICES, "unavailable")
        yield dice.choice((12, 48, 140))
        self._hass.states.async_set(PRICES, listed.state, listed.attributes)
        self.prices_are_late = False

    async def solver_fails(self, dice: Random) -> Trouble:
        raises = patch(f"{PLANNING}.rounds.solve", side_effect=InjectedError)
        has_no_time = patch(f"{PLANNING}.executor.TIME_LIMIT_SECONDS", 0.0)
        with dice.choice((raises, has_no_time)):
            yield dice.choice((2, 12, 40))

    async def settings_change(self, dice: Random) -> Trouble:
        """Another method and another machine for a while, each of which reloads the home."""
        entries = self._hass.config_entries
        entry = entries.async_get_entry(ENTRY_ID)
        before, planning = entry.options, {"method": dice.choice(("nominal", "budget"))}
        answers: Any = MappingProxyType({"kind": "other"})
        sauna = ConfigSubentry(
            data=answers, subentry_type="appliance", title="Sauna", unique_id=None
        )
        entries.async_update_entry(entry, options={**before, "planning": planning})
        entries.async_add_subentry(entry, sauna)
        await self._hass.async_block_till_done()
        yield dice.choice((4, 40))
        while not self._scene.is_running:
            yield 1
        entries.async_remove_subentry(entry, sauna.subentry_id)
        entries.async_update_entry(entry, options=before)
        await self._hass.async_block_till_done()

    async def battery_is_overridden(self, dice: Random) -> Trouble:
        order = {"mode": dice.choice(("charge", "hold")), "power_kw": 2}
        await self._home.call(
            "wattwhen.override_battery", entity_id="sensor.battery_planned_mode", **order
        )
        yield 4

    async def sensor_talks_nonsense(self, dice: Random) -> Trouble:
        meters = [each.meter for each in self._house.devices if each is not self._house.battery]
        sensor = dice.choice((LEVEL, LEVEL, CAR_LEVEL, CABLE, TEMPERATURE, *meters))
        self._scene.nonsense[sensor] = dice.choice(NONSENSE[:2] if sensor == CABLE else NONSENSE)
        self.log[-1] += f" {self._scene.nonsense}"
        yield dice.choice((1, 12, 60))
        del self._scene.nonsense[sensor]

    async def device_ignores_orders(self, dice: Random) -> Trouble:
        device, how = dice.choice(self._house.devices), dice.choice(("drop", "fail", "offline"))
        self.log[-1] += f" {device.name} {how}"
        device.is_deaf = True
        if how == "offline":
            device.real.set_online(False)
        else:
            device.real.fate = lambda key, value: how
        yield dice.choice((2, 12, 60))
        device.is_deaf, device.real.fate = False, lambda key, value: 0
        device.real.set_online(True)

    async def _stop(self) -> None:
        await self._hass.config_entries.async_unload(ENTRY_ID)
        self._scene.is_running = False

    async def _start(self) -> None:
        hass = self._hass
        hass.set_state(CoreState.starting)
        await hass.config_entries.async_setup(ENTRY_ID)
        await hass.async_block_till_done(wait_background_tasks=True)
        hass.set_state(CoreState.running)
        hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
        self._scene.is_running, self.started_at = True, self._scene.now
