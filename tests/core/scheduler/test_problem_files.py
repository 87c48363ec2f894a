"""Problem files as people write and save them, and what is said when they are wrong."""

import copy
import json
from contextlib import suppress
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.wattwhen.core import files
from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.scheduler import solve, validate

from .homes import troubled_home

WINDOW = ["2026-01-09T00:00:00+01:00", "2026-01-09T04:00:00+01:00"]
PHASE = {"energy_kwh": 1, "minutes": 60}
BATTERY = {"name": "b", "capacity_kwh": 9, "initial_kwh": 5, "charge_kw": 3, "discharge_kw": 3}
FILE = {
    "version": 1,
    "start": WINDOW[0],
    "slot_minutes": 60,
    "import_price": [0.3, 0.1, 0.2, 0.4],
    "export_price": 0.05,
    "co2": [90, 80, 70, 60],
    "solar_kw": 0.5,
    "import_limit_kw": 9,
    "time_zone": "Europe/Oslo",
    "peak_charge": {"price_per_kw": 1, "paid_kw": 3, "mean_minutes": 60, "resets_at": WINDOW[1]},
    "robustness": {"method": "expected", "gamma": 2},
    "appliances": [
        {"name": "Tvättmaskin", "phases": [PHASE], "windows": [WINDOW], "spread_minutes": 60},
        {
            "name": "dryer",
            "phases": [PHASE | {"min_kw": 0.1, "max_kw": 2, "max_minutes": 120}],
            "after": "Tvättmaskin",
            "max_wait_minutes": 60,
            "start_offsets": [[60, 1]],
        },
    ],
    "batteries": [
        BATTERY
        | {"charge_efficiency": 0.9, "min_charge_kw": 1, "max_switches_per_day": 2}
        | {"targets": [{"at": WINDOW[1], "kwh": 6}], "override": {"until": WINDOW[0], "kw": 1}}
    ],
}
GONE = object()


def edited(path, value, data=FILE):
    data = place = json.loads(json.dumps(data))
    *parents, last = [int(key) if key.isdigit() else key for key in path.split(".")]
    for key in parents:
        place = place[key]
    if value is GONE:
        del place[last]
    else:
        place[last] = copy.deepcopy(value)
    return data


def paths(data, prefix=""):
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield f"{prefix}{key}"
            yield from paths(data[key], f"{prefix}{key}.")


def read(tmp_path, content):
    path = tmp_path / "problem.json"
    path.write_bytes(content)
    return files.read_problem(path)


@pytest.mark.parametrize("seed", range(10))
def test_a_problem_survives_its_file(seed):
    problem = troubled_home(Random(seed))
    text = json.dumps(files.problem_to_dict(problem))
    assert files.problem_from_dict(json.loads(text)) == problem


def test_a_plan_survives_its_file():
    problem = files.problem_from_dict(edited("batteries.0.targets.0.kwh", 90))
    plan = solve(problem)
    assert plan.unmet
    assert files.plan_from_dict(json.loads(json.dumps(files.plan_to_dict(plan)))) == plan


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_file_reads_the_same(tmp_path, encoding):
    text = json.dumps(FILE, ensure_ascii=False, indent="\t").replace("\n", "\r\n")
    assert read(tmp_path, text.encode(encoding)) == files.problem_from_dict(FILE)


@pytest.mark.parametrize("start", ["2026-01-08T23:00Z", " 2026-01-09 00:00+0100", "2026-01-08t23z"])
def test_a_time_may_be_spelled_in_any_iso_way(start):
    assert files.problem_from_dict(edited("start", start)) == files.problem_from_dict(FILE)


def test_null_is_the_default_and_a_whole_float_is_whole():
    problem = files.problem_from_dict(FILE | {"solar_kw": None, "slot_minutes": 60.0})
    assert problem == replace(files.problem_from_dict(FILE), solar_kw=0)


def test_a_diagnostics_download_is_read(tmp_path):
    download = {"home_assistant": {"version": "2026.12"}, "data": {"problem": FILE}}
    assert read(tmp_path, json.dumps(download).encode()) == files.problem_from_dict(FILE)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "is empty"),
        (b"[]", "must be an object"),
        (b'{\n"version": 1,,}', "not JSON at line 2"),
        ('{\n"name": "Tvätt"}'.encode("cp1252"), "line 2 is not UTF-8"),
        (b'{"version": 1, "version": 1}', "'version' appears twice"),
        (b'{"data": {"problem": null}}', "nothing had been planned"),
        (b"[" * 2_000_000, "nested too deeply"),
        (b" " * (2**24 + 1), "limit of 16 MB"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_cannot_be_read_is_explained(tmp_path, content, message):
    with pytest.raises(BadInputError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("version", GONE, "version: is required"),
        ("version", 2, "reads version 1, not 2"),
        ("slot_minutes", GONE, "slot_minutes: is required"),
        ("slot_minutes", 7.5, "slot_minutes: must be a whole number, not 7.5"),
        ("slot_minutes", 0, "slot_minutes: must be from 1 to 1,440"),
        ("solar_kW", 1, "solar_kW: unknown key; did you mean solar_kw?"),
        ("appliances.0.xyzzy", 1, "appliances[0].xyzzy: unknown key; the keys are name,"),
        ("start", "2026-01-09T00:00", 'start: "2026-01-09T00:00" needs an offset'),
        ("start", "09/01/2026", "start: must be a time such as"),
        ("start", "1026-01-09T00:00Z", "start: the year must be"),
        ("import_price", [], "import_price: must not be empty"),
        ("import_price", 0.3, "import_price: must be a list, not 0.3"),
        ("import_price.1", "0,1", 'import_price[1]: must be a number, not "0,1"'),
        ("import_price.1", None, "import_price[1]: must be a number, not null"),
        ("import_price.1", float("nan"), "import_price[1]: must be a number, not NaN"),
        ("import_price.1", True, "import_price[1]: must be a number, not true"),
        ("co2", [1, 2], "co2: has 2 values, but import_price has 4"),
        ("solar_kw", [0, 0, -1, 0], "solar_kw[2]: must be from 0"),
        ("co2_weight", 50, "co2_weight: must be from 0 to 1, not 50"),
        ("time_zone", "Oslo", "time_zone: 'Oslo' is not an IANA zone"),
        ("robustness.method", "robust", 'must be "nominal" or "budget" or "expected"'),
        ("robustness.gamma", -1, "robustness.gamma: must be from 0"),
        ("peak_charge.mean_minutes", 50, "mean_minutes: must divide a day"),
        ("appliances.0.name", " ", "appliances[0].name: must not be empty"),
        ("batteries.0.name", "dryer", "batteries[0].name: 'dryer' is used twice"),
        ("appliances.1.after", "Tvattmaskin", "did you mean 'Tvättmaskin'?"),
        ("appliances.0.after", "dryer", "in a cycle"),
        ("appliances.1.after", GONE, "max_wait_minutes: needs `after`"),
        ("appliances.0.started", WINDOW[1], "started: lies after the last slot"),
        ("appliances.0.windows", WINDOW, "windows[0]: must be a list"),
        ("appliances.0.windows.0", WINDOW[:1], "windows[0]: must be a list of 2 items"),
        ("appliances.0.windows.0", WINDOW[::-1], "windows[0]: ends before it begins"),
        ("appliances.1.start_offsets", [[0, 0]], "start_offsets: needs a weight above 0"),
        ("appliances.1.phases.0.min_kw", 3, "phases[0].min_kw: 3 is more than max_kw, 2"),
        ("appliances.1.phases.0.max_kw", 0.2, "phases[0]: no allowed length"),
        ("appliances.0.phases.0.energy_kwh", 1e6, "energy_kwh: must be from 0 to 10,000"),
        ("batteries.0.initial_kwh", 50, "initial_kwh: 50 is more than capacity_kwh"),
        ("batteries.0.charge_efficiency", 95, "charge_efficiency: must be from 0.01 to 1"),
        ("import_price", [1] * 3001, "import_price: has 3001 items, and the limit is 3000"),
        ("appliances", FILE["appliances"] * 33, "appliances: has 66 items, and the limit is 64"),
        ("batteries", [BATTERY] * 17, "batteries: has 17 items, and the limit is 16"),
        ("appliances.0.phases", [PHASE] * 51, "phases: has 51 items, and the limit is 50"),
        ("appliances.0.windows", [WINDOW] * 101, "windows: has 101 items, and the limit is 100"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_bad_input_names_the_field_and_the_cause(path, value, message):
    with pytest.raises(BadInputError) as error:
        solve(files.problem_from_dict(edited(path, value)))
    assert message in str(error.value)


def test_too_many_possible_runs_are_refused():
    data = edited("appliances.1.phases.0.max_minutes", 600) | {"slot_minutes": 1, "co2": None}
    with pytest.raises(BadInputError, match="use longer slots"):
        validate(files.problem_from_dict(data | {"import_price": [1] * 1440}))


def test_too_many_slots_of_batteries_are_refused():
    batteries = [BATTERY | {"name": name} for name in "abcdef"]
    data = FILE | {"import_price": [1] * 3000, "co2": None, "batteries": batteries}
    with pytest.raises(BadInputError, match="limit of 15,000 slots"):
        validate(files.problem_from_dict(data))


def test_a_time_with_no_offset_is_refused_from_python_too():
    problem = files.problem_from_dict(FILE)
    with pytest.raises(BadInputError, match=r"start: .* needs an offset"):
        solve(replace(problem, start=problem.start.replace(tzinfo=None)))


TIMES = st.datetimes().map(lambda moment: f"{moment.isoformat()}Z")
NUMBERS = st.integers() | st.floats() | st.floats(0, 100) | st.sampled_from([1e-12, 1e6, 10**400])
VALUES = st.recursive(
    st.none() | st.booleans() | NUMBERS | TIMES | st.text(),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(), inner, max_size=2),
    max_leaves=4,
)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.sampled_from(list(paths(FILE))), NUMBERS | VALUES | st.just(GONE))
def test_any_value_anywhere_gives_a_plan_or_a_clear_error(path, value):
    with suppress(BadInputError):
        problem = files.problem_from_dict(edited(path, value))
        assert len(solve(problem).grid_kwh) == len(problem.import_price)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.integers(0, 900), st.integers(0, 900), st.binary(max_size=8))
def test_any_damaged_file_gives_a_problem_or_a_clear_error(tmp_path_factory, first, cut, noise):
    content = json.dumps(FILE).encode()
    with suppress(BadInputError):
        damaged = content[:first] + noise + content[first + cut :]
        problem = read(tmp_path_factory.getbasetemp(), damaged)
        assert files.problem_from_dict(files.problem_to_dict(problem)) == problem
