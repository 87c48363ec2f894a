"""Keeps the home's memory on disk."""

from typing import Any, override

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, UnsupportedStorageVersionError
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.storage import Store

from ..const import DOMAIN, LOGGER
from .memory import Memory

VERSION = 1
MINOR_VERSION = 1
STORE_ISSUE = "unreadable_store"
# What changes all day is written seldom, to spare an SD card. A clean stop writes it too.
ROUTINE_SAVE_SECONDS = 600


class _VersionedStore(Store[dict[str, Any]]):
    @override
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: dict[str, Any]
    ) -> dict[str, Any]:
        # No older format exists. Home Assistant would open a newer minor version, and
        # the next save would drop whatever that release added.
        raise UnsupportedStorageVersionError(self.key, old_major_version, VERSION)


class MemoryStore:
    """Loads and saves a `Memory`, and never writes over one that it could not read."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self.memory = Memory()
        self._hass = hass
        self._entry_id = entry_id
        self._store = _VersionedStore(
            hass, VERSION, f"{DOMAIN}.{entry_id}", minor_version=MINOR_VERSION
        )
        self._save_pending = False

    async def async_load(self) -> None:
        try:
            if (data := await self._store.async_load()) is not None:
                entry = self._hass.config_entries.async_get_known_entry(self._entry_id)
                self.memory = Memory.from_dict(data, entry.subentries)
        except UnsupportedStorageVersionError as error:
            self._leave_untouched("newer_store", error)
        except (HomeAssistantError, ValueError, LookupError, TypeError, AttributeError) as error:
            self._leave_untouched("corrupt_store", error)
        else:
            ir.async_delete_issue(self._hass, DOMAIN, STORE_ISSUE)

    async def async_save(self) -> None:
        await self._store.async_save(self._contents())

    @callback
    def save_eventually(self) -> None:
        # Asking again would push the pending write back, for ever on a busy day.
        if not self._save_pending:
            self._save_pending = True
            self._store.async_delay_save(self._contents, ROUTINE_SAVE_SECONDS)

    async def async_remove(self) -> None:
        await self._store.async_remove()
        ir.async_delete_issue(self._hass, DOMAIN, STORE_ISSUE)

    def _contents(self) -> dict[str, Any]:
        self._save_pending = False
        return self.memory.to_dict()

    def _leave_untouched(self, reason: str, error: Exception) -> None:
        LOGGER.error("Planning without the stored runs and habits: %s", error)
        self._store.make_read_only()
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            STORE_ISSUE,
            data={"entry_id": self._entry_id},
            is_fixable=True,
            severity=ir.IssueSeverity.ERROR,
            translation_key=reason,
        )
