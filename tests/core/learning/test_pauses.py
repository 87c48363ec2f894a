from datetime import UTC, datetime, timedelta

import pytest

from benchmarks.learning.homes import recordings
from custom_components.wattwhen.core.learning.cycles import find_cycles
from custom_components.wattwhen.core.learning.pauses import was_cut_short


def cycle_of(kind, *steps):
    at, readings = datetime(2026, 1, 12, tzinfo=UTC), []
    for minutes, watts in [(5, 0), *steps, (1, 0)]:
        readings.append((at, watts))
        at += timedelta(minutes=minutes)
    (cycle,) = find_cycles(kind, readings)
    return cycle


@pytest.mark.parametrize(
    ("kind", "steps", "cut"),
    [
        ("washer", [(3, 2000)], True),
        ("washer", [(10, 150), (15, 2000)], True),
        ("washer", [(5, 2000), (7, 150), (3, 450)], False),
        ("dishwasher", [(30, 80), (30, 2000)], False),
        ("dryer", [(30, 2000)], False),
    ],
)
def test_a_cut_run_is_told_from_a_quick_programme(kind, steps, cut):
    assert was_cut_short(kind, cycle_of(kind, *steps)) is cut


def test_no_real_cycle_is_taken_for_a_pause(shared):
    cycles = [
        (each.kind, cycle)
        for each in recordings(shared / "data")
        for cycle in find_cycles(each.kind, each.readings)
    ]
    assert len(cycles) > 90
    assert not [cycle.start for kind, cycle in cycles if was_cut_short(kind, cycle)]


@pytest.mark.parametrize("glitch", [65_535, 6553.5, -3276, None])
def test_a_reading_that_cannot_be_true_adds_no_energy(glitch):
    cycle = cycle_of("dryer", (30, 1000), (5, glitch), (25, 1000))
    assert cycle.energy_kwh == pytest.approx(1, abs=0.01)
