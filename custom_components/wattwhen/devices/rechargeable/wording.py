"""Words a missed target in the household's language and local time."""

from datetime import datetime

from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_cached_translations, async_get_translations
from homeassistant.util import dt as dt_util

from ...const import DOMAIN
from ...helpers.clock import local_day, weekday
from ...helpers.texts import Message

LOWER_CASE_DAYS = ("da", "fi", "nb", "nl", "sv")


def target_text(hass: HomeAssistant, key: str, at: datetime, **percents: float) -> Message:
    """Return a message about a target, with a place left for `{level}`.

    It is worded before planning, as translations can only be read in the event loop.
    """
    language = _loaded_language(hass)
    day = _text(hass, language, "selector", f"weekdays.options.{weekday(local_day(at))}")
    values = {name: f"{percent:.0f}" for name, percent in percents.items()}
    text = _text(hass, language, "exceptions", f"{key}.message").format(
        day=day.lower() if language in LOWER_CASE_DAYS else day,
        time=f"{dt_util.as_local(at):%H:%M}",
        level="{level}",
        **values,
    )
    return Message.of(text, key, values | {"at": at})


def _loaded_language(hass: HomeAssistant) -> str:
    """Return the home's language or, while one that was just chosen is loading, English."""
    language = hass.config.language
    if async_get_cached_translations(hass, language, "exceptions", DOMAIN):
        return language
    hass.async_create_task(async_get_translations(hass, language, "exceptions", [DOMAIN]))
    return "en"


def _text(hass: HomeAssistant, language: str, category: str, key: str) -> str:
    texts = async_get_cached_translations(hass, language, category, DOMAIN)
    return texts.get(f"component.{DOMAIN}.{category}.{key}", key)
