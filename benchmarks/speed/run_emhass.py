"""Solves problems with EMHASS, in EMHASS's own environment: one JSON line in, one out."""

import json
import logging
import sys
import time
from pathlib import Path
from typing import Any

import emhass
import numpy as np
import pandas as pd
from emhass.optimization import Optimization

DEFAULTS = Path(emhass.__path__[0]) / "data/config_defaults.json"


def options_for(job: dict[str, Any]) -> dict[str, Any]:
    """Return EMHASS's defaults, changed to describe the same home."""
    options, battery, loads = json.loads(DEFAULTS.read_text()), job["battery"], job["loads_w"]
    cars, none = job["cars"], [0] * len(loads)
    for name, value in options.items():
        if isinstance(value, list) and ("def" in name or name == "is_electric_load"):
            options[name] = value[-1:] * (len(loads) + len(cars))
    return options | {
        "lp_solver_mip_rel_gap": job["gap"],
        "number_of_deferrable_loads": len(loads) + len(cars),
        "nominal_power_of_deferrable_loads": loads + [1000 * car["kw"] for car in cars],
        "minimum_power_of_deferrable_loads": none + [1000 * car["least_kw"] for car in cars],
        "operating_hours_of_each_deferrable_load": [len(each) * job["hours"] for each in loads]
        + [car["kwh"] / car["kw"] for car in cars],
        "end_timesteps_of_each_deferrable_load": none + [car["leaves"] for car in cars],
        "treat_deferrable_load_as_semi_cont": [True] * len(loads) + [False] * len(cars),
        "compute_curtailment": any(job["solar_w"]),
        "maximum_power_from_grid": 1000 * job["import_limit_kw"],
        "maximum_power_to_grid": 1000 * job["export_limit_kw"],
        "set_use_battery": True,
        "set_nodischarge_to_grid": False,
        "battery_nominal_energy_capacity": 1000 * battery["capacity_kwh"],
        "battery_minimum_state_of_charge": battery["min_kwh"] / battery["capacity_kwh"],
        "battery_maximum_state_of_charge": battery["max_kwh"] / battery["capacity_kwh"],
        "battery_charge_power_max": 1000 * battery["charge_kw"],
        # EMHASS limits the discharge on the battery's side.
        "battery_discharge_power_max": (
            1000 * battery["discharge_kw"] / battery["discharge_efficiency"]
        ),
        "battery_charge_efficiency": battery["charge_efficiency"],
        "battery_discharge_efficiency": battery["discharge_efficiency"],
    }


def solve(job: dict[str, Any]) -> dict[str, Any]:
    """Return the seconds from options to result, the cost and the status."""
    options, step = options_for(job), pd.Timedelta(hours=job["hours"])
    buy, sell, base_w = (np.array(job[name]) for name in ("buy", "sell", "base_w"))
    index = pd.date_range(job["start"], periods=len(buy), freq=step)
    frame = pd.DataFrame({"unit_load_cost": buy, "unit_prod_price": sell}, index=index)
    site = options | {"optimization_time_step": step, "time_zone": index.tz}
    level = job["battery"]["initial_kwh"] / job["battery"]["capacity_kwh"]
    names = "unit_load_cost", "unit_prod_price", "profit"
    began = time.perf_counter()
    model = Optimization(
        site, options, options, *names, {}, logging.getLogger("emhass"), num_timesteps=len(buy)
    )
    result = model.perform_optimization(
        frame, np.array(job["solar_w"]), base_w, buy, sell, soc_init=level, soc_final=level
    )
    seconds = time.perf_counter() - began
    grid_kwh = result["P_grid"].to_numpy() * job["hours"] / 1000
    cost = float(grid_kwh @ np.where(grid_kwh > 0, buy, sell))
    return {"seconds": seconds, "cost": cost, "status": model.optim_status}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(solve(json.loads(line))), flush=True)
