"""The actions, by the device that they act on."""

from homeassistant.core import HomeAssistant, callback

from . import appliances, batteries, home


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register every action."""
    for module in (home, appliances, batteries):
        module.register(hass)
