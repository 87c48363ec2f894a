"""Home batteries."""
