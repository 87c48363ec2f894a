"""Back-tests on real prices, and the study of the paper: `python -m benchmarks.study`."""
