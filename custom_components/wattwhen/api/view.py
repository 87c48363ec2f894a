"""The whole plan as plain data, for the card and for action responses."""

from datetime import datetime
from typing import Any

from homeassistant.util import dt as dt_util

from ..const import SLOT_MINUTES
from ..coordinator import Coordinator
from ..core.plan import Unmet
from ..devices.registry import KINDS
from ..devices.savings import month_of
from ..helpers.entity_ids import find_entity
from ..helpers.plain import plain
from ..helpers.texts import Message
from ..planning.rounds import Planned
from .what_if import trifle


def plan_view(home: Coordinator) -> dict[str, Any]:
    """Return everything that there is to show. What is not known is None."""
    now, planned, savings = dt_util.utcnow(), home.data, home.memory.savings
    hass, entry_id = home.hass, home.config_entry.entry_id
    this_month = savings.months.get(month_of(now), {}).values()
    view: dict[str, Any] = plain(
        {
            "status": home.status,
            "troubles": home.troubles,
            "currency": savings.currency,
            "planned_at": planned and planned.at,
            "planning": home.planning,
            "slot_minutes": SLOT_MINUTES,
            "cost": planned and planned.plan.cost,
            "cost_is_guess": not home.sources.knows_base_load,
            "trifle": trifle(home),
            "import_limit_kw": planned and planned.outlook.import_limit_kw,
            "co2_kg": planned and planned.plan.co2_kg,
            "gap": planned and planned.plan.gap,
            "co2_weight": home.memory.co2_weight,
            "max_price_per_kg": home.settings.highest_co2_price(home.sources.currency),
            "saved_money": savings.money,
            "saved_co2_kg": savings.co2_kg,
            "saved_this_month": sum((each.money for each in this_month), 0.0),
            "this_month_is_estimated": any(each.estimated for each in this_month),
            "attribution": _credits(planned) if planned else [],
            "entities": {
                "status": find_entity(hass, "sensor", entry_id, "plan_status"),
                "cost_or_climate": find_entity(hass, "number", entry_id, "cost_or_climate"),
                "replan": find_entity(hass, "button", entry_id, "replan"),
                "pause_control": find_entity(hass, "switch", entry_id, "pause_control"),
                "money_saved": find_entity(hass, "sensor", entry_id, "money_saved"),
            },
            "slots": _slots(planned) if planned else [],
            **_devices(home, now),
            "unmet": [_unmet(each) for each in home.unmet],
        }
    )
    return view


def _devices(home: Coordinator, now: datetime) -> dict[str, Any]:
    view: dict[str, Any] = {kind.section: [] for kind in KINDS.values()}
    for device in home.household:
        view[KINDS[device.kind].section].append(device.view(now) | home.control.view(device))
    for group in home.household.groups.values():
        view |= group.view()
    return view


def _unmet(unmet: Unmet) -> dict[str, Any]:
    """With a reason's key and values, the card can word it for a user of another language."""
    reason = unmet.reason
    parts = {"key": reason.key, "values": reason.values} if isinstance(reason, Message) else None
    return {"name": unmet.name, "reason": str(reason), "cause": unmet.cause, "message": parts}


def _credits(planned: Planned) -> list[str]:
    return [*planned.outlook.attribution, *filter(None, [planned.outlook.tariff_credit])]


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
