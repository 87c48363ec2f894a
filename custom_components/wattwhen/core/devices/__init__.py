"""Each kind of device as the problem file describes it, and as the plan file answers it."""

from typing import Protocol


class Named(Protocol):
    """A device in a problem, or its part of a plan. No two devices share a name."""

    @property
    def name(self) -> str: ...
