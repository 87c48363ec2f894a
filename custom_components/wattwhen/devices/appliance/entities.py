"""An appliance's entities."""

from typing import Any

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import UnitOfTime
from homeassistant.util.dt import utcnow

from ..entities import KILOWATTS, MONEY, BinarySensor, Button, Description, Select, Sensor, Switch
from . import requests, starts, undo
from .appliance import RUN_STATES, Appliance
from .learned import USUAL
from .warning import warning_for


def _cost(appliance: Appliance, name: str) -> Any:
    costs = appliance.advice and appliance.advice.costs
    return costs and getattr(costs, name)


def _cost_details(appliance: Appliance) -> dict[str, Any]:
    names = ("worst_cost", "good_from", "good_until")
    return {name: _cost(appliance, name) for name in names}


def _run_details(appliance: Appliance) -> dict[str, Any]:
    run, now = appliance.memory.run, utcnow()
    warning = warning_for(appliance, now)
    too_late = warning and warning.key == "too_late"
    return {
        "ready_by": run and run.ready_by,
        "deadline_at_risk": bool(run and run.warned),
        "finished": appliance.finished,
        "paused": appliance.memory.pause is not None,
        "warning": warning and warning.key,
        "earliest_finish": warning.at if warning and too_late else None,
    }


def _habit_details(appliance: Appliance) -> dict[str, Any]:
    habit = appliance.learned.habit
    return {
        "runs": habit.runs,
        "lateness_minutes": habit.lateness_minutes,
        "follows_advice": habit.follows_advice,
        "pinned": appliance.settings.spread_minutes is not None,
    }


def _set_ready(appliance: Appliance, ready: bool) -> None:
    if ready and undo.dropped_a_deadline(appliance, utcnow()):
        # Off and on again is a slip, which must not cost the load its ready-by time.
        undo.undo_request(appliance)
        return
    if ready != appliance.loaded:
        undo.remember(appliance, utcnow())
    if not ready:
        requests.mark_not_ready(appliance, utcnow())
    elif not appliance.ready:
        requests.mark_ready(appliance, utcnow())


ENTITIES: tuple[Description[Appliance], ...] = (
    # It has no attributes: a write to it, near its moment, would cancel a time trigger.
    Sensor(
        key="recommended_start",
        device_class=SensorDeviceClass.TIMESTAMP,
        value=lambda appliance: appliance.shown_advice and appliance.shown_advice.start,
    ),
    Sensor(
        key="expected_finish",
        device_class=SensorDeviceClass.TIMESTAMP,
        value=lambda appliance: timed[-1].end if (timed := appliance.timed_phases) else None,
    ),
    Sensor(
        key="run_state",
        device_class=SensorDeviceClass.ENUM,
        options=list(RUN_STATES),
        value=lambda appliance: appliance.state,
        attributes=_run_details,
    ),
    Sensor(
        key="expected_cost",
        **MONEY,
        value=lambda appliance: _cost(appliance, "cost"),
        attributes=_cost_details,
    ),
    Sensor(
        key="saving",
        **MONEY,
        value=lambda appliance: _cost(appliance, "saving"),
    ),
    Sensor(
        key="start_spread",
        reworded_as="start_margin",
        device_class=SensorDeviceClass.DURATION,
        native_unit_of_measurement=UnitOfTime.MINUTES,
        suggested_display_precision=0,
        value=lambda appliance: appliance.learned.spread_minutes,
        attributes=_habit_details,
    ),
    Sensor(
        key="planned_phase",
        exists=lambda appliance: appliance.settings.flexible,
        value=lambda appliance: (
            (phase.name or "pause") if (phase := appliance.phase_at(utcnow())) else "off"
        ),
    ),
    Sensor(
        key="planned_power",
        **KILOWATTS,
        exists=lambda appliance: appliance.settings.flexible,
        value=lambda appliance: phase.kw if (phase := appliance.phase_at(utcnow())) else 0.0,
    ),
    BinarySensor(key="start_now", is_on=lambda appliance: appliance.state == "due"),
    Button(key="started", press=lambda appliance: starts.start(appliance, utcnow())),
    Switch(key="load_ready", is_on=lambda appliance: appliance.loaded, turn=_set_ready),
    # The choice holds for every run, until it is changed.
    Select(
        key="programme",
        exists=lambda appliance: appliance.settings.metered,
        choices=lambda appliance: [USUAL, *appliance.learned.labels.values()],
        chosen=lambda appliance: appliance.learned.labels.get(appliance.programme or 0, USUAL),
        choose=lambda each, label: requests.choose_programme(
            each, each.learned.find(label) or None
        ),
    ),
)
