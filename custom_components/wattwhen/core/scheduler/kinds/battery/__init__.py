"""Batteries and cars."""
