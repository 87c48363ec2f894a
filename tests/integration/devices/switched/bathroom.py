"""A layered tank behind a relay or a water heater entity, and a household that showers."""

from homeassistant.components.water_heater import WaterHeaterEntity, WaterHeaterEntityFeature
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import setup_test_component_platform

from benchmarks.hot_water.layers import LayeredTank
from tests.core.learning.tanks import Watched
from tests.integration.home import HOUR, MINUTE, cheap, today

RELAY, HEATER = "input_boolean.relay", "water_heater.boiler"
TEMPERATURE, POWER, STATE = "sensor.water", "sensor.heater", "sensor.tank_planned_state"
NIGHT = cheap((1, 5), price=0.5)
MODES = WaterHeaterEntityFeature.OPERATION_MODE
ON_OFF = WaterHeaterEntityFeature.ON_OFF


async def add_relay(hass, *, on=True):
    config = {"input_boolean": {"relay": {"initial": on}}}
    assert await async_setup_component(hass, "input_boolean", config)


async def fill_in(home, kind, answers, control="automatic", change=None):
    """Go through both forms, and return the last result."""
    result = await home.form(kind, answers, change)
    if result.get("step_id") == "control":
        flows = home.hass.config_entries.subentries
        result = await flows.async_configure(result["flow_id"], {"control": control})
        await home.settle()
    return result


class Boiler(WaterHeaterEntity):
    """One without the mode "off" goes on showing its mode while it is turned off."""

    _attr_name, _attr_temperature_unit, _attr_should_poll = "Boiler", "°C", False
    _attr_current_operation, _attr_target_temperature = "eco", 70

    def __init__(self, features, modes=("eco", "electric", "off")):
        self._attr_supported_features = features | WaterHeaterEntityFeature.TARGET_TEMPERATURE
        self._attr_operation_list = list(modes)
        self.is_on, self.calls = True, []

    async def set_up(self, hass):
        setup_test_component_platform(hass, "water_heater", [self])
        assert await async_setup_component(
            hass, "water_heater", {"water_heater": {"platform": "test"}}
        )
        await hass.async_block_till_done()
        return self

    async def async_set_operation_mode(self, operation_mode):
        self._attr_current_operation = operation_mode
        self._note(operation_mode, operation_mode != "off")

    async def async_turn_on(self):
        self._note("turn_on", True)

    async def async_turn_off(self):
        self._note("turn_off", False)

    async def async_set_temperature(self, **kwargs):
        self._note("set_temperature", self.is_on)

    def _note(self, call, is_on):
        self.is_on = is_on
        self.calls.append(call)
        self.async_write_ha_state()


class Bathroom:
    """Sensors that are listed in `stuck` are no longer updated."""

    def __init__(self, home, boiler=None, litres=300):
        self.home, self.boiler, self.tank = home, boiler, LayeredTank(litres)
        self.stuck, self.showers = set(), {7: 50, 20: 60}
        # When the heater's power was switched, and what it took at each step.
        self.switches, self.heat, self.cold_litres = [], {}, 0.0
        self._had_power = True

    async def set_up(self, prices=NIGHT, control="automatic", metered=True, known=True, **advanced):
        """A tank that is `known` has been shown to the learner for the last week."""
        home = self.home
        home.prices(prices, days=5)
        await home.set_up(price_sensor="sensor.prices")
        answers = {"name": "Tank", "switch": HEATER, "litres": self.tank.litres}
        if self.boiler:
            await self.boiler.set_up(home.hass)
        else:
            await add_relay(home.hass)
            answers |= {"switch": RELAY, "temperature_sensor": TEMPERATURE}
        self.show()
        answers |= {"power_sensor": POWER} if metered else {}
        answers["advanced"] = {"days_to_watch": 0} | advanced
        result = await fill_in(home, "tank", answers, control)
        assert result["type"] == "create_entry", result
        if known:
            (device,) = home.coordinator.household
            start = today("09:00", -7)
            past = Watched(metered=metered, heater_kw=3, tracker=device.tracker, start=start)
            past.live(1, {20: 220}, on=range(9, 20))
            past.live(6, self.showers)
            self.tank, device.memory.usage.is_whole = past.tank, True
            self.show()
            await home.call("button.press", "button.wattwhen_plan_again")
        return self

    @property
    def has_power(self):
        return self.boiler.is_on if self.boiler else self.home.state(RELAY) == "on"

    def show(self):
        hass, celsius = self.home.hass, round(self.tank.celsius[5], 1)
        if self.boiler:
            self.boiler._attr_current_temperature = celsius
            self.boiler.async_write_ha_state()
        elif TEMPERATURE not in self.stuck:
            unit = hass.config.units.temperature_unit
            shown = hass.config.units.temperature(celsius, "°C")
            hass.states.async_set(TEMPERATURE, shown, {"unit_of_measurement": unit})
        if POWER not in self.stuck:
            self.home.power(1000 * self.tank.kw(has_power=self.has_power), POWER)

    async def live_until(self, end, minutes=15):
        """Stop at every step of the clock, with the sensors up to date just before it."""
        step = minutes * MINUTE
        while (now := dt_util.utcnow()) < end:
            if self.has_power != self._had_power:
                self._had_power = self.has_power
                self.switches.append(now)
            following = min(now + step - (now - end) % step, end)
            if (local := dt_util.as_local(now)).minute < minutes:
                self.cold_litres += self.tank.draw(self.showers.get(local.hour, 0))
            self.tank.run(0, has_power=self.has_power)
            self.show()
            await self.home.hass.async_block_till_done()
            self.heat[now] = self.tank.run((following - now) / HOUR, has_power=self.has_power)
            # The thermostat opens part of the way through.
            heated = self.heat[now] / self.tank.heater_kw * HOUR
            stops = self.heat[now] and not self.tank.kw(has_power=True)
            self.home.freezer.move_to(
                min(now + heated if stops else following, following - MINUTE / 60)
            )
            self.show()
            await self.home.hass.async_block_till_done()
            await self.home.jump_to(following)

    def kwh(self, since, until):
        return sum(kwh for at, kwh in self.heat.items() if since <= at < until)
