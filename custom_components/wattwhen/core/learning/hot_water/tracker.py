"""Keeps account of what a tank holds, and learns from each cycle."""

import math
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta, tzinfo

from . import draws, thermostat
from .draws import Day, Habits, habits_of
from .thermostat import Reading, Thermostat
from .traits import Samples, keep, traits_of

# A longer cycle teaches nothing about the days within it.
LONGEST_CYCLE = timedelta(days=3)
# The standing loss is measured over so long a time with no heating and no fall as fast as this.
QUIET_HOURS, QUIET_KELVIN = 4.0, 1.1
# The sensor's height shows once the water around it is this cold, and roughly when it is this cool.
COLD_WARMTH, COOL_WARMTH = 0.5, 0.8
# The share of the tank that may be missing while the thermostat is open.
BAND = 0.15
# A thermostat is not believed if it has called for no heat, though the water has cooled and this
# share of it should have gone.
DOUBT = 0.3
# The heater is then taken for dead once it has had power so long, and the water is so much cooler.
DEAD_HOURS, DEAD_KELVIN = 2.0, 6.0
# Cool water at a sensor above this height means that the tank has all but run out.
HIGH = 0.75


@dataclass(frozen=True, kw_only=True)
class Step:
    """One slot of a cycle. Its draw is a guess, until the cycle's total is known."""

    start: datetime
    hours: float
    heat_kwh: float
    draw_kwh: float
    loss_kwh: float
    celsius: float
    held: bool


@dataclass(kw_only=True)
class Learned:
    """All that is remembered of a tank. Field names are the store's format."""

    samples: Samples = field(default_factory=Samples)
    days: dict[date, Day] = field(default_factory=dict)
    thermostat: Thermostat = field(default_factory=Thermostat)
    hours_watched: float = 0.0
    # The kWh that it lacks of being full, and as of when.
    lacking_kwh: float = 0.0
    known_until: datetime | None = None
    last_full: datetime | None = None
    # The slots that were watched since then, or None if they are unusual.
    cycle: list[Step] | None = None
    # Some were not watched, so the cycle teaches nothing.
    has_gap: bool = False
    # Losses that the thermostat has not made up for yet.
    unpaid_kwh: float = 0.0
    # What should have gone since the heater last ran, and how long it has idled in spite of that.
    unheated_kwh: float = 0.0
    hours_idle: float = 0.0
    has_run_low: bool = False
    # When the water began to stand untouched, and its temperature then.
    quiet_since: tuple[datetime, float] | None = None


class Tracker:
    """`take` is given every slot that could be watched, in order."""

    def __init__(self, learned: Learned, litres: float, heater_kw: float, zone: tzinfo) -> None:
        self.learned = learned
        self.zone = zone
        self._entered = litres, heater_kw
        self.traits = traits_of(learned.samples, litres, heater_kw)
        if learned.known_until is None:
            learned.lacking_kwh = self.traits.capacity_kwh / 4
        # What the heater took in the latest slot.
        self.heat_kwh = 0.0
        self._habits: Habits | None = None

    @property
    def habits(self) -> Habits:
        if self._habits is None:
            self._habits = habits_of(self.learned.days, self.traits.capacity_kwh)
        return self._habits

    @property
    def must_fill(self) -> bool:
        """Whether it heats until it is full: it should be so by now, or it has all but run out."""
        learned = self.learned
        is_heating = learned.thermostat.hours_heating > 0
        return learned.has_run_low or (
            is_heating and learned.lacking_kwh <= self._least_lacking_kwh
        )

    @property
    def takes_no_power(self) -> bool:
        """Whether the heater, or its meter, seems to be dead."""
        cooled = self.traits.thermostat_celsius - (self.learned.thermostat.celsius or math.inf)
        return self.learned.hours_idle >= DEAD_HOURS and cooled > DEAD_KELVIN

    def move_thermostat(self, kelvin: float) -> None:
        """Take it that the owner has changed the setting by so much."""
        samples = self.learned.samples
        samples.thermostat_celsius = [each + kelvin for each in samples.thermostat_celsius]
        self.traits = traits_of(samples, *self._entered)

    def usable_kwh(self, celsius: float) -> float:
        """Return the hot water that it holds, given what the sensor shows now."""
        held = self.traits.capacity_kwh - self.learned.lacking_kwh
        state = self.learned.thermostat
        if state.is_open and celsius >= (state.celsius or 0.0) - QUIET_KELVIN:
            return held
        full, now = self.learned.last_full, self.learned.known_until
        hours = (now - full) / timedelta(hours=1) if full and now else 0.0
        return max(min(held, self.traits.most_usable_kwh(celsius, hours)), 0.0)

    def take(self, reading: Reading, *, is_away: bool = False) -> list[Step]:
        """Take a slot in. If it ends a cycle, return that cycle's slots.

        Their draws are the real ones if all of it was watched, and otherwise guesses.
        """
        learned, end = self.learned, reading.start + timedelta(hours=reading.hours)
        self._bridge(reading.start)
        before, was_open = learned.thermostat.celsius, learned.thermostat.is_open
        heating = thermostat.follow(learned.thermostat, reading, self.traits, learned.samples)
        self._measure_loss(reading, end, before, heating.kwh)
        self.traits = traits_of(learned.samples, *self._entered)
        lacking = learned.lacking_kwh
        step = self._step(reading, heating.kwh, is_away=is_away, was_open=was_open)
        most = lacking + step.draw_kwh + step.loss_kwh if heating.is_guess else math.inf
        learned.known_until, self.heat_kwh = end, min(heating.kwh, most)
        if reading.kwh is not None:
            self._doubt_thermostat(reading, step, has_run=heating.has_stopped or bool(reading.kw))
        is_high = self.traits.sensor_height > HIGH
        is_low = is_high and self.traits.warmth(reading.celsius) < COOL_WARMTH
        is_over = is_away or learned.thermostat.is_open
        learned.has_run_low = (learned.has_run_low or is_low) and not is_over
        is_unknown = heating.is_guess and learned.thermostat.is_open
        learned.hours_watched += reading.hours * (not is_away)
        if is_away or is_unknown or end - (learned.last_full or end) > LONGEST_CYCLE:
            learned.cycle = None
        elif learned.cycle is not None:
            learned.cycle.append(step)
        if not learned.thermostat.is_open:
            return []
        cycle = learned.cycle or []
        taught = self._closed([] if learned.has_gap else cycle, is_metered=reading.kwh is not None)
        learned.cycle, learned.lacking_kwh, learned.last_full = [], 0.0, end
        had_gap, learned.has_gap = learned.has_gap, False
        return cycle if had_gap else taught

    @property
    def _least_lacking_kwh(self) -> float:
        return 0.01 * self.traits.capacity_kwh

    def _mean_kw(self, moment: datetime) -> float:
        return float(self.habits.mean_kw[moment.astimezone(self.zone).hour])

    def _doubt_thermostat(self, reading: Reading, step: Step, *, has_run: bool) -> None:
        """A dead heater looks just like an open thermostat, until it has idled for too long."""
        learned = self.learned
        if has_run:
            learned.unheated_kwh = learned.hours_idle = 0.0
            return
        learned.unheated_kwh += step.draw_kwh + step.loss_kwh
        has_cooled = reading.celsius < self.traits.thermostat_celsius - thermostat.NEAR
        if has_cooled and learned.unheated_kwh > DOUBT * self.traits.capacity_kwh:
            learned.hours_idle += reading.hours * (reading.is_on and reading.kw == 0)
            if learned.thermostat.is_open:
                learned.thermostat.is_open = False
                learned.lacking_kwh = max(learned.lacking_kwh, DOUBT * self.traits.capacity_kwh)

    def _bridge(self, start: datetime) -> None:
        """Take it that the usual was drawn, and nothing heated, while nobody was watching."""
        learned, traits = self.learned, self.traits
        if learned.known_until and start != learned.known_until:
            hours = max(start - learned.known_until, timedelta()) / timedelta(hours=1)
            learned.lacking_kwh += hours * (float(self.habits.mean_kw.mean()) + traits.loss_kw)
            learned.has_gap, learned.quiet_since = True, None
            if start < learned.known_until:
                learned.cycle = None
            learned.thermostat = Thermostat()

    def _step(self, reading: Reading, heat_kwh: float, *, is_away: bool, was_open: bool) -> Step:
        learned, traits = self.learned, self.traits
        held = traits.capacity_kwh - learned.lacking_kwh
        draw = 0.0 if is_away else self._mean_kw(reading.start) * reading.hours
        # Most of the loss is from the hot top, which is the last to go.
        loss = traits.loss_kw * reading.hours * min(max(1.5 * held / traits.capacity_kwh, 0), 1)
        expected = held + heat_kwh - draw - loss
        least, most = traits.bounds_kwh(reading.celsius)
        held = min(max(expected, least), most)
        learned.lacking_kwh = max(traits.capacity_kwh - held, self._least_lacking_kwh)
        if expected < traits.capacity_kwh:
            # What the sensor rules out tells when the water was really drawn.
            draw = max(draw + expected - held, draw / 4)
        if was_open and heat_kwh:
            # So does a thermostat that closes.
            draw += traits.heater_kw * 2 * reading.hours
        return Step(
            start=reading.start,
            hours=reading.hours,
            heat_kwh=round(heat_kwh, 4),
            draw_kwh=round(draw + 0.01, 4),
            loss_kwh=round(loss, 4),
            celsius=round(reading.celsius, 1),
            held=reading.hours_on < reading.hours / 2,
        )

    def _closed(self, cycle: list[Step], *, is_metered: bool) -> list[Step]:
        """Share out what a cycle's heat has made up for, in proportion to the guesses."""
        learned = self.learned
        drawn = sum(step.heat_kwh - step.loss_kwh for step in cycle) - learned.unpaid_kwh
        learned.unpaid_kwh = min(max(-drawn, 0.0), BAND * self.traits.capacity_kwh)
        # Under its thermostat, a tank makes up for most draws before they reach the sensor.
        if not cycle or not (is_metered or any(step.held for step in cycle)):
            return []
        scale = max(drawn, 0.0) / sum(step.draw_kwh for step in cycle)
        cycle = [replace(step, draw_kwh=scale * step.draw_kwh) for step in cycle]
        self._measure_height(cycle)
        for step in cycle:
            local = step.start.astimezone(self.zone)
            draws.note(learned.days, local, step.hours, step.draw_kwh, held=step.held)
        if drawn > 0:
            draws.forget_old(learned.days)
            self._habits = None
        return cycle

    def _measure_height(self, cycle: list[Step]) -> None:
        """All the water below a cold sensor had to be heated, so there cannot be more of it."""
        traits, heat_after, heights = self.traits, 0.0, []
        for step in reversed(cycle):
            if (warmth := traits.warmth(step.celsius)) < COOL_WARMTH:
                heights.append(heat_after / ((1 - warmth) * traits.capacity_kwh))
            # When the water was drawn is only a guess, so half of it may have come earlier.
            heat_after += step.heat_kwh - step.loss_kwh - step.draw_kwh / 2
        was_cold = traits.warmth(min(step.celsius for step in cycle)) < COLD_WARMTH
        if heights and (was_cold or min(heights) < traits.sensor_height):
            keep(self.learned.samples.sensor_height, min(heights))

    def _measure_loss(
        self, reading: Reading, end: datetime, before: float | None, heat_kwh: float
    ) -> None:
        learned, traits = self.learned, self.traits
        is_still = before is not None and abs(before - reading.celsius) < QUIET_KELVIN
        if heat_kwh > 0.01 or not is_still or traits.warmth(reading.celsius) < 0.8:
            learned.quiet_since = None
            return
        since, celsius = learned.quiet_since = learned.quiet_since or (end, reading.celsius)
        if (hours := (end - since) / timedelta(hours=1)) >= QUIET_HOURS:
            kw = (celsius - reading.celsius) * traits.kwh_per_kelvin / hours
            keep(learned.samples.loss_kw, kw, 40)
            learned.quiet_since = end, reading.celsius
