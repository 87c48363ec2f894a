"""Drives Wattwhen as a household does: through forms, entities, actions and the clock."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import (
    async_capture_events,
    async_fire_time_changed_exact,
    async_mock_service,
)

DOMAIN = "wattwhen"
MINUTE = timedelta(minutes=1)
HOUR = timedelta(hours=1)
STOCKHOLM = ZoneInfo("Europe/Stockholm")
ON_REQUEST = {"weekdays": []}
PUNCTUAL = {"spread_minutes": 0}
ONE_HOUR = {"phases": [{"minutes": 60, "energy_kwh": 1}]}


def local(text):
    return datetime.fromisoformat(text).replace(tzinfo=STOCKHOLM).astimezone(UTC)


def today(clock, days=0):
    return local(f"{dt_util.now().date() + timedelta(days=days)} {clock}")


def cheap(*spans, price=0.1, otherwise=2.0):
    """Prices that are low between the given hours of every day."""

    def at(moment):
        there = moment.astimezone(STOCKHOLM)
        hour = there.hour + there.minute / 60
        return price if any(low <= hour < high for low, high in spans) else otherwise

    return at


class Home:
    def __init__(self, hass, freezer):
        self.hass = hass
        self.freezer = freezer
        self.market = None
        self.entry = None

    @property
    def coordinator(self):
        return self.entry.runtime_data

    async def set_up(self, **answers):
        flows = self.hass.config_entries.flow
        result = await flows.async_init(DOMAIN, context={"source": "user"})
        result = await flows.async_configure(result["flow_id"], {"vat_percent": 0, **answers})
        result = await flows.async_configure(result["flow_id"], {})
        self.entry = result["result"]
        await self.settle()

    async def set_up_on_sensor(self, price, **answers):
        """Set up on a plain sensor, whose prices can change at any time."""
        self.prices(price)
        await self.set_up(price_sensor="sensor.prices", **answers)

    def prices(self, price, days=2):
        starts = [today("00:00") + n * 15 * MINUTE for n in range(96 * days)]
        rows = [{"start": start.isoformat(), "price": price(start)} for start in starts]
        attributes = {"unit_of_measurement": "SEK/kWh", "prices": rows}
        self.hass.states.async_set("sensor.prices", price(dt_util.utcnow()), attributes)

    async def form(self, subentry_type, answers=None, name=None):
        """Open the form of a new device, or of a named one, and submit any answers."""
        context = {"source": "user"}
        if name:
            context = {"source": "reconfigure", "subentry_id": self.subentry(name).subentry_id}
        flows = self.hass.config_entries.subentries
        result = await flows.async_init((self.entry.entry_id, subentry_type), context=context)
        if answers is not None:
            result = await flows.async_configure(result["flow_id"], answers)
            await self.settle()
        return result

    async def _add(self, subentry_type, answers):
        result = await self.form(subentry_type, answers)
        assert result["type"] == "create_entry", result
        return self.subentry(answers["name"]).subentry_id

    async def add_appliance(self, name="Dishwasher", kind="dishwasher", **answers):
        return await self._add("appliance", {"name": name, "kind": kind, **answers})

    async def add_simple(self, name="Dishwasher", **answers):
        """Add a machine that takes 1 kWh in an hour, and is started on time."""
        return await self.add_appliance(
            name, **{"habits": PUNCTUAL, "programme": ONE_HOUR} | answers
        )

    async def add_battery(self, level=50, **advanced):
        self.level(level)
        answers = {"name": "Battery", "level_sensor": "sensor.level", "capacity_kwh": 10}
        powers = {"charge_kw": 5, "discharge_kw": 5}
        return await self._add("battery", answers | powers | {"advanced": advanced})

    async def add_car(self, **answers):
        return await self._add(
            "car", {"name": "Car", "capacity_kwh": 60, "charge_kw": 11} | answers
        )

    def subentry(self, name):
        return next(each for each in self.entry.subentries.values() if each.title == name)

    async def options(self, step, answers):
        flows = self.hass.config_entries.options
        result = await flows.async_init(self.entry.entry_id)
        await flows.async_configure(result["flow_id"], {"next_step_id": step})
        result = await flows.async_configure(result["flow_id"], answers)
        assert result["type"] == "create_entry", result
        await self.settle()

    def level(self, percent, entity_id="sensor.level"):
        self.hass.states.async_set(entity_id, percent, {"unit_of_measurement": "%"})

    def power(self, watts, entity_id="sensor.plug"):
        attributes = {"unit_of_measurement": "W", "device_class": "power"}
        self.hass.states.async_set(entity_id, watts, attributes)

    async def settle(self):
        """Let a few seconds pass, for any plan that has been asked for."""
        await self.hass.async_block_till_done(wait_background_tasks=True)
        for _ in range(2):
            await self._move(dt_util.utcnow() + timedelta(seconds=1.1))

    async def jump_to(self, moment):
        await self._move(moment + timedelta(seconds=0.6))
        await self.settle()

    async def run_until(self, moment, step=15 * MINUTE):
        """Stop at every step of the clock on the way."""
        while (now := dt_util.utcnow()) < moment:
            following = (now.timestamp() // step.total_seconds() + 1) * step.total_seconds()
            await self.jump_to(min(datetime.fromtimestamp(following, UTC), moment))

    async def _move(self, moment):
        self.freezer.move_to(moment)
        async_fire_time_changed_exact(self.hass)
        await self.hass.async_block_till_done(wait_background_tasks=True)

    async def restart(self, back_at=None):
        """Come back from what is on disk, while Home Assistant is still starting."""
        await self.hass.config_entries.async_unload(self.entry.entry_id)
        self.hass.set_state(CoreState.starting)
        if back_at:
            await self._move(back_at)
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.settle()
        self.hass.set_state(CoreState.running)
        self.hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
        await self.hass.async_block_till_done()
        await self.jump_to(dt_util.utcnow() + timedelta(seconds=5))

    def state(self, entity_id):
        return self.hass.states.get(entity_id).state

    def attribute(self, entity_id, name):
        return self.hass.states.get(entity_id).attributes[name]

    def number(self, entity_id):
        return float(self.state(entity_id))

    def start(self, name="dishwasher"):
        return dt_util.parse_datetime(self.state(f"sensor.{name}_recommended_start"))

    def run_state(self, name="dishwasher"):
        return self.state(f"sensor.{name}_run_state")

    def events(self, name):
        return async_capture_events(self.hass, f"wattwhen_{name}")

    async def call(self, action, entity_id=None, **data):
        domain, _, name = action.rpartition(".")
        if entity_id:
            data["entity_id"] = entity_id
        await self.hass.services.async_call(domain or DOMAIN, name, data, blocking=True)
        await self.settle()

    async def ask(self, action, **data):
        return await self.hass.services.async_call(
            DOMAIN, action, data, blocking=True, return_response=True
        )

    async def request(self, name="dishwasher", **data):
        await self.call("request_run", f"sensor.{name}_run_state", **data)

    async def press_started(self, name="dishwasher"):
        await self.call("button.press", f"button.{name}_i_started_it")

    async def automate(self, **automations):
        """Set automations up. Returns each one's firings, as (time, what triggered it)."""
        configs = [
            {
                **config,
                "actions": {
                    "action": f"test.{name}",
                    "data": {
                        "at": "{{ utcnow().isoformat() }}",
                        "by": "{{ trigger.name | default }}",
                    },
                },
            }
            for name, config in automations.items()
        ]
        calls = [async_mock_service(self.hass, "test", name) for name in automations]
        assert await async_setup_component(self.hass, "automation", {"automation": configs})
        await self.hass.async_block_till_done()
        return calls
