"""The devices of a home: one interface, and one folder for each kind."""
