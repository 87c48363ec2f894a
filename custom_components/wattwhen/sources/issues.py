"""Tells the household about an input's trouble if it lasts, and withdraws it when it is over."""

from datetime import datetime, timedelta

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util

from ..const import DOMAIN

# Sources take minutes to load after a restart, and most hiccups pass by themselves.
PATIENCE = timedelta(minutes=30)


class Issues:
    """The repair issues about sources."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._since: dict[str, datetime] = {}

    @callback
    def show(self, present: dict[str, dict[str, str]]) -> None:
        """Take the present troubles, each with the words that fill in its text."""
        now = dt_util.utcnow()
        for key in self._since.keys() - present.keys():
            ir.async_delete_issue(self._hass, DOMAIN, key)
        self._since = {key: self._since.get(key, now) for key in present}
        for key, since in self._since.items():
            if now - since >= PATIENCE:
                ir.async_create_issue(
                    self._hass,
                    DOMAIN,
                    key,
                    is_fixable=False,
                    severity=ir.IssueSeverity.ERROR,
                    translation_key=key,
                    translation_placeholders=present[key],
                )
