"""The month so far at the import meter: its peaks, and its kWh against a monthly cap."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..core.peak_charge import PeakCharge
from ..core.slots import Slots
from ..core.tariffs import PeakRule, Standing, Tariff, peak_charges
from ..core.tariffs.peaks import month_of, period_start
from ..core.tariffs.standing import USUAL_DAYS
from ..helpers.clock import slot_start
from .feed import Feed, SourceError
from .import_meter import (
    FIVE_MINUTES,
    async_import_meters,
    async_total_kw,
    async_unplanned_kw,
    period_means,
)
from .meters import MAX_KW, Figures
from .peak_status import PeakStatus, peak_status
from .quarters import HOUR_SECONDS
from .settings import HomeSettings

# Some meters' statistics arrive a day late, so the whole month is read again now and then.
READ_MONTH_EVERY = timedelta(hours=6)
RECENT = timedelta(hours=2)

# By the periods' length in minutes, and then by their start: the mean kW.
type Periods = dict[int, dict[datetime, float]]


class MonthMeter(Feed):
    """Follows the import meter, as far as the tariff has peak charges or a cap."""

    name = "the import meter's statistics"
    key = "peak"

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        notify: Callable[[], None],
        settings: HomeSettings,
        scheduled_meters: Sequence[str],
        tariff: Callable[[], Tariff],
    ) -> None:
        super().__init__(hass, entry, notify)
        self._settings = settings
        self._scheduled = scheduled_meters
        self._tariff = tariff
        self._zone = dt_util.get_default_time_zone()
        self._standings: dict[PeakRule, Standing] = {}
        # The periods that are the month's peaks, before any weight. They outlive the recorder's.
        self._highest: Periods = {}
        self._hourly_kw: Figures = {}
        # Its start, its end, and the kWh imported so far.
        self.month = (*month_of(dt_util.utcnow(), self._zone), 0.0)
        self._recent_kw: Figures = {}
        self._planned_kw: dict[datetime, float] = {}
        self._month_read: datetime | None = None
        self._last_read = dt_util.utcnow()

    def month_kwh(self, moment: datetime) -> float:
        """Return what the month around a moment has imported so far."""
        first, following, kwh = self.month
        return kwh if first <= moment < following else 0.0

    def expect(self, slot: datetime, kw: float) -> None:
        """Note the import that is planned for the slot under way. The recorder comes later."""
        planned = {at: each for at, each in self._planned_kw.items() if slot - RECENT < at}
        self._planned_kw = planned | {slot: max(kw, planned.get(slot, 0.0))}

    def charges(self, slots: Slots) -> tuple[PeakCharge, ...]:
        """Return the peak charges as a plan meets them."""
        return peak_charges(
            self._tariff(),
            slots,
            self._zone,
            {rule: self._standing(rule) for rule in self._rules(slots.start)},
            used_kwh=lambda rule: self._used_kwh(rule, slots.start),
            margin_kw=self._settings.peak_margin_kw,
        )

    def status(self, now: datetime) -> PeakStatus | None:
        """Return what the sensors show, or None in a month with no peak charge."""
        tariff, margin_kw = self._tariff(), self._settings.peak_margin_kw
        metered_until = period_start(now, 5, self._zone)
        found = [
            peak_status(
                tariff, self._standing(rule), now, self._used_kwh(rule, metered_until), margin_kw
            )
            for rule in tariff.peak_rules(now.astimezone(self._zone).date())
        ]
        # Of several charges, the one with the least room is the one that matters now.
        return min(found, key=lambda status: status.room_kwh, default=None)

    def to_store(self) -> dict[str, Any] | None:
        periods = [
            [minutes, start.timestamp(), kw]
            for minutes, means in self._highest.items()
            for start, kw in sorted(means.items())
        ]
        return {"meter": self._settings.import_meter, "periods": periods} if periods else None

    def restore(self, stored: dict[str, Any]) -> None:
        if "measure" in stored:
            # Release 0.1.0 kept the single highest period.
            meter, minutes = stored["measure"]
            stored = {"meter": meter, "periods": [[minutes, stored["start"], stored["kw"]]]}
        if stored["meter"] == self._settings.import_meter:
            for minutes, at, kw in stored["periods"]:
                if 0 <= kw <= MAX_KW and 0 <= at <= dt_util.utcnow().timestamp():
                    means = self._highest.setdefault(int(minutes), {})
                    means[datetime.fromtimestamp(at, UTC)] = float(kw)

    def _rules(self, moment: datetime) -> set[PeakRule]:
        """Return the rules of a moment's month and of the next, which a plan may reach."""
        months = (start.astimezone(self._zone).date() for start in month_of(moment, self._zone))
        return {rule for month in months for rule in self._tariff().peak_rules(month)}

    def _standing(self, rule: PeakRule) -> Standing:
        if rule in self._standings:
            return self._standings[rule]
        # Until the recorder has answered, as after a restart, the stored peaks are all there is.
        return self._summed_up(rule, self._highest.get(rule.mean_minutes, {}), {})

    def _summed_up(
        self, rule: PeakRule, means: dict[datetime, float], unplanned: dict[datetime, float]
    ) -> Standing:
        now = dt_util.utcnow()
        return Standing.of(
            self._tariff(), rule, now, self._zone, imported=means, unplanned=unplanned
        )

    def _used_kwh(self, rule: PeakRule, until: datetime) -> float:
        """Return what the period around a moment has imported before it."""
        begun = period_start(until, rule.mean_minutes, self._zone)
        elapsed = range(int(begun.timestamp()), int(until.timestamp()), FIVE_MINUTES)
        # Minutes that are not metered yet may have used their share, or more if so planned.
        free_kw = self._standing(rule).free_kw(until, self._zone, self._settings.peak_margin_kw)
        weight = self._tariff().weight(rule, begun.astimezone(self._zone))
        share_kw = free_kw / weight if weight and math.isfinite(free_kw) else 0.0

        def kw_at(at: int) -> float:
            planned = self._planned_kw.get(slot_start(datetime.fromtimestamp(at, UTC)), 0.0)
            return self._recent_kw.get(at, max(share_kw, planned))

        return sum(map(kw_at, elapsed)) * FIVE_MINUTES / HOUR_SECONDS

    @override
    async def _async_fetch(self) -> None:
        hass, settings, now = self.hass, self._settings, dt_util.utcnow()
        rules = self._rules(now)
        if not rules and self._tariff().on(dt_util.now().date()).monthly_cap_kwh is None:
            return
        # Most ticks read only the last few hours.
        reads_month = (
            self._month_read is None
            or now - self._month_read >= READ_MONTH_EVERY
            or rules != self._standings.keys()
        )
        meters = await async_import_meters(hass, settings)
        recent = (now if reads_month else self._last_read) - RECENT
        start = now - timedelta(days=USUAL_DAYS) if reads_month else recent
        last_hour = (now.timestamp() // HOUR_SECONDS - 1) * HOUR_SECONDS
        if reads_month or last_hour not in self._hourly_kw:
            hours = await async_total_kw(hass, meters, start, "hour", settings.fuse_kw)
        else:
            # The recorder has no newer hour until this one has ended.
            since = start.timestamp()
            hours = {at: kw for at, kw in self._hourly_kw.items() if at >= since}
        in_detail = reads_month and not all(self._is_recorded_hourly(r.mean_minutes) for r in rules)
        first = month_of(now, self._zone)[0] - RECENT
        fine = await async_total_kw(
            hass, meters, first if in_detail else recent, "5minute", settings.fuse_kw
        )
        unplanned = None
        if reads_month and rules:
            unplanned = await async_unplanned_kw(hass, self.entry, settings, self._scheduled, hours)
        self._standings, self._highest = await hass.async_add_executor_job(
            self._sum_up, rules, hours, fine, unplanned
        )
        self._hourly_kw = hours if reads_month else self._hourly_kw | hours
        self._recent_kw = {at: kw for at, kw in fine.items() if at >= (now - RECENT).timestamp()}
        begins, ends = month_of(now, self._zone)
        kwh = sum(kw for at, kw in self._hourly_kw.items() if at >= begins.timestamp())
        self.month, self._last_read = (begins, ends, kwh), now
        if reads_month:
            has_month = max([*hours, *fine], default=0) >= first.timestamp()
            self._month_read = now if has_month else None
            if rules and not has_month:
                raise SourceError("no_list")

    def _is_recorded_hourly(self, minutes: int) -> bool:
        """Whether periods of this length are the recorder's hours, which are UTC's."""
        return minutes == 60 and period_start(dt_util.utcnow(), 60, self._zone).minute == 0

    def _sum_up(
        self, rules: set[PeakRule], hours: Figures, fine: Figures, unplanned: Figures | None
    ) -> tuple[dict[PeakRule, Standing], Periods]:
        """Work out each rule's standing. `unplanned` is given if the whole month was read."""
        standings: dict[PeakRule, Standing] = {}
        highest: Periods = {}
        usual = {datetime.fromtimestamp(at, UTC): kw for at, kw in (unplanned or {}).items()}
        for rule in rules:
            minutes = rule.mean_minutes
            means = period_means(hours, fine, minutes, self._zone)
            # What the recorder still has wins, so that correcting a statistic corrects the peak.
            at_hand = min(hours if self._is_recorded_hourly(minutes) else fine, default=math.inf)
            for start, kw in self._highest.get(minutes, {}).items():
                if unplanned is None or start.timestamp() < at_hand:
                    means[start] = max(means.get(start, 0.0), kw)
            standing = self._summed_up(rule, means, usual)
            if unplanned is None:
                standing = replace(self._standings[rule], peaks=standing.peaks)
            standings[rule] = standing
            kept = {peak.start: round(means[peak.start], 3) for peak in standing.peaks}
            highest.setdefault(minutes, {}).update(kept)
        return standings, highest
