"""The actions, by the device that they act on."""

from homeassistant.core import HomeAssistant, callback

from ..devices.appliance import actions as appliances
from ..devices.rechargeable import actions as batteries
from . import home_actions as home


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register every action."""
    for module in (home, appliances, batteries):
        module.register(hass)
