"""The home's forms, and the questions that are added to the form of each kind of device."""
