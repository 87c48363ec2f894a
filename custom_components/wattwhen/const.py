"""Names and figures that the whole integration shares."""

from typing import Final

DOMAIN: Final = "wattwhen"

SLOT_MINUTES: Final = 15
HORIZON_SLOTS: Final = 48 * 60 // SLOT_MINUTES
