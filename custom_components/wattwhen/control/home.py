"""What control needs from the coordinator."""

from collections.abc import Callable
from typing import Any, Protocol

from ..devices.device import Home
from ..devices.household import Household
from ..planning.rounds import Planned


class ControlledHome(Home, Protocol):
    """`data` is the last good plan."""

    household: Household
    data: Planned | None

    @property
    def planning(self) -> bool:
        """Whether a new plan has been asked for, or is being made."""

    def async_add_listener(
        self, update_callback: Callable[[], None], context: Any = None
    ) -> Callable[[], None]:
        """Have a function called each minute, and after each change and each plan."""

    def async_update_listeners(self) -> None:
        """Update the entities."""
