"""Names and figures that the whole integration shares."""

import logging
from datetime import timedelta
from typing import Final

DOMAIN: Final = "wattwhen"
LOGGER: Final = logging.getLogger(__package__)

SLOT_MINUTES: Final = 15
SLOT: Final = timedelta(minutes=SLOT_MINUTES)
SLOT_HOURS: Final = SLOT_MINUTES / 60
HORIZON_SLOTS: Final = 48 * 60 // SLOT_MINUTES

MAINS_VOLTS: Final = 230

SIGNAL_PLAN_CHANGED: Final = "wattwhen_plan_changed"
