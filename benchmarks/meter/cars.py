"""What a car's charging costs at the meter, between charging on arrival and perfect knowledge."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import cycle
from pathlib import Path

import numpy as np

from . import commuter
from .battery_weeks import HELD_OUT, TUNING
from .commuter import Commuter, Stay, commuter_in, cost_of, on_arrival, perfect
from .home import Home, open_home, simulate
from .revisions import Revision
from .weeks import HOURS, Floats, Site, read_week

LEVEL, PLUG, COUNTER = "sensor.car_level", "binary_sensor.car_plug", "sensor.charger_energy"
CHARGE, SLIDER = "binary_sensor.car_charge_now", "number.car_charge_level"
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
KW_PER_AMPERE, FALLBACK_AMPERES = 0.69, 6


@dataclass(frozen=True)
class Sensors:
    """A sleeping sensor reports only on arrival. With none, the slider is set on arrival."""

    level: str
    meter: bool = False
    plug: bool = True

    @property
    def name(self) -> str:
        return f"{self.level} level{', meter' * self.meter}{', no plug sensor' * (not self.plug)}"


SENSORS = (
    *(Sensors(level, meter) for level in ("live", "sleeping", "no") for meter in (False, True)),
    Sensors("no", plug=False),
)


class SimulatedCar:
    """Follows "Charge now" in whole amperes, as the blueprint has a charger do."""

    energy_sources = ()

    def __init__(self, car: Commuter, sensors: Sensors) -> None:
        self.car, self.sensors = car, sensors
        self.level, self.shown = commuter.FIRST_PERCENT, commuter.FIRST_PERCENT
        self.here, self.counter, self.kw = True, 0.0, 0.0
        days = [
            {"weekday": WEEKDAYS[day], "departure": f"{hour:02}:00:00", "target_percent": percent}
            for day, (hour, percent) in commuter.DEPARTURES.items()
        ]
        data = {
            "capacity_kwh": commuter.CAPACITY_KWH,
            "charge_kw": commuter.CHARGER_KW,
            "weekdays": {"departure_days": [], "other_departures": days},
            "advanced": {"energy_sensor": COUNTER} if sensors.meter else {},
        }
        data |= {"level_sensor": LEVEL} if sensors.level != "no" else {}
        data |= {"plugged_sensor": PLUG} if sensors.plug else {}
        self.subentry = {"subentry_type": "car", "title": "Car", "data": data}

    def report(self, home: Home, slot: int) -> None:
        if self.sensors.level == "live":
            self.shown = self.level
        states = home.hass.states
        states.async_set(LEVEL, str(round(self.shown)), {"unit_of_measurement": "%"})
        states.async_set(COUNTER, f"{self.counter:.2f}", {"unit_of_measurement": "kWh"})
        states.async_set(PLUG, "on" if self.here else "off")

    def obey(self, home: Home, slot: int, others_kw: float) -> float:
        order = home.hass.states.get(CHARGE)
        amperes = round(order.attributes["amperes"]) if order.state == "on" else FALLBACK_AMPERES
        offered = amperes * KW_PER_AMPERE if self.here and order.state != "off" else 0.0
        self.kw, self.level = self.car.charge(self.level, offered)
        self.counter += self.kw * HOURS
        # The house's own meters leave the car out, so that no base load is learned from it.
        return 0.0


@dataclass
class Lived:
    """What a week left behind. The lists have an entry for each stay."""

    car_kw: Floats
    # The points over its target with which it left. Half a point under still shows as met.
    over: list[float] = field(default_factory=list)
    stretches: list[int] = field(default_factory=list)
    claimed: float = 0.0
    failed: bool = False


async def _stay(home: Home, car: SimulatedCar, stay: Stay, lived: Lived) -> None:
    car.here = True
    car.level = car.shown = car.level - stay.driven
    stretches = 0
    for slot in stay.slots:
        # With nothing left to charge, a round each hour keeps the order valid, and saves time.
        idle = home.state(CHARGE) == "off" and home.state("sensor.car_next_change") == "unknown"
        if slot == stay.slots.start or slot % 4 == 0 or not idle:
            await home.begin(slot)
        if slot == stay.slots.start and car.sensors.level == "no":
            await home.call("number.set_value", entity_id=SLIDER, value=round(car.level))
            await home.move_to(home.week.time(slot) + timedelta(seconds=5))
        was_charging = car.kw > 0
        home.live(slot)
        stretches += car.kw > 0 and not was_charging
        lived.car_kw[slot - home.week.slots.start] = car.kw
    lived.over.append(car.level - stay.target)
    lived.stretches.append(stretches)


def live(data: Path, site: Site, sensors: Sensors) -> Lived:
    """Let the integration charge a car from Monday until it leaves on Saturday."""
    week = read_week(data, site)
    trips = commuter_in(week)

    async def job() -> Lived:
        car, lived = SimulatedCar(trips, sensors), Lived(np.zeros(len(week.slots)))
        async with open_home(week, [car]) as home:
            backs = [*(stay.slots.start for stay in trips.stays[1:]), trips.slots.stop + 5]
            for stay, back in zip(trips.stays, backs, strict=True):
                await _stay(home, car, stay, lived)
                car.here = False
                for slot in range(stay.slots.stop, back):
                    # Only without a plug sensor is anything planned for a car that is away.
                    if slot % 4 == 0 or not sensors.plug:
                        await home.begin(slot)
                    home.live(slot)
            lived.claimed = float(home.state("sensor.wattwhen_money_saved"))
            lived.failed = "failed" in home.history["sensor.wattwhen_plan_status"]
        return lived

    return simulate(job)


def report(args: Namespace, revisions: Sequence[Revision]) -> None:
    """Print a table for each half of the weeks."""
    for half, cases in (("tuning", TUNING), ("held-out", HELD_OUT)):
        if args.weeks in (half, "all"):
            for revision in revisions:
                print(f"\nCar, {half} weeks, {revision.name}, in EUR\n")
                _table(args.data, revision, [case.site for case in cases])


def _table(data: Path, revision: Revision, sites: Sequence[Site]) -> None:
    """Each set of sensors has a week of its own, as a week takes a minute to simulate."""
    print(
        "| Sensors | Week | On arrival | Perfect | Paid | Claims to save | Targets met "
        "| Points over them | Stretches in each stay |"
    )
    print("| --- " * 9 + "|")
    totals = np.zeros(3)
    for sensors, site in zip(SENSORS, cycle(sites)):
        week = read_week(data, site)
        car, lived = commuter_in(week), revision.run(live, data, site, sensors)
        if lived.failed:
            print(f"Planning failed at times with {sensors.name}.")
        costs = on_arrival(week, car), perfect(week, car), cost_of(week, lived.car_kw)
        totals += costs
        cells = [
            sensors.name,
            f"{site.zone} {site.first_day}",
            *(f"{cost:.2f}" for cost in (*costs, lived.claimed)),
            f"{sum(points >= -0.5 for points in lived.over)} of {len(lived.over)}",
            f"{min(lived.over):+.1f} to {max(lived.over):+.1f}",
            ", ".join(map(str, lived.stretches)),
        ]
        print(f"| {' | '.join(cells)} |", flush=True)
    usual, best, paid = totals
    print(
        f"\n{revision.name}: {(usual - paid) / len(SENSORS):.2f} EUR a week, or "
        f"{100 * (1 - paid / usual):.1f} %, below charging on arrival, which is "
        f"{100 * (usual - paid) / (usual - best):.1f} % of the perfect gain."
    )
