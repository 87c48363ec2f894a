"""A battery's planned flows, as the modes that an inverter or charger understands."""

from dataclasses import dataclass, replace
from datetime import datetime

from .devices.battery import NEGLIGIBLE_KW as NEGLIGIBLE_KW
from .devices.battery import Mode as Mode
from .plan import Plan, PlannedBattery
from .problem import Battery, Problem

# Every battery and car has these. The fifth is only for an inverter that is said to have it.
MODES: tuple[Mode, ...] = ("serve_house", "hold", "charge", "export")
ALL_MODES: tuple[Mode, ...] = (*MODES, "store_sun")


@dataclass(frozen=True, kw_only=True)
class Period:
    """A stretch of one mode. Only `charge` and `export` have a power."""

    start: datetime
    end: datetime
    mode: Mode
    kw: float = 0.0


def periods_of(problem: Problem, plan: Plan, name: str, *, car: bool = False) -> list[Period]:
    """Return a battery's modes over the horizon, with like slots joined."""
    battery = next(battery for battery in problem.batteries if battery.name == name)
    flows = next(flows for flows in plan.batteries if flows.name == name)
    slots = problem.slots
    periods: list[Period] = []
    for slot in range(slots.count):
        if flows.modes and flows.order_kw:
            mode, power = flows.modes[slot], flows.order_kw[slot]
        else:
            kw = (flows.charge_kwh[slot] - flows.discharge_kwh[slot]) / slots.hours
            grid_kw = plan.grid_kwh[slot] / slots.hours
            mode = _car_mode(kw, grid_kw) if car else _mode(battery, flows, slot, kw, grid_kw)
            power = round(abs(kw), 2) if mode in ("charge", "export") else 0.0
        end = slots.time(slot + 1)
        if periods and (periods[-1].mode, periods[-1].kw) == (mode, power):
            periods[-1] = replace(periods[-1], end=end)
        else:
            periods.append(Period(start=slots.time(slot), end=end, mode=mode, kw=power))
    return periods


def _car_mode(kw: float, grid_kw: float) -> Mode:
    # A charger does nothing unless told to, so charging from the sun needs an order too.
    if kw > NEGLIGIBLE_KW:
        return "charge"
    if kw < -NEGLIGIBLE_KW:
        return "export" if grid_kw < -NEGLIGIBLE_KW else "serve_house"
    return "hold"


def _mode(battery: Battery, flows: PlannedBattery, slot: int, kw: float, grid_kw: float) -> Mode:
    if kw > NEGLIGIBLE_KW and grid_kw > NEGLIGIBLE_KW and battery.may_charge_from_grid:
        return "charge"
    if kw < -NEGLIGIBLE_KW and grid_kw < -NEGLIGIBLE_KW and battery.may_export:
        return "export"
    # Left to itself the inverter would bring the grid to zero, as far as it can.
    own_kw = min(max(kw - grid_kw, -battery.discharge_kw), battery.charge_kw)
    top = battery.capacity_kwh if battery.max_kwh is None else battery.max_kwh
    stored = flows.stored_kwh[slot]
    spare_kwh = top - stored if own_kw > 0 else stored - battery.min_kwh
    # An inverter stops by itself when full or empty, but knows nothing of limits set here.
    own_limit = top < battery.capacity_kwh if own_kw > 0 else battery.min_kwh > 0
    stops = spare_kwh <= 0.001 * battery.capacity_kwh and not own_limit
    if abs(own_kw) <= NEGLIGIBLE_KW or stops:
        return "serve_house"
    return "serve_house" if kw / own_kw >= 0.5 else "hold"
