"""Home batteries and cars: their levels, and the orders that follow from the plan."""
