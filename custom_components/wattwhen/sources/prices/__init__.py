"""Electricity prices, from whichever integration the household already has."""
