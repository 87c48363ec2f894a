"""The time and memory of a whole round of planning, for a home with a battery and a car."""

import time
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from ..speed.memory import megabytes
from .batteries import SimulatedBattery
from .battery_weeks import TUNING
from .home import Home, open_home, simulate
from .revisions import Revision
from .weeks import Week, read_week

# A sunny week in which the battery may export, so that every mode is in play.
CASE = TUNING[4]
# Each revision has this many turns, one after the other, so that both meet the same machine.
TURNS = 2


class WaitingCar:
    """Always plugged in at 40 %, so that every round has its charging to plan."""

    energy_sources = ()

    def __init__(self) -> None:
        sensors = {"level_sensor": "sensor.car_level", "plugged_sensor": "binary_sensor.car_plug"}
        data = {"capacity_kwh": 60, "charge_kw": 11, **sensors}
        self.subentry = {"subentry_type": "car", "title": "Car", "data": data}

    def report(self, home: Home, slot: int) -> None:
        # It differs a little each time, as a live sensor's does.
        level = 40 + slot // 4 % 2 / 10
        home.hass.states.async_set("sensor.car_level", str(level), {"unit_of_measurement": "%"})
        home.hass.states.async_set("binary_sensor.car_plug", "on")

    def obey(self, home: Home, slot: int, others_kw: float) -> float:
        return 0.0


def measure(week: Week) -> tuple[float, float]:
    """Return the mean CPU seconds of pressing Plan now, hourly, and the process's peak in MB."""

    async def job() -> tuple[float, float]:
        seconds = []
        async with open_home(week, [WaitingCar(), SimulatedBattery(CASE.inverter)]) as home:
            buttons = home.hass.states.async_entity_ids("button")
            replan = next(each for each in buttons if each.startswith("button.wattwhen"))
            for slot in week.slots:
                if slot % 4 == 0:
                    await home.begin(slot)
                    began = time.process_time()
                    await home.call("button.press", entity_id=replan)
                    seconds.append(time.process_time() - began)
                home.live(slot)
        return fmean(seconds), megabytes("VmHWM")

    return simulate(job)


def report(args: Namespace, revisions: Sequence[Revision]) -> None:
    """Print each revision's round beside the last one's. Nothing here is kept between runs."""
    week = read_week(args.data, replace(CASE.site, days=1))
    turns = [[each.run(measure, week, keep=False) for each in revisions] for _ in range(TURNS)]
    best = [tuple(map(min, zip(*each, strict=True))) for each in zip(*turns, strict=True)]
    print("\nA round of planning, with a battery and a car\n")
    for revision, (seconds, peak) in zip(revisions, best, strict=True):
        print(
            f"{revision.name}: {1000 * seconds:.0f} ms and {peak:.0f} MB, which is "
            f"{seconds / best[-1][0]:.2f} times the time of {revisions[-1].name}, "
            f"and {peak - best[-1][1]:+.1f} MB."
        )
