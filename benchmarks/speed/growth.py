"""Larger homes against the household."""

from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

from wattwhen.problem import Problem
from wattwhen.scheduler import solve

from .memory import in_new_process, megabytes
from .problems import household, large_days, more_appliances, more_appliances_and_fuse, more_slots
from .row import Row
from .timing import seconds_for


def large_home_rows(shared: Path) -> Iterator[Row]:
    """Time each day beside the household, so that a busy moment slows both."""
    small, days = household(shared), large_days(shared)
    solve(small)
    times = [(seconds_for(day, repeats=1), seconds_for(small)) for day in days]
    ratios = [large / usual for large, usual in times]
    negative = sum(min(day.per_slot(day.export_price)) < 0 for day in days)
    seconds = [large for large, _ in times]
    for work, pick, target in (
        (f"Large home, median of 30 days ({negative} with negative prices)", median, 15),
        ("Large home, worst day", max, 100),
    ):
        measured = f"{pick(ratios):.1f}× the household ({pick(seconds) * 1000:.0f} ms)"
        yield Row(work, measured, f"at most {target}×", pick(ratios) <= target)


def tenfold_rows(shared: Path) -> Iterator[Row]:
    """Compare time, and the memory that a solve takes beyond the imports."""
    usual_mb = in_new_process(_solve_megabytes, household, shared)
    for work, build in (
        ("slots", more_slots),
        ("appliances and the fuse", more_appliances_and_fuse),
        ("appliances behind the same 7 kW fuse", more_appliances),
    ):
        seconds = seconds_for(build(shared))
        ratio = seconds / seconds_for(household(shared), repeats=9)
        measured = f"{ratio:.1f}× the household ({seconds * 1000:.0f} ms)"
        yield Row(f"Ten times the {work}: time", measured, "at most 20×", ratio <= 20)
        used_mb = in_new_process(_solve_megabytes, build, shared)
        measured = f"{used_mb / usual_mb:.1f}× ({used_mb:.0f} MB against {usual_mb:.0f} MB)"
        yield Row(
            f"Ten times the {work}: memory", measured, "at most 20×", used_mb <= 20 * usual_mb
        )


def _solve_megabytes(build: Callable[[Path], Problem], shared: Path) -> float:
    problem = build(shared)
    # This resets the kernel's record of the peak.
    Path("/proc/self/clear_refs").write_text("5")
    before = megabytes("VmRSS")
    solve(problem)
    return megabytes("VmHWM") - before
