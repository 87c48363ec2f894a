"""What the scheduler costs Home Assistant: memory, and stalls of the event loop."""

import asyncio
import gc
import pkgutil
import tempfile
import time
from collections.abc import Awaitable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from .memory import in_new_process, megabytes
from .row import Row

INTEGRATION = "custom_components.wattwhen"
# What Home Assistant has loaded in any home, with or without us.
USUAL = (
    *("automation", "binary_sensor", "button", "calendar", "diagnostics", "energy", "event"),
    *("frontend", "number", "recorder", "select", "sensor", "switch", "websocket_api"),
)
# These parts of the core belong to the command line alone.
UNUSED = tuple(f"{INTEGRATION}.core.{name}" for name in ("backtest", "cli", "tables"))
SOLVES, SETTLED_AFTER = 1000, 200


def rows(shared: Path) -> Iterator[Row]:
    """Measure in a new process, where NumPy, Pyomo and HiGHS all count as ours."""
    from wattwhen.files import problem_to_dict, read_problem

    from .homes import ordinary_home
    from .problems import household_days, large_days, slow_homes

    usual = [problem_to_dict(each) for each in household_days(shared)]
    heavy = [read_problem(shared / "problems/paper.json"), *large_days(shared)[:5]]
    heavy += [*slow_homes(shared).values(), *(ordinary_home(shared, n).problem for n in range(30))]
    found = in_new_process(_measure, usual, [problem_to_dict(each) for each in heavy])
    measured = f"{found['usual']:.0f} MB; {found['heavy']:.0f} MB after large and ordinary homes"
    yield Row("Memory added to Home Assistant", measured, "at most 70 MB", found["heavy"] <= 70)
    work, growth = f"Its growth from solve {SETTLED_AFTER} to {SOLVES:,}", found["growth"]
    yield Row(work, f"{growth:+.1f} MB", "flat (under 2 MB)", growth < 2)
    measured = f"{found['busy']:.0f} ms against {found['idle']:.0f} ms when idle"
    met = found["busy"] <= 3 * found["idle"]
    yield Row("The event loop's longest stall", measured, "at most 3× idle", met)


def _measure(usual: list[Any], heavy: list[Any]) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        return asyncio.run(_in_home_assistant(folder, usual, heavy))


async def _in_home_assistant(folder: str, usual: list[Any], heavy: list[Any]) -> dict[str, float]:
    hass = import_module("homeassistant.core").HomeAssistant(folder)
    import_module("homeassistant.bootstrap")
    for name in USUAL:
        import_module(f"homeassistant.components.{name}")
    before = megabytes("VmRSS")
    for module in pkgutil.walk_packages(import_module(INTEGRATION).__path__, f"{INTEGRATION}."):
        if not module.name.startswith(UNUSED):
            import_module(module.name)
    solver = import_module(f"{INTEGRATION}.planning.executor").Solver(hass)
    solve = import_module(f"{INTEGRATION}.core.scheduler").solve
    read = import_module(f"{INTEGRATION}.core.files").problem_from_dict
    sizes = []

    async def solve_all() -> None:
        for problem in [*(usual[n % len(usual)] for n in range(SOLVES)), *heavy]:
            await solver.async_run(solve, read(problem))
            sizes.append(megabytes("VmRSS") - before)

    # The imports have made a full collection due, which is not the solves' doing.
    gc.collect()
    began = time.perf_counter()
    busy = await _longest_stall(solve_all())
    idle = await _longest_stall(asyncio.sleep(time.perf_counter() - began))
    await hass.async_stop(force=True)
    return {
        "usual": max(sizes[:SOLVES]),
        "heavy": max(sizes),
        "growth": max(sizes[:SOLVES]) - max(sizes[:SETTLED_AFTER]),
        "idle": idle,
        "busy": busy,
    }


async def _longest_stall(work: Awaitable[None]) -> float:
    """Return the longest that a sleep of a millisecond takes meanwhile, in milliseconds."""
    task, longest = asyncio.ensure_future(work), 0.0
    while not task.done():
        began = time.perf_counter()
        await asyncio.sleep(0.001)
        longest = max(longest, time.perf_counter() - began)
    task.result()
    return longest * 1000
