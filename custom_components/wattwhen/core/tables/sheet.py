"""A file's rows of cells, whatever its encoding and separator."""

import codecs
import csv
import io
import unicodedata
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..errors import BadInputError
from .times import is_time

MOST_MEGABYTES = 200
HEAD_ROWS = 200

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Row(NamedTuple):
    """One row that is not blank."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet:
    """Can be read many times over, and keeps only the file's bytes."""

    def __init__(self, path: Path) -> None:
        try:
            with path.open("rb") as file:
                self._bytes = file.read(MOST_MEGABYTES * 10**6 + 1)
        except OSError as error:
            raise BadInputError(f"cannot be read: {error.strerror}") from error
        if len(self._bytes) > MOST_MEGABYTES * 10**6:
            raise BadInputError(f"is larger than {MOST_MEGABYTES} MB; export a shorter period")
        if self._bytes.startswith(_WORKBOOKS):
            raise BadInputError("is a workbook or an archive; save its table as CSV")
        self._encoding = _encoding(self._bytes)
        self.separator = max(",;\t|", key=self._rows_with_times)

    def rows(self, separator: str | None = None) -> Iterator[Row]:
        text = io.TextIOWrapper(io.BytesIO(self._bytes), self._encoding, errors="replace")
        reader = csv.reader(text, delimiter=separator or self.separator, skipinitialspace=True)
        try:
            for raw in reader:
                cells = [cell.strip() if cell.isascii() else _plain(cell) for cell in raw]
                if any(cells):
                    yield Row(reader.line_num, cells)
        except csv.Error as error:
            raise BadInputError(f"line {reader.line_num}: not CSV: {error}") from error

    def _rows_with_times(self, separator: str) -> int:
        try:
            head = list(islice(self.rows(separator), HEAD_ROWS))
        except BadInputError:
            return -1
        return sum(len(row.cells) > 1 and any(map(is_time, row.cells)) for row in head)


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    try:
        data[:100_000].decode()
    except UnicodeDecodeError as error:
        if error.reason != "unexpected end of data":
            # Only names can be misread: times and numbers are the same in every code page.
            return "cp1252"
    return "utf-8-sig"


def _plain(cell: str) -> str:
    """Turn no-break spaces, full-width digits and typographic dashes into plain ones."""
    plain = unicodedata.normalize("NFKC", cell)
    return plain.replace("−", "-").replace("–", "-").replace("\ufeff", "").strip()
