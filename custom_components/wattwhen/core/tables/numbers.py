"""Numbers with a decimal point or a decimal comma, told apart by the whole column."""

import math
import re

from ..errors import BadInputError

_MISSING = re.compile(
    r"|-+|n/?[ae]|nan|null|none|unknown|unavailable|[-+]?inf(inity)?|#\S+", re.IGNORECASE
)
_DECORATION = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))|\s*[€$£]\s*|\s*kr\.?$")
_WITH_UNIT = re.compile(r"[-+]?\d[\d., ]*[^\W\d][\w/]*")
# Negative, as spreadsheets' accounting formats write it.
_ACCOUNTING = re.compile(r"^\((\d.*)\)$|^(\d.*)-$")
_WITH_MARK = {
    mark: re.compile(
        rf"[-+]?(([1-9]\d{{0,2}}(\{group}\d{{3}})+|\d+)(\{mark}\d*)?|\{mark}\d+)([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}


def is_number(text: str) -> bool:
    """Tell whether a cell is a number with either decimal mark."""
    return bool(_readings(text))


def is_label(text: str) -> bool:
    """Tell whether a cell is a name, and no attempt at a number or at saying there is none."""
    return not (is_number(text) or _WITH_UNIT.fullmatch(text) or _MISSING.fullmatch(text))


class Numbers:
    """Reads one column. `survey` every cell before reading any."""

    def __init__(self, separator: str) -> None:
        self._marks: set[str] = set()
        # Spreadsheets that write a decimal comma do not separate cells with commas.
        self._point_is_usual = separator == ","

    def survey(self, text: str) -> None:
        if len(readings := _readings(text)) == 1:
            self._marks.update(readings)

    def read(self, text: str) -> float | None:
        """Return a cell's value, or None if it says that there is none."""
        readings = _readings(text)
        values = set(readings.values())
        if len(values) == 1:
            value = values.pop()
            return value if math.isfinite(value) else None
        if not values:
            if _MISSING.fullmatch(text):
                return None
            advice = "; its unit belongs in the heading" if _WITH_UNIT.fullmatch(text) else ""
            raise BadInputError(f"{text[:40]!r} is not a number{advice}")
        if len(self._marks) == 1:
            return readings[next(iter(self._marks))]
        if self._point_is_usual and "." in text and not self._marks:
            return readings["."]
        raise BadInputError(
            f"{text!r} could be {min(values):g} or {max(values):g}; save the file without "
            "thousands separators, or with another number of decimals than three"
        )


def _readings(text: str) -> dict[str, float]:
    """Return what a cell means for each decimal mark that it could have."""
    text = _DECORATION.sub("", text)
    if text.endswith((")", "-")):
        text = _ACCOUNTING.sub(r"-\1\2", text)
    return {
        mark: float(text.replace("," if mark == "." else ".", "").replace(",", "."))
        for mark, pattern in _WITH_MARK.items()
        if pattern.fullmatch(text)
    }
