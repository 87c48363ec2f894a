"""Serves the dashboard card, which `npm --prefix card run build` bundles into this folder."""

from hashlib import sha256
from pathlib import Path

from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http.server import StaticPathConfig
from homeassistant.core import HomeAssistant

BUNDLE = Path(__file__).parent / "wattwhen-card.js"
URL = f"/wattwhen/{BUNDLE.name}"


async def async_register_card(hass: HomeAssistant) -> None:
    """Have every dashboard load the card, with no resource to add."""
    # Browsers keep the file for a month, so each build needs an address of its own.
    build = sha256(await hass.async_add_executor_job(BUNDLE.read_bytes)).hexdigest()[:12]
    await hass.http.async_register_static_paths([StaticPathConfig(URL, str(BUNDLE), True)])
    add_extra_js_url(hass, f"{URL}?v={build}")
