"""Tells the household about price trouble that lasts, and withdraws it when it is over."""

from datetime import datetime, timedelta

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util

from ..const import DOMAIN

KEYS = ("no_prices", "price_sensor_missing", "price_unit", "currency_changed")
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
        self._since = {key: self._since.get(key, now) for key in present}
        for key in KEYS:
            if key not in present:
                ir.async_delete_issue(self._hass, DOMAIN, key)
            elif now - self._since[key] >= PATIENCE:
                ir.async_create_issue(
                    self._hass,
                    DOMAIN,
                    key,
                    is_fixable=False,
                    severity=ir.IssueSeverity.ERROR,
                    translation_key=key,
                    translation_placeholders=present[key],
                )
