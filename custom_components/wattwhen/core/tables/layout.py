"""Finds where a sheet's table begins, and which columns hold the times and the values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from ..errors import BadInputError
from .numbers import is_label, is_number
from .sheet import HEAD_ROWS, Row, Sheet
from .times import clock_in, is_bare_date, is_time

_MOST_COLUMNS = 500
_HEADING_ROWS = 3
# Columns that part a file into several series, one below the other.
_LABELS = r"entity id|\b(area|zone|sequence)\b"


@dataclass(frozen=True, slots=True)
class Wanted:
    """What to look for. Each of `hints` is a pattern that narrows the columns, if any fit it."""

    what: str
    hints: tuple[str, ...]
    # The user's choice: names of a column or of rows, with commas between. And its option.
    choice: str | None
    option: str


@dataclass(frozen=True, slots=True)
class Layout:
    """Where things are. `names` and `title` are as `words` returns them."""

    first_line: int
    names: list[str]
    title: str
    time: int
    clock: int | None
    value: int
    labels: list[int]
    # What a row must hold to count.
    filters: list[re.Pattern[str]]

    def time_in(self, row: Row) -> str:
        text = row.cell(self.time)
        if self.clock is None or not text:
            return text
        return f"{text} {clock_in(row.cell(self.clock)) or row.cell(self.clock)}".strip()

    def counts(self, row: Row) -> bool:
        return row.line >= self.first_line and all(
            any(map(wanted.search, row.cells)) for wanted in self.filters
        )


def words(heading: str) -> str:
    """Spell `SpotPriceEUR` and `spot_price_eur` alike."""
    return re.sub(r"_|(?<=[a-z]{2})(?=[A-Z])", " ", heading).lower()


def find_layout(sheet: Sheet, wanted: Wanted) -> Layout:
    """Work the layout out from the first rows."""
    head = list(islice(sheet.rows(), HEAD_ROWS))
    if not head:
        raise BadInputError("is empty")
    width = max(len(row.cells) for row in head)
    if width > _MOST_COLUMNS:
        raise BadInputError(f"has more than {_MOST_COLUMNS} columns")
    counts = [sum(is_time(row.cell(column)) for row in head) for column in range(width)]
    if not max(counts):
        raise BadInputError(
            "has no rows with a time such as 2025-10-01 13:00; a spreadsheet must show its times "
            "as dates, not as numbers, when it is saved"
        )
    first = _first_data_row(head, counts.index(max(counts)))
    above, data = head[:first], head[first:]
    headings = _headings(above, width)
    names = [words(heading) for heading in headings]
    times = [column for column in range(width) if counts[column] > max(counts) / 2]
    time = min(times, key=lambda column: _time_rank(names[column], data[0].cell(column)))
    clock = _clock_column(data, time, width)
    others = [column for column in range(width) if column not in (*times, clock)]
    value, filters = _value_column(wanted, headings, others, data)
    labels = [column for column in others if column != value and re.search(_LABELS, names[column])]
    labels = [column for column in labels if not is_number(data[0].cell(column))]
    title = words(" ".join(cell for row in above for cell in row.cells))
    return Layout(data[0].line, names, title, time, clock, value, labels, filters)


def _first_data_row(head: Sequence[Row], time: int) -> int:
    """Skip titles and export details, which may hold a date but seldom a number beside it."""
    timed = [at for at, row in enumerate(head) if is_time(row.cell(time))]
    valued = (
        at for at in timed if any(is_number(cell) and not is_time(cell) for cell in head[at].cells)
    )
    first = next(valued, timed[-1])
    while first - 1 in timed:
        first -= 1
    return first


def _headings(above: Sequence[Row], width: int) -> list[str]:
    """Join each column's name with the unit below it and the group above it."""
    rows = [row for row in above[-_HEADING_ROWS:] if len(row.cells) > 1]
    rows = [row for row in rows if rows[-1].line - row.line < len(rows) - rows.index(row)]
    return [" ".join(filter(None, (row.cell(column) for row in rows))) for column in range(width)]


def _time_rank(name: str, cell: str) -> tuple[bool, bool, bool, bool]:
    is_end = bool(re.search(r"\b(end|to|until)\b", name))
    return is_number(cell), is_bare_date(cell), is_end, "utc" not in name


def _clock_column(data: Sequence[Row], time: int, width: int) -> int | None:
    if any(is_time(row.cell(time)) and not is_bare_date(row.cell(time)) for row in data):
        return None
    return next((column for column in range(width) if clock_in(data[0].cell(column))), None)


def _value_column(
    wanted: Wanted, headings: Sequence[str], others: Sequence[int], data: Sequence[Row]
) -> tuple[int, list[re.Pattern[str]]]:
    names = [words(heading) for heading in headings]
    columns = [column for column in others if any(is_number(row.cell(column)) for row in data)]
    # The right column may have no number yet, as when a plug was unavailable at first.
    hinted = [
        column
        for column in others
        if re.search(wanted.hints[0], names[column])
        and not all(is_label(row.cell(column)) for row in data)
    ]
    if not set(hinted) & set(columns):
        columns += hinted
    filters = []
    for phrase in filter(None, map(str.strip, (wanted.choice or "").split(","))):
        pattern = rf"(?<!\w){re.escape(words(phrase))}(?!\w)"
        named = [column for column in others if re.search(pattern, names[column])]
        exact = [column for column in named if names[column] == words(phrase)]
        if not named:
            filters.append(re.compile(rf"(?<!\w){re.escape(phrase)}(?!\w)", re.IGNORECASE))
        # ENTSO-E's older exports name their area above an empty column.
        elif not names[named[0]].startswith("bzn|"):
            columns = [column for column in exact or named if column in columns] or exact or named
    for hint in wanted.hints:
        columns = [column for column in columns if re.search(hint, names[column])] or columns
    if not columns:
        raise BadInputError(f"has no column of {wanted.what} beside its times")
    if len(columns) > 1:
        found = ", ".join(repr(headings[column] or f"column {column + 1}") for column in columns)
        raise BadInputError(
            f"has several columns that could be {wanted.what}: {found}; "
            f"name one with {wanted.option}"
        )
    return columns[0], filters
