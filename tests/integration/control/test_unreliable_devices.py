"""Devices that lag, drop writes, go offline and are changed by hand, in a home that crashes."""

import copy
import os
import random
from collections import defaultdict
from dataclasses import replace
from datetime import timedelta

import pytest
from homeassistant.util import dt as dt_util

from custom_components.wattwhen.control.makes import MAKES
from custom_components.wattwhen.control.memory import ControlStore
from tests.integration.control.connected import CABLE, connect, order, repairs, unload, wait
from tests.integration.control.makes import CHARGERS, INVERTERS

# More seeds are a longer hunt: WATTWHEN_SEEDS=200.
SEEDS = int(os.environ.get("WATTWHEN_SEEDS", "3"))
STEPS = 70
# Low enough for some of the runs to reach it.
BUDGET = 18
# Every order of these can be read back. A person sets the named control to a harmless value.
BY_HAND = {
    "sungrow": {"ems_mode": "VPP"},
    "sigenergy": {"plant_ess_max_charging_limit": 77},
    "deye": {"battery_max_discharging_current": 77},
    "solaredge": {"storage_control_mode": "Maximize Self Consumption"},
    "fronius": {"battery_discharge_power_limit_enabled": "off"},
    "goodwe": {"ems_mode": "conserve"},
    "go_e": {"frc": "0"},
    "peblar": {"charge_current_limit": 25},
    "easee": {"dynamic_charger_limit": 25},
}


class Power:
    """Cuts the power at a random point: on either side of a write to the disk or to a device."""

    def __init__(self, rng, storage):
        self._rng, self._storage = rng, storage
        self.on_disk = None
        self.chance = 0.03

    @property
    def is_cut(self):
        return self.on_disk is not None

    def may_fail(self):
        if not self.is_cut and self._rng.random() < self.chance:
            self.on_disk = copy.deepcopy(self._storage)

    async def come_back(self, home):
        await unload(home)
        self._storage.clear()
        self._storage.update(self.on_disk)
        self.on_disk = None
        await home.restart(back_at=dt_util.utcnow() + timedelta(seconds=self._rng.choice([5, 600])))


@pytest.mark.parametrize("seed", range(SEEDS))
async def test_no_budget_is_passed_and_no_device_is_left_forced(
    unplanned, hass_storage, monkeypatch, seed
):
    home, rng = unplanned, random.Random(seed)
    names = {
        kind: [name for name in BY_HAND if name in makes]
        for kind, makes in (("battery", INVERTERS), ("car", CHARGERS))
    }
    names = {kind: each[seed % len(each)] for kind, each in names.items()}
    for name in names.values():
        monkeypatch.setitem(
            MAKES, name, replace(MAKES[name], pace=replace(MAKES[name].pace, per_day=BUDGET))
        )
    devices = {
        kind: await connect(home, kind, (INVERTERS | CHARGERS)[name])
        for kind, name in names.items()
    }
    power, write = Power(rng, hass_storage), ControlStore._async_write_data

    async def write_to_disk(store, data):
        power.may_fail()
        await write(store, data)
        power.may_fail()

    def fate(key, value):
        if power.is_cut:
            return "unsent"
        power.may_fail()
        return rng.choice([0, 0, 0, 0, 10, 40, "drop", "fail"])

    monkeypatch.setattr(ControlStore, "_async_write_data", write_to_disk)
    for real in devices.values():
        real.fate = fate
    crashes = 0
    for _ in range(STEPS):
        await something_happens(home, rng, devices, names)
        if power.is_cut:
            crashes += 1
            await power.come_back(home)

    # Every order runs out, and the devices work again.
    power.chance = 0
    home.hass.states.async_set(CABLE, "on")
    await pass_time(home, devices, 45)
    for real in devices.values():
        real.fate = lambda key, value: 0
        real.set_online(True)
    await wait(home, 100, step=20)
    if "not_handed_back" in repairs(home):
        # Only a spent budget may hold it up, and only until that is renewed.
        assert max(map(busiest_day, devices.values())) > BUDGET - 6
        await wait(home, 25 * 60, step=6 * 60)
    assert crashes
    assert (devices["battery"].doing[0], devices["car"].doing[0]) == ("serve_house", "charge")
    assert 2 < max(map(busiest_day, devices.values())) <= BUDGET
    assert "not_handed_back" not in repairs(home)


async def something_happens(home, rng, devices, names):
    kind = rng.choice(list(devices))
    real, luck = devices[kind], rng.random()
    if luck < 0.35:
        mode = rng.choice(
            ["hold", "charge", *(["serve_house", "export"] if kind == "battery" else [])]
        )
        await order(home, mode, rng.choice([4.2, 5]), kind, minutes=rng.choice([3, 30]))
    elif luck < 0.42:
        real.set_online(not real.online)
    elif luck < 0.5:
        real.set_online(True)
    elif luck < 0.55:
        real.set(**BY_HAND[names[kind]])
    elif luck < 0.58:
        home.hass.states.async_set(CABLE, rng.choice(["on", "on", "off"]))
    elif luck < 0.6:
        await home.restart()
    else:
        await pass_time(home, devices, rng.choice([45, 60, 200, 900]))


async def pass_time(home, devices, seconds):
    home.freezer.tick(seconds)
    for real in devices.values():
        real.catch_up()
    await home.jump_to(dt_util.utcnow())


def busiest_day(real):
    """Return the most writes that any one control received within 24 hours."""
    times = defaultdict(list)
    for at, key, _ in real.received:
        times[key].append(at)
    day = timedelta(hours=24)
    counts = (sum(a <= b < a + day for b in each) for each in times.values() for a in each)
    return max(counts, default=0)
