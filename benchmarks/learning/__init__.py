"""Measures the learning on real traces and prices: `python -m benchmarks.learning`."""
