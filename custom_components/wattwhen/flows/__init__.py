"""The forms: the home's, and one for each kind of device."""
