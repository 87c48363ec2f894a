import random
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from custom_components.wattwhen.core.learning.habits import Habit, Start, learn_habit, usual_start

ZONE = ZoneInfo("Europe/Stockholm")


def local(day, hour):
    """The days span the spring clock change."""
    return (datetime(2026, 3, 15, tzinfo=ZONE) + timedelta(days=day, hours=hour)).astimezone(UTC)


def starts(offsets):
    told = [local(day, 9 + day * 5 % 12) for day in range(len(offsets))]
    return [Start(at, at + timedelta(minutes=late)) for at, late in zip(told, offsets, strict=True)]


def mean(habit):
    return sum(minutes * share for minutes, share in habit.offsets)


def test_no_starts_leave_the_prior():
    assert learn_habit([], ZONE) == Habit(spread_minutes=120, offsets=None)
    assert learn_habit([], ZONE, prior_spread=45).spread_minutes == 45


def test_the_spread_falls_to_zero_for_an_automation():
    spreads = [learn_habit(starts([2] * runs), ZONE).spread_minutes for runs in range(12)]
    assert spreads == sorted(spreads, reverse=True)
    assert (spreads[1] > 90, spreads[10]) == (True, 0)
    assert learn_habit(starts([2] * 10), ZONE).offsets == ((0, 1),)


def test_a_late_household_is_learned():
    habit = learn_habit(starts([45, 60, 75, 60] * 5), ZONE)
    assert mean(habit) == pytest.approx(60, abs=3)
    assert (habit.spread_minutes, habit.lateness_minutes, habit.runs) == (75, 60, 20)
    assert sum(share for _, share in habit.offsets) == pytest.approx(1, abs=0.001)


def test_an_early_household_needs_no_margin():
    habit = learn_habit(starts([-60] * 20), ZONE)
    assert (mean(habit), habit.lateness_minutes) == (-60, 0)


def test_one_start_moves_the_prior_only_a_little():
    assert 0 < mean(learn_habit(starts([120]), ZONE)) < 30


def test_recent_starts_count_most_in_whatever_order_they_come():
    changed = starts([90] * 30 + [0] * 20)
    assert mean(learn_habit(changed, ZONE)) < 10
    assert learn_habit(changed[::-1], ZONE) == learn_habit(changed, ZONE)


def test_a_start_over_four_hours_off_teaches_nothing():
    habit = learn_habit(starts([30] * 12 + [300]), ZONE)
    assert (habit.offsets, habit.runs) == (((30, 1),), 12)


def test_starts_by_the_clock_leave_the_prior():
    rng = random.Random(1)
    by_clock = [
        Start(local(d, rng.uniform(18, 22)), local(d, rng.gauss(22, 0.2))) for d in range(30)
    ]
    assert learn_habit(by_clock, ZONE) == Habit(runs=30, follows_advice=False)


def test_advice_that_is_corrected_for_lateness_does_not_run_away():
    """The cheapest start is 20:00 every day, and the household starts at 22:00 regardless."""
    seen, advice = [], []
    for day in range(100):
        habit = learn_habit(seen, ZONE)
        advice.append(20 - (mean(habit) / 60 if habit.offsets else 0))
        seen.append(Start(local(day, advice[-1]), local(day, 22)))
    assert min(advice) >= 18
    assert advice.count(20) >= 95


def test_a_punctual_household_follows_advice_that_hardly_moves():
    steady = [Start(local(day, 2 + day % 2 / 20), local(day, 2.05)) for day in range(20)]
    assert learn_habit(steady, ZONE).spread_minutes == 0


@pytest.mark.parametrize(
    ("hours", "usual"),
    [
        ([19, 19], None),
        ([18.75, 19, 19.25] * 10, time(19)),
        ([23.5, 0, 0.5], time(0)),
        ([7, 7, 20, 20, 20], time(20)),
    ],
)
def test_the_usual_start(hours, usual):
    assert usual_start([local(day, hour) for day, hour in enumerate(hours)], ZONE) == usual


def test_it_takes_three_starts_to_make_a_habit():
    one, two, three = (learn_habit(starts([150] * runs), ZONE) for runs in (1, 2, 3))
    assert [each.usual_offset_minutes for each in (one, two, three)] == [None, None, 150]
    assert (two.spread_minutes, two.lateness_minutes) == (120, 0)
