"""The whole home as one Pyomo model, with a block for each device."""

from typing import Any

import pyomo.core as pyo

from ..inputs.inputs import Home
from ..inputs.weights import NUDGE
from ..kinds.appliance.equations import add_appliance, add_power_limit
from ..kinds.battery.equations import add_battery
from ..solver.deadline import Clock
from .grid import add_grid
from .peak import add_peak_charge, periods_of
from .robustness import add_budget

# When not every wish can be met, the earlier ones here are met first.
WISHES = ("floor", "override", "import_limit", "appliances", "targets", "final_level")


def state_home(home: Home, clock: Clock) -> Any:
    """State everything but the runs, and the rules that need binaries."""
    problem, slots = home.problem, home.problem.slots
    model = pyo.ConcreteModel()
    model.appliance = pyo.Block([appliance.name for appliance in home.waiting])
    for appliance in home.waiting:
        clock.check()
        add_appliance(model.appliance[appliance.name], appliance, home.leader_of(appliance), slots)
    model.battery = pyo.Block(range(len(problem.batteries)))
    for n, battery in enumerate(problem.batteries):
        clock.check()
        add_battery(model.battery[n], battery, home.batteries[n], home.weights.tempting)
    model.grid = pyo.Block()
    add_grid(model.grid, home, list(model.battery.values()))
    if problem.appliance_limit_kw is not None:
        model.shared = pyo.Block()
        add_power_limit(model.shared, home.appliance_limit)
    if problem.peak_charge is not None:
        model.peak = pyo.Block()
        add_peak_charge(model.peak, periods_of(problem, problem.peak_charge), model.grid)
    if problem.robustness.method == "budget":
        model.budget = pyo.Block()
        add_budget(model.budget, slots)
    _state_wishes(model)
    model.bill = _bill(model, home)
    return model


def _state_wishes(model: Any) -> None:
    """Total how far each kind of wish is missed. At first, none may be."""
    batteries = list(model.battery.values())
    missed = {
        "floor": sum(sum(battery.sunk.values()) for battery in batteries),
        "override": sum(battery.disobeyed for battery in batteries),
        "import_limit": sum(model.grid.overload.values()),
        "appliances": sum(appliance.miss for appliance in model.appliance.values()),
        "targets": sum(battery.shortfall for battery in batteries),
        "final_level": sum(battery.short_at_end for battery in batteries),
    }
    model.unmet = pyo.Var(WISHES, bounds=(0, 0))

    @model.Constraint(WISHES)
    def tally(model: Any, wish: str) -> Any:
        """Each run adds its miss to the appliances' row."""
        return missed[wish] <= model.unmet[wish]


def _bill(model: Any, home: Home) -> Any:
    """Return the nominal objective (18)."""
    problem, weights, grid = home.problem, home.weights, model.grid
    bill = pyo.quicksum(w * grid.imported[k] for k, w in enumerate(weights.imported.tolist()))
    bill -= pyo.quicksum(w * grid.exported[k] for k, w in enumerate(weights.exported.tolist()))
    bill += NUDGE * sum(grid.curtailed.values())
    for battery, block in zip(problem.batteries, model.battery.values(), strict=True):
        bill += (battery.wear_cost * weights.money + NUDGE) * sum(block.discharge.values())
        bill += battery.ramp_cost * weights.money / problem.slots.hours * sum(block.rise.values())
    if problem.peak_charge is not None:
        price = problem.peak_charge.price_per_kw * weights.money
        bill += price * sum(model.peak.excess_kw.values())
    return bill
