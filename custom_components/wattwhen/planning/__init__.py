"""The round of planning, the thread that it is solved in, and the events that follow."""
