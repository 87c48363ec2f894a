"""A solution, read back as a plan."""
