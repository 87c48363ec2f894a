"""The household against EMHASS, day by day and turn about."""

import json
import os
import subprocess
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from statistics import median
from typing import Any

from wattwhen.files import problem_to_dict
from wattwhen.problem import Problem, Robustness
from wattwhen.programme import energy_per_slot
from wattwhen.scheduler import solve
from wattwhen.scheduler.gaps import FIXED

from .homes import ordinary_home, traits_of
from .problems import household, household_days
from .row import Row
from .timing import NEAR_ENOUGH, seconds_for, timed

RELEASE = "emhass==0.18.7"
SAMPLE = 12


def rows(shared: Path) -> Iterator[Row]:
    """Compare times and costs. Each side's first solve, with its imports, is not counted."""
    days, ours, theirs, dearer = household_days(shared), [], [], []
    with _emhass() as peer:
        _ask(peer, days[0])
        for problem in days:
            answer = _ask(peer, problem)
            plan = solve(problem)
            if plan.gap > 1.05 * FIXED.aim:
                raise SystemExit(f"The plan from {problem.start} has a wider gap than EMHASS's")
            dearer.append((plan.cost - answer["cost"]) / abs(answer["cost"]))
            ours.append(seconds_for(problem))
            theirs.append(answer["seconds"])
    ratio = median(a / b for a, b in zip(theirs, ours, strict=True))
    times = f"{median(ours) * 1000:.0f} ms against {median(theirs) * 1000:.0f} ms"
    yield Row("Household, 15 days, against EMHASS", f"{ratio:.0f}× ({times})", "20×", ratio >= 20)
    costs = f"{min(dearer):+.3%} to {max(dearer):+.3%}"
    yield Row("Its cost against EMHASS's", costs, "under +0.1%", max(dearer) < 1e-3)


def ordinary_rows(shared: Path) -> Iterator[Row]:
    """Compare the first ordinary homes that EMHASS can express. Both may stop five cents short."""
    homes = (_expressible(ordinary_home(shared, seed).problem) for seed in count())
    ratios, dearer = [], []
    with _emhass() as peer:
        _ask(peer, household(shared))
        solve(household(shared))
        for problem in islice(filter(None, homes), SAMPLE):
            seconds, plan = timed(problem)
            answer = _ask(peer, problem, NEAR_ENOUGH / max(abs(plan.cost), NEAR_ENOUGH))
            ratios.append(answer["seconds"] / seconds)
            dearer.append(plan.cost - answer["cost"])
    work = f"{SAMPLE} ordinary homes, against EMHASS"
    yield Row(f"{work}: median", f"{median(ratios):.0f}×", "25×", median(ratios) >= 25)
    yield Row(f"{work}: worst", f"{min(ratios):.1f}×", "4×", min(ratios) >= 4)
    costs = f"{min(dearer):+.3f} to {max(dearer):+.3f} EUR"
    yield Row("Their cost against EMHASS's", costs, "under +0.05", max(dearer) < NEAR_ENOUGH)


def _expressible(problem: Problem) -> Problem | None:
    """Return a home with sun, a plain battery and a car, less what EMHASS has no word for."""
    traits = set(traits_of(problem))
    beyond = {"switch limit", "battery kept from the grid", "peak charge", "capacity steps", "tank"}
    if traits & beyond or "solar" not in traits or len(problem.batteries) < 2:
        return None
    return replace(
        problem,
        robustness=Robustness(method="nominal"),
        appliances=tuple(replace(each, windows=None, after=None) for each in problem.appliances),
        batteries=tuple(
            replace(each, ramp_cost=0, wear_cost=0, max_kwh=each.max_kwh or each.capacity_kwh)
            for each in problem.batteries
        ),
    )


def _emhass() -> subprocess.Popen[str]:
    command = [_python_with_emhass(), str(Path(__file__).with_name("run_emhass.py"))]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def _cars(problem: Problem) -> list[dict[str, float]]:
    return [
        {
            "kw": car.charge_kw,
            "least_kw": car.min_charge_kw,
            "kwh": (car.targets[0].kwh - car.initial_kwh) / car.charge_efficiency,
            "leaves": problem.slots.at(car.targets[0].at),
        }
        for car in problem.batteries[1:]
    ]


def _python_with_emhass() -> str:
    cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
    folder = cache / "wattwhen/emhass"
    if not folder.exists():
        subprocess.run(
            ["uv", "venv", "-q", "--no-project", "-p", ">=3.11,<3.13", folder], check=True
        )
    subprocess.run(["uv", "pip", "install", "-q", "--python", folder, RELEASE], check=True)
    return str(folder / "bin/python")


def _ask(peer: Any, problem: Problem, gap: float = FIXED.aim) -> dict[str, Any]:
    hours = problem.slots.hours
    job = problem_to_dict(problem) | {
        "gap": gap,
        "hours": hours,
        "buy": problem.import_price,
        "sell": problem.per_slot(problem.export_price),
        "solar_w": [1000 * kw for kw in problem.per_slot(problem.solar_kw)],
        "cars": _cars(problem),
        "base_w": [1000 * kw for kw in problem.per_slot(problem.base_load_kw)],
        "battery": problem_to_dict(problem)["batteries"][0],
        "loads_w": [
            (energy_per_slot(each.phases, problem.slot_minutes) * 1000 / hours).tolist()
            for each in problem.appliances
        ],
    }
    print(json.dumps(job), file=peer.stdin, flush=True)
    answer: dict[str, Any] = json.loads(peer.stdout.readline())
    if answer["status"] != "Optimal":
        raise SystemExit(f"EMHASS's status from {problem.start} is {answer['status']}")
    return answer
