"""A washer, a dryer and a dishwasher under every action, reading, restart and step of the clock.

The machine keeps its own account of what the household did, and sees Wattwhen only through
actions, entities and events. WATTWHEN_SEQUENCES=200 runs more sequences, and WATTWHEN_SEED others.
"""

import asyncio
import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from homeassistant.const import MATCH_ALL
from homeassistant.core import callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.util import dt as dt_util
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from custom_components.wattwhen.storage.store import MemoryStore
from tests.integration.devices.appliance.household import SAVED, act, mark, usual_day
from tests.integration.home import HOUR, MINUTE, today

SEQUENCES = int(os.environ.get("WATTWHEN_SEQUENCES", "4"))
SEED = int(os.environ.get("WATTWHEN_SEED", "1"))
LENGTH = {"washer": 65 * MINUTE, "dryer": 90 * MINUTE, "dishwasher": 120 * MINUTE}
PLUGGED = ("washer", "dishwasher")
WIDEST_PRICE_GAP = 3 - 0.3
MACHINES = st.sampled_from(list(LENGTH))
MINUTES = st.sampled_from([4, 20, 45, 70, 130, 240, 600])


@dataclass
class Account:
    """What the household knows of one machine."""

    loaded: bool = False
    # The household has asked for it since it was last due.
    asked: bool = False
    running: bool = False
    loaded_before_start: bool = False
    # The dryer was told to start whatever the washer does.
    own_load: bool = False
    # To meet a deadline that it can meet, it must fall due by then.
    due_by: datetime | None = None


class Household(RuleBasedStateMachine):
    def __init__(self, home, loop, seen):
        super().__init__()
        self.seen = seen
        self.home, self.loop = home, loop
        self.accounts = {name: Account() for name in LENGTH}
        self.faults, self.views = [], {}
        self.away = False
        self.washes = self.most_kwh = 0
        self.watts = dict.fromkeys(PLUGGED, 0)
        self.stop_listening = None

    def do(self, work):
        """Hypothesis is not asynchronous, so it runs in a thread and hands each step over."""
        asyncio.run_coroutine_threadsafe(self._do(work), self.loop).result()

    async def _do(self, work):
        before, watts = dt_util.utcnow(), sum(self.watts.values())
        await work
        self.most_kwh += watts / 1000 * ((dt_util.utcnow() - before) / HOUR)
        await self.look()

    async def look(self):
        """A ready load has an answer, and a deadline that can be met is met."""
        now = dt_util.utcnow()
        plan = await self.home.ask("get_plan")
        assert plan["status"] != "failed", self.home.coordinator.error
        self.views = {each["name"].lower(): each for each in plan["appliances"]}
        for name, view in self.views.items():
            account, start = self.accounts[name], view["next_start"]
            account.running = view["state"] == "running"
            to_come = start and dt_util.parse_datetime(start) > now - MINUTE
            if view["ready"] and not (to_come or view["state"] == "due" or view["warning"]):
                self.faults.append(f"{name} is ready and has no answer: {view}")
            if account.loaded and account.asked and not view["ready"]:
                self.faults.append(f"{name} has lost its load: {view}")
            if account.due_by and now > account.due_by:
                self.faults.append(f"{name} was not due by {account.due_by}: {view}")

    @callback
    def hear(self, event):
        kind = event.event_type.removeprefix("wattwhen_")
        if kind not in ("run_due", "run_started", "run_finished"):
            return
        name = event.data["name"].lower()
        account = self.accounts[name]
        if kind == "run_due":
            self.judge_due(name, account)
            self.seen[name] += 1
            self.seen["deadline"] += account.due_by is not None
            account.asked, account.due_by = False, None
        elif kind == "run_started":
            account.loaded_before_start, account.loaded = account.loaded, False
            account.running, account.own_load = True, False
            self.most_kwh += 1
            self.disturb(name)
            if name == "dryer":
                self.washes = max(self.washes - 1, 0)
        else:
            account.running = False
            self.washes += name == "washer"

    def judge_due(self, name, account):
        """No empty machine falls due, none twice, and no dryer before its wash."""
        washer = self.accounts["washer"]
        if name == "dryer" and self.always_ready and self.washes:
            # Each wash gives it one load, so there are never more dues than washes.
            account.loaded = True
            self.dryings_due += not account.asked
            if self.dryings_due > self.washes_ever():
                self.faults.append("the dryer fell due twice for one wash")
        elif not account.loaded:
            self.faults.append(f"the empty {name} fell due")
        elif not account.asked:
            self.faults.append(f"{name} fell due twice")
        wash_to_come = washer.running or (washer.loaded and washer.asked)
        if name == "dryer" and wash_to_come and not (self.washes or account.own_load):
            self.faults.append("the dryer fell due before its wash")
        if account.due_by and dt_util.utcnow() > account.due_by:
            self.faults.append(f"{name} fell due too late for its deadline")

    def washes_ever(self):
        return sum(event.data["name"] == "Washer" for event in self.finished)

    def disturb(self, name):
        """What is done to a machine releases it, and those that depend on it, from a deadline."""
        self.accounts[name].due_by = None
        if name == "washer":
            self.accounts["dryer"].due_by = None
        if self.one_circuit:
            self.accounts["washer"].due_by = self.accounts["dishwasher"].due_by = None

    def load(self, name, *, anew):
        account = self.accounts[name]
        account.asked |= anew or self.views[name]["state"] != "due"
        account.loaded = True

    @initialize(
        hour=st.sampled_from(["09:00", "17:40", "21:30"]),
        always_ready=st.booleans(),
        one_circuit=st.booleans(),
        recurring=st.booleans(),
    )
    def move_in(self, hour, always_ready, one_circuit, recurring):
        self.always_ready, self.one_circuit, self.dryings_due = always_ready, one_circuit, 0
        self.do(self._move_in(hour, recurring))

    async def _move_in(self, hour, recurring):
        home, entries = self.home, self.home.hass.config_entries
        await entries.async_unload(home.entry.entry_id)
        await MemoryStore(home.hass, home.entry.entry_id).async_remove()
        await home.jump_to(today(hour, days=1))
        home.prices(usual_day)
        days = {} if recurring else {"weekdays": []}
        washer = home.subentry("Washer").subentry_id
        schedules = {
            "washer": days,
            "dryer": days | {"after": washer, "always_ready": self.always_ready},
            "dishwasher": days | {"not_with": [washer] * self.one_circuit},
        }
        for name, schedule in schedules.items():
            phases = [{"minutes": LENGTH[name] / MINUTE, "energy_kwh": 1}]
            data = {"kind": name, "phases": phases, "spread_minutes": 0, "schedule": schedule}
            if name in PLUGGED:
                data["power_sensor"] = f"sensor.{name}_plug"
                home.power(0, data["power_sensor"])
            entries.async_update_subentry(home.entry, home.subentry(name.title()), data=data)
        await entries.async_setup(home.entry.entry_id)
        await home.settle()
        self.finished = home.events("run_finished")
        self.stop_listening = home.hass.bus.async_listen(MATCH_ALL, self.hear)

    def teardown(self):
        if self.stop_listening:
            self.loop.call_soon_threadsafe(self.stop_listening)

    @rule(name=MACHINES, position=st.sampled_from(["on", "on", "off"]))
    def turn_the_switch(self, name, position):
        view = self.views[name]
        missed = view["warning"] and view["warning"]["key"] == "not_started"
        if position == "on" and (missed or not view["ready"]):
            self.load(name, anew=False)
        elif position == "off":
            self.accounts[name] = Account(running=self.accounts[name].running)
        self.disturb(name)
        self.do(mark(self.home, name, position))

    @rule(name=MACHINES, minutes=MINUTES, loads=st.sampled_from([1, 1, 2]))
    def ask_with_a_deadline(self, name, minutes, loads):
        self.disturb(name)
        # A load that is due, and has no time to lose, stays due.
        urgent = minutes * MINUTE < LENGTH[name] + 15 * MINUTE
        stays_due = urgent and self.views[name]["state"] == "due"
        self.load(name, anew=not stays_due)
        now, washer = dt_util.utcnow(), self.views["washer"]
        in_the_way = [name]
        if self.one_circuit and name != "dryer":
            in_the_way = PLUGGED
        free = all(self.views[each]["state"] != "running" for each in in_the_way)
        free &= not any(self.views[each]["ready"] for each in in_the_way if each != name)
        if name == "dryer":
            free &= not (
                washer["ready"] or washer["state"] == "running" or self.views[name]["ready"]
            )
        deadline = now + minutes * MINUTE
        # What remains of a paused load is shorter, so it may fall due later.
        free &= not self.views[name]["paused"]
        if free and not (self.away or stays_due) and now + LENGTH[name] < deadline:
            self.accounts[name].due_by = deadline - LENGTH[name] + MINUTE
        self.do(self.home.request(name, ready_by=deadline.isoformat(), loads=loads))

    @rule(name=MACHINES, spare=st.sampled_from([2, 20, 200]))
    def ask_with_a_deadline_and_wait(self, name, spare):
        self.ask_with_a_deadline(name, LENGTH[name] / MINUTE + spare, 1)
        if due_by := self.accounts[name].due_by:
            self.do(self._pass(due_by + MINUTE - dt_util.utcnow()))

    @rule(spare=st.sampled_from([5, 60, 400]), dryer_first=st.booleans())
    def ask_for_dry_washing_and_wait(self, spare, dryer_first):
        busy = any(view["ready"] or view["state"] == "running" for view in self.views.values())
        if busy or self.away or self.washes or self.views["washer"]["paused"]:
            return
        deadline = dt_util.utcnow() + LENGTH["washer"] + LENGTH["dryer"] + spare * MINUTE
        for name in ("dryer", "washer") if dryer_first else ("washer", "dryer"):
            self.turn_the_switch(name, "on")
        if any(view["state"] == "due" for view in self.views.values()):
            return
        due_by = deadline - LENGTH["dryer"] - LENGTH["washer"] + MINUTE
        self.accounts["washer"].due_by = due_by
        self.do(self.home.request("dryer", ready_by=deadline.isoformat()))
        self.do(self._pass(due_by + MINUTE - dt_util.utcnow()))

    @rule(name=MACHINES, minutes=MINUTES)
    def ask_for_later(self, name, minutes):
        self.disturb(name)
        self.load(name, anew=True)
        earliest = dt_util.utcnow() + minutes * MINUTE
        self.do(self.home.request(name, earliest_start=earliest.isoformat()))

    @rule(
        name=MACHINES,
        action=st.sampled_from(
            [
                *("cancel_run", "postpone_run", "start_now", "allow_tonight", "await_start"),
                *("record_start", "record_start", "undo_start", "reset_learning"),
            ]
        ),
    )
    def change_ones_mind(self, name, action):
        account, view = self.accounts[name], self.views[name]
        if action == "cancel_run":
            account.loaded = account.own_load = False
        elif action == "postpone_run" and (view["marked"] or view["state"] == "due"):
            self.load(name, anew=True)
        elif action == "start_now" and view["state"] != "running":
            self.load(name, anew=False)
            account.own_load = True
        elif action == "undo_start" and view["can_undo"]:
            self.take_back_the_start(name)
        if action not in ("allow_tonight", "await_start", "reset_learning"):
            self.disturb(name)
        self.do(self._act(action, name))

    def take_back_the_start(self, name):
        account = self.accounts[name]
        account.loaded |= account.loaded_before_start
        account.running = False
        if name == "dryer":
            self.washes += 1

    async def _act(self, action, name):
        # What makes no sense in this state is refused, and must then change nothing.
        with suppress(ServiceValidationError):
            await act(self.home, action, name)

    @rule(name=st.sampled_from(PLUGGED), watts=st.sampled_from([0, 0, 2, 150, 2000, None]))
    def the_plug_reads(self, name, watts):
        self.watts[name] = watts or 0
        self.do(self._read(name, "unavailable" if watts is None else watts))

    async def _read(self, name, watts):
        self.home.power(watts, f"sensor.{name}_plug")
        await self._pass(4 * MINUTE)

    @rule()
    def leave_or_come_home(self):
        self.away = not self.away
        for name in self.accounts:
            self.disturb(name)
        position = "on" if self.away else "off"
        self.do(self.home.call(f"switch.turn_{position}", "switch.wattwhen_away"))

    @rule(minutes=st.sampled_from([0, 0, 10, 200]))
    def restart(self, minutes):
        for name in self.accounts if minutes else ():
            self.disturb(name)
        self.do(self.home.restart(back_at=dt_util.utcnow() + minutes * MINUTE))

    @rule(minutes=MINUTES)
    def time_passes(self, minutes):
        self.do(self._pass(minutes * MINUTE))

    @rule()
    def the_next_time_comes(self):
        self.do(self._pass(min(self.moments(), default=dt_util.utcnow()) - dt_util.utcnow()))

    def moments(self):
        texts = (view[key] for view in self.views.values() for key in ("next_start", "end"))
        moments = (dt_util.parse_datetime(text) for text in texts if text)
        return [moment for moment in moments if moment > dt_util.utcnow()]

    async def _pass(self, period):
        """Stop wherever something is planned to begin or end."""
        until = dt_util.utcnow() + period
        while dt_util.utcnow() < until:
            await self.home.jump_to(min([until, *self.moments()]))
            self.home.prices(usual_day)
            await self.look()

    @invariant()
    def all_is_well(self):
        assert not self.faults

    @invariant()
    def savings_never_exceed_what_the_prices_allow(self):
        assert abs(self.home.number(SAVED)) <= self.most_kwh * WIDEST_PRICE_GAP + 1e-6


async def test_the_rules_hold_whatever_happens_in_whatever_order(bare):
    await bare.set_up_on_sensor(usual_day)
    for name in LENGTH:
        await bare.add_simple(name.title(), kind=name)
    loop, seen = asyncio.get_running_loop(), Counter()
    how = settings(
        max_examples=SEQUENCES,
        stateful_step_count=40,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
        # The clock cannot go back, so a sequence cannot be replayed exactly to shrink it.
        phases=[Phase.generate],
    )
    machine = seed(SEED)(lambda: Household(bare, loop, seen))
    await asyncio.to_thread(run_state_machine_as_test, machine, settings=how)
    assert all(seen[each] for each in (*LENGTH, "deadline")), seen
