"""Numbers as people type them into a box or a cell. They are read as the cells of a file are."""

import re

from motifdash.errors import InvalidInput
from motifdash.formats.tables.cells import decimal_mark, number

# Digits that are grouped in thousands by one convention, and have three decimals by the other.
_GROUPED_ONCE = re.compile(r"[+\-−]?[1-9]\d{0,2}([.,])\d{3}")
_RANGE_MARK = re.compile(r"(?<=[\d.])\s*(?:[-–—:;]|to|\.\.|,\s|\s)\s*")


def typed_number(
    text: str, *, whole: bool = False, percent: bool = False, decimal_comma: bool = False
) -> float | None:
    """Return the number, or ``None`` for an empty box. What can be read in two ways is refused with both.

    ``whole`` and ``percent`` describe the box. ``decimal_comma`` is whether the user's language writes 6,9.
    """
    text = text.strip()
    if not text:
        return None
    _check_one_reading(text, whole=whole, decimal_comma=decimal_comma)
    if text.endswith("%") and not percent:
        raise InvalidInput(f"This box is not in percent, so “{text[:40]}” is unclear. For 20%, type 0.2.")
    value = number(text, "," if text.count(".") > 1 else decimal_mark([text], ""))
    if value is None:
        raise InvalidInput(f"“{text[:40]}” is not a number. Type one, such as 25, 0.25 or 2.5e4.")
    if whole and not value.is_integer():
        raise InvalidInput(f"“{text[:40]}” is not a whole number, which this box needs. Round it.")
    return value


def _check_one_reading(text: str, *, whole: bool, decimal_comma: bool) -> None:
    """The page prints 6,900 and 6.900, and reads them so unless the box or the language says otherwise."""
    grouped = _GROUPED_ONCE.fullmatch(text)
    if grouped is None:
        return
    mark = grouped[1]
    if (mark == "." and whole) or (mark == "," and decimal_comma and not whole):
        thousands = text.replace(mark, "")
        decimal = text.replace(mark, ".").rstrip("0").rstrip(".")
        raise InvalidInput(f"Is “{text}” {thousands} or {decimal}? Type the one that you mean.")


def typed_range(text: str) -> tuple[float, float]:
    """Return the two ends of “0.5–1.5”, or one value twice."""
    parts = _RANGE_MARK.split(text.strip())
    if len(parts) == 1 and parts[0].count(",") == 1 and "." in parts[0]:  # as in 0.5,1.5
        parts = parts[0].split(",")
    # No range reaches a thousand, so a comma is a decimal one.
    ends = [typed_number(part.replace(",", ".")) for part in parts]
    if len(ends) > 2 or ends[0] is None or ends[-1] is None:
        raise InvalidInput("A range is one value, or two with a dash between. Type 0.5 or 0.5–1.5.")
    return ends[0], ends[-1]


def typed_numbers(text: str) -> list[float]:
    """Return a list of small numbers, such as “0.1, 0.2” or “0,1; 0,2”."""
    separator = r"[,;\s]+" if "." in text else r",?[;\s]+"
    values = [typed_number(part.replace(",", ".")) for part in re.split(separator, text.strip())]
    return [value for value in values if value is not None]
