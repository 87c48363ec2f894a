"""What planning a water tank saves, and how often the water then runs cold."""
