"""A home battery's metered bill, between its inverter alone and perfect knowledge."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from .battery_weeks import HELD_OUT, TUNING, Case
from .home import Home, open_home, simulate
from .inverter import Inverter, alone, perfect, settled_bill, without_battery
from .revisions import Revision
from .weeks import Floats, Site, Week, read_week

LEVEL, MODE = "sensor.battery_level", "sensor.battery_planned_mode"
CHARGED, DISCHARGED = "sensor.battery_in", "sensor.battery_out"


class SimulatedBattery:
    """Follows the published mode and power, and reports its level in whole per cent."""

    energy_sources = (
        {"type": "battery", "stat_energy_from": DISCHARGED, "stat_energy_to": CHARGED},
    )

    def __init__(self, inverter: Inverter, **advanced: object) -> None:
        self.inverter = inverter
        self.level = inverter.first_kwh
        data = {
            "level_sensor": LEVEL,
            "capacity_kwh": inverter.capacity_kwh,
            "charge_kw": inverter.kw,
            "discharge_kw": inverter.kw,
            "advanced": {
                "reserve_percent": 100 * inverter.floor_kwh / inverter.capacity_kwh,
                "efficiency_percent": 100 * inverter.round_trip,
                "may_export": inverter.may_export,
                "wear_cost": 0,
                **advanced,
            },
        }
        self.subentry = {"subentry_type": "battery", "title": "Battery", "data": data}

    def report(self, home: Home, slot: int) -> None:
        percent = round(100 * self.level / self.inverter.capacity_kwh)
        home.hass.states.async_set(LEVEL, str(percent), {"unit_of_measurement": "%"})

    def obey(self, home: Home, slot: int, others_kw: float) -> float:
        kw = float(home.state("sensor.battery_planned_power"))
        drawn, self.level = self.inverter.obey(self.level, home.state(MODE), kw, -others_kw)
        home.statistics.meter(CHARGED, slot, max(drawn, 0.0))
        home.statistics.meter(DISCHARGED, slot, max(-drawn, 0.0))
        return drawn


@dataclass(frozen=True)
class Lived:
    """What a week left behind."""

    grid_kw: Floats
    last_kwh: float
    mode_changes: int
    # What the Money saved sensor says, and each state that the plan's status had.
    claimed: float
    statuses: frozenset[str]


def live(week: Week, inverter: Inverter) -> Lived:
    """Let the integration run a battery for a week."""

    async def job() -> Lived:
        battery = SimulatedBattery(inverter)
        async with open_home(week, [battery]) as home:
            grid_kw = await home.run()
            return Lived(
                grid_kw,
                battery.level,
                len(home.history[MODE][1:]),
                float(home.state("sensor.wattwhen_money_saved")),
                frozenset(home.history["sensor.wattwhen_plan_status"]),
            )

    return simulate(job)


def live_on_real_data(data: Path, site: Site, inverter: Inverter) -> Lived:
    """The job that a revision runs."""
    return live(read_week(data, site), inverter)


def report(args: Namespace, revisions: Sequence[Revision]) -> None:
    """Print a table for each half of the weeks."""
    for half, cases in (("tuning", TUNING), ("held-out", HELD_OUT)):
        if args.weeks in (half, "all"):
            print(f"\nBattery, {half} weeks, in EUR\n")
            _table(args, revisions, cases)


def _table(args: Namespace, revisions: Sequence[Revision], cases: Sequence[Case]) -> None:
    heads = [f"{each.name} | changes a day | claims to save" for each in revisions]
    print(f"| Week | No battery | Alone | Perfect | {' | '.join(heads)} |")
    print("| --- " * (4 + 3 * len(revisions)) + "|")
    possible = 0.0
    gains: dict[Revision, list[float]] = {each: [] for each in revisions}
    changes: dict[Revision, list[float]] = {each: [] for each in revisions}
    for case in cases:
        week = read_week(args.data, case.site)
        usual, best = alone(week, case.inverter), perfect(week, case.inverter)
        possible += usual - best
        cells = [without_battery(week), usual, best]
        for revision in revisions:
            lived = revision.run(live_on_real_data, args.data, case.site, case.inverter)
            if "failed" in lived.statuses:
                print(f"Planning failed at times in {case.name}, with {revision.name}.")
            bill = settled_bill(week, case.inverter, lived.grid_kw, lived.last_kwh)
            gains[revision].append(usual - bill)
            changes[revision].append(lived.mode_changes / week.days)
            cells += [bill, changes[revision][-1], lived.claimed]
        print(f"| {case.name} | {' | '.join(f'{cell:.2f}' for cell in cells)} |", flush=True)
    print()
    for revision, gained in gains.items():
        print(
            f"{revision.name}: {sum(gained):.2f} EUR below alone, which is "
            f"{100 * sum(gained) / possible:.1f} % of the perfect gain; "
            f"the worst week is {-min(gained):+.2f} EUR against alone; "
            f"{fmean(changes[revision]):.1f} mode changes a day."
        )
