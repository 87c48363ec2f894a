"""Names and figures that the whole integration shares."""

import logging
from datetime import timedelta
from typing import Final

DOMAIN: Final = "wattwhen"
LOGGER: Final = logging.getLogger(__package__)

SLOT_MINUTES: Final = 15
SLOT: Final = timedelta(minutes=SLOT_MINUTES)
HORIZON_SLOTS: Final = 48 * 60 // SLOT_MINUTES

MAINS_VOLTS: Final = 230

APPLIANCE: Final = "appliance"
BATTERY: Final = "battery"
CAR: Final = "car"

SIGNAL_PLAN_CHANGED: Final = "wattwhen_plan_changed"

EVENT_RUN_DUE: Final = "wattwhen_run_due"
EVENT_RUN_STARTED: Final = "wattwhen_run_started"
EVENT_RUN_FINISHED: Final = "wattwhen_run_finished"
EVENT_DEADLINE_AT_RISK: Final = "wattwhen_deadline_at_risk"
EVENT_BATTERY_MODE_CHANGED: Final = "wattwhen_battery_mode_changed"
