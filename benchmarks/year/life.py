"""Upgrades the home, connects its devices, and lives through its days."""

import json
import logging
import math
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from typing import Any, TextIO

from homeassistant.data_entry_flow import section

from tests.integration.control.stand_ins import StandIn

from ..meter.batteries import DISCHARGED
from ..meter.home import ENTRY_ID, EXPORT, IMPORT, SOLAR, Home, open_home
from ..meter.weeks import QUARTER
from .bills import HEADER
from .device import Device, Scene
from .house import House
from .months import LoggedErrors, Months
from .release import RELEASED_KINDS, Left, released_devices
from .troubles import Troubles
from .world import CLOCK, COMES_BACK, OPTIONS, World

HOUR, MINUTE = timedelta(hours=1), timedelta(minutes=1)
# While an order has not got through, the clock stops this often, for it to be tried again.
WHILE_SENDING = 3 * MINUTE
# After a restart, orders wait for automations to be ready.
WAKING = timedelta(seconds=6)


class Life:
    """The clock stops each quarter of an hour, and whenever a device changes its power."""

    def __init__(self, home: Home, world: World, troubles_a_day: float) -> None:
        self._home, self._world = home, world
        self.scene = Scene(world, home)
        self.house, self.unplanned = House(self.scene), House(Scene(world))
        self.troubles = Troubles(self.house, troubles_a_day)
        self._is_away = False

    async def upgrade(self, left: Left) -> None:
        """See that what the release stored has come along, and put every device on Automatic."""
        home, scene = self._home, self.scene
        home.statistics.five_minutes.add(IMPORT)
        for house in (self.house, self.unplanned):
            house.battery.level = left.battery_kwh
            house.dishwasher.load(datetime.combine(scene.local.date(), time(7), CLOCK))
        # Before the clock moves, so that the recorder has their first states ahead of any order.
        for device in self.house.devices:
            device.real = await StandIn(home.hass, device.make, f"real_{device.key}").set_up()
        self.house.report()
        await home.move_to(scene.now)
        if abs(float(home.state("sensor.wattwhen_money_saved")) - left.money_saved) > 0.01:
            scene.breach("The upgrade has changed Money saved.")
        if home.state("switch.dishwasher_load_is_ready") != "on":
            scene.breach("The upgrade has lost the dishwasher's load.")
        for device in self.house.devices:
            await self._connect(device)

    async def live_quarter(self, slot: int) -> None:
        home, scene = self._home, self.scene
        home.slot = slot
        if slot > self._world.slots.start:
            home.set_clock(self._world.time(slot))
        self.unplanned.begin_quarter(slot)
        self.unplanned.run(QUARTER / HOUR)
        self.house.begin_quarter(slot)
        self.house.report()
        if not self.troubles.prices_are_late:
            home.list_prices()
        await home.statistics.async_write()
        await self.troubles.begin_quarter()
        await self._tell_of_holiday()
        end = self._world.time(slot + 1)
        while scene.now < end:
            await self._stop_clock()
            step = min(end - scene.now, self._longest_step())
            self.house.run(step / HOUR)
            scene.now += step
        self._write_meters(slot)

    async def _stop_clock(self) -> None:
        home, house = self._home, self.house
        if self.scene.now > self._world.time(self.scene.slot):
            home.set_clock(self.scene.now)
            house.report()
        await home.move_to(self.scene.now)
        if self.troubles.started_at == self.scene.now:
            await home.move_to(self.scene.now + WAKING)
        for device in house.devices:
            device.take_orders()
            device.check()
        house.report()
        await home.hass.async_block_till_done()

    def _longest_step(self) -> timedelta:
        devices, state = self.house.devices, self._home.state
        hours = min(1, *(each.hours_to_change for each in devices))
        is_sending = any(state(f"sensor.{e.key}_control_status") == "sending" for e in devices)
        step = max(math.ceil(60 * hours - 1e-6), 1) * MINUTE
        return min(step, WHILE_SENDING) if is_sending else step

    async def _tell_of_holiday(self) -> None:
        """The household turns Away on, and says when it is back. It never turns it off."""
        home, is_away = self._home, self._world.is_holiday(self.scene.slot)
        if is_away == self._is_away or not self.scene.is_running:
            return
        self._is_away = is_away
        if is_away:
            await home.call("switch.turn_on", entity_id="switch.wattwhen_away")
            back = "datetime.wattwhen_back_home"
            await home.call("datetime.set_value", entity_id=back, datetime=COMES_BACK)

    def _write_meters(self, slot: int) -> None:
        kw, meter = self.house.kw[slot], self._home.statistics.meter
        meter(IMPORT, slot, max(kw["Grid"], 0.0))
        meter(EXPORT, slot, max(-kw["Grid"], 0.0))
        meter(SOLAR, slot, float(self._world.sun[slot]))
        meter(DISCHARGED, slot, max(-kw["Battery"], 0.0))
        for each in self.house.devices:
            meter(each.meter, slot, max(kw[each.name], 0.0))

    async def _connect(self, device: Device) -> None:
        """Go through a device's forms, as a household does."""
        hass = self._home.hass
        flows, context = hass.config_entries.subentries, {"source": "user"}
        answers = {"name": device.name, **device.answers}
        if device.kind in RELEASED_KINDS:
            context = {"source": "reconfigure", "subentry_id": device.key}
            answers["connect_to"] = f"{device.connects_to} {device.real.device_id or ''}".strip()
        form = await flows.async_init((ENTRY_ID, device.kind), context=context)
        for typed in (_in_sections(form["data_schema"].schema, answers), {"control": "automatic"}):
            form = await flows.async_configure(form["flow_id"], typed)
        if form["type"] == "form":
            raise RuntimeError(f"{device.name}'s form is not accepted: {form}")
        await hass.async_block_till_done(wait_background_tasks=True)

    def trace(self, slot: int) -> dict[str, Any]:
        """Return a quarter's powers in both houses, and what Wattwhen showed as it ended."""
        hass, world = self._home.hass, self._world
        states = {each.entity_id: each.state for each in hass.states.async_all("sensor")}
        status = hass.states.get("sensor.wattwhen_plan_status").attributes
        return {
            "at": f"{world.local(slot):%Y-%m-%d %H:%M}",
            "prices": [world.price(slot), world.spot[slot]],
            "load_and_sun": [world.load[slot], world.sun[slot]],
            "kw": self.house.kw[slot],
            "unplanned_kw": self.unplanned.kw[slot],
            "states": states,
            "status": [status.get("troubles"), status.get("unmet")],
            "last_trouble": self.troubles.log[-1:],
        }


def _in_sections(fields: Mapping[Any, Any], answers: Mapping[str, Any]) -> dict[str, Any]:
    return {
        str(name): _in_sections(field.schema.schema, answers)
        if isinstance(field, section)
        else answers[name]
        for name, field in fields.items()
        if isinstance(field, section) or name in answers
    }


async def live(
    world: World, left: Left, *, troubles_a_day: float, trace: TextIO | None = None
) -> Scene:
    """Print each month as it ends, and each breach as it happens."""
    async with open_home(world, released_devices(world), OPTIONS, left.stores) as home:
        life = Life(home, world, troubles_a_day)
        errors = LoggedErrors(life.scene)
        logging.getLogger().addHandler(errors)
        try:
            await life.upgrade(left)
            months = Months(life.house, life.unplanned)
            print(HEADER, flush=True)
            for slot in world.slots:
                await life.live_quarter(slot)
                if trace:
                    print(json.dumps(life.trace(slot)), file=trace, flush=True)
                following = world.local(slot + 1)
                if following.time() == time():
                    months.end_day()
                    if following.day == 1 or slot == world.slots[-1]:
                        months.end_month()
            await life.troubles.end()
            months.read_savings()
            months.judge_month()
        finally:
            logging.getLogger().removeHandler(errors)
        return life.scene
