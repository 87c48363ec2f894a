import json
from datetime import UTC, datetime, timedelta

import pytest

from custom_components.wattwhen.core.cli import main

RUN = [(0, 0.4), (30, 2400), (60, 2400), (90, 1)]
FOUND = [{"start": "2026-03-02T08:30:00Z", "end": "2026-03-02T09:30:00Z", "energy_kwh": 2.4}]
HISTORY = "entity_id,state,last_changed"


def rows(pattern, stretches=RUN, zero=datetime(2026, 3, 2, 8, tzinfo=UTC)):
    return [pattern.format(t=zero + timedelta(minutes=at), w=watts) for at, watts in stretches]


@pytest.fixture
def cycles(tmp_path, capsys):
    def run(lines, *options, status=0):
        path = tmp_path / "trace.csv"
        path.write_text("\n".join(lines))
        assert main(["cycles", str(path), "--kind", "dryer", *options]) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in options else out + err

    return run


@pytest.mark.parametrize("clock", ["Z", "", "+05:30"])
def test_times_are_printed_in_the_files_own_clock(cycles, clock):
    found = cycles(["time,watts", *rows("{t:%FT%T}" + clock + ",{w}")], "--json")
    assert found == json.loads(json.dumps(FOUND).replace("Z", clock))


def test_a_table_is_printed_for_people(cycles):
    heading, row = cycles(["time,watts", *rows("{t:%FT%TZ},{w}")]).splitlines()
    assert heading.split() == ["Start", "End", "Minutes", "kWh"]
    assert row.split() == [FOUND[0]["start"], FOUND[0]["end"], "60", "2.40"]


def test_rows_out_of_order(cycles):
    assert cycles(["time,watts", *rows("{t:%FT%TZ},{w}")[::-1]], "--json") == FOUND


def test_kilowatts_are_converted(cycles):
    lines = rows("{t:%FT%TZ},{w}", [(at, watts / 1000) for at, watts in RUN])
    assert cycles(["time,Power (kW)", *lines], "--json") == FOUND
    assert cycles(["time,state", *lines], "--json", "--unit", "kW") == FOUND
    assert "If that is kW, add --unit kW" in cycles(["time,state", *lines])


def test_a_history_export_with_dropouts(cycles):
    states = [*((at / 100 - 9.99, "unavailable") for at in range(300)), *RUN, (45, "unknown")]
    lines = rows("sensor.dryer,{w},{t:%FT%T}.000Z", sorted(states))
    assert cycles([HISTORY, *lines], "--json") == FOUND


def test_a_history_export_of_two_entities(cycles):
    lines = [HISTORY, *rows("sensor.plug_2,5,{t:%FT%TZ}"), *rows("sensor.plug,{w},{t:%FT%TZ}")]
    assert "'sensor.plug_2', 'sensor.plug'; name one with --column" in cycles(lines, status=2)
    assert cycles(lines, "--json", "--column", "sensor.plug") == FOUND


def test_hourly_statistics_in_a_history_export_are_no_runs(cycles):
    means = rows("sensor.dryer,{w},{t:%FT%TZ}", [(-300, 0), (-240, 900), (-180, 300), (-120, 0)])
    lines = [HISTORY, *means, *rows("sensor.dryer,{w},{t:%FT%TZ}", [(-5, 0.4), *RUN])]
    assert cycles(lines, "--json") == FOUND
    assert "Left out 4 hourly means" in cycles(lines)
    assert "only hourly means" in cycles([HISTORY, *means], status=2)


@pytest.mark.parametrize("options", [[], ["--time-zone", "Europe/Berlin"]])
def test_a_run_through_the_repeated_hour(cycles, options):
    clock = ["01:00,0", "02:30,2400", "02:55,2400", "02:10,2400", "02:30,1", "04:00,1"]
    found = cycles(["time,watts", *(f"2025-10-26 {row}" for row in clock)], "--json", *options)
    assert [(run["start"][11:16], run["end"][11:16], run["energy_kwh"]) for run in found] == [
        ("02:30", "02:30", 2.4)
    ]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["time,kWh", *rows("{t:%FT%TZ},{w}")], "holds energy in kWh"),
        (["time,watts", *rows("{t:%FT%TZ},")], "no power readings"),
    ],
)
def test_files_without_power_are_refused(cycles, lines, message):
    assert message in cycles(lines, status=2)
