import pytest

from benchmarks.learning import cycles, habits, programmes


def test_real_cycles_are_found(shared):
    score = cycles.score(shared / "data")
    assert score.found >= 0.95 * score.good > 80
    assert len(score.false) <= 2


def test_learned_programmes_beat_the_presets_on_all_machines_but_one(shared):
    errors = programmes.errors(shared / "data")
    assert sum(each.learned < each.preset for each in errors) >= len(errors) - 1 > 10
    assert max(each.learned - each.preset for each in errors) < 0.005


@pytest.mark.parametrize("household", ["Punctual", "Late", "Was punctual, now late"])
def test_learning_a_habit_gains_most_of_what_knowing_it_would(shared, household):
    prior, learned, known = habits.costs(shared / "data", household, seeds=3).sum(axis=0)
    assert prior - learned >= 0.8 * (prior - known) > 0
