"""What a battery gains when its orders go through the driver, beside one that simply obeys."""

from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tests.integration.control.makes import SUNGROW
from tests.integration.control.stand_ins import StandIn

from .batteries import CHARGED, DISCHARGED, SimulatedBattery, live
from .battery_weeks import HELD_OUT
from .home import Home, open_home, simulate
from .inverter import Inverter, alone, settled_bill
from .revisions import Revision
from .weeks import Floats, Site, read_week

DAYS = 2
# The two that may export, and so can use all four modes. One has sun.
CASES = tuple(case for case in HELD_OUT if case.inverter.may_export)


class DrivenBattery(SimulatedBattery):
    """Knows only its inverter's two selects and its power, which goes in steps of 100 W."""

    real: StandIn
    modes: frozenset[str] = frozenset()

    async def connect(self, home: Home) -> None:
        """Go through the two forms, as a household does."""
        self.real = await StandIn(home.hass, SUNGROW, "inverter").set_up()
        (entry,) = home.hass.config_entries.async_entries("wattwhen")
        flows, (subentry_id,) = home.hass.config_entries.subentries, entry.subentries
        context = {"source": "reconfigure", "subentry_id": subentry_id}
        form = await flows.async_init((entry.entry_id, "battery"), context=context)
        first = {"name": "Battery", **self.subentry["data"], "connect_to": "sungrow"}
        for answers in (first, {"control": "automatic"}):
            await flows.async_configure(form["flow_id"], answers)
        await home.hass.async_block_till_done(wait_background_tasks=True)

    def obey(self, home: Home, slot: int, others_kw: float) -> float:
        self.modes |= {self.real.doing[0]}
        drawn, self.level = self.inverter.obey(self.level, *self.real.doing, -others_kw)
        home.statistics.meter(CHARGED, slot, max(drawn, 0.0))
        home.statistics.meter(DISCHARGED, slot, max(-drawn, 0.0))
        return drawn


@dataclass(frozen=True)
class Compared:
    """The gains over the inverter alone, in EUR, and what the driven inverter went through."""

    obedient: float
    driven: float
    modes: list[str]
    most_writes: int


def compare(data: Path, site: Site, inverter: Inverter) -> Compared:
    """The job that a revision runs."""
    week, battery = read_week(data, site), DrivenBattery(inverter)

    async def job() -> Floats:
        async with open_home(week, [battery]) as home:
            await battery.connect(home)
            return await home.run()

    obedient, grid_kw, usual = live(week, inverter), simulate(job), alone(week, inverter)
    writes = Counter((at.date(), key) for at, key, _ in battery.real.received)
    return Compared(
        usual - settled_bill(week, inverter, obedient.grid_kw, obedient.last_kwh),
        usual - settled_bill(week, inverter, grid_kw, battery.level),
        sorted(battery.modes),
        max(writes.values(), default=0),
    )


def report(args: Namespace, revisions: Sequence[Revision]) -> None:
    """Print a row for each case. Only the first revision is run."""
    print(f"\nBattery through the driver: gain over the inverter alone in {DAYS} days, in EUR\n")
    print("| From | Obedient | Driven | Share | Modes | Most writes to a control in a day |")
    print("| --- " * 6 + "|")
    for case in CASES:
        found = revisions[0].run(compare, args.data, replace(case.site, days=DAYS), case.inverter)
        print(
            f"| {case.name} | {found.obedient:.3f} | {found.driven:.3f} "
            f"| {100 * found.driven / found.obedient:.1f} % | {', '.join(found.modes)} "
            f"| {found.most_writes} |",
            flush=True,
        )
