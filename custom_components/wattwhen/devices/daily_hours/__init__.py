"""Devices that need some hours a day, such as a pool pump."""
