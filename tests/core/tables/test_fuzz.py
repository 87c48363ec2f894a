"""Whatever a file holds, a reader gives a sound result or a BadInputError."""

from contextlib import suppress
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.learning.cycles import find_cycles
from custom_components.wattwhen.core.slots import Slots
from custom_components.wattwhen.core.tables import series
from custom_components.wattwhen.core.tables.traces import read_trace

HEADINGS = st.sampled_from(
    ["time", "EUR/MWh", "kWh", "W", "MTU (CET)", "UTC+14", "UTC-99", "Area", "entity_id", ""]
)
FORMATS = st.sampled_from(
    ["%FT%TZ", "%F %T", "%F", "%d/%m/%y %H:%M", "%b %d, %Y %I %p", "%F %T+25:99", "%F %H:%M-01:00"]
)
TIMES = st.builds(format, st.datetimes(), FORMATS) | st.builds(
    "2025-{} 0{}:{}".format,
    st.sampled_from(["03-30", "10-26"]),
    st.integers(0, 4),
    st.sampled_from(["00", "30", "00Z"]),
)
NUMBERS = st.floats().map(str) | st.integers().map(str) | st.text("0123456789.,- e", max_size=8)
CELLS = TIMES | NUMBERS | HEADINGS | st.text(max_size=5) | st.just("02 - 03")
ROWS = st.tuples(TIMES, st.integers(-50, 3000).map(str)) | st.lists(CELLS, max_size=4)


@st.composite
def tables(draw):
    rows = [draw(st.lists(HEADINGS, min_size=2, max_size=3)), *draw(st.lists(ROWS, max_size=8))]
    text = "\n".join(map(draw(st.sampled_from(",;\t")).join, rows))
    return text.encode(draw(st.sampled_from(["utf-8", "utf-16", "cp1252"])), "replace")


@st.composite
def damaged(draw):
    rows = (f"26.10.2025 {hour:02}:00;{hour}00,5" for hour in (0, 1, 2, 2, 3, 4))
    data = "\n".join(["time (CET);W EUR/MWh", *rows]).encode()
    at = draw(st.integers(0, len(data)))
    patch = draw(st.binary(max_size=3) | CELLS.map(lambda cell: cell.encode(errors="replace")))
    return data[:at] + patch + data[at + draw(st.integers(0, 6)) :]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "table.csv"


@settings(max_examples=300, deadline=None, derandomize=True)
@given(
    data=tables() | damaged() | st.binary(),
    zone=st.sampled_from([None, ZoneInfo("Europe/Helsinki")]),
    column=st.sampled_from([None, None, None, "W", "(", ","]),
)
def test_a_result_or_a_clear_error(path, data, zone, column):
    path.write_bytes(data)
    for read in (series.read_prices, series.read_co2, series.read_base_load):
        with suppress(BadInputError):
            result = read(path, zone=zone, column=column)
            assert np.isfinite(result.values).all()
            assert (result.starts < result.ends).all()
            assert (result.ends[:-1] <= result.starts[1:]).all()
            assert result.per_slot(Slots(result.start, 15, 8)).shape == (8,)
    with suppress(BadInputError):
        trace = read_trace(path, zone=zone, column=column)
        for cycle in find_cycles("dryer", trace.readings):
            assert trace.spell(cycle.start)
