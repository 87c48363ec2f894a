"""The base of everything that a device keeps across a restart."""

from dataclasses import dataclass

from mashumaro import DataClassDictMixin


@dataclass(kw_only=True)
class Stored(DataClassDictMixin):
    """Field names are the store's keys. Every field has a default, so that older stores open."""
