"""Actions on batteries and cars."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

import probatio
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv

from ...core.orders import ALL_MODES
from ...core.problem import Target
from ...helpers.action_fields import FURTHEST, MOMENT, coming, duration, number
from ...helpers.clock import MINUTE
from ...helpers.refusal import refusal
from ..kind import Action
from .device import Rechargeable
from .memory import Order

USUAL_OVERRIDE = timedelta(hours=1)


def _set_target(battery: Rechargeable, call: ServiceCall, now: datetime) -> Callable[[], None]:
    at, kwh = coming(call.data["at"], "at", now), battery.settings.kwh(call.data["percent"])
    return partial(battery.set_target, Target(at=at, kwh=kwh))


def _override(battery: Rechargeable, call: ServiceCall, now: datetime) -> Callable[[], None]:
    mode, settings = call.data["mode"], battery.settings
    if mode not in settings.modes:
        raise refusal("no_store_sun", name=battery.name)
    end = call.data.get("valid_until", now + call.data.get("duration", USUAL_OVERRIDE))
    # Orders are looked at every minute, so one ends on a whole minute.
    until = max(coming(end, "valid_until", now), now + MINUTE).replace(second=0, microsecond=0)
    kw = 0.0
    if mode in ("charge", "export"):
        most = settings.charge_kw if mode == "charge" else settings.discharge_kw
        kw = call.data.get("power_kw", most)
        if not 0 < kw <= most:
            raise refusal("power_out_of_range", name=battery.name, most=f"{most:g}")
    return partial(battery.set_override, Order(mode=mode, kw=kw, valid_until=until))


def _clear(battery: Rechargeable, call: ServiceCall, now: datetime) -> Callable[[], None]:
    def clear() -> None:
        battery.set_override(None)
        if call.data["clear_target"]:
            battery.set_target(None)

    return clear


_action = partial(Action[Rechargeable], wrong_target="not_a_battery")
GET_PLAN = _action(name="get_battery_plan")
SET_TARGET = _action(
    name="set_battery_target",
    fields={probatio.Required("percent"): number(0, 100), probatio.Required("at"): MOMENT},
    prepare=_set_target,
)
OVERRIDE = _action(
    name="override_battery",
    fields={
        probatio.Required("mode"): probatio.In(ALL_MODES),
        probatio.Optional("power_kw"): number(0, 1000),
        probatio.Exclusive("valid_until", "end"): MOMENT,
        probatio.Exclusive("duration", "end"): duration(MINUTE, FURTHEST),
    },
    prepare=_override,
)
CLEAR_OVERRIDE = _action(
    name="clear_battery_override",
    fields={probatio.Optional("clear_target", default=False): cv.boolean},
    prepare=_clear,
)
ACTIONS = (GET_PLAN, SET_TARGET, OVERRIDE, CLEAR_OVERRIDE)
