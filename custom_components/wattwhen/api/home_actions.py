"""Questions about the whole plan. None of them changes it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

import probatio
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..coordinator import Coordinator
from ..core.advice import fit_extra_run, start_costs
from ..core.errors import BadInputError, PlanningError, StoppedError
from ..core.limits import MAX_PHASES
from ..core.problem import Appliance, Phase
from ..core.tradeoffs import compare_tradeoffs
from ..helpers.action_fields import MOMENT, duration, limits, number
from ..helpers.clock import DAY, slot_from
from ..helpers.plain import plain
from ..helpers.refusal import refusal
from ..planning.rounds import Planned
from .view import plan_view

EXTRA_RUN = "The run"
_KWH = number(0, 1000)
_PHASE = {
    probatio.Optional("name"): cv.string,
    probatio.Required("minutes"): number(1, 2880),
    probatio.Required("energy_kwh"): _KWH,
}
_BEST_START = {
    probatio.Inclusive("energy_kwh", "one phase"): _KWH,
    probatio.Inclusive("duration", "one phase"): duration(timedelta(minutes=1), 2 * DAY),
    probatio.Optional("phases"): probatio.All(
        cv.ensure_list, probatio.Length(min=1, max=MAX_PHASES), [_PHASE]
    ),
    probatio.Optional("ready_by"): MOMENT,
    probatio.Optional("earliest_start"): MOMENT,
    probatio.Optional("spread_minutes", default=0): number(0, 240),
}


def register(hass: HomeAssistant) -> None:
    """Register the home's actions. There is one home, so a target is allowed but not needed."""

    async def get_plan(call: ServiceCall) -> dict[str, Any]:
        return plan_view(loaded_home(hass))

    async def tradeoffs(call: ServiceCall) -> dict[str, Any]:
        return await async_tradeoffs(hass)

    for name, handler, fields in (
        ("get_plan", get_plan, {}),
        ("compare_tradeoffs", tradeoffs, {}),
        ("find_best_start", _async_find_best_start, _BEST_START),
    ):
        schema = probatio.Schema({**cv.TARGET_SERVICE_FIELDS, **fields})
        hass.services.async_register(DOMAIN, name, handler, schema, SupportsResponse.ONLY)


async def async_tradeoffs(hass: HomeAssistant) -> dict[str, Any]:
    """Return the bill, the CO₂ and the starts, from the cheapest plan to the cleanest."""
    home = loaded_home(hass)
    planned = _current_plan(home)
    if planned.problem.co2 is None:
        raise refusal("no_co2")
    options = await _async_solve(home, compare_tradeoffs, planned.problem)
    return {
        "currency": planned.outlook.currency,
        "options": plain([asdict(option) for option in options]),
    }


async def _async_find_best_start(call: ServiceCall) -> dict[str, Any]:
    home, now = loaded_home(call.hass), dt_util.utcnow()
    planned = _current_plan(home)
    run = _extra_run(call, now)
    problem, plan = await _async_solve(home, fit_extra_run, planned.problem, planned.plan, run)
    if not plan.appliances or any(each.name == EXTRA_RUN for each in plan.unmet):
        raise refusal("no_room")
    best, slots = plan.appliances[0], problem.slots
    costs = start_costs(problem, plan, EXTRA_RUN)
    estimated = planned.outlook.estimated[slots.at(best.start) : slots.first_from(best.end)]
    answer: dict[str, Any] = plain(
        {
            "start": best.start,
            "end": best.end,
            **asdict(costs),
            "saving": costs.saving,
            "currency": planned.outlook.currency,
            "estimated": any(estimated),
        }
    )
    return answer


def _extra_run(call: ServiceCall, now: datetime) -> Appliance:
    data = call.data
    if ("phases" in data) == ("duration" in data):
        raise refusal("energy_or_phases")
    if "phases" in data:
        phases = tuple(Phase(**phase) for phase in data["phases"])
    else:
        minutes = data["duration"].total_seconds() / 60
        phases = (Phase(minutes=minutes, energy_kwh=data["energy_kwh"]),)
    earliest, ready_by = limits(data, now)
    opens = slot_from(max(earliest or now, now))
    return Appliance(
        name=EXTRA_RUN,
        phases=phases,
        windows=((opens, max(ready_by or opens + DAY, opens)),),
        spread_minutes=data["spread_minutes"],
    )


def loaded_home(hass: HomeAssistant) -> Coordinator:
    """Return the one home, or refuse."""
    if not (entries := hass.config_entries.async_loaded_entries(DOMAIN)):
        raise refusal("not_set_up")
    home: Coordinator = entries[0].runtime_data
    return home


def _current_plan(home: Coordinator) -> Planned:
    if home.data is None:
        raise refusal("no_plan")
    return home.data


async def _async_solve[T](home: Coordinator, job: Callable[..., T], *args: Any) -> T:
    with planning_errors():
        return await home.solver.async_run_aside(job, *args)


@contextmanager
def planning_errors() -> Iterator[None]:
    """Word the scheduler's errors for whoever asked."""
    try:
        yield
    except StoppedError as error:
        raise refusal("not_set_up") from error
    except (BadInputError, PlanningError) as error:
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="planning_failed",
            translation_placeholders={"error": str(error)},
        ) from error
