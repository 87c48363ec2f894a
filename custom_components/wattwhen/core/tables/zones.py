"""Puts local times in their zone, the repeated autumn hour by the order of the rows."""

import re
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from ..errors import BadInputError

_NAMED = {
    "utc|gmt": "UTC",
    "ces?t|(hour|time) dk": "Europe/Stockholm",
    "ees?t": "Europe/Helsinki",
    "wes?t|bst": "Europe/London",
}
_HOUR = timedelta(hours=1)


def zone_named_in(words: str) -> tzinfo | None:
    """Return the zone that a heading such as `mtu (cet/cest)` or `time (utc+1)` names."""
    if fixed := re.search(r"\b(?:utc|gmt) ?([-+][01]?\d)(?::00)?(?![\d:])", words):
        return timezone(int(fixed[1]) * _HOUR)
    names = [name for pattern, name in _NAMED.items() if re.search(rf"\b({pattern})\b", words)]
    return ZoneInfo(names[-1]) if names else None


class WallClock:
    """Takes a file's naive times in the order of its rows."""

    def __init__(self, zone: tzinfo | None, *, newest_first: bool) -> None:
        self._zone = zone
        self._newest_first = newest_first
        self._previous: datetime | None = None
        self._seen_once: set[datetime] = set()
        self._turned_back: set[date] = set()

    def place(self, wall: datetime) -> datetime:
        """Return the moment, with a fixed offset. With no zone, offsets only keep the order."""
        previous, self._previous = self._previous or wall, wall
        back = wall - previous if self._newest_first else previous - wall
        if self._zone is None:
            if timedelta(minutes=5) < back <= _HOUR and _clocks_may_go_back(wall):
                self._turned_back.add(wall.date())
            hours = len(self._turned_back) % 24 * (1 if self._newest_first else -1)
            return wall.replace(tzinfo=timezone(hours * _HOUR))
        first, second = (self._zone.utcoffset(wall.replace(fold=fold)) for fold in (0, 1))
        assert first is not None
        assert second is not None
        if first < second:
            raise BadInputError(
                f"{wall:%Y-%m-%d %H:%M} does not exist in {self._zone}, where the clocks went "
                "forward; if the file keeps winter time all year, head its column 'time (UTC+1)'"
            )
        if first == second:
            return wall.replace(tzinfo=timezone(first) if first else UTC)
        if back > timedelta(0):
            self._turned_back.add(wall.date())
        again = wall in self._seen_once or wall.date() in self._turned_back
        self._seen_once.add(wall)
        return wall.replace(tzinfo=timezone(second if again != self._newest_first else first))


def _clocks_may_go_back(wall: datetime) -> bool:
    return wall.month in (10, 11) and wall.isoweekday() == 7 and 1 <= wall.hour < 4
