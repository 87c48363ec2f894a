"""A battery that knows only its orders, and the two bills that it is judged between."""

from dataclasses import dataclass

import highspy
import numpy as np

from .weeks import HOURS, PER_DAY, Floats, Week

# What is left at the end is worth what it could save in this many more quarters.
AFTERMATH = 2 * PER_DAY


@dataclass(frozen=True, kw_only=True)
class Inverter:
    """Its own floor is the reserve that Wattwhen is told of."""

    capacity_kwh: float = 10.0
    kw: float = 5.0
    floor_kwh: float = 1.0
    first_kwh: float = 5.0
    round_trip: float = 0.9
    may_export: bool = False

    @property
    def one_way(self) -> float:
        return float(self.round_trip**0.5)

    def obey(self, level: float, mode: str, kw: float, spare_kw: float) -> tuple[float, float]:
        """Return the kW that it draws for a quarter-hour, and its level afterwards."""
        wanted = {
            "serve_house": spare_kw,
            "store_sun": max(spare_kw, 0.0),
            "hold": 0.0,
            "charge": kw,
            "export": -kw,
        }[mode]
        most_in = min(self.kw, (self.capacity_kwh - level) / self.one_way / HOURS)
        most_out = min(self.kw, max(level - self.floor_kwh, 0.0) * self.one_way / HOURS)
        drawn = min(max(wanted, -most_out), most_in)
        return drawn, level + drawn * HOURS * (self.one_way if drawn > 0 else 1 / self.one_way)


def settled_bill(week: Week, inverter: Inverter, grid_kw: Floats, last_kwh: float) -> float:
    """Return the metered bill, plus what ending below the first level costs afterwards."""
    after = range(week.slots.stop, week.slots.stop + AFTERMATH)
    debt = _lowest_bill(week, inverter, after, last_kwh)
    return week.bill(grid_kw) + debt - _lowest_bill(week, inverter, after, inverter.first_kwh)


def without_battery(week: Week) -> float:
    """Return the bill of the same home with no battery."""
    return week.bill((week.load - week.sun)[week.slots.start : week.slots.stop])


def alone(week: Week, inverter: Inverter) -> float:
    """Return the bill under the inverter's own self-consumption."""
    level, grid = inverter.first_kwh, []
    for slot in week.slots:
        spare = week.sun[slot] - week.load[slot]
        drawn, level = inverter.obey(level, "serve_house", 0.0, spare)
        grid.append(drawn - spare)
    return settled_bill(week, inverter, np.array(grid), level)


def perfect(week: Week, inverter: Inverter) -> float:
    """Return the lowest bill, with every price, load and cloud known beforehand."""
    first, stop = week.slots.start, week.slots.stop
    whole = _lowest_bill(week, inverter, range(first, stop + AFTERMATH), inverter.first_kwh)
    return whole - _lowest_bill(week, inverter, range(stop, stop + AFTERMATH), inverter.first_kwh)


def _lowest_bill(week: Week, inverter: Inverter, slots: range, level: float) -> float:
    """Solve a mixed-integer programme that shares no code with the product."""
    solver = highspy.Highs()
    solver.silent()
    most, bill, stored = inverter.kw * HOURS, [], max(level, inverter.floor_kwh)
    for slot in slots:
        need = float(week.load[slot] - week.sun[slot]) * HOURS
        most_out = most if inverter.may_export else min(max(need, 0.0), most)
        charge, discharge = solver.addVariable(0, most), solver.addVariable(0, most_out)
        bought, sold = solver.addVariable(0, abs(need) + most), solver.addVariable(0)
        before, stored = stored, solver.addVariable(inverter.floor_kwh, inverter.capacity_kwh)
        solver.addConstr(
            stored - inverter.one_way * charge + 1 / inverter.one_way * discharge == before
        )
        solver.addConstr(bought - sold - charge + discharge == need)
        if week.sell[slot] < 0:
            # Only here could it pay to waste energy by charging and discharging at once.
            charges = solver.addBinary()
            solver.addConstr(charge <= most * charges)
            solver.addConstr(discharge + most * charges <= most)
        bill.append(float(week.buy[slot]) * bought - float(week.sell[slot]) * sold)
    solver.minimize(solver.qsum(bill))
    if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"The lowest bill was not found: {status.name}.")
    return float(solver.getObjectiveValue())
