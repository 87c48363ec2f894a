"""The commands, their flags, and the keys of the files that they read and write."""

import argparse
import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from custom_components.wattwhen.core import cli
from custom_components.wattwhen.core.files import problem_from_dict, problem_to_dict
from tests.released.shapes import shape

EVERY_KEY = Path(__file__).parent / "0.1.0" / "problem.json"
MIDNIGHT = datetime(2026, 1, 5, tzinfo=UTC)


def test_commands_and_flags(still_offers):
    commands = argparse.ArgumentParser().add_subparsers()
    for module in cli.COMMANDS:
        module.add_command(commands)
    facts = []
    for command, parser in commands.choices.items():
        # argparse has no public way to list a parser's arguments.
        actions = [each for each in parser._actions if each.dest != "help"]
        needed = [(each.option_strings or [each.dest])[0] for each in actions if each.required]
        facts.append(f"{command} needs {' '.join(needed)}")
        for action in actions:
            for flag in action.option_strings:
                facts.append(f"{command} {flag}{'' if action.nargs == 0 else ' VALUE'}")
                facts += [f"{command} {flag} {choice}" for choice in action.choices or ()]
                if action.nargs != 0 and isinstance(action.default, int | float | str):
                    facts.append(f"{command} {flag} is {action.default} by default")
    still_offers("commands", facts)


def test_every_key_of_a_problem_file_is_read_and_written_back():
    saved = json.loads(EVERY_KEY.read_text())
    assert problem_to_dict(problem_from_dict(saved)) == saved


@pytest.fixture
def files(tmp_path, monkeypatch):
    """A problem with every key, a simple one, three days of prices, and a plug's readings."""

    def write(name, heading, step, values):
        rows = (f"{(MIDNIGHT + n * step).isoformat()},{each}" for n, each in enumerate(values))
        Path(name).write_text("\n".join([f"time,{heading}", *rows]))

    monkeypatch.chdir(tmp_path)
    Path("full.json").write_text(EVERY_KEY.read_text())
    simple = {
        "version": 1,
        "start": MIDNIGHT.isoformat(),
        "slot_minutes": 60,
        "import_price": [1 + hour % 5 for hour in range(24)],
        "appliances": [{"name": "washer", "phases": [{"energy_kwh": 1, "minutes": 60}]}],
    }
    Path("simple.json").write_text(json.dumps(simple))
    write("prices.csv", "EUR/MWh", timedelta(hours=1), [100 + n % 7 for n in range(97)])
    write("co2.csv", "gCO2/kWh", timedelta(hours=1), [100 + n % 5 for n in range(97)])
    write("plug.csv", "W", timedelta(minutes=1), [0] * 10 + [2000] * 60 + [0] * 120)


def test_the_keys_of_what_the_commands_write(files, capsys, still_offers):
    facts = set()
    for line in (
        "plan full.json",
        "tradeoffs full.json",
        "cycles plug.csv",
        "backtest simple.json --prices prices.csv --co2 co2.csv --cores 1 --csv backtest.csv",
        "sensitivity simple.json --cores 1",
    ):
        command = line.split()[0]
        assert cli.main([*line.split(), "--json"]) == 0
        facts |= shape(command, json.loads(capsys.readouterr().out))
    headings = Path("backtest.csv").read_text("utf-8-sig").splitlines()[0].split(",")
    facts |= {f"backtest --csv column {n} is {name}" for n, name in enumerate(headings, 1)}
    still_offers("results", facts)
