"""The battery's inverter, and the profile by which Wattwhen knows it."""

from dataclasses import dataclass

from homeassistant.core import HomeAssistant
from homeassistant.helpers.device_registry import DeviceInfo

from .const import DOMAIN

MODES = {"serve_house": "Self-use", "hold": "Standby", "charge": "Charging", "export": "Selling"}
HIGHEST_WATTS = 5000
DEVICE = DeviceInfo(identifiers={(DOMAIN, "inverter")}, name="Demo inverter")


@dataclass
class Inverter:
    """It knows nothing of the plan, only its own two settings."""

    mode: str = MODES["serve_house"]
    watts: float = 0

    def kw(self, spare_kw: float) -> float:
        """Return what it puts into the battery, given the sun less the house's load."""
        powers = {
            "serve_house": spare_kw,
            "charge": self.watts / 1000,
            "export": -self.watts / 1000,
        }
        return next((kw for order, kw in powers.items() if MODES[order] == self.mode), 0.0)


async def async_add_profile(hass: HomeAssistant, wattwhen: str) -> None:
    """Make the demo's inverter a known make. A real one has such an entry in `control/makes`."""
    from custom_components.wattwhen.control.makes import MAKES
    from custom_components.wattwhen.control.profile import Key, Power, Profile, Set

    mode = Key("select", "demo_inverter_mode")
    power = Set(Key("number", "demo_inverter_power"), Power(), put_back="at_end")
    MAKES[DOMAIN] = Profile(
        name=DOMAIN,
        title="Demo inverter",
        role="inverter",
        platforms=(DOMAIN,),
        anchor=mode,
        orders={
            order: (*([power] if order in ("charge", "export") else []), Set(mode, option))
            for order, option in MODES.items()
        },
    )
    # After a restart, a battery that is connected to it has been set up without the profile.
    for entry in hass.config_entries.async_entries(wattwhen):
        if entry.subentries:
            hass.config_entries.async_schedule_reload(entry.entry_id)
