"""Other integrations' prices, CO₂, solar and load, each brought into one UTC time series."""

from .dashboard import async_battery_hints
from .home import Sources, async_remove_stored
from .outlook import Outlook

__all__ = ["Outlook", "Sources", "async_battery_hints", "async_remove_stored"]
