"""A battery's actions as they work on a car, and the car's own."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial

from homeassistant.core import ServiceCall

from ...core.problem import Target
from ...helpers.action_fields import coming
from ...helpers.refusal import refusal
from ..kind import Action
from ..rechargeable import actions as shared
from .car import Car


def _override(car: Car, call: ServiceCall, now: datetime) -> Callable[[], object]:
    if call.data["mode"] == "export" and not car.settings.discharge_kw:
        raise refusal("car_cannot_discharge", name=car.name)
    assert shared.OVERRIDE.prepare
    return shared.OVERRIDE.prepare(car, call, now)


def _set_departure(car: Car, call: ServiceCall, now: datetime) -> Callable[[], object]:
    at, kwh = coming(call.data["at"], "at", now), car.settings.kwh(call.data["percent"])
    return partial(car.set_departure, Target(at=at, kwh=kwh))


SET_DEPARTURE = Action[Car](
    name="set_departure",
    fields=shared.SET_TARGET.fields,
    prepare=_set_departure,
    wrong_target="not_a_car",
)
CHARGE_NOW = Action[Car](
    name="charge_now",
    prepare=lambda car, _, now: partial(car.charge_to_target, now),
    wrong_target="not_a_car",
)
ACTIONS = tuple(
    replace(each, prepare=_override) if each is shared.OVERRIDE else each
    for each in (*shared.ACTIONS, SET_DEPARTURE, CHARGE_NOW)
)
