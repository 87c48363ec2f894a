"""A plug's power readings, from a `time,watts` file or Home Assistant's history export."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import datetime, tzinfo
from pathlib import Path

from ..errors import BadInputError
from .layout import Wanted
from .table import Table, blaming
from .units import power_unit

Reading = tuple[datetime, float | None]

_HINTS = (r"power|\b(k?w|watts?|state|value)\b", r"^(?!.*(factor|apparent|reactive))")


@dataclass(frozen=True, slots=True)
class Trace:
    """Watts in order of time; None while the plug was unavailable."""

    readings: list[Reading]
    # Whether the file's times have no zone.
    naive: bool
    # How many hourly means were left out, from before the recorder's detailed history.
    hourly_means: int

    def spell(self, moment: datetime) -> str:
        """Write a moment in the file's own clock."""
        at = max(bisect_right(self.readings, moment, key=lambda reading: reading[0]) - 1, 0)
        local = moment.astimezone(self.readings[at][0].tzinfo)
        text = (local.replace(tzinfo=None) if self.naive else local).isoformat()
        return text.replace("+00:00", "Z")


def read_trace(
    path: Path, *, column: str | None = None, unit: str | None = None, zone: tzinfo | None = None
) -> Trace:
    """Read a file. `unit` is W or kW; without it, what the heading says, or else W."""
    with blaming(path):
        table = Table(path, Wanted("power", _HINTS, column, "--column"), zone)
        unit = unit or power_unit(table.name) or "W"
        if unit not in ("W", "kW"):
            raise BadInputError(f"holds energy in {unit}; export the plug's power sensor instead")
        scale = 1000 if unit == "kW" else 1
        readings = [(time, watts and watts * scale) for time, watts in table.readings()]
        if all(watts is None for _, watts in readings):
            raise BadInputError("has no power readings")
        readings.sort(key=lambda reading: reading[0])
        means = _count_hourly_means(readings) if "entity id" in table.layout.names else 0
        if means == len(readings):
            raise BadInputError(
                "holds only hourly means; Home Assistant keeps every reading for ten days, "
                "so export a later period"
            )
    return Trace(readings[means:], table.naive, means)


def _count_hourly_means(readings: list[Reading]) -> int:
    """Count the long-term statistics that a history export puts before the real readings."""
    real = (at for at, (time, _) in enumerate(readings) if time.timestamp() % 3600)
    count = next(real, len(readings))
    # One or two are the state at the start of the period, and chance.
    return count if count > 2 else 0
