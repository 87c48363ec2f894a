"""What an on/off device remembers across a restart. Field names are the store's format."""

from dataclasses import dataclass, field
from datetime import datetime

from ..stored import Stored
from .usage import Usage


@dataclass(frozen=True, kw_only=True)
class Period:
    """A time in which it is planned to be on."""

    start: datetime
    end: datetime
    kwh: float


@dataclass(frozen=True, kw_only=True)
class Request:
    """The household has asked for it to be on. Without `until`, its kind says for how long."""

    at: datetime
    until: datetime | None = None


@dataclass(kw_only=True)
class SwitchedMemory(Stored):
    """Its plan, what the household asked of it, and what it has used."""

    periods: list[Period] = field(default_factory=list)
    planned_at: datetime | None = None
    request: Request | None = None
    usage: Usage = field(default_factory=Usage)
    # All that it has used, measured or reckoned.
    kwh: float = 0.0
