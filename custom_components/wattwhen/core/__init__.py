"""Planning and learning in plain Python, free of Home Assistant."""
