import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.learning.cycles import Cycle
from custom_components.wattwhen.core.learning.programmes import KEPT_CYCLES, MOST_PHASES, Library
from custom_components.wattwhen.core.programme import energy_per_slot, total_kwh, total_minutes

ECO = [(15, 60), (15, 2000), (60, 60), (15, 2000), (39, 10)]
QUICK = [(16, 2000), (16, 80)]


def cycle(day, stretches, slower=1.0):
    kwh = [watts / 60_000 for minutes, watts in stretches for _ in range(round(minutes * slower))]
    start = datetime(2026, 1, 1, tzinfo=UTC) + timedelta(days=day)
    return Cycle(start, start + timedelta(minutes=len(kwh)), sum(kwh), tuple(kwh))


def library_of(*programmes):
    library = Library()
    for day, stretches in enumerate(programmes):
        library.add(cycle(day, stretches))
    return library


def test_nothing_is_usual_at_first():
    assert Library().usual is None


def test_a_cycle_becomes_its_phases():
    phases = library_of(ECO).usual.phases
    assert [phase.minutes for phase in phases] == [15, 15, 60, 15, 39]
    assert [phase.energy_kwh for phase in phases] == pytest.approx(
        [0.015, 0.5, 0.06, 0.5, 0.0065], abs=0.001
    )


def test_a_ragged_cycle_keeps_its_energy_in_few_phases():
    ragged = [(12, 2000), (12, 0)] * 6
    phases = library_of(ragged).usual.phases
    assert len(phases) == MOST_PHASES
    assert (total_minutes(phases), total_kwh(phases)) == pytest.approx((144, 2.4), abs=0.001)


def test_like_cycles_are_one_programme_and_unlike_ones_another():
    library = library_of(QUICK, ECO)
    library.add(cycle(2, ECO, 1.1))
    library.add(cycle(3, ECO, 0.9))
    assert [(p.id, p.runs, total_minutes(p.phases)) for p in library.programmes] == [
        (2, 3, 144),
        (1, 1, 32),
    ]


def test_a_dryer_with_more_or_less_laundry_runs_one_programme():
    loads = [[(minutes, 2400), (8, 180)] for minutes in (54, 33, 44)]
    usual, gentle = library_of(*loads, [(70, 1200), (8, 180)]).programmes
    assert (usual.runs, gentle.runs) == (3, 1)
    assert total_minutes(usual.phases) == 52


def test_heating_first_and_heating_last_are_different_programmes():
    assert len(library_of(QUICK, QUICK[::-1]).programmes) == 2


@pytest.mark.parametrize("odd", [[(400, 2000)], [(5, 300)], [*ECO, (20, 300)]])
@pytest.mark.parametrize("place", range(3))
def test_one_odd_cycle_spoils_nothing(odd, place):
    cycles = [ECO, ECO]
    cycles.insert(place, odd)
    usual, clean = library_of(*cycles).usual.phases, library_of(ECO).usual.phases
    assert energy_per_slot(usual, 15) == pytest.approx(energy_per_slot(clean, 15))


def test_with_no_majority_the_middle_programme_is_usual():
    cold, warm, hot = ([(heating, 2000), (60, 100)] for heating in (8, 25, 60))
    usual = library_of(cold, cold, warm, warm, hot, hot).usual
    assert total_minutes(usual.phases) == 85


def test_partly_seen_empty_and_repeated_cycles_teach_nothing():
    library = library_of(ECO)
    library.add(cycle(0, ECO))
    library.add(replace(cycle(1, ECO), complete=False))
    library.add(cycle(2, [(30, 0)]))
    assert [programme.runs for programme in library.programmes] == [1]


def test_old_cycles_are_forgotten_and_their_ids_not_reused():
    library = library_of(ECO, *[QUICK] * 100, ECO)
    assert [(p.id, p.runs) for p in library.programmes] == [(2, KEPT_CYCLES - 1), (3, 1)]
    assert len(json.dumps(library.as_dict())) < 15_000


def test_a_stored_library_gives_the_same_programmes():
    library = library_of(ECO, QUICK, ECO)
    assert Library(json.loads(json.dumps(library.as_dict()))).programmes == library.programmes


@pytest.mark.parametrize(("key", "value"), [("minutes", 0), ("used_kwh", []), ("start", "x")])
def test_a_damaged_library_is_refused(key, value):
    state = library_of(ECO).as_dict()
    state["cycles"]["runs"][0][key] = value
    with pytest.raises(BadInputError, match="damaged"):
        Library(state)
