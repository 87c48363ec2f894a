"""A year in one home, with every kind of device and with things going wrong."""
