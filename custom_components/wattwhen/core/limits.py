"""The largest problem that is accepted. Forms and actions refuse by the same numbers."""

MAX_SLOTS = 3000
MAX_APPLIANCES = 64
MAX_BATTERIES = 16
MAX_PHASES = 50
