"""Serves the card, which `npm --prefix card run build` bundles into this folder."""

from hashlib import sha256
from pathlib import Path

from homeassistant.components import frontend, panel_custom
from homeassistant.components.http.server import StaticPathConfig
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED
from homeassistant.core import HomeAssistant
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..const import DOMAIN

BUNDLE = Path(__file__).parent / "wattwhen-card.js"
URL = f"/wattwhen/{BUNDLE.name}"
# Dashboards have a hyphen in their address, so none can have this one.
PAGE = DOMAIN


async def async_register_card(hass: HomeAssistant) -> None:
    """Have every dashboard load the card, with no resource to add, and give it a page."""
    # Browsers keep the file for a month, so each build needs an address of its own.
    build = sha256(await hass.async_add_executor_job(BUNDLE.read_bytes)).hexdigest()[:12]
    await hass.http.async_register_static_paths([StaticPathConfig(URL, str(BUNDLE), True)])
    module = f"{URL}?v={build}"
    frontend.add_extra_js_url(hass, module)

    async def follow_entry(*_change: object) -> None:
        await _async_update_sidebar(hass, module)

    async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, follow_entry)
    await follow_entry()


async def _async_update_sidebar(hass: HomeAssistant, module: str) -> None:
    """List the card's page while there is a home to plan. The default dashboard takes no cards."""
    wanted = hass.config_entries.async_has_entries(DOMAIN, include_disabled=False)
    listed = frontend.async_panel_exists(hass, PAGE)
    if wanted and not listed:
        await panel_custom.async_register_panel(
            hass, PAGE, "wattwhen-panel", "Wattwhen", "mdi:clock-fast", module_url=module
        )
    elif listed and not wanted:
        frontend.async_remove_panel(hass, PAGE)
