"""A battery's actions, as they work on a car."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from homeassistant.core import ServiceCall

from ...helpers.refusal import refusal
from ..rechargeable import actions as shared
from .car import Car


def _override(car: Car, call: ServiceCall, now: datetime) -> Callable[[], object]:
    if call.data["mode"] == "export" and not car.settings.discharge_kw:
        raise refusal("car_cannot_discharge", name=car.name)
    assert shared.OVERRIDE.prepare
    return shared.OVERRIDE.prepare(car, call, now)


ACTIONS = tuple(
    replace(each, prepare=_override) if each is shared.OVERRIDE else each  # type: ignore[arg-type]
    for each in shared.ACTIONS
)
