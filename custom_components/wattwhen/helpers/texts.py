"""Texts in the home's language, for where Home Assistant does not translate them itself."""

from datetime import datetime

from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_cached_translations
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from .clock import DAY, local_day, weekday


def translated(hass: HomeAssistant, path: str) -> str:
    """Return the text at a path such as "exceptions.no_plan.message"."""
    category = path.partition(".")[0]
    # Just after a change of language, only English has been loaded.
    texts = async_get_cached_translations(
        hass, hass.config.language, category, DOMAIN
    ) or async_get_cached_translations(hass, "en", category, DOMAIN)
    return texts.get(f"component.{DOMAIN}.{path}", path)


def moment_text(hass: HomeAssistant, moment: datetime, now: datetime) -> str:
    """Return a moment on the household's clock, with its weekday if that could be in doubt."""
    clock = f"{dt_util.as_local(moment):%H:%M}"
    if abs(moment - now) < DAY / 2 or local_day(moment) == local_day(now):
        return clock
    day = translated(hass, f"selector.weekdays.options.{weekday(local_day(moment))}")
    return f"{clock} ({day})"
