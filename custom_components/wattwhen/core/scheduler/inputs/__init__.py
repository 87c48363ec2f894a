"""A problem as arrays, in kWh per slot."""
