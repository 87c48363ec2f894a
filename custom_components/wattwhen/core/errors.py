"""What can go wrong, by whose turn it is to act."""


class BadInputError(ValueError):
    """Input that the user must fix. The message names the field and the cause."""


class PlanningError(RuntimeError):
    """No plan passed the check."""


class StoppedError(PlanningError):
    """The caller asked the solve to stop."""
