"""The equations that all devices share: the meter, the peak charge and robustness."""
