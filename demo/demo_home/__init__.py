"""The demo's simulated home: its prices, CO₂, sun, machines, battery, car and water tank."""

from homeassistant.auth.const import GROUP_ID_ADMIN
from homeassistant.config_entries import SOURCE_IMPORT, ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.typing import ConfigType
from homeassistant.setup import async_when_setup

from .const import DOMAIN
from .history import import_history
from .inverter import async_add_profile
from .simulation import Simulation

PLATFORMS = (
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Create the home's one user and its entry, at the first start."""
    hass.data[DOMAIN] = config[DOMAIN]
    # Not sooner: Wattwhen cannot be imported before its requirements are installed.
    async_when_setup(hass, "wattwhen", async_add_profile)
    if not any(user.is_owner for user in await hass.auth.async_get_users()):
        await hass.auth.async_create_user("Demo", group_ids=[GROUP_ID_ADMIN])
    hass.async_create_task(
        hass.config_entries.flow.async_init(DOMAIN, context={"source": SOURCE_IMPORT}, data={})
    )
    return True


async def async_setup_entry(hass: HomeAssistant, entry: ConfigEntry[Simulation]) -> bool:
    """Start the simulation, with some weeks of history behind it."""
    entry.runtime_data = Simulation(hass, entry, hass.data[DOMAIN])
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    import_history(hass, entry.runtime_data)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: ConfigEntry[Simulation]) -> bool:
    """Take the sensors away, which shows how Wattwhen copes without them."""
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)
