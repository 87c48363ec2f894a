"""The events of a run, and the triggers and conditions that offer them to automations."""

from ..kind import EventTrigger, StateCondition

EVENT_RUN_DUE = "wattwhen_run_due"
EVENT_RUN_STARTED = "wattwhen_run_started"
EVENT_RUN_FINISHED = "wattwhen_run_finished"
EVENT_DEADLINE_AT_RISK = "wattwhen_deadline_at_risk"

TRIGGERS = tuple(
    EventTrigger(name=name)
    for name in ("run_due", "run_started", "run_finished", "deadline_at_risk")
)
CONDITIONS = (
    StateCondition(name="run_is_due", sensor="run_state", states=["due"]),
    StateCondition(name="run_is_running", sensor="run_state", states=["running"]),
    StateCondition(name="run_is_finished", sensor="run_state", attribute="finished", states=[True]),
    StateCondition(
        name="deadline_is_at_risk", sensor="run_state", attribute="deadline_at_risk", states=[True]
    ),
)
