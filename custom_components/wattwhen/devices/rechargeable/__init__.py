"""What home batteries and cars share: a level, and the orders that follow from the plan."""
