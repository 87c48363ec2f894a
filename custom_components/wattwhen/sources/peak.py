"""The monthly peak charge, and the peak that this month has already paid for."""

import math
from collections import defaultdict
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..core.problem import PeakCharge
from .base_load import MAX_KW
from .dashboard import async_dashboard
from .feed import Feed, SourceError
from .settings import HomeSettings
from .statistics import Figures, Length, async_mean_kw

FIVE_MINUTES = 300
# Some meters' statistics arrive a day late, so the whole month is read again now and then.
READ_MONTH_EVERY = timedelta(hours=6)
RECENT = timedelta(hours=2)


def month_of(moment: datetime) -> tuple[datetime, datetime]:
    """Return the start and end of the local month around a moment."""
    first = dt_util.as_local(moment).date().replace(day=1)
    following = (first + timedelta(days=31)).replace(day=1)
    start, end = (dt_util.start_of_local_day(day).astimezone(UTC) for day in (first, following))
    return start, end


class Peak(Feed):
    """Reads the import meter's highest mean of the month."""

    name = "the import meter's statistics"
    key = "peak"

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        notify: Callable[[], None],
        settings: HomeSettings,
    ) -> None:
        super().__init__(hass, entry, notify)
        self._settings = settings
        self._seconds = settings.peak_minutes * 60
        self._measure = [settings.import_meter, settings.peak_minutes]
        # When the highest period began, and its mean in kW.
        self._highest = (0.0, 0.0)
        self._recent_kw: Figures = {}
        self._month_read: datetime | None = None

    def charge(self, start: datetime) -> PeakCharge:
        """Return the charge as a plan from `start` meets it."""
        first, following = month_of(start)
        when, kw = self._highest
        paid_kw = max(kw if when >= first.timestamp() else 0, self._settings.free_peak_kw)
        begins = int(start.timestamp())
        elapsed = range(begins - begins % self._seconds, begins, FIVE_MINUTES)
        # Minutes that are not metered yet may have used their share, so it is not given twice.
        used = (self._recent_kw.get(at, paid_kw) for at in elapsed)
        return PeakCharge(
            price_per_kw=self._settings.peak_price,
            paid_kw=round(paid_kw, 3),
            mean_minutes=self._settings.peak_minutes,
            used_kwh=round(sum(used) * FIVE_MINUTES / 3600, 3),
            resets_at=following,
        )

    def to_store(self) -> dict[str, Any]:
        return {"measure": self._measure, "start": self._highest[0], "kw": self._highest[1]}

    def restore(self, stored: dict[str, Any]) -> None:
        if stored["measure"] == self._measure:
            self._highest = float(stored["start"]), min(float(stored["kw"]), MAX_KW)

    @override
    async def _async_fetch(self) -> None:
        now = dt_util.utcnow()
        first = month_of(now)[0]
        own = self._settings.import_meter
        meters = (
            [own] if own else (await async_dashboard(self.hass)).all("grid", "stat_energy_from")
        )
        whole = self._month_read is None or now - self._month_read >= READ_MONTH_EVERY
        start = first - RECENT if whole else now - RECENT
        hours = await self._async_import(meters, start, "hour")
        # Five-minute figures are kept for ten days. Before that, an hour's mean is the
        # most that can be known of its quarters.
        fine_start = start if self._seconds < 3600 else now - RECENT
        fine = await self._async_import(meters, fine_start, "5minute")
        means: defaultdict[float, float] = defaultdict(float)
        for at, kw in fine.items():
            means[at // self._seconds * self._seconds] += kw * FIVE_MINUTES / self._seconds
        peaks = [*hours.items(), *means.items()]
        # What the recorder still has wins, so that correcting a statistic corrects the peak.
        at_hand = min(hours if self._seconds == 3600 else fine, default=math.inf)
        if not whole or self._highest[0] < at_hand:
            peaks.append(self._highest)
        this_month = (peak for peak in peaks if peak[0] >= first.timestamp())
        self._highest = max(this_month, key=lambda peak: peak[1], default=(0.0, 0.0))
        self._recent_kw = {at: kw for at, kw in fine.items() if at >= (now - RECENT).timestamp()}
        if whole and not (hours or fine):
            raise SourceError("no_list")
        if whole:
            self._month_read = now

    async def _async_import(self, meters: list[str], start: datetime, period: Length) -> Figures:
        total: defaultdict[float, float] = defaultdict(float)
        for figures in (await async_mean_kw(self.hass, meters, start, period)).values():
            for at, kw in figures.items():
                total[at] += max(kw, 0.0)
        return {at: kw for at, kw in total.items() if kw <= MAX_KW}
