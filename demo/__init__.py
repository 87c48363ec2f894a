"""A real Home Assistant with a simulated home, for a first look and for the browser tests."""
