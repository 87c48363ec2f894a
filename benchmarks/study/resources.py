"""The back-test's time against its solves, and its memory against the period."""

import re
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from wattwhen.backtest.household import Household
from wattwhen.backtest.period import backtest
from wattwhen.backtest.records import History
from wattwhen.backtest.summary import summarise
from wattwhen.files import read_problem
from wattwhen.tables.series import read_prices

from ..tables import heading, row
from .savings import TARIFF


def report(shared: Path) -> None:
    """Replay the household over more and more days, each time in a new process on one core."""
    lines = (shared / "data/grid/prices-SE3-2023_2024-hourly.csv").read_text().splitlines()
    heading("Days", "Seconds", "Of which solves", "Ratio", "Peak memory, MB")
    with tempfile.TemporaryDirectory() as folder:
        for days in (30, 365, 730):
            prices = Path(folder) / "prices.csv"
            prices.write_text("\n".join(lines[: 1 + 24 * (days + 1)]))
            with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
                job = pool.submit(_measure, shared / "problems/household.json", prices)
                seconds, solves, megabytes = job.result()
            row(days, f"{seconds:.1f}", f"{solves:.1f}", f"{seconds / solves:.2f}", megabytes)


def _measure(problem: Path, prices: Path) -> tuple[float, float, int]:
    began = time.perf_counter()
    history = History(prices=read_prices(prices), **TARIFF)
    result = backtest(read_problem(problem), history, Household(), cores=1)
    summarise(result)
    seconds = time.perf_counter() - began
    solves = sum(outcome.solve_seconds for outcome in result.outcomes.values())
    # getrusage would count the peak of the process that started this one.
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return seconds, solves, int(peak[1]) // 1024
