"""Shows what Automatic would write, so that a household can watch before it hands over."""

from datetime import datetime

from homeassistant.core import HomeAssistant

from ..devices.steering import Command
from .link import Link, NotAvailableError
from .reports import Reports, order_text


class Preview:
    """Each order is put in the logbook once."""

    def __init__(self, hass: HomeAssistant, reports: Reports) -> None:
        self._hass = hass
        self._reports = reports
        self._terms: str | None = None
        self._writes: list[str] = []

    def show(self, link: Link, command: Command | None, now: datetime) -> list[str]:
        """Return an order's writes as text."""
        if (terms := terms_of(command) if command else None) == self._terms:
            return self._writes
        try:
            writes = link.writes(command, now) if command else []
        except NotAvailableError:
            return []
        self._terms, self._writes = terms, [write.text(self._hass) for write in writes]
        if command and writes:
            reason = order_text(self._hass, command)
            self._reports.log("would_send", write="; ".join(self._writes), reason=reason)
        return self._writes

    def forget(self) -> None:
        self._terms, self._writes = None, []


def terms_of(command: Command) -> str:
    """Return what a device must be told anew if it changes."""
    return f"{command.key} {command.amperes or round(command.kw, 2)}"
