"""Actions on tanks and daily hours."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

import probatio
from homeassistant.core import ServiceCall

from ...helpers.action_fields import duration
from ...helpers.clock import DAY, MINUTE
from ..kind import Action
from .device import SwitchedDevice
from .memory import Request


def _run_now(device: SwitchedDevice, call: ServiceCall, now: datetime) -> Callable[[], None]:
    length = call.data.get("duration")
    # Orders are looked at every minute, so one ends on a whole minute.
    until = length and (now + length).replace(second=0, microsecond=0)
    return partial(device.ask, Request(at=now, until=until))


_action = partial(Action[SwitchedDevice], wrong_target="not_switched")
ACTIONS = (
    _action(name="get_schedule"),
    _action(
        name="run_now",
        fields={probatio.Optional("duration"): duration(MINUTE, DAY)},
        prepare=_run_now,
    ),
    _action(name="back_to_plan", prepare=lambda device, *_: partial(device.ask, None)),
)
