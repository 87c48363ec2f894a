"""Readers for the values of options. argparse turns their complaints into exit status 2."""

import math
from argparse import ArgumentTypeError
from collections.abc import Callable
from datetime import time
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError


def time_zone(text: str) -> ZoneInfo:
    """Read an IANA zone."""
    try:
        return ZoneInfo(text)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ArgumentTypeError(f"{text!r} is not a zone such as Europe/Stockholm") from None


def time_of_day(text: str) -> time:
    """Read a time of day."""
    try:
        hour, _, minute = text.replace(".", ":").partition(":")
        return time(int(hour), int(minute or 0))
    except (ValueError, OverflowError):
        raise ArgumentTypeError(f"{text!r} is not a time such as 19:00") from None


def number(least: float, most: float) -> Callable[[str], float]:
    """Return a reader of numbers within bounds."""

    def read(text: str) -> float:
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        if not least <= value <= most:
            raise ArgumentTypeError(f"{text!r} is not a number from {least:g} to {most:g}")
        return value

    return read


def whole_number(least: int, most: int) -> Callable[[str], int]:
    """Return a reader of whole numbers within bounds."""

    def read(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most}")
        return int(text)

    return read
