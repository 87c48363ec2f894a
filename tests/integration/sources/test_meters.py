"""What is believed of a meter. test_base_load has the faults that reach a plan."""

import pytest

from custom_components.wattwhen.sources.meters import counted_kwh, trusted_counter


def trusted(changes, fuse_kw=None):
    """The hourly changes that are believed, with None for the others."""
    kw = trusted_counter({n * 3600.0: kwh for n, kwh in enumerate(changes)}, 0, 3600, fuse_kw)
    return [kw.get(n * 3600) for n in range(len(changes))]


@pytest.mark.parametrize(
    ("changes", "fuse_kw"),
    [
        ([0.5] * 100 + [22] + [0.5] * 100, None),
        ([0.5] * 100 + [15] + [0.5] * 100, 13.8),
        (([0.5] * 23 + [20]) * 7, 13.8),
        (([0.5] * 23 + [40]) * 7, None),
        (([0.5] * 18 + [-2] * 6) * 7, None),
        ([0, 0, 1] * 50, None),
        ([0] * 100 + [11, 11] + [0] * 50, None),
    ],
    ids=["one charge", "overload", "with solar", "large house", "net meter", "coarse", "rare use"],
)
def test_what_can_be_true_is_kept(changes, fuse_kw):
    assert trusted(changes, fuse_kw) == changes


def test_catching_up_is_no_peak():
    assert trusted([1] * 30 + [0] * 9 + [10, 1]) == [1] * 30 + [None] * 10 + [1]


@pytest.mark.parametrize(
    ("changes", "believed"),
    [
        ([1, 9, -7, 1], [1, None, None, 1]),
        ([1, 9, 1, 2, -7, 1], [1, None, 1, 2, None, 1]),
        ([1, -7, 1, 9, 1], [1, None, 1, None, 1]),
        ([1, 9, -1400, 1], [1, 9, None, 1]),
    ],
    ids=["at once", "hours later", "fall first", "a real peak before a reset"],
)
def test_a_spike_under_the_fuse_is_told_by_the_fall_that_cancels_it(changes, believed):
    assert trusted(changes, 13.8) == believed


def test_a_spike_is_seen_without_any_history():
    assert trusted([1, 55], 13.8) == [1, None]


@pytest.mark.parametrize(
    ("before", "after", "seconds", "kwh"),
    [
        (1400, 1401, 300, 1),
        (1400, 1430, 3 * 3600, 30),
        (1400, 1399.999, 60, 0),
        (1400, 0, 60, None),
        (0, 1400, 60, None),
        (1400, float("nan"), 60, None),
    ],
)
def test_a_live_counter(before, after, seconds, kwh):
    assert counted_kwh(before, after, seconds, max_kw=11) == kwh
