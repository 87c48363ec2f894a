import json
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.learning.cycles import (
    Abandoned,
    Detector,
    Finished,
    Started,
    find_cycles,
)
from custom_components.wattwhen.core.learning.kinds import KINDS

ZERO = datetime(2026, 3, 2, 8, tzinfo=UTC)

# Stretches of (minutes, watts).
IDLE = [(30, 0.4)]
WASH_DISHES = [(10, 70), (15, 2050), (30, 70), (15, 2050), (2, 40)]
TUMBLE = [(0.25, 140), (0.25, 4)]
WASH = [(2, 12), *TUMBLE * 6, (15, 2000), *TUMBLE * 80, (8, 450)]
DRY = [(50, 2400), (8, 180)]
ANTI_CREASE = [(3.7, 3), (0.3, 100)]
RUNS = {"dishwasher": WASH_DISHES, "washer": WASH, "dryer": DRY, "other": [(60, 900)]}


def at(minutes):
    return ZERO + timedelta(minutes=minutes)


def length(stretches):
    return sum(minutes for minutes, _ in stretches)


def kwh(stretches):
    return sum(minutes * (watts or 0) for minutes, watts in stretches) / 60_000


def readings(stretches, begins=0):
    """What a plug that reports only on change says."""
    for minutes, watts in stretches:
        yield at(begins), watts
        begins += minutes


def feed(detector, stretches, begins=0):
    return [event for each in readings(stretches, begins) for event in detector.feed(*each)]


def wait(detector):
    """Run the timer until it stops, and return each event with its time."""
    events = []
    while moment := detector.next_tick:
        events += [(moment, event) for event in detector.tick(moment)]
    return events


def only_cycle(kind, stretches):
    (cycle,) = find_cycles(kind, readings([*stretches, (0, 0.4)]))
    return cycle


def assert_is(cycle, begins, stretches):
    assert abs(cycle.start - at(begins)) <= timedelta(seconds=10)
    assert abs(cycle.end - at(begins + length(stretches))) <= timedelta(seconds=20)
    assert cycle.energy_kwh == pytest.approx(kwh(stretches), rel=0.01)
    assert cycle.complete


@pytest.mark.parametrize("kind", KINDS)
def test_a_run_is_found_with_its_start_end_and_energy(kind):
    cycle = only_cycle(kind, IDLE + RUNS[kind])
    assert_is(cycle, 30, RUNS[kind])
    assert sum(cycle.minute_kwh) == pytest.approx(cycle.energy_kwh)


@pytest.mark.parametrize("kind", KINDS)
def test_38_seconds_at_zero_is_one_cycle(kind):
    run = [(20, 2000), (38 / 60, 0), (20, 2000)]
    assert_is(only_cycle(kind, IDLE + run), 30, run)


@pytest.mark.parametrize("pause_watts", [0, 3])
def test_a_30_minute_drying_pause_is_one_cycle(pause_watts):
    run = [*WASH_DISHES, (30, pause_watts), (1, 40)]
    assert_is(only_cycle("dishwasher", IDLE + run), 30, run)


def test_a_dishwasher_may_soak_for_longer_before_it_has_heated():
    run = [(10, 70), (45, 2), *WASH_DISHES]
    assert_is(only_cycle("dishwasher", IDLE + run), 30, run)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("timer", [[(300, 2)], [(300, 20)], [(1, 2), (1, 20), (3, 9)] * 60])
def test_a_delay_timer_is_not_a_start(kind, timer):
    detector = Detector(kind)
    assert feed(detector, IDLE + timer) + detector.tick(at(330)) == []
    assert detector.running_since is None
    assert feed(detector, [(20, 2000), (0, 2000)], 330) == [Started(at(330))]


def test_a_drain_before_the_delay_timer_is_not_a_start():
    waiting = [*IDLE, (1, 35), (180, 16)]
    assert_is(only_cycle("dishwasher", waiting + WASH_DISHES), 211, WASH_DISHES)


def test_a_frugal_pump_after_the_drain_belongs_to_the_run():
    run = [(1, 35), (2, 5), (14, 17), (20, 1900), (40, 30)]
    assert_is(only_cycle("dishwasher", IDLE + run), 30, run)


@pytest.mark.parametrize("kind", KINDS)
def test_a_start_is_confirmed_within_minutes_by_the_timer_alone(kind):
    detector = Detector(kind)
    feed(detector, [*IDLE, (0, 2000)])
    events = []
    while not events:
        events = detector.tick(moment := detector.next_tick)
    assert events == [Started(at(30))]
    assert moment <= at(33)
    assert detector.running_since == at(30)


@pytest.mark.parametrize(
    ("kind", "minutes"), [("dishwasher", 36), ("washer", 5), ("dryer", 6), ("other", 16)]
)
def test_one_watt_and_then_silence_finishes_by_the_timer(kind, minutes):
    detector = Detector(kind)
    feed(detector, [*IDLE, *RUNS[kind], (0, 1)])
    ((moment, event),) = wait(detector)
    assert_is(event.cycle, 30, RUNS[kind])
    assert moment <= event.cycle.end + timedelta(minutes=minutes)


@pytest.mark.parametrize("kind", ["dryer", "washer"])
def test_anti_crease_tumbling_is_finished(kind):
    started, finished = feed(Detector(kind), IDLE + RUNS[kind] + ANTI_CREASE * 40)
    assert started == Started(at(30))
    assert_is(finished.cycle, 30, RUNS[kind])


def test_a_washer_dryer_that_tumbles_all_night_is_not_lost():
    run = [*WASH, (60, 1600)]
    _, finished = feed(Detector("washer"), IDLE + run + ANTI_CREASE * 200)
    assert_is(finished.cycle, 30, run)


def test_a_soak_with_brief_tumbles_is_one_cycle():
    run = [(15, 2000), *[(5.7, 3), (0.3, 100)] * 10, *TUMBLE * 60, (8, 450)]
    assert_is(only_cycle("washer", IDLE + run), 30, run)


@pytest.mark.parametrize(("kind", "between"), [("washer", 6), ("dryer", 8), ("dishwasher", 40)])
def test_two_loads_in_a_row_are_two_cycles(kind, between):
    run = RUNS[kind]
    first, second = find_cycles(kind, readings([*IDLE, *run, (between, 0.4), *run, (0, 0.4)]))
    assert_is(first, 30, run)
    assert second.energy_kwh == pytest.approx(kwh(run), rel=0.01)


def test_unavailable_is_not_zero_watts():
    cycle = only_cycle("dryer", [*IDLE, (20, 2400), (10, None), (20, 2400)])
    assert_is(cycle, 30, [(50, 2400)])


@pytest.mark.parametrize("nonsense", [float("nan"), float("inf"), -500, 4_294_967.2])
def test_nonsense_counts_as_unavailable(nonsense):
    cycle = only_cycle("dryer", [*IDLE, (20, 2400), (10, nonsense), (20, 2400)])
    assert_is(cycle, 30, [(50, 2400)])


def test_a_long_dropout_leaves_an_incomplete_cycle():
    cycle = only_cycle("dryer", [*IDLE, (20, 2400), (40, None), (20, 2400)])
    assert (cycle.start, cycle.end, cycle.complete) == (at(30), at(110), False)


def test_a_plug_that_never_returns_ends_the_run():
    detector = Detector("dryer")
    feed(detector, [*IDLE, (20, 2400), (0, None)])
    ((_, event),) = wait(detector)
    assert (event.cycle.end, event.cycle.complete) == (at(50), False)


def test_a_high_standby_is_learned():
    assert_is(only_cycle("dryer", [(30, 35), *DRY, (60, 35)]), 30, DRY)


def test_a_standby_that_rises_after_the_run_ends_it_and_is_learned():
    detector = Detector("dishwasher")
    _, finished = feed(detector, [*IDLE, *WASH_DISHES[:-1], (600, 30), (0, 30)])
    assert_is(finished.cycle, 30, WASH_DISHES[:-1])
    assert detector.next_tick is None


def test_a_drain_alone_is_withdrawn():
    events = feed(Detector("dishwasher"), [*IDLE, (4, 40), (120, 0.4), (0, 0.4)])
    assert events == [Started(at(30)), Abandoned(at(30))]


def test_a_stuck_plug_is_given_up_once():
    detector = Detector("dryer")
    events = feed(detector, [*IDLE, (10 * 365 * 1440, 2000), (0, 2000)])
    assert events == [Started(at(30)), Abandoned(at(30))]
    assert len(json.dumps(detector.as_dict())) < 2000


@pytest.mark.parametrize("kind", KINDS)
def test_a_restart_mid_cycle_loses_nothing(kind):
    before, after = [*IDLE, (20, 2000), (0, 2000)], [(18, 2000), (60, 0.4), (0, 0.4)]
    detector = Detector(kind)
    feed(detector, before)
    detector = Detector(kind, json.loads(json.dumps(detector.as_dict())))
    assert detector.running_since == at(30)
    (finished,) = feed(detector, after, 52)
    assert_is(finished.cycle, 30, [(40, 2000)])


def test_a_run_that_ended_while_home_assistant_was_down_is_not_stretched():
    detector = Detector("dryer")
    feed(detector, [*IDLE, (20, 2000), (0, 2000)])
    (finished,) = Detector("dryer", detector.as_dict()).feed(at(600), 0.4)
    assert (finished.cycle.end, finished.cycle.complete) == (at(50), False)


def test_one_reading_from_the_past_is_ignored():
    trace = list(readings([*IDLE, *DRY, (0, 0.4)]))
    trace.insert(2, (at(-5000), 0))
    (cycle,) = find_cycles("dryer", trace)
    assert_is(cycle, 30, DRY)


def test_a_clock_that_is_set_back_starts_afresh():
    detector = Detector("dryer")
    feed(detector, [*IDLE, (20, 2000), (0, 2000)])
    events = feed(detector, [*IDLE * 3, *DRY, *IDLE, *IDLE], -5000)
    assert events[:2] == [Abandoned(at(30)), Started(at(-4910))]
    assert_is(events[2].cycle, -4910, DRY)


def test_a_recording_that_ends_mid_run_gives_no_cycle():
    assert find_cycles("dryer", readings([*IDLE, (20, 2000), (0, 2000)])) == []
    assert find_cycles("dryer", []) == []


def test_a_new_detector_has_nothing_to_store_or_wait_for():
    detector = Detector("washer", {})
    assert (detector.as_dict(), detector.next_tick, detector.tick(ZERO)) == ({}, None, [])


@pytest.mark.parametrize(
    ("part", "key", "value"),
    [
        ("sampler", "clock", "noon"),
        ("sampler", "clock", 1e300),
        ("seen", "steps", 5),
        ("seen", "steps", [float("nan")]),
        ("seen", "worked", -1),
        ("seen", "worked", None),
    ],
)
def test_a_damaged_state_is_refused(part, key, value):
    detector = Detector("dryer")
    feed(detector, IDLE + DRY)
    state = detector.as_dict()
    state[part][key] = value
    with pytest.raises(BadInputError, match=f"'{part}' is damaged"):
        Detector("dryer", state)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.sampled_from(KINDS),
    st.lists(
        st.tuples(st.floats(0, 150), st.sampled_from([None, 0, 3, 15, 30, 120, 450, 2000])),
        max_size=20,
    ),
)
def test_every_start_gets_one_ending_and_cycles_never_overlap(kind, stretches):
    detector = Detector(kind)
    events = feed(detector, [*stretches, (0, 0)]) + [event for _, event in wait(detector)]
    events += detector.tick(at(10_000))
    free_from = ZERO
    for started, ending in zip(events[::2], events[1::2], strict=True):
        assert isinstance(started, Started)
        assert started.start >= free_from
        if isinstance(ending, Finished):
            assert started.start == ending.cycle.start < ending.cycle.end
            free_from = ending.cycle.end
        else:
            assert ending == Abandoned(started.start)
