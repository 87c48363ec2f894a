"""Actions on appliances."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

import probatio
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv

from ...helpers.action_fields import MOMENT, latest, limits
from ...helpers.clock import DAY
from ...helpers.refusal import refusal
from ..kind import Action
from . import starts
from .appliance import Appliance
from .learned import USUAL


def _request_run(appliance: Appliance, call: ServiceCall, now: datetime) -> Callable[[], None]:
    earliest, ready_by = limits(call.data, now)
    programme = None
    if asked := call.data.get("programme"):
        programme = appliance.learned.find(asked)
        if programme is None:
            known = ", ".join([USUAL, *appliance.learned.labels.values()])
            raise refusal("unknown_programme", name=appliance.name, programme=asked, known=known)
    return partial(
        appliance.request, now, earliest=earliest, ready_by=ready_by, programme=programme
    )


def _record_start(appliance: Appliance, call: ServiceCall, now: datetime) -> Callable[[], None]:
    at = latest(call.data.get("at", now), "at", now)
    if not now - DAY <= at <= now:
        raise refusal("not_in_last_day")
    return partial(starts.start, appliance, at)


def _reset(appliance: Appliance, call: ServiceCall, now: datetime) -> Callable[[], None]:
    def forget() -> None:
        appliance.learned.forget_starts()
        if call.data["programmes"]:
            appliance.learned.forget_programmes()
        appliance.changed()

    return forget


_action = partial(Action[Appliance], wrong_target="not_an_appliance")
ACTIONS = (
    _action(
        name="request_run",
        fields={
            probatio.Optional("ready_by"): MOMENT,
            probatio.Optional("earliest_start"): MOMENT,
            probatio.Optional("programme"): cv.string,
        },
        prepare=_request_run,
    ),
    _action(name="cancel_run", prepare=lambda appliance, _, now: partial(appliance.cancel, now)),
    _action(name="record_start", fields={probatio.Optional("at"): MOMENT}, prepare=_record_start),
    _action(
        name="reset_learning",
        fields={probatio.Optional("programmes", default=False): cv.boolean},
        prepare=_reset,
    ),
)
