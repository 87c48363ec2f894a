"""Tests of single fields. Each raises BadInputError with the field and the cause."""

from collections.abc import Sequence, Sized
from datetime import datetime
from typing import NoReturn

from ...errors import BadInputError
from ...slots import Series, Window

# In minutes.
DAY = 1440
# The most windows or targets that one device may have.
MAX_LISTED = 100
# No price, power or energy of a home is larger. The solver's tolerances need a limit.
LARGEST = 1e6


def refuse(field: str, cause: str) -> NoReturn:
    """Turn a problem down."""
    raise BadInputError(f"{field}: {cause}")


def count(field: str, items: Sized | None, most: int, least: int = 0) -> None:
    """Require a list of an allowed length."""
    if items is not None and len(items) > most:
        refuse(field, f"has {len(items)} items, and the limit is {most}")
    if items is not None and len(items) < least:
        refuse(field, "must not be empty")


def number(field: str, value: float | None, low: float = 0, high: float = LARGEST) -> None:
    """Require a number within bounds."""
    # NaN fails this comparison too.
    if value is not None and not low <= value <= high:
        refuse(field, f"must be from {low:,.10g} to {high:,.10g}, not {value}")


def ordered(field: str, owner: object, low: str, high: str) -> None:
    """Require that one attribute is no more than another."""
    least, most = getattr(owner, low), getattr(owner, high)
    if least is not None and most is not None and least > most + 1e-9:
        refuse(f"{field}.{low}", f"{least:g} is more than {high}, {most:g}")


def series(field: str, values: Series | None, slots: int, low: float) -> None:
    """Require one number, or one for each slot."""
    if values is None or isinstance(values, int | float):
        number(field, values, low)
        return
    if len(values) != slots:
        refuse(field, f"has {len(values)} values, but import_price has {slots}")
    for n, value in enumerate(values):
        if not low <= value <= LARGEST:
            number(f"{field}[{n}]", value, low)


def time(field: str, moment: datetime | None) -> None:
    """Require a time with an offset, in a sensible year."""
    if moment is not None and moment.utcoffset() is None:
        refuse(field, f"{moment.isoformat()} needs an offset, such as Z or +01:00")
    if moment is not None and not 1970 <= moment.year <= 2200:
        refuse(field, f"the year must be from 1970 to 2200, not {moment.year}")


def windows(field: str, listed: Sequence[Window] | None) -> None:
    """Require windows that end after they begin."""
    count(field, listed, MAX_LISTED)
    for n, (opens, closes) in enumerate(listed or ()):
        time(f"{field}[{n}][0]", opens)
        time(f"{field}[{n}][1]", closes)
        if closes.timestamp() < opens.timestamp():
            refuse(f"{field}[{n}]", "ends before it begins")
