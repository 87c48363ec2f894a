"""Cycles from power, programmes from cycles, and habits from starts. Nothing here does I/O."""
