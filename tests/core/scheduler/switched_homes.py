"""Seeded homes with on/off devices."""

import math

import numpy as np

from custom_components.wattwhen.core.problem import PeakCharge
from custom_components.wattwhen.core.scheduler.equations.peak import peak_cost
from custom_components.wattwhen.core.scheduler.inputs.inputs import inputs_of
from tests.core.scheduler.homes import battery, home, maybe, pump, some, tank

SURROUNDINGS = ("alone", "sun", "fuse", "battery", "peak")


def random_tank(rng, count, name="tank"):
    return tank(
        name,
        initial_kwh=rng.choice([12, rng.uniform(6, 12)]),
        heater_kw=rng.choice([2, 3]),
        draw_kw=tuple(maybe(rng, rng.uniform(0, 3), 0.0) for _ in range(count)),
        loss_kw=0.08,
        min_kwh=maybe(rng, some(rng, count, 3, 5), 4.0),
        shortest_run_minutes=maybe(rng, 60, 0),
        shortest_pause_minutes=maybe(rng, 60, 0),
    )


def random_pump(rng, name="pump"):
    return pump(
        name,
        kw=rng.choice([0.8, 2]),
        hours_per_day=rng.choice([4, 6, 9]),
        shortest_run_minutes=rng.choice([0, 60, 120]),
        longest_pause_minutes=maybe(rng, 600, None),
    )


def home_around(rng, surroundings, count, *devices, slot_minutes=30):
    """A home whose prices and sun make one wave over the horizon."""
    turn = rng.uniform(0, 6)
    wave = [math.sin(turn + 6.28 * k / count) for k in range(count)]
    prices = [round(1 + 0.5 * each + rng.uniform(-0.2, 0.2), 3) for each in wave]
    sun = tuple(max(-4 * math.cos(6.28 * k / count), 0) * rng.uniform(0.5, 1) for k in range(count))
    fields = {
        "alone": {},
        "sun": {"solar_kw": sun, "export_price": 0.2},
        "fuse": {"import_limit_kw": 4.5},
        "battery": {"import_limit_kw": 7, "solar_kw": sun, "export_price": 0.2},
        "peak": {"peak_charge": PeakCharge(price_per_kw=2, mean_minutes=60, paid_kw=2)},
    }[surroundings]
    if surroundings == "battery":
        devices += (battery(charge_efficiency=0.95, discharge_efficiency=0.95),)
    base = some(rng, count, 0.3, 2)
    return home(prices, *devices, slot_minutes=slot_minutes, base_load_kw=base, **fields)


def bill_of(problem, plan):
    return plan.cost + peak_cost(inputs_of(problem, ()), np.maximum(plan.grid_kwh, 0))
