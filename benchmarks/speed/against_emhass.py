"""The household against EMHASS, day by day and turn about."""

import json
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from wattwhen.files import problem_to_dict
from wattwhen.problem import Problem
from wattwhen.programme import energy_per_slot
from wattwhen.scheduler import solve
from wattwhen.scheduler.gaps import FIXED

from .problems import household_days
from .row import Row
from .timing import seconds_for

RELEASE = "emhass==0.18.7"


def rows(shared: Path) -> Iterator[Row]:
    """Compare times and costs. Each side's first solve, with its imports, is not counted."""
    command = [_python_with_emhass(), str(Path(__file__).with_name("run_emhass.py"))]
    days, ours, theirs, dearer = household_days(shared), [], [], []
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as peer:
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


def _python_with_emhass() -> str:
    cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
    folder = cache / "wattwhen/emhass"
    if not folder.exists():
        subprocess.run(
            ["uv", "venv", "-q", "--no-project", "-p", ">=3.11,<3.13", folder], check=True
        )
    subprocess.run(["uv", "pip", "install", "-q", "--python", folder, RELEASE], check=True)
    return str(folder / "bin/python")


def _ask(peer: Any, problem: Problem) -> dict[str, Any]:
    hours = problem.slots.hours
    job = problem_to_dict(problem) | {
        "gap": FIXED.aim,
        "hours": hours,
        "buy": problem.import_price,
        "sell": problem.export_price,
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
