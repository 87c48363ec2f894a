"""One column of values against time."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, tzinfo
from pathlib import Path

from ..errors import BadInputError
from .layout import Wanted, find_layout
from .numbers import Numbers, is_number
from .sheet import Row, Sheet
from .times import Times, is_time
from .zones import WallClock, zone_named_in

_LARGEST = 1e9


@contextmanager
def blaming(place: object) -> Iterator[None]:
    """Put a file's name before any complaint about it."""
    try:
        yield
    except BadInputError as error:
        raise BadInputError(f"{place}: {error}") from error


class Table:
    """Reads a file twice: first for its conventions, then for its values.

    `zone` is that of times which name none, unless the headings do.
    """

    def __init__(self, path: Path, wanted: Wanted, zone: tzinfo | None) -> None:
        self._sheet = Sheet(path)
        self.layout = layout = find_layout(self._sheet, wanted)
        self.zone = zone_named_in(layout.names[layout.time]) or zone_named_in(layout.title) or zone
        # Whether any time has been read whose zone nobody has named.
        self.naive = False
        self._times, self._numbers = Times(), Numbers(self._sheet.separator)
        self._ends: list[str] = []
        self._survey(wanted)

    @property
    def name(self) -> str:
        """The heading of the values, in lower-case words."""
        return self.layout.names[self.layout.value]

    def readings(self) -> Iterator[tuple[datetime, float | None]]:
        """Yield each row's time and value, in the file's order."""
        clock = WallClock(self.zone, newest_first=self._is_newest_first())
        named = max((at + 1 for at, name in enumerate(self.layout.names) if name), default=0)
        for row in self._rows():
            try:
                if reading := self._read(row, clock, named):
                    yield reading
            except BadInputError as error:
                raise BadInputError(f"line {row.line}: {error}") from error

    def _rows(self) -> Iterator[Row]:
        return filter(self.layout.counts, self._sheet.rows())

    def _survey(self, wanted: Wanted) -> None:
        labels: dict[str, None] = {}
        for row in self._rows():
            if is_time(text := self.layout.time_in(row)):
                self._times.survey(text)
                self._numbers.survey(row.cell(self.layout.value))
                self._ends[1:] = [text]
                labels[" ".join(row.cell(column) for column in self.layout.labels)] = None
        if not labels and wanted.choice:
            raise BadInputError(f"has no column or rows named {wanted.choice!r}")
        if len(labels) > 1:
            found = ", ".join(map(repr, list(labels)[:8]))
            raise BadInputError(f"holds several series: {found}; name one with {wanted.option}")

    def _is_newest_first(self) -> bool:
        try:
            ends = [self._times.read(text).replace(tzinfo=None) for text in self._ends]
        except BadInputError:
            # Reading the rows will meet it again, and name its line.
            return False
        return ends != sorted(ends)

    def _read(self, row: Row, clock: WallClock, named: int) -> tuple[datetime, float | None] | None:
        text, cell = self.layout.time_in(row), row.cell(self.layout.value)
        if not is_time(text) and not (text[:1].isdigit() and is_number(cell)):
            # Totals, notes and repeated headings.
            return None
        if named == self.layout.value + 1 and row.cell(named).isdigit():
            raise BadInputError(
                f"'{cell}{self._sheet.separator}{row.cell(named)}' is two cells under one heading; "
                "if it is one number, save the file with semicolons between cells"
            )
        moment, value = self._times.read(text), self._numbers.read(cell)
        if value is not None and abs(value) > _LARGEST:
            raise BadInputError(f"{cell[:40]!r} is too large")
        if moment.tzinfo:
            return moment, value
        self.naive = self.zone is None
        try:
            return clock.place(moment), value
        except BadInputError:
            if value is None:
                # Exchanges keep an empty row for the hour that spring skips.
                return None
            raise
