"""Appliances: when each may run, the life of a run, and what is learned from it."""
