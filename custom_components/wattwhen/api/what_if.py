"""What an action would cost, and what decided a device's plan. Both are found by planning again."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np
import probatio
from homeassistant.core import ServiceCall
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..coordinator import Coordinator
from ..core.problem import Problem
from ..devices.device import Device
from ..devices.household import Household
from ..devices.limits import Limit
from ..devices.registry import KINDS
from ..helpers.clock import slot_start
from ..helpers.currencies import about
from ..helpers.refusal import refusal
from ..planning.rounds import Planned
from ..planning.trials import Outcome

# Less money than this is not worth a word.
TRIFLE_EUROS = 0.01
# A device's plan counts as changed once this share of its energy has moved.
MOVED = 0.1
# The sun can have decided a plan only if this share of its energy is taken while there is any.
SUNNY = 0.25
TRACE_KWH = 0.01
# Limits that the household has asked for itself. A folded row does not offer to lift them.
ASKED_FOR = ("deadline", "later", "departure", "target")


def trifle(home: Coordinator) -> float:
    """Return the least amount of money that the card mentions."""
    return about(TRIFLE_EUROS, home.sources.currency)


async def async_preview(
    home: Coordinator, device: Device, action: str, data: Mapping[str, Any]
) -> dict[str, Any]:
    """Return what an action would add to the bill, or None if that cannot be told."""
    now = dt_util.utcnow()
    change = _on_copy(device, _call(device, action, data, now))
    planned = _fresh_plan(home, now)
    before, after = await home.trials.async_compare(planned, now, change=change)
    extra = _extra_cost(device, planned.house, trifle(home), before, after)
    # A run that has dropped out of the plan is still to be paid for.
    is_known = before.loads.keys() <= after.loads.keys() and _doubt(before, after) <= max(
        abs(extra) / 2, trifle(home)
    )
    return {"extra_cost": extra if is_known else None}


async def async_reason(home: Coordinator, device: Device, *, only_offers: bool) -> dict[str, Any]:
    """Return the limit that costs a device most or, if none does, what it goes by.

    With `only_offers`, just the limits that one tap can lift are tried, which is much quicker.
    """
    now = dt_util.utcnow()
    planned = _fresh_plan(home, now)
    found: list[tuple[float, Limit]] = []
    for limit in device.limits(now):
        if not only_offers or (limit.action and limit.key not in ASKED_FOR):
            lift = limit.lift or _call(device, str(limit.action), limit.data, now)
            pair = await home.trials.async_compare(planned, now, change=_on_copy(device, lift))
            if _is_better(device, planned.house, trifle(home), *pair):
                found.append((_saving(device, *pair), limit))
    for limit, house in () if only_offers else _without_each_limit(planned.house):
        before, after = await home.trials.async_compare(planned, now, house=house)
        if not house.peak_charges:
            # The fee itself cannot be lifted. What can be told is the price of keeping it down.
            before = replace(before, bill=before.bill - before.peak_fees)
        # Any device may shift a little when the whole home is planned anew. This one must gain.
        if _own_gain(device, house, before, after) >= trifle(home):
            found.append((_saving(device, before, after), limit))
    saving, dearest = max(found, key=lambda each: each[0], default=(0.0, None))
    if dearest and saving >= trifle(home):
        offer = dearest.action and {"action": dearest.action, "data": dearest.data}
        return {"key": dearest.key, "values": dearest.values, "saving": saving, "offer": offer}
    key = None if only_offers else await _async_goes_by(home, device, planned, now)
    return {"key": key, "values": {}, "saving": None, "offer": None}


async def _async_goes_by(home: Coordinator, device: Device, planned: Planned, now: datetime) -> str:
    """Return the key of the reason for a plan that no limit has made dearer."""
    if device.is_settled(now):
        return "settled"
    if any(each.name == device.name for each in home.unmet):
        return "unmet"
    sun = np.array(planned.house.per_slot(planned.house.solar_kw))
    dark = replace(planned.house, solar_kw=0.0) if sun.any() else None
    before, after = await home.trials.async_compare(planned, now, house=dark)
    load = np.array(before.loads.get(device.id, ()))
    if np.abs(load).sum() < TRACE_KWH:
        return "nothing"
    taken = np.maximum(load, 0)
    is_sunny = taken[sun > 0].sum() > SUNNY * taken.sum()
    return "sun" if is_sunny and _has_moved(device, before, after) else "price"


def _without_each_limit(house: Problem) -> Iterator[tuple[Limit, Problem]]:
    """Yield each limit that the whole home has, and the house without it."""
    if house.import_limit_kw is not None:
        yield Limit(key="fuse"), replace(house, import_limit_kw=None)
    if house.appliance_limit_kw is not None:
        yield Limit(key="appliance_limit"), replace(house, appliance_limit_kw=None)
    if house.peak_charges:
        key = "capacity_step" if any(each.steps for each in house.peak_charges) else "peak"
        yield Limit(key=key), replace(house, peak_charge=None)
    if _weighs_co2(house):
        yield Limit(key="climate"), replace(house, co2_weight=0.0, carbon_price=0.0)


def _weighs_co2(house: Problem) -> bool:
    return bool(house.co2_weight or house.carbon_price)


def _extra_cost(
    device: Device, house: Problem, least: float, before: Outcome, after: Outcome
) -> float:
    """Return what a change adds to the bill.

    Where the planner weighs only money, that is 0 if it finds both plans as good. If it finds the
    new plan worse though its bill is no higher, the rise in its objective is returned instead.
    """
    extra = after.bill - before.bill
    if _weighs_co2(house) or _is_better(device, house, least, before, after):
        return extra
    if _is_better(device, house, least, after, before):
        return extra if extra >= least else after.objective - before.objective
    return 0.0


def _is_better(device: Device, house: Problem, by: float, before: Outcome, after: Outcome) -> bool:
    """Tell whether `after` gains at least `by` for certain.

    The search stops short of the optimum, so its objective alone can differ by chance. The gain
    must also show in its bound, or in what this device's own energy costs.
    """
    sure = max(before.bound - after.bound, _own_gain(device, house, before, after))
    return min(before.objective - after.objective, sure) >= by


def _saving(device: Device, before: Outcome, after: Outcome) -> float:
    """Return what lifting a limit saves, if that changes this device's plan and drops nothing."""
    saving = before.bill - after.bill
    drops = after.misses > before.misses or not before.loads.keys() <= after.loads.keys()
    is_sure = not drops and saving > 2 * _doubt(before, after)
    return saving if is_sure and _has_moved(device, before, after) else 0.0


def _own_gain(device: Device, house: Problem, before: Outcome, after: Outcome) -> float:
    if device.id not in before.loads or device.id not in after.loads:
        return 0.0
    return float(np.subtract(before.loads[device.id], after.loads[device.id]) @ house.import_price)


def _has_moved(device: Device, before: Outcome, after: Outcome) -> bool:
    if device.id not in before.loads or device.id not in after.loads:
        return False
    old, new = np.array(before.loads[device.id]), np.array(after.loads[device.id])
    return bool(np.abs(new - old).sum() / 2 > max(MOVED * np.abs(old).sum(), TRACE_KWH))


def _doubt(*outcomes: Outcome) -> float:
    return max(each.doubt for each in outcomes)


def _fresh_plan(home: Coordinator, now: datetime) -> Planned:
    if home.data is None or home.data.house.start != slot_start(now):
        raise refusal("no_plan")
    return home.data


def _call(
    device: Device, name: str, data: Mapping[str, Any], now: datetime
) -> Callable[[Device], object]:
    """Return what carries one of a device's actions out."""
    action = next((each for each in KINDS[device.kind].actions if each.name == name), None)
    if action is None or (prepare := action.prepare) is None:
        raise probatio.Invalid(f"{name} is no action that changes a {device.kind}")
    valid = probatio.Schema(dict(action.fields))(dict(data))
    call = ServiceCall(device.home.hass, DOMAIN, name, valid)
    return lambda copy: prepare(copy, call, now)()


def _on_copy(device: Device, change: Callable[[Device], object]) -> Callable[[Household], object]:
    return lambda household: change(next(each for each in household if each.id == device.id))
