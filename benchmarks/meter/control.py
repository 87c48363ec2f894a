"""What a battery gains when its orders go through the driver, beside one that simply obeys."""

from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from tests.integration.control.makes import SUNGROW
from tests.integration.control.stand_ins import StandIn

from .batteries import CHARGED, DISCHARGED, SimulatedBattery, live_on_real_data
from .battery_weeks import HELD_OUT
from .home import Home, open_home, simulate
from .inverter import Inverter, alone, settled_bill
from .revisions import Revision
from .weeks import Floats, Site, read_week

# The two that may export, and so use all four modes. One has sun.
CASES = tuple(case for case in HELD_OUT if case.inverter.may_export)


class DrivenBattery(SimulatedBattery):
    """Knows only its inverter's two selects and its power, which goes in steps of 100 W."""

    real: StandIn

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
        drawn, self.level = self.inverter.obey(self.level, *self.real.doing, -others_kw)
        home.statistics.meter(CHARGED, slot, max(drawn, 0.0))
        home.statistics.meter(DISCHARGED, slot, max(-drawn, 0.0))
        return drawn


def drive(data: Path, site: Site, inverter: Inverter) -> tuple[Floats, float, int]:
    """Return the kW at the meter, the last level, and the most writes to a control in a day."""

    async def job() -> tuple[Floats, float, int]:
        battery = DrivenBattery(inverter)
        async with open_home(read_week(data, site), [battery]) as home:
            await battery.connect(home)
            grid_kw = await home.run()
            writes = Counter((at.date(), key) for at, key, _ in battery.real.received)
            return grid_kw, battery.level, max(writes.values())

    return simulate(job)


def report(args: Namespace, revisions: Sequence[Revision]) -> None:
    """Print each week's gain over the inverter alone. Only the first revision is run."""
    print("\nBattery through the driver: gain over the inverter alone, in EUR\n")
    print("| Week | Obedient | Driven | Share | Most writes to a control in a day |")
    print("| --- " * 5 + "|")
    for case in CASES:
        week, job = read_week(args.data, case.site), (args.data, case.site, case.inverter)
        obedient = revisions[0].run(live_on_real_data, *job)
        grid_kw, last_kwh, writes = revisions[0].run(drive, *job)
        best, driven = (
            alone(week, case.inverter) - settled_bill(week, case.inverter, *each)
            for each in ((obedient.grid_kw, obedient.last_kwh), (grid_kw, last_kwh))
        )
        share = f"{100 * driven / best:.1f} %"
        print(f"| {case.name} | {best:.2f} | {driven:.2f} | {share} | {writes} |", flush=True)
