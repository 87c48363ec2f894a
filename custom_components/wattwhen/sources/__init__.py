"""What Wattwhen reads from the rest of Home Assistant, as values over time in UTC."""

from .dashboard import async_battery_hints
from .home import Sources, async_remove_stored
from .outlook import Outlook

__all__ = ["Outlook", "Sources", "async_battery_hints", "async_remove_stored"]
