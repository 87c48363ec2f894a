"""HiGHS, the hand-over from Pyomo, and the time that a solve may take."""
