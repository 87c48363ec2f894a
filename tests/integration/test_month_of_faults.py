"""Thirty days across a change of the clocks, in which everything goes wrong at some time."""

import copy
import gc
import json
import logging
import random
import weakref
from collections import Counter
from datetime import time, timedelta

import pytest
from homeassistant.core import callback
from homeassistant.util import dt as dt_util

from custom_components.wattwhen.core.scheduler import check_plan
from custom_components.wattwhen.planning import executor, rounds
from tests.integration.home import HOUR, MINUTE, local
from tests.nordpool import async_set_up_nordpool, usual_price

NONSENSE = ("unavailable", "unknown", "nan", "inf", "-40", "1e12", "", "error 17")
HOURS = {
    "Dishwasher": (time(22), time(6)),
    "Washer": (time(7), time(20)),
    "Dryer": (time(7), time(23)),
    "Pump": (time(10), time(16)),
}
STATUS = "sensor.wattwhen_plan_status"


def schedule(name, **more):
    opens, closes = HOURS[name]
    return {"allowed_from": opens.isoformat(), "allowed_until": closes.isoformat(), **more}


class InjectedError(Exception):
    pass


class Month:
    """Makes the faults, and keeps the household's own record to check Wattwhen against."""

    def __init__(self, home, storage, seed, monkeypatch):
        self.home, self.hass, self.storage = home, home.hass, storage
        self.random = random.Random(seed)
        self.monkeypatch = monkeypatch
        self.key = f"wattwhen.{home.entry.entry_id}"
        self.seen = Counter()
        self.dues = []
        self.may_fall_due_again = set()
        self.recorded = set()
        self.coordinators = weakref.WeakSet()
        self.checked = None
        self.level = 50.0
        self.level_lost = self.failing = False
        self.mid_solve = None
        self.real_solve = rounds.solve
        monkeypatch.setattr(rounds, "solve", self.solve)
        self.hass.bus.async_listen("wattwhen_run_due", self.on_due)

    def solve(self, problem, **limits):
        if change := self.mid_solve:
            self.mid_solve = None
            self.hass.loop.call_soon_threadsafe(change)
        if self.failing:
            raise InjectedError
        return self.real_solve(problem, **limits)

    @callback
    def on_due(self, event):
        name, at = event.data["name"], dt_util.as_local(event.time_fired)
        # The night's hours belong to the day on which they open.
        day = (at - timedelta(hours=HOURS[name][0].hour)).date()
        asked_again = name in self.may_fall_due_again
        self.may_fall_due_again.discard(name)
        self.dues.append((name, at, day, asked_again))

    # What the world does.

    async def restart(self):
        await self.home.restart(dt_util.utcnow() + self.random.choice((1, 7, 200)) * MINUTE)

    async def power_cut(self):
        on_disk = copy.deepcopy(self.storage[self.key])
        await self.hass.config_entries.async_unload(self.home.entry.entry_id)
        self.storage[self.key] = on_disk
        await self.home.restart(dt_util.utcnow() + 3 * MINUTE)

    async def prices_misbehave(self):
        market = self.home.market
        market.down = self.random.random() < 0.3
        market.published_at = self.random.choice((time(13), time(13), time(16), None))

    async def level_drops_out(self):
        self.level_lost = True
        self.home.level(self.random.choice(NONSENSE))

    async def plug_talks_nonsense(self):
        self.home.power(self.random.choice(NONSENSE))

    async def solver_misbehaves(self):
        self.failing = self.random.random() < 0.5
        self.monkeypatch.setattr(executor, "TIME_LIMIT_SECONDS", self.random.choice((0.0, 30.0)))

    async def options_change_mid_solve(self):
        entry, method = self.home.entry, self.random.choice(("nominal", "budget", "expected"))
        options = {**entry.options, "planning": {"method": method}}
        self.mid_solve = lambda: self.hass.config_entries.async_update_entry(entry, options=options)

    async def pump_comes_or_goes_mid_solve(self):
        entry = self.home.entry
        if "Pump" in (each.title for each in entry.subentries.values()):
            pump = self.home.subentry("Pump").subentry_id
            self.mid_solve = lambda: self.hass.config_entries.async_remove_subentry(entry, pump)
        else:
            self.mid_solve = None
            self.may_fall_due_again.add("Pump")
            await self.home.add_appliance(
                "Pump", "other", schedule=schedule("Pump", always_ready=True)
            )

    async def battery_is_overridden(self):
        mode = self.random.choice(("charge", "export", "hold"))
        await self.home.call("override_battery", "sensor.battery_planned_mode", mode=mode)

    async def car_comes_or_goes(self):
        self.hass.states.async_set("binary_sensor.car", self.random.choice(("on", "off")))

    async def laundry_is_asked_for(self):
        for name in ("Washer", "Dryer"):
            self.may_fall_due_again.add(name)
            await self.home.request(name.lower())

    async def household_acts(self):
        """It starts the washer on some advice, and sometimes with none."""
        home, roll = self.home, self.random.random()
        due = home.run_state("washer") == "due"
        if roll < (0.8 if due else 0.01):
            if due:
                self.recorded.add(dt_util.utcnow())
            await home.press_started("washer")
        if not self.level_lost or roll < 0.4:
            self.level_lost = False
            self.level = min(max(self.level + self.random.uniform(-15, 15), 0), 100)
            home.level(round(self.level))
        home.power(self.random.choice((2000, *[0] * 15)))
        if roll > 0.7:
            self.failing = False

    async def step(self):
        faults = (
            self.restart,
            self.power_cut,
            self.prices_misbehave,
            self.level_drops_out,
            self.plug_talks_nonsense,
            self.solver_misbehaves,
            self.options_change_mid_solve,
            self.pump_comes_or_goes_mid_solve,
            self.battery_is_overridden,
            self.car_comes_or_goes,
            self.laundry_is_asked_for,
            self.laundry_is_asked_for,
        )
        await self.household_acts()
        if self.random.random() < 0.4:
            fault = self.random.choice(faults)
            self.seen[fault.__name__] += 1
            await fault()
        now = dt_util.utcnow()
        starts = (self.home.start(name) for name in ("dishwasher", "washer", "dryer"))
        later = now.replace(second=0, microsecond=0) + self.random.randint(2, 240) * MINUTE
        await self.home.jump_to(min([later, *(at for at in starts if at and at > now)]))
        self.check()

    # What must hold throughout.

    def check(self):
        coordinator = self.home.coordinator
        self.coordinators.add(coordinator)
        self.seen[self.home.state(STATUS)] += 1
        assert coordinator.error is None or coordinator.error.startswith("InjectedError")
        if (planned := coordinator.data) and planned is not self.checked:
            self.checked = planned
            # A car's misses are named by the household's own targets, not by the planner's.
            faults = check_plan(planned.problem, planned.plan)
            assert not [each for each in faults if not each.startswith("Car misses its target")]
        washer = next(each for each in coordinator.household if each.name == "Washer").memory
        assert {start.actual for start in washer.starts} >= set(sorted(self.recorded)[-20:])
        self.check_order()
        assert len(json.dumps(self.storage[self.key])) < 100_000

    def check_order(self):
        order, now = self.hass.states.get("sensor.battery_planned_mode"), dt_util.utcnow()
        self.seen[order.state] += 1
        if order.state != "serve_house":
            assert not self.level_lost
            assert now < dt_util.parse_datetime(order.attributes["valid_until"]) <= now + 2 * HOUR

    def check_dues(self):
        days = set()
        for name, at, day, asked_again in self.dues:
            opens, closes = HOURS[name]
            inside = (
                opens <= at.time() < closes if opens < closes else not closes <= at.time() < opens
            )
            assert inside, (name, at)
            if name in ("Washer", "Dryer"):
                assert asked_again, (name, at)
            assert asked_again or (name, day) not in days, (name, at)
            days.add((name, day))

    def listeners(self):
        timers = sum(not handle.cancelled() for handle in self.hass.loop._scheduled)
        return timers + sum(self.hass.bus.async_listeners().values())


@pytest.mark.parametrize(
    ("seed", "first_day"), [(1, "2026-03-15"), (2, "2026-10-10"), (3, "2026-10-20")]
)
async def test_a_month_of_faults(
    bare, aioclient_mock, hass_storage, monkeypatch, caplog, seed, first_day
):
    home, begins = bare, local(f"{first_day} 09:00")
    home.hass.loop.set_debug(False)
    caplog.set_level(logging.WARNING)
    home.freezer.move_to(begins)

    def price(moment):
        return usual_price(moment) + random.Random(f"{seed} {moment.date()}").uniform(-0.6, 0.6)

    home.market = await async_set_up_nordpool(home.hass, aioclient_mock, price=price)
    await home.set_up(price_sensor=home.market.sensor)
    home.power(0)
    await home.add_appliance(
        power_sensor="sensor.plug", schedule=schedule("Dishwasher", always_ready=True)
    )
    washer = await home.add_appliance("Washer", "washer", schedule=schedule("Washer", weekdays=[]))
    await home.add_appliance(
        "Dryer", "dryer", schedule=schedule("Dryer", weekdays=[], after=washer)
    )
    await home.add_battery()
    await home.add_car(plugged_sensor="binary_sensor.car")
    month = Month(home, hass_storage, seed, monkeypatch)
    listeners = month.listeners()

    while dt_util.utcnow() < begins + timedelta(days=30):
        await month.step()
    month.check_dues()
    assert month.listeners() <= listeners + 10
    assert not [
        logging.Formatter().format(record)
        for record in caplog.records
        if "components.wattwhen" in record.name and record.levelno >= logging.ERROR
        if not (record.exc_info and record.exc_info[0] is InjectedError)
    ]
    # Captured log records hold on to whatever they mention.
    for handler in logging.getLogger().handlers:
        getattr(handler, "records", []).clear()
    gc.collect()
    assert len(month.coordinators) <= 2

    # The month must really have held all this, or it proves nothing.
    assert Counter(name for name, *_ in month.dues).keys() == HOURS.keys()
    assert len(month.recorded) >= 3
    assert {
        "restart",
        "power_cut",
        "failed",
        "ok",
        "partial",
        "charge",
        "hold",
    } <= month.seen.keys()
