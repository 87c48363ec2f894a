"""The scheduler's speed and memory, each beside what it is measured against."""
