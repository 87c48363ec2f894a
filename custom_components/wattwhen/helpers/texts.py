"""Texts in the home's language, for where Home Assistant does not translate them itself."""

import re
from datetime import datetime
from typing import Any, Self

from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_cached_translations
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from .clock import DAY, local_day, weekday

# The languages of our texts that write one and a half as 1,5.
DECIMAL_COMMA = ("da", "de", "fi", "nb", "nl", "sv")
# A number that stands alone or before a unit, unlike the one in "CC BY 4.0".
_AMOUNT = re.compile(r"((?:^-?\d+(?=\.\d+$))|\b\d+(?=\.\d+ (?:%|kW|[A-Z]{3}\b)))\.(\d+)")


class Message(str):
    """A text in the home's language that still knows its key, and what filled its gaps."""

    __slots__ = ("key", "values")
    key: str
    values: dict[str, Any]

    @classmethod
    def of(cls, text: str, key: str, values: dict[str, Any]) -> Self:
        message = cls(text)
        message.key, message.values = key, values
        return message

    def filled(self, **values: Any) -> Self:
        """Return it with its remaining gaps filled."""
        return self.of(self.format(**values), self.key, self.values | values)


def local_numbers(hass: HomeAssistant, text: str) -> str:
    """Give the amounts in a text the decimal mark of the home's language."""
    return _AMOUNT.sub(r"\1,\2", text) if hass.config.language in DECIMAL_COMMA else text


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
