"""The whole plan as plain data, for the card and for action responses."""

from dataclasses import asdict
from datetime import datetime
from typing import Any

from homeassistant.util import dt as dt_util

from ..const import SLOT_MINUTES
from ..coordinator import Coordinator
from ..devices.appliance.appliance import Appliance
from ..devices.car.car import Car
from ..devices.device import find_entity
from ..devices.rechargeable.device import Battery
from ..helpers.plain import plain
from ..planning.rounds import Planned

RECENT_STARTS = 20


def plan_view(home: Coordinator) -> dict[str, Any]:
    """Return everything that there is to show. What is not known is None."""
    now, planned, savings = dt_util.utcnow(), home.data, home.memory.savings
    hass, entry_id = home.hass, home.config_entry.entry_id
    view: dict[str, Any] = plain(
        {
            "status": home.status,
            "troubles": home.troubles,
            "currency": savings.currency,
            "planned_at": planned and planned.at,
            "slot_minutes": SLOT_MINUTES,
            "cost": planned and planned.plan.cost,
            "co2_kg": planned and planned.plan.co2_kg,
            "gap": planned and planned.plan.gap,
            "co2_weight": home.memory.co2_weight,
            "saved_money": savings.money,
            "saved_co2_kg": savings.co2_kg,
            "attribution": planned.outlook.attribution if planned else [],
            "entities": {
                "status": find_entity(hass, "sensor", entry_id, "plan_status"),
                "cost_or_climate": find_entity(hass, "number", entry_id, "cost_or_climate"),
                "replan": find_entity(hass, "button", entry_id, "replan"),
            },
            "slots": _slots(planned) if planned else [],
            "appliances": [appliance_view(each) for each in home.household.appliances],
            "batteries": [battery_view(each, now) for each in home.household.batteries],
            "unmet": [asdict(each) for each in planned.unmet] if planned else [],
        }
    )
    return view


def appliance_view(appliance: Appliance) -> dict[str, Any]:
    """Return an appliance's run under way, or else its next one."""
    hass, run, steps = appliance.home.hass, appliance.memory.run, appliance.steps
    costs = appliance.advice.costs if appliance.advice and not appliance.running else None
    habit = appliance.learned.habit
    domains = {
        "recommended_start": "sensor",
        "run_state": "sensor",
        "load_ready": "switch",
        "started": "button",
    }
    return {
        "id": appliance.id,
        "name": appliance.name,
        "kind": appliance.settings.kind,
        "state": appliance.state,
        "ready": appliance.ready,
        "always_ready": appliance.settings.always_ready,
        "ready_by": run and run.ready_by,
        "start": steps[0].start if steps else None,
        "end": steps[-1].end if steps else None,
        "phases": [asdict(step) for step in steps],
        **{
            name: costs and getattr(costs, name)
            for name in ("good_from", "good_until", "cost", "worst_cost", "saving")
        },
        "habit": {
            "spread_minutes": appliance.learned.spread_minutes,
            "lateness_minutes": habit.lateness_minutes,
            "runs": habit.runs,
            "recent_offsets": [
                round(start.offset_minutes) for start in appliance.memory.starts[-RECENT_STARTS:]
            ],
        },
        "entities": {
            key: find_entity(hass, domain, appliance.id, key) for key, domain in domains.items()
        },
    }


def battery_view(battery: Battery, now: datetime) -> dict[str, Any]:
    """Return a battery's or car's orders, and its planned level at the end of each slot."""
    order, level, target = battery.order(now), battery.level_kwh, battery.target(now)
    percent = battery.settings.percent
    return {
        "id": battery.id,
        "name": battery.name,
        "kind": "car" if isinstance(battery, Car) else "battery",
        "mode": order.mode,
        "power_kw": order.kw,
        "level": None if level is None else round(percent(level), 1),
        "valid_until": order.valid_until,
        "overridden": order is battery.memory.override,
        "plugged_in": battery.plugged_in if isinstance(battery, Car) else None,
        "target": target and {"at": target.at, "percent": percent(target.kwh)},
        "periods": [asdict(period) for period in battery.periods(now)],
        "levels_from": battery.levels[1][0] if battery.levels else None,
        "levels": [round(percent(kwh), 1) for _, kwh in battery.levels[1:]],
        "entities": {"planned_mode": battery.entity_id},
    }


def _slots(planned: Planned) -> list[dict[str, Any]]:
    outlook, slots = planned.outlook, planned.problem.slots
    return [
        {
            "start": start,
            "price": outlook.import_price[n],
            "export_price": outlook.export_price[n],
            "estimated": outlook.estimated[n],
            "co2": outlook.co2[n] if outlook.co2 else None,
            "solar_kw": outlook.solar_kw[n],
            "base_load_kw": outlook.base_load_kw[n],
            "grid_kw": planned.plan.grid_kwh[n] / slots.hours,
        }
        for n, start in enumerate(slots.times())
    ]
