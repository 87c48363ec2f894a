"""`wattwhen plan` and `wattwhen tradeoffs`."""

import json
import subprocess
import sys

import pytest

from custom_components.wattwhen.core import scheduler
from custom_components.wattwhen.core.cli import main
from custom_components.wattwhen.core.errors import PlanningError
from custom_components.wattwhen.core.files import problem_to_dict
from custom_components.wattwhen.core.problem import Appliance, Phase, Robustness, Target

from .homes import at, battery, car, home, machine, tank


@pytest.fixture
def saved(tmp_path):
    def save(problem):
        path = tmp_path / "problem.json"
        path.write_text(json.dumps(problem_to_dict(problem)))
        return str(path)

    return save


def test_a_tank_s_heating_is_printed(saved, capsys):
    assert main(["plan", saved(home([4, 1, 2], tank(final_kwh=12)))]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "tank From Until kWh Holds" in lines
    assert "on Fri 09 Jan 01:00 Fri 09 Jan 03:00 6.00 12.00" in lines


def test_a_thorough_search_is_asked_for_with_a_flag(saved, monkeypatch):
    asked, solve = [], scheduler.solve

    def noted(problem, **options):
        asked.append(options["thorough"])
        return solve(problem, **options)

    monkeypatch.setattr(scheduler, "solve", noted)
    assert [main(["plan", saved(home([1])), *flag]) for flag in ([], ["--thorough"])] == [0, 0]
    assert asked == [False, True]


def test_a_plan_is_printed_for_a_person_in_the_home_s_zone(saved, capsys):
    heater = Appliance(
        name="heater", phases=(Phase(name="boil", energy_kwh=1, minutes=60, min_kw=0),)
    )
    problem = home(
        [1, 2, 4],
        machine(),
        heater,
        battery(initial_kwh=0),
        car(charge_kw=0, targets=(Target(at=at(3), kwh=21),)),
        base_load_kw=(0, 0, 3),
        co2_weight=0.5,
        robustness=Robustness(method="budget", gamma=2),
        time_zone="Europe/Helsinki",
    )
    assert main(["plan", saved(problem)]) == 0
    *lines, last = capsys.readouterr().out.splitlines()
    assert [" ".join(line.split()) for line in lines if line] == [
        "Plan from Fri 09 Jan 02:00 to Fri 09 Jan 05:00 (Europe/Helsinki)",
        "Appliance Start End kWh",
        "washer Fri 09 Jan 02:00 Fri 09 Jan 03:00 1.00",
        "heater Fri 09 Jan 02:00 Fri 09 Jan 03:00 1.00",
        "boil Fri 09 Jan 02:00 Fri 09 Jan 03:00",
        "battery From Until kWh Holds",
        "charge Fri 09 Jan 02:00 Fri 09 Jan 03:00 3.00 3.00",
        "discharge Fri 09 Jan 04:00 Fri 09 Jan 05:00 3.00 0.00",
        "car From Until kWh Holds",
        "rest Fri 09 Jan 02:00 Fri 09 Jan 05:00 0.00 20.00",
        "Not met:",
        "car: It is 1 kWh short of its target for 2026-01-09 05:00 EET.",
        "Cost 5.000",
        "The problem has no co2, so it is planned on price alone.",
    ]
    assert last.startswith("Optimal: objective 1.2500, Γ = 2, z = 0, gap 0.000%")


def test_names_stay_text_and_columns_stay_in_line(saved, capsys):
    names = "\x1b[2Ja\nb", "洗濯機", "Tva\u0308tt"
    assert main(["plan", saved(home([1], *map(machine, names)))]) == 0
    rows = capsys.readouterr().out.splitlines()[3:6]
    assert [row.split("Fri")[0] for row in rows] == [
        "\\x1b[2Ja\\nb  ",
        "洗濯機       ",
        "Tva\u0308tt        ",
    ]


def test_the_plan_file(saved, capsys):
    assert main(["plan", saved(home([2, 1], machine(), co2=100)), "--json"]) == 0
    plan = json.loads(capsys.readouterr().out)
    assert plan.pop("solve_seconds") > 0
    run = {"name": "washer", "start": "2026-01-09T01:00:00Z", "end": "2026-01-09T02:00:00Z"}
    assert plan == {
        "status": "optimal",
        "gap": pytest.approx(0, abs=1e-6),
        "objective": 0.5,
        "cost": 1,
        "co2_kg": 0.1,
        "grid_kwh": [0, 1],
        "appliances": [run | {"energy_kwh": [0, 1]}],
        "batteries": [],
        "unmet": [],
    }


def test_tradeoffs_go_from_cheapest_to_cleanest(saved, capsys):
    path = saved(home([1, 2, 5], machine(), machine("endless", 1, 999), co2=(500, 200, 100)))
    assert main(["tradeoffs", path, "--json"]) == 0
    options = json.loads(capsys.readouterr().out)["options"]
    assert [(each["co2_weight"], each["cost"], each["co2_kg"]) for each in options] == [
        (0, 1, 0.5),
        (0.25, 1, 0.5),
        (0.5, 2, 0.2),
        (0.75, 2, 0.2),
        (1, 5, 0.1),
    ]
    assert options[-1]["starts"] == {"washer": "2026-01-09T02:00:00+00:00"}
    assert [(each["name"], each["cause"]) for each in options[0]["unmet"]] == [
        ("endless", "window")
    ]
    assert main(["tradeoffs", path]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "1 5.000 0.10 Fri 09 Jan 02:00 not planned" in printed
    assert printed.count("endless: ") == 1


def test_bad_input_gives_status_2_and_one_line(saved, tmp_path, capsys):
    assert main(["tradeoffs", saved(home([1]))]) == 2
    assert capsys.readouterr() == ("", "wattwhen: co2: is needed to weigh cost against CO₂\n")
    assert main(["plan", str(tmp_path / "absent.json")]) == 2
    assert "absent.json: No such file" in capsys.readouterr().err


@pytest.mark.parametrize("seconds", ["soon", "-1", "nan"])
def test_a_time_limit_must_be_seconds(seconds, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["plan", "problem.json", "--time-limit", seconds])
    assert "must be a number of seconds" in capsys.readouterr().err


@pytest.mark.parametrize(("error", "status"), [(PlanningError("no"), 1), (KeyboardInterrupt, 130)])
def test_a_failure_or_an_interruption_gives_its_status(saved, monkeypatch, error, status):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(scheduler, "solve", fail)
    assert main(["plan", saved(home([1]))]) == status


def test_the_installed_package_plans_without_home_assistant_or_all_of_pyomo(saved):
    command = [sys.executable, "-X", "importtime", "-m", "wattwhen.cli", "plan"]
    done = subprocess.run(
        [*command, saved(home([2, 1], machine()))], capture_output=True, text=True, check=True
    )
    assert "Cost 1.000" in done.stdout
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "highspy" in imported
    assert not imported & {"homeassistant", "pyomo.environ", "scipy", "pandas"}
