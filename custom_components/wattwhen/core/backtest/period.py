"""Replays every strategy over all the days that the files cover."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, tzinfo
from itertools import groupby

import numpy as np

from ..errors import BadInputError
from ..problem import Problem
from ..scheduler import validate
from ..slots import Slots
from ..tables.series import Floats
from .household import Household
from .records import History, gather
from .replay import STRATEGIES, Month, Outcome, Strategy, replay
from .routine import DAY, MARKET_ZONE, Routine, planning_day, planning_time
from .workers import in_parallel

MOST_YEARS = 30


@dataclass(frozen=True, kw_only=True, slots=True)
class Backtest:
    """Each strategy's outcome on `days`. `skipped_days` lay between them, in gaps of the files."""

    days: list[date]
    skipped_days: int
    outcomes: Mapping[Strategy, Outcome]
    currency: str | None
    has_co2: bool

    def costs(self, strategy: Strategy) -> Floats:
        return self.outcomes[strategy].bills[:, 0]

    def gains(self, strategy: Strategy, over: Strategy = "unplanned") -> Floats:
        """Return how much less than another a strategy cost on each day."""
        return np.subtract(self.costs(over), self.costs(strategy))

    def co2_kg(self, strategy: Strategy) -> Floats:
        return self.outcomes[strategy].bills[:, 1]


def backtest(
    problem: Problem,
    history: History,
    household: Household,
    *,
    zone: tzinfo = MARKET_ZONE,
    strategies: Sequence[Strategy] = STRATEGIES,
    cores: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Backtest:
    """Replay a home whose clock is `zone`. The result does not depend on `cores`."""
    validate(problem)
    if 60 % problem.slot_minutes:
        raise BadInputError("slot_minutes: a back-test needs slots that divide an hour")
    # A file has only one horizon's draws of hot water, so on/off devices are not replayed.
    routine = Routine(problem.with_devices([*problem.appliances, *problem.batteries]), zone)
    days = _covered_days(routine, history)
    stretches = _stretches(days)
    months = (
        Month(
            strategy=strategy,
            days=stretch,
            earlier_days=(stretch[0] - days[0]).days,
            routine=routine,
            household=household,
            records=records,
        )
        for stretch in stretches
        for records in [gather(history, problem, zone, stretch)]
        for strategy in strategies
    )
    parts: dict[Strategy, list[Outcome]] = {strategy: [] for strategy in strategies}
    total = len(stretches) * len(strategies)
    progress(0, total)
    for done, outcome in enumerate(in_parallel(replay, months, cores)):
        parts[strategies[done % len(strategies)]].append(outcome)
        progress(done + 1, total)
    return Backtest(
        days=days,
        skipped_days=(days[-1] - days[0]).days + 1 - len(days),
        outcomes={strategy: _joined(outcomes) for strategy, outcomes in parts.items()},
        currency=history.prices.currency,
        has_co2=history.co2 is not None or problem.co2 is not None,
    )


def _covered_days(routine: Routine, history: History) -> list[date]:
    first, last = planning_day(history.prices.start), planning_day(history.prices.end)
    if last.year - first.year > MOST_YEARS:
        raise BadInputError(f"The prices run from {first} to {last}: more than {MOST_YEARS} years")
    days = []
    for day in (first + number * DAY for number in range((last - first).days + 1)):
        start = Slots(planning_time(day), routine.problem.slot_minutes, 0)
        if history.covers(Slots(start.start, start.minutes, start.first_from(routine.on(day).end))):
            days.append(day)
    if not days:
        co2 = history.co2 and f", and the CO₂ from {history.co2.start:%F} to {history.co2.end:%F}"
        raise BadInputError(
            "No day can be replayed. Each needs values from 13:00 CET until its last window closes "
            f"the day after, but the prices run from {history.prices.start:%F %H:%M} to "
            f"{history.prices.end:%F %H:%M} UTC{co2 or ''}"
        )
    return days


def _stretches(days: list[date]) -> list[list[date]]:
    """Cut the days at each gap and each new month."""
    groups = groupby(enumerate(days), lambda each: (each[1].toordinal() - each[0], each[1].month))
    return [[day for _, day in group] for _, group in groups]


def _joined(outcomes: Sequence[Outcome]) -> Outcome:
    return Outcome(
        np.concatenate([outcome.bills for outcome in outcomes]),
        sum(outcome.unmet_days for outcome in outcomes),
        sum(outcome.solve_seconds for outcome in outcomes),
    )
