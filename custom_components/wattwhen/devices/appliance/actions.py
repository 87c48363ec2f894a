"""Actions on appliances."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

import probatio
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.helpers import config_validation as cv

from ...api.device_actions import register_for
from ...api.view import appliance_view
from ...helpers.action_fields import MOMENT, latest, limits
from ...helpers.clock import DAY
from ...helpers.refusal import refusal
from . import starts
from .appliance import Appliance
from .learned import USUAL


def register(hass: HomeAssistant) -> None:
    """Register the appliances' actions."""
    request = {
        probatio.Optional("ready_by"): MOMENT,
        probatio.Optional("earliest_start"): MOMENT,
        probatio.Optional("programme"): cv.string,
    }
    add = partial(register_for, hass, Appliance, describe=appliance_view)
    add("request_run", request, _request_run)
    add("cancel_run", {}, lambda appliance, _, now: partial(appliance.cancel, now))
    add("record_start", {probatio.Optional("at"): MOMENT}, _record_start)
    add("reset_learning", {probatio.Optional("programmes", default=False): cv.boolean}, _reset)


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
