"""A car that knows only what Wattwhen's entities publish."""

from datetime import timedelta

from homeassistant.util import dt as dt_util

from tests.integration.home import MINUTE

MODE = "sensor.car_planned_mode"
CHARGE = "binary_sensor.car_charge_now"
SLIDER = "number.car_charge_level"
STATUS = "sensor.wattwhen_plan_status"
LEVEL, PLUG, POWER, ENERGY = "sensor.level", "sensor.charger", "sensor.plug", "sensor.energy"
METERS = {None: {}, "power": {"power_sensor": POWER}, "energy": {"energy_sensor": ENERGY}}


async def plan_of(home):
    return (await home.ask("get_battery_plan", entity_id=MODE))[MODE]


async def periods(home, mode="charge"):
    return [each for each in (await plan_of(home))["periods"] if each["mode"] == mode]


async def hours_of(home):
    """Return the planned stretches of charging, as pairs of clock times."""
    found = []
    for each in await periods(home):
        if found and found[-1][1] == each["start"]:
            found[-1][1] = each["end"]
        else:
            found.append([each["start"], each["end"]])
    return [(start[11:16], end[11:16]) for start, end in found]


def troubles(home):
    return home.attribute(STATUS, "troubles")


def unmet(home):
    return home.attribute(STATUS, "unmet")


class Garage:
    """A 60 kWh car at an 11 kW charger. `sensor` is "live", "asleep" or None."""

    def __init__(self, home, percent, *, sensor="live", meter=None, plug=True, takes=None):
        self.home, self.percent, self.sensor, self.meter, self.plug = (
            home,
            percent,
            sensor,
            meter,
            plug,
        )
        # The kW that flow for an order at a level.
        self.takes = takes or (lambda kw, percent: kw)
        self.here = True
        self.counter = 1000.0
        self.counts_every = MINUTE
        # When, and with what power, it was told to charge, and what it drew.
        self.orders, self.drawn = [], []

    async def add(self, **answers):
        self.report(wake=True)
        sensors = {"level_sensor": LEVEL} if self.sensor else {}
        sensors |= {"plugged_sensor": PLUG} if self.plug else {}
        advanced = METERS[self.meter] | answers.pop("advanced", {})
        await self.home.add_car(**sensors, advanced=advanced, **answers)
        if not self.sensor:
            await self.home.call("number.set_value", SLIDER, value=self.percent)
        return self

    def report(self, *, wake=False):
        states = self.home.hass.states
        if self.sensor == "live" or (wake and self.sensor):
            self.home.level(int(self.percent))
        states.async_set(PLUG, "connected" if self.here else "disconnected")
        if wake or dt_util.utcnow().timestamp() % self.counts_every.total_seconds() < 60:
            states.async_set(ENERGY, round(self.counter, 3), {"unit_of_measurement": "kWh"})
        if wake:
            self.home.power(0)

    async def leave(self):
        self.here = False
        self.report()
        await self.home.settle()

    async def arrive(self, percent):
        self.here, self.percent = True, percent
        self.report(wake=True)
        await self.home.settle()

    @property
    def ordered_kw(self):
        return self.home.number("sensor.car_planned_power") * (self.home.state(CHARGE) == "on")

    @property
    def stretches(self):
        charging = [kw > 0 for _, kw in self.orders]
        return sum(
            now and not before for before, now in zip([False, *charging], charging, strict=False)
        )

    def cost(self, price):
        return sum(price(at) * kwh for at, kwh in self.drawn)

    async def run_until(self, end, step=15 * MINUTE):
        """Obey until then. Planning is slow, so a wait is passed in steps of up to an hour."""
        while (now := dt_util.utcnow()) < end:
            ordered = self.ordered_kw
            then = now.replace(second=0, microsecond=0)
            then += step - (then.minute * MINUTE) % step
            if not ordered:
                change = dt_util.parse_datetime(self.home.state("sensor.car_next_change"))
                then = max(then, min(then + 45 * MINUTE, change or end))
            then = dt_util.as_utc(min(then, end))
            hours = (then - now) / timedelta(hours=1)
            room = (100 - self.percent) * 0.6 / 0.9
            kwh = (
                min(self.takes(ordered, self.percent) * hours, room) if ordered and self.here else 0
            )
            self.home.power(1000 * kwh / hours)
            await self.home.hass.async_block_till_done()
            self.orders.append((now, ordered))
            self.drawn.append((now, kwh))
            self.counter += kwh
            self.percent += kwh * 0.9 / 0.6
            self.home.freezer.move_to(then)
            self.report()
            await self.home.jump_to(then)
