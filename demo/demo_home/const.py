"""Names that the simulated home shares."""

import logging

DOMAIN = "demo_home"
LOGGER = logging.getLogger(__package__)
