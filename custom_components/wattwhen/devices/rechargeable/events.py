"""The event of a new mode, and the trigger and condition that offer it to automations."""

from ...core.orders import ALL_MODES
from ..kind import EventTrigger, StateCondition

EVENT_BATTERY_MODE_CHANGED = "wattwhen_battery_mode_changed"

TRIGGERS = (EventTrigger(name="battery_mode_changed", filters={"mode": ALL_MODES}),)
CONDITIONS = (
    StateCondition(name="battery_mode_is", sensor="planned_mode", states=ALL_MODES, option="mode"),
)
