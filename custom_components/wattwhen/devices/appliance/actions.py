"""Actions on appliances."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

import probatio
from homeassistant.core import ServiceCall
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv

from ...helpers.action_fields import MOMENT, duration, latest, limits, number
from ...helpers.clock import DAY, minute_from
from ...helpers.refusal import refusal
from ...helpers.texts import moment_text
from ..kind import Action
from . import requests, starts, undo
from .appliance import Appliance
from .learned import USUAL
from .view import can_undo

MOST_LOADS = 5
USUAL_DELAY = timedelta(hours=1)
type Change = Callable[[], object]
type Prepare = Callable[[Appliance, ServiceCall, datetime], Change]


def _request_run(appliance: Appliance, call: ServiceCall, now: datetime) -> Change:
    programme = None
    if asked := call.data.get("programme"):
        programme = appliance.learned.find(asked)
        if programme is None:
            known = ", ".join([USUAL, *appliance.learned.labels.values()])
            raise refusal("unknown_programme", name=appliance.name, programme=asked, known=known)
    loads = call.data.get("loads")
    mark = partial(requests.mark_ready, appliance, now, programme=programme, loads=loads)
    try:
        earliest, ready_by = limits(call.data, now)
    except ServiceValidationError as error:
        if error.translation_key not in ("in_the_past", "ready_before_start"):
            raise
        key = f"load_{error.translation_key}"
    else:
        return partial(mark, earliest=earliest, ready_by=ready_by)
    earliest, _ = limits({"earliest_start": call.data.get("earliest_start")}, now)

    def mark_and_refuse() -> None:
        # The deadline is wrong, but the load is in the machine all the same.
        mark(earliest=earliest)
        finish = moment_text(call.hass, minute_from(appliance.earliest_finish(now)), now)
        raise refusal(key, name=appliance.name, time=finish)

    return mark_and_refuse


def _postpone(appliance: Appliance, call: ServiceCall, now: datetime) -> Change:
    if (run := appliance.memory.run) is None:
        raise refusal("nothing_planned", name=appliance.name)
    return partial(requests.postpone, appliance, run, now, call.data.get("duration", USUAL_DELAY))


def _start_now(appliance: Appliance, call: ServiceCall, now: datetime) -> Change:
    if appliance.running:
        raise refusal("already_running", name=appliance.name)
    return partial(requests.start_now, appliance, now)


def _await_start(appliance: Appliance, call: ServiceCall, now: datetime) -> Change:
    def await_start() -> None:
        if (run := appliance.memory.run) and run.due_at:
            run.awaited = True
            appliance.changed()

    return await_start


def _record_start(appliance: Appliance, call: ServiceCall, now: datetime) -> Change:
    at = latest(call.data.get("at", now), "at", now)
    if not now - DAY <= at <= now:
        raise refusal("not_in_last_day")
    return partial(starts.start, appliance, at)


def _undo_start(appliance: Appliance, call: ServiceCall, now: datetime) -> Change:
    if not can_undo(appliance, now):
        raise refusal("no_start_to_undo", name=appliance.name)
    return partial(starts.take_back, appliance, now)


def _reset(appliance: Appliance, call: ServiceCall, now: datetime) -> Change:
    def forget() -> None:
        appliance.learned.forget_starts()
        if call.data["programmes"]:
            appliance.learned.forget_programmes()
        appliance.changed()

    return forget


def _undo_request(appliance: Appliance, call: ServiceCall, now: datetime) -> Change:
    if not undo.can_undo_request(appliance, now):
        raise refusal("no_request_to_undo", name=appliance.name)
    return partial(undo.undo_request, appliance)


def _undoable(prepare: Prepare) -> Prepare:
    def prepared(appliance: Appliance, call: ServiceCall, now: datetime) -> Change:
        change = prepare(appliance, call, now)

        def remember_and_change() -> None:
            undo.remember(appliance, now)
            change()

        return remember_and_change

    return prepared


def _plainly(request: Callable[[Appliance, datetime], None]) -> Prepare:
    return _undoable(lambda appliance, _, now: partial(request, appliance, now))


_action = partial(Action[Appliance], wrong_target="not_an_appliance")
ACTIONS = (
    _action(
        name="request_run",
        fields={
            probatio.Optional("ready_by"): MOMENT,
            probatio.Optional("earliest_start"): MOMENT,
            probatio.Optional("programme"): cv.string,
            probatio.Optional("loads"): probatio.All(number(1, MOST_LOADS), probatio.Coerce(int)),
        },
        prepare=_undoable(_request_run),
    ),
    _action(name="cancel_run", prepare=_plainly(requests.skip)),
    _action(
        name="postpone_run",
        fields={probatio.Optional("duration"): duration(timedelta(minutes=1), DAY)},
        prepare=_undoable(_postpone),
    ),
    _action(name="start_now", prepare=_undoable(_start_now)),
    _action(name="allow_tonight", prepare=_plainly(requests.allow_tonight)),
    _action(name="clear_ready_by", prepare=_plainly(requests.clear_ready_by)),
    _action(name="undo_request", prepare=_undo_request),
    _action(name="await_start", prepare=_await_start),
    _action(name="undo_start", prepare=_undo_start),
    _action(name="record_start", fields={probatio.Optional("at"): MOMENT}, prepare=_record_start),
    _action(
        name="reset_learning",
        fields={probatio.Optional("programmes", default=False): cv.boolean},
        prepare=_reset,
    ),
)
