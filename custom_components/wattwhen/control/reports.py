"""Tells the household what control does: in the logbook, and in repair issues."""

from collections.abc import Callable

from homeassistant.const import EVENT_LOGBOOK_ENTRY
from homeassistant.core import Context, HomeAssistant
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.translation import async_get_cached_translations
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..devices.steering import Command
from ..helpers.entity_ids import find_entity
from ..helpers.texts import local_numbers, moment_text
from .writes import Write

LONGEST_DETAIL = 300
# Takes a write, its context, whether it is a repeat, and any error that it met.
type Log = Callable[[Write, Context, bool, str | None], None]


def text(hass: HomeAssistant, key: str, **words: object) -> str:
    """Return one of control's sentences in the home's language."""
    return _translated(hass, "exceptions", f"control_{key}.message").format(**words)


def order_name(hass: HomeAssistant, order: str) -> str:
    """Return an order's name in the home's language."""
    return _translated(hass, "selector", f"order.options.{order}")


def order_text(hass: HomeAssistant, command: Command) -> str:
    """Return an order with its power and its end, as in "Charge 5 kW until 03:00"."""
    power = local_numbers(hass, f" {round(command.kw, 2):g} kW") if command.kw else ""
    order = order_name(hass, command.name) + power
    # Other orders end where the plan's validity does, which would read as the start of charging.
    if command.until is None or not command.kw:
        return order
    return text(hass, "until", order=order, time=moment_text(hass, command.until, dt_util.utcnow()))


def as_code(names: list[str]) -> str:
    """Return names for a form or an issue, where they must not be read as Markdown."""
    plain = (" ".join(each.replace("`", "'").split())[:LONGEST_DETAIL] for each in names)
    return ", ".join(f"`{each}`" for each in plain)


def _translated(hass: HomeAssistant, category: str, key: str) -> str:
    for language in (hass.config.language, "en"):
        texts = async_get_cached_translations(hass, language, category, DOMAIN)
        if found := texts.get(f"component.{DOMAIN}.{category}.{key}"):
            return found
    return key


class Reports:
    """One device's. Its logbook entries belong to its Control select."""

    def __init__(self, hass: HomeAssistant, subentry_id: str, name: str) -> None:
        self._hass = hass
        self._id = subentry_id
        self._name = name

    def log(self, key: str, context: Context | None = None, **words: object) -> None:
        data = {"name": self._name, "message": text(self._hass, key, **words), "domain": DOMAIN}
        if entity_id := find_entity(self._hass, "select", self._id, "control"):
            data["entity_id"] = entity_id
        self._hass.bus.async_fire(EVENT_LOGBOOK_ENTRY, data, context=context)

    def writes_for(self, reason: str) -> Log:
        """Return what puts a write in the logbook, with this reason."""

        def log(write: Write, context: Context, again: bool, error: str | None) -> None:
            key = "not_taken" if error else "sent_again" if again else "sent"
            cause = (error or "")[:LONGEST_DETAIL].rstrip(".")
            self.log(key, context, write=write.text(self._hass), reason=reason, error=cause)

        return log

    def raise_issue(
        self, kind: str, key: str, details: list[str], *, lasting: bool = False
    ) -> None:
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            f"{kind}_{self._id}",
            is_fixable=False,
            is_persistent=lasting,
            severity=ir.IssueSeverity.ERROR,
            translation_key=key,
            translation_placeholders={"name": self._name, "detail": as_code(details)},
        )

    def clear_issue(self, kind: str) -> None:
        ir.async_delete_issue(self._hass, DOMAIN, f"{kind}_{self._id}")
