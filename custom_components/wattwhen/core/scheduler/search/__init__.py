"""Branch and price on the master problem."""
