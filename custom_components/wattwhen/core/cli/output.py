"""The progress bar and result files of the commands that run for a while."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from ..errors import BadInputError


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function of work done and work in all. The bar shows only on a terminal."""
    from tqdm import tqdm

    # Its watchdog thread would outlive the bar.
    tqdm.monitor_interval = 0
    layout = "{desc} {bar} {percentage:3.0f} %, {remaining} left"
    with tqdm(desc=title, disable=None, miniters=1, leave=False, bar_format=layout) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield advance


def check_results(chart: Path | None, *others: Path | None, inputs: Sequence[Path | None]) -> None:
    """Refuse, before any waiting, a file that could not be written or that would lose an input."""
    if chart and chart.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise BadInputError(f"--chart: {chart} must end in .png, .svg or .pdf")
    if chart and not find_spec("matplotlib"):
        raise BadInputError("--chart needs Matplotlib: install Wattwhen with its 'plot' extra")
    for path in filter(None, (chart, *others)):
        if not path.parent.is_dir():
            raise BadInputError(f"{path}: there is no folder {path.parent}")
        if path.resolve() in (each.resolve() for each in inputs if each):
            raise BadInputError(f"{path}: is one of the input files, and would be overwritten")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write a file into a message."""
    try:
        yield
    except OSError as error:
        raise BadInputError(f"{path}: cannot be written: {error.strerror}") from error
