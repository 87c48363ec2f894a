"""A problem's devices as they recur from day to day."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo

from ..problem import Appliance, Battery, Problem
from ..slots import Window

MARKET_ZONE = ZoneInfo("Europe/Stockholm")
DAY = timedelta(days=1)

_PUBLISHED = time(13)


def planning_time(day: date) -> datetime:
    """Return when a day is planned: as soon as the auction has published tomorrow's prices."""
    return datetime.combine(day, _PUBLISHED, MARKET_ZONE).astimezone(UTC)


def published_until(day: date) -> datetime:
    """Return the end of the prices that are known when a day is planned."""
    return datetime.combine(day + 2 * DAY, time(), MARKET_ZONE).astimezone(UTC)


def planning_day(moment: datetime) -> date:
    """Return the day of the last plan made at or before a moment."""
    day = moment.astimezone(MARKET_ZONE).date()
    return day if planning_time(day) <= moment else day - DAY


def is_car(battery: Battery) -> bool:
    """Tell a battery that drives away with its charge from one that keeps it."""
    return bool(battery.targets) and (
        battery.charge_windows is not None or not battery.discharge_kw
    )


@dataclass(frozen=True, slots=True)
class Devices:
    """One day's wishes. Appliances come after those that they wait for."""

    appliances: tuple[Appliance, ...]
    cars: tuple[Battery, ...]
    batteries: tuple[Battery, ...]
    # When the day, its last run's window and its last car's visit are over.
    end: datetime


@dataclass(frozen=True, slots=True)
class Routine:
    """Each run and each car's visit belongs to the last plan made before its window opens."""

    problem: Problem
    zone: tzinfo

    def on(self, day: date) -> Devices:
        in_order = sorted(self.problem.appliances, key=lambda each: len(self._leaders(each)))
        appliances = tuple(self._run(appliance, day) for appliance in in_order)
        cars = tuple(self._visit(each, day) for each in self.problem.batteries if is_car(each))
        batteries = tuple(self._at_home(b, day) for b in self.problem.batteries if not is_car(b))
        ends = [end for each in appliances for _, end in each.windows or ()]
        ends += [target.at for car in cars for target in car.targets]
        return Devices(appliances, cars, batteries, max([planning_time(day + DAY), *ends]))

    def _later(self, moment: datetime, by: timedelta) -> datetime:
        """Move a moment by whole days of the home's clock."""
        return (moment.astimezone(self.zone) + by).astimezone(UTC)

    def _moved(self, windows: Iterable[Window], by: timedelta) -> tuple[Window, ...]:
        return tuple((self._later(start, by), self._later(end, by)) for start, end in windows)

    def _leaders(self, appliance: Appliance) -> list[Appliance]:
        """Return an appliance and all that it waits for, the first to run first."""
        before = [each for each in self.problem.appliances if each.name == appliance.after]
        return [*(self._leaders(before[0]) if before else []), appliance]

    def _run(self, appliance: Appliance, day: date) -> Appliance:
        first = self._leaders(appliance)[0]
        chain = [each for each in self.problem.appliances if self._leaders(each)[0] is first]
        windows: tuple[Window, ...] = ((planning_time(day), planning_time(day + DAY)),)
        if ends := [min(each.windows)[1] for each in chain if each.windows]:
            opens = min(first.windows)[0] if first.windows else max(ends) - DAY
            own = _first_day(appliance.windows or (), opens) or [(opens, opens + DAY)]
            windows = self._moved(own, day - planning_day(opens))
        return replace(
            appliance,
            windows=windows,
            started=None,
            start_offsets=None,
            published_start=None,
            locked=False,
        )

    def _visit(self, car: Battery, day: date) -> Battery:
        """Return a car that arrives with its initial charge and leaves at its first target."""
        target = min(car.targets, key=lambda target: target.at)
        whole = ((target.at - DAY, target.at),)
        charging = _within(whole if car.charge_windows is None else car.charge_windows, whole[0])
        arrives = min(charging or whole)[0]
        giving = whole if car.discharge_windows is None else car.discharge_windows
        by = day - planning_day(arrives)
        return replace(
            _fresh(car),
            charge_windows=self._moved(charging, by),
            discharge_windows=self._moved(_within(giving, (arrives, target.at)), by),
            targets=(replace(target, at=self._later(target.at, by)),),
        )

    def _at_home(self, battery: Battery, day: date) -> Battery:
        def daily(windows: tuple[Window, ...] | None) -> tuple[Window, ...] | None:
            return windows and tuple(
                moved
                for window in windows
                for days in range(-1, 3)
                for moved in self._moved([window], day - planning_day(window[0]) + days * DAY)
            )

        return replace(
            _fresh(battery),
            charge_windows=daily(battery.charge_windows),
            discharge_windows=daily(battery.discharge_windows),
            targets=tuple(
                replace(
                    target, at=self._later(target.at, day - planning_day(target.at - DAY / 1440))
                )
                for target in battery.targets
            ),
        )


def _fresh(battery: Battery) -> Battery:
    """Drop what was true only of the moment at which the problem was saved."""
    top = battery.capacity_kwh if battery.max_kwh is None else battery.max_kwh
    final = battery.initial_kwh if battery.final_kwh is None else battery.final_kwh
    return replace(
        battery,
        max_kwh=top,
        final_kwh=min(max(final, battery.min_kwh), top),
        charge_cost=0.0,
        override=None,
        switches_used=0,
        last_direction=None,
    )


def _within(windows: Iterable[Window], span: Window) -> list[Window]:
    cut = ((max(start, span[0]), min(end, span[1])) for start, end in windows)
    return [(start, end) for start, end in cut if start < end]


def _first_day(windows: Iterable[Window], since: datetime) -> list[Window]:
    """Return the first 24 hours of windows: later ones are the next day's."""
    ahead = _within(windows, (since, since + 2 * DAY))
    return ahead and _within(ahead, (since, min(ahead)[0] + DAY))
