"""Wattwhen: when to run the appliances, and how to use the battery and the car."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.typing import ConfigType

from .api import device_actions, home_actions
from .api.websocket import async_register_commands
from .const import DOMAIN, SIGNAL_PLAN_CHANGED
from .control.leaving import async_let_go, async_remove_control, stop_letting_go
from .control.memory import ControlStore
from .control.reloading import async_reload_for_settings
from .coordinator import Coordinator, WattwhenEntry
from .entity import home_info
from .flows.found import async_register_found
from .frontend import async_register_card
from .sources import async_remove_stored
from .storage.renames import follow_renames
from .storage.store import MemoryStore

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = (
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.CALENDAR,
    Platform.DATETIME,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register what is there whether or not a home is set up."""
    home_actions.register(hass)
    device_actions.register(hass)
    async_register_commands(hass)
    follow_renames(hass)
    async_register_found(hass)
    await async_register_card(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: WattwhenEntry) -> bool:
    """Set the home up, without waiting for prices or for a plan."""
    # First, so that a device which is added during set-up is not missed.
    entry.async_on_unload(entry.add_update_listener(async_reload_for_settings))
    store = MemoryStore(hass, entry.entry_id)
    await store.async_load()
    stop_letting_go(hass)
    control_store = ControlStore(hass, entry.entry_id)
    await control_store.async_open()
    try:
        await _async_start(hass, entry, store, control_store)
    except Exception:
        # A reload leaves orders in force, and now nothing would end them.
        await async_let_go(hass, control_store)
        raise
    return True


async def _async_start(
    hass: HomeAssistant, entry: WattwhenEntry, store: MemoryStore, control_store: ControlStore
) -> None:
    coordinator = entry.runtime_data = Coordinator(hass, entry, store, control_store)
    await coordinator.sources.async_start()
    dr.async_get(hass).async_get_or_create(config_entry_id=entry.entry_id, **home_info(entry))
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    entry.async_on_unload(
        coordinator.async_add_listener(lambda: async_dispatcher_send(hass, SIGNAL_PLAN_CHANGED))
    )
    coordinator.start()


async def async_unload_entry(hass: HomeAssistant, entry: WattwhenEntry) -> bool:
    """Interrupt any solve, hand the devices back, and take the entities away."""
    await entry.runtime_data.async_stop()
    await entry.runtime_data.control.async_stop()
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: WattwhenEntry) -> None:
    """Delete everything that was stored."""
    await async_remove_control(hass, entry.entry_id)
    await MemoryStore(hass, entry.entry_id).async_remove()
    await async_remove_stored(hass, entry.entry_id)
