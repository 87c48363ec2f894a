import csv
import json
from datetime import datetime
from pathlib import Path

import pytest

from custom_components.wattwhen.core.cli import main, output
from custom_components.wattwhen.core.files import problem_to_dict
from tests.core.backtest.homes import CET, by_hour, home, hourly, machine
from tests.core.scheduler.homes import tank

BACKTEST = "backtest home.json --prices prices.csv --cores 1"
SENSITIVITY = "sensitivity home.json --cores 1"


def write_series(name, heading, series, clock="%FT%T%z"):
    rows = (
        f"{datetime.fromtimestamp(start, CET):{clock}},{value}"
        for start, value in zip(series.starts, series.values, strict=True)
    )
    Path(name).write_text("\n".join([f"time,{heading}", *rows]))


def write_home(problem):
    Path("home.json").write_text(json.dumps(problem_to_dict(problem)))


@pytest.fixture
def wattwhen(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_home(home(machine("$wash^$"), import_price=(1.0, 1.0, 0.25, *[1.0] * 21)))
    write_series("prices.csv", "EUR/MWh", hourly(by_hour(1000, {3: 250})))

    def run(command, status=0):
        try:
            assert main(command.split()) == status
        except SystemExit as stop:
            assert stop.code == status  # noqa: PT017
        return capsys.readouterr()

    return run


def test_json_has_the_five_strategies(wattwhen):
    result = json.loads(wattwhen(f"{BACKTEST} --json").out)
    costs = {name: totals["cost"] for name, totals in result["strategies"].items()}
    assert costs == {"unplanned": 4, "nominal": 1, "budget": 1, "expected": 1, "punctual": 1}
    assert (result["days"], result["currency"]) == (4, "EUR")
    assert result["strategies"]["expected"]["saving_interval"] == [3, 3]
    assert result["strategies"]["expected"]["co2_kg"] is None


def test_the_table_names_its_tariff_and_baseline(wattwhen):
    said = wattwhen(f"{BACKTEST} --fee 0,75 --vat 100 --usual-start 3")
    assert "+ 0.75 per kWh + 100 % VAT" in said.out
    assert "appliances start at 03:00" in said.out
    assert ["unplanned", "8.00", "0.00", "0.00"] in map(str.split, said.out.splitlines())
    assert "nobody strays" in said.err


def test_a_tank_is_left_out_of_the_replay_with_a_word(wattwhen):
    write_home(home(machine("wash"), import_price=(1.0,) * 24, tanks=(tank(draw_kw=(1,) * 24),)))
    said = wattwhen(f"{BACKTEST} --json")
    assert json.loads(said.out)["strategies"]["nominal"]["cost"] == 1
    assert "not replayed: 'tank'" in said.err


def test_a_spread_makes_the_household_stray(wattwhen):
    said = wattwhen(f"{BACKTEST} --spread 120 --json")
    strategies = json.loads(said.out)["strategies"]
    assert strategies["nominal"]["cost"] > strategies["punctual"]["cost"]
    assert not said.err


def test_co2_load_and_solar_files_reach_the_csv_and_chart(wattwhen):
    write_series("co2.csv", "gCO2/kWh", hourly(by_hour(100)))
    write_series("load.csv", "load (W)", hourly(by_hour(1000), days=1))
    write_series("sun.csv", "solar (kWh)", hourly(by_hour(0, {12: 1})))
    files = "--co2 co2.csv --base-load load.csv --solar sun.csv"
    said = wattwhen(f"{BACKTEST} {files} --csv days.csv --chart chart.svg")
    assert "CO2 saved" in said.out
    assert "load.csv covers 2026-01-04 to 2026-01-07" in said.err
    rows = list(csv.reader(Path("days.csv").read_text().splitlines()))
    assert rows[1] == ["2026-01-05", "unplanned", "23.250000", "2.400000"]
    assert len(rows) == 1 + 4 * 5
    assert "Saved so far" in Path("chart.svg").read_text()


def test_gaps_and_unmet_wishes_are_reported(wattwhen):
    write_home(home(machine(), appliance_limit_kw=0.1))
    prices = hourly(lambda time: float("nan") if time.day == 8 else 1, days=6)
    write_series("prices.csv", "EUR/kWh", prices)
    said = wattwhen(BACKTEST).out
    assert "2 days were skipped" in said
    assert "On 4 days a wish could not be met" in said


def test_bare_times_need_a_zone_from_the_option_or_the_home(wattwhen):
    write_series("prices.csv", "EUR/kWh", hourly(by_hour(1)), clock="%F %H:%M")
    assert "--time-zone" in wattwhen(BACKTEST, status=2).err
    assert "4 days" in wattwhen(f"{BACKTEST} --time-zone Europe/Stockholm").out
    write_home(home(machine(), time_zone="Europe/Stockholm"))
    assert "4 days" in wattwhen(BACKTEST).out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--csv prices.csv", "would be overwritten"),
        ("--csv nowhere/days.csv", "there is no folder nowhere"),
        ("--csv .", "cannot be written"),
        ("--chart chart.xlsx", "must end in .png"),
        ("--co2 absent.csv", "absent.csv: cannot be read"),
        ("--time-zone Stockholm", "not a zone such as"),
        ("--usual-start 25:00", "not a time such as"),
        ("--vat much", "not a number from 0 to 100"),
        ("--seed 1.5", "not a whole number"),
    ],
)
def test_bad_options_are_named(wattwhen, options, message):
    assert message in wattwhen(f"{BACKTEST} {options}", status=2).err


def test_a_chart_without_matplotlib_is_refused_before_the_wait(wattwhen, monkeypatch):
    monkeypatch.setattr(output, "find_spec", lambda name: None)
    said = wattwhen(f"{BACKTEST} --chart chart.png", status=2)
    assert "'plot' extra" in said.err
    assert not said.out


def test_sensitivity_as_json(wattwhen):
    (case,) = json.loads(wattwhen(f"{SENSITIVITY} --gamma 0 --spread 60 --json").out)["cases"]
    assert (case["cost"], case["mean_cost"], case["worst_cost"]) == (0.25, 0.75, 1)
    assert datetime.fromisoformat(case["starts"]["$wash^$"]).astimezone(CET).hour == 2


def test_a_spread_under_one_slot_is_rounded_up(wattwhen):
    (case,) = json.loads(wattwhen(f"{SENSITIVITY} --gamma 0 --spread 30 --json").out)["cases"]
    assert (case["spread_minutes"], case["mean_cost"]) == (60, 0.75)


def test_sensitivity_as_a_table_and_a_chart(wattwhen):
    said = wattwhen(f"{SENSITIVITY} --spread 60 --time-zone Europe/Helsinki --chart chart.svg").out
    first = said.splitlines()[1].split()
    assert first[:6] + first[7:] == ["60", "min", "0", "0.2500", "0.7500", "1.0000", "03:00"]
    assert "Γ = 24, ±60 min" in Path("chart.svg").read_text()
