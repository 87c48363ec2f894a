"""Small homes for the scheduler's tests: written out, or drawn from a seed."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from custom_components.wattwhen.core.problem import (
    Appliance,
    Battery,
    DailyLoad,
    Override,
    PeakCharge,
    Phase,
    Problem,
    Robustness,
    Tank,
    Target,
)

START = datetime(2026, 1, 9, tzinfo=UTC)


def at(hours):
    return START + timedelta(hours=hours)


def between(first, last):
    return ((at(first), at(last)),)


def home(prices, *devices, **fields):
    """A problem in hours, planned with no premium."""
    usual = {"start": START, "slot_minutes": 60, "robustness": Robustness(method="nominal")}
    return Problem(
        import_price=tuple(map(float, prices)),
        **usual | fields,
    ).with_devices([*devices, *fields.get("other_devices", ())])


def machine(name="washer", kwh=1.0, minutes=60, **fields):
    return Appliance(name=name, phases=(Phase(energy_kwh=kwh, minutes=minutes),), **fields)


def battery(name="battery", **fields):
    usual = {"capacity_kwh": 10, "initial_kwh": 5, "charge_kw": 5, "discharge_kw": 5}
    return Battery(name=name, **usual | fields)


def car(name="car", **fields):
    usual = {"capacity_kwh": 60, "initial_kwh": 20, "charge_kw": 11, "discharge_kw": 0}
    return Battery(name=name, **usual | fields)


def tank(name="tank", **fields):
    usual = {"capacity_kwh": 12, "initial_kwh": 6, "heater_kw": 3}
    return Tank(name=name, **usual | fields)


def pump(name="pump", **fields):
    return DailyLoad(name=name, **{"kw": 1, "hours_per_day": 2} | fields)


def starts(plan):
    """Each run's start, in hours."""
    return {run.name: (run.start - START) / timedelta(hours=1) for run in plan.appliances}


def unmet(plan):
    return [(each.name, each.cause) for each in plan.unmet]


def maybe(rng, value, otherwise=None, odds=0.4):
    return value if rng.random() < odds else otherwise


def some(rng, count, low, high):
    return tuple(round(rng.uniform(low, high), 2) for _ in range(count))


def random_window(rng, hours):
    return at(rng.uniform(-1, hours / 3)), at(rng.uniform(hours / 2, hours + 1))


def fixed_phase(rng):
    return Phase(energy_kwh=round(rng.uniform(0.1, 1.2), 2), minutes=rng.randint(10, 50))


def flexible_phase(rng):
    energy, shortest, pause = round(rng.uniform(0.1, 1.5), 2), rng.choice([30, 40, 60]), 0
    if rng.random() < 0.2:
        pause = 30
    return Phase(
        energy_kwh=energy,
        minutes=shortest,
        min_minutes=shortest,
        max_minutes=shortest + rng.choice([0, 20, 50]),
        min_kw=maybe(rng, energy * rng.uniform(0.1, 0.6), odds=0.7),
        max_kw=maybe(rng, energy * rng.uniform(1, 2) * 60 / shortest, odds=0.7),
        min_pause_minutes=pause,
        max_pause_minutes=pause + rng.choice([0, 30, 70]),
    )


def random_appliances(rng, count, hours, phase):
    appliances = []
    for n in range(count):
        after = maybe(rng, f"machine {rng.randrange(n)}") if n else None
        offsets = tuple((rng.randint(-100, 130), rng.randint(1, 5)) for _ in range(3))
        appliance = Appliance(
            name=f"machine {n}",
            phases=tuple(phase(rng) for _ in range(rng.randint(1, 3 if n == 0 else 2))),
            windows=maybe(rng, (random_window(rng, hours),)),
            after=after,
            max_wait_minutes=after and maybe(rng, rng.choice([0, 30, 75])),
            spread_minutes=rng.choice([0, 30, 60, 90]),
            start_offsets=maybe(rng, offsets),
        )
        appliances.append(appliance)
    return appliances


def random_battery(rng, hours, name="battery"):
    return battery(
        name,
        capacity_kwh=4,
        min_kwh=rng.choice([0, 1]),
        max_kwh=maybe(rng, 3.5),
        initial_kwh=rng.uniform(1, 3),
        final_kwh=maybe(rng, rng.uniform(1, 3)),
        charge_kw=rng.uniform(1, 3),
        discharge_kw=rng.uniform(1, 3),
        charge_efficiency=rng.choice([1, 0.9]),
        discharge_efficiency=rng.choice([1, 0.85]),
        retention_per_hour=maybe(rng, 0.98, 1, 0.2),
        wear_cost=maybe(rng, 0.05, 0),
        max_switches_per_day=maybe(rng, rng.randint(0, 3)),
        switches_used=maybe(rng, 1, 0, 0.2),
        last_direction=maybe(rng, rng.choice(["charge", "discharge"])),
        min_charge_kw=maybe(rng, 0.9, 0, 0.3),
        charge_windows=maybe(rng, (random_window(rng, hours),), odds=0.2),
        discharge_windows=maybe(rng, (random_window(rng, hours),), odds=0.2),
        targets=maybe(rng, (Target(at=at(rng.uniform(1, hours)), kwh=3.2),), (), 0.3),
        may_charge_from_grid=rng.random() < 0.85,
        may_export=rng.random() < 0.7,
    )


def random_home(rng, *, slots, appliances, phase=fixed_phase, supply=False):
    """A home in half hours. `supply` adds a battery, and perhaps solar and a peak charge."""
    devices = random_appliances(rng, appliances, slots / 2, phase)
    prices = some(rng, slots, rng.choice([0.05, 0.05, -0.4]), 1)
    co2 = maybe(rng, some(rng, slots, 20, 400))
    fields = {
        "co2": co2,
        "co2_weight": rng.choice([0, 0.3, 1]) if co2 else 0,
        "carbon_price": maybe(rng, 0.5, 0),
        "base_load_kw": maybe(rng, some(rng, slots, 0, 1), 0),
        "import_limit_kw": maybe(rng, rng.uniform(2, 4)),
        "appliance_limit_kw": maybe(rng, some(rng, slots, 1.2, 3.5), odds=0.5),
    }
    if supply:
        devices.append(random_battery(rng, slots / 2))
        peak = PeakCharge(price_per_kw=0.4, paid_kw=1, mean_minutes=rng.choice([30, 60]))
        fields |= {
            "export_price": rng.choice([prices, 0.1, some(rng, slots, -0.2, 0.8)]),
            "export_co2_credit": rng.random() < 0.3,
            "export_limit_kw": maybe(rng, rng.uniform(0, 2)),
            "solar_kw": maybe(rng, some(rng, slots, 0, 3), 0),
            "peak_charge": maybe(rng, peak, odds=0.3),
        }
    return home(prices, *devices, slot_minutes=30, **fields)


def troubled_home(rng):
    """A home with every field in use, and with wishes that often cannot be met."""
    slots = rng.choice([1, 3, 10, 16])
    problem = random_home(rng, slots=slots, appliances=0, supply=True)
    hours = slots / 2
    appliances = [
        replace(
            rng.choice(pair),
            windows=maybe(rng, between(-1, hours / 4) + between(hours / 2, hours), pair[0].windows),
            started=maybe(rng, at(rng.uniform(-2, 0.4)), odds=0.2),
            published_start=maybe(rng, at(rng.randint(-1, slots) / 2)),
            move_cost=0.05,
            locked=rng.random() < 0.5,
        )
        for pair in zip(
            random_appliances(rng, 3, hours, fixed_phase),
            random_appliances(rng, 3, hours, rng.choice([fixed_phase, flexible_phase])),
            strict=True,
        )
    ]
    batteries = [
        replace(
            random_battery(rng, max(hours, 1), f"battery {n}"),
            initial_kwh=rng.uniform(0, 4),
            override=maybe(rng, Override(until=at(rng.uniform(-1, 3)), kw=rng.uniform(-4, 4))),
            targets=tuple(Target(at=at(rng.uniform(-1, 12)), kwh=rng.uniform(0, 4)) for _ in "ab"),
        )
        for n in range(rng.randint(0, 2))
    ]
    return replace(
        problem,
        appliances=tuple(appliances),
        batteries=tuple(batteries),
        base_load_kw=some(rng, slots, 0, rng.choice([1, 4])),
        robustness=Robustness(
            method=rng.choice(["nominal", "budget", "expected"]),
            gamma=rng.choice([2, "auto", "all"]),
        ),
        # Midnight in Azores' winter is an hour into the horizon.
        time_zone=maybe(rng, "Atlantic/Azores"),
    )
