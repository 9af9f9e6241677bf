"""Prose and programs can be cut into cells too. They must not open as a web."""

import re
from collections import Counter
from typing import NoReturn

from motifdash.errors import InvalidInput
from motifdash.formats.tables.cells import MISSING
from motifdash.formats.tables.table import Table

Rows = list[list[str]]
# A name may hold <, > or +, as a size class does, but no operator. It has a letter or a digit, and is no
# time of day.
_CODE = re.compile(
    r"^[\W_]+$|<-|->|(?<![<>(])(?<!\([nN])(?<!\([nN] )=|[{}$`]|::|\w\(.*[\"']|^[^()]*\w\([^)]*$|^\d\d?:\d\d"
)
_LONGEST_NAME = 8  # words, which a binomial with its authority stays under
_ODD = 0.15  # of the rows. A real list has a stray remark or two
_SAME_WIDTH = 0.7  # of the rows below a header
_SAME_WITH_TITLES = 0.5  # of all rows
_FEWEST_LINKS = 0.7  # of those that would connect the species. Unrelated pairs of words have a half
_ROWS = 500  # that are looked at


def check_is_a_matrix(table: Table) -> None:
    """Spaces cannot mark an empty cell, so the rows of a matrix that is cut at them are of one length."""
    if table.separator == " " and _is_ragged(table.rows, _SAME_WITH_TITLES):
        _refuse("its lines differ in length")


def check_is_a_list(
    table: Table, header: list[str], body: Rows, ends: tuple[int, int], *, named: bool
) -> None:
    """A header that has ``named`` both ends vouches for any names below it, unless it is code itself."""
    by_spaces = table.separator == " "
    odd = [
        found for row in body[:_ROWS] if (found := next((row[i] for i in ends if _is_no_name(row[i])), None))
    ]
    is_ragged = _is_ragged(body, _SAME_WIDTH)
    vouched = (
        named
        and all(_is_a_heading(header[end]) for end in ends)
        and not (is_ragged and _overruns(header, body))
    )
    if not vouched and len(odd) > max(_ODD * len(body[:_ROWS]), 1):
        _refuse(f"“{odd[0][:40]}” is no name of a species")
    if is_ragged and (by_spaces or not any(header)):
        _refuse("its lines differ in length")
    if by_spaces and not named and _falls_apart(body, ends):
        _refuse("hardly a word recurs, as the species of a web do")


def _refuse(sign: str) -> NoReturn:
    raise InvalidInput(
        f"This text does not look like a table of links: {sign}. "
        "Save the web as a table with the headers predator and prey, and one link in each row."
    )


def _is_no_name(cell: str) -> bool:
    return cell not in MISSING and (bool(_CODE.search(cell)) or len(cell.split()) > _LONGEST_NAME)


def _is_a_heading(cell: str) -> bool:
    return not _is_no_name(cell) and cell.count("(") == cell.count(")")


def _width(row: list[str]) -> int:
    return max((column + 1 for column, cell in enumerate(row) if cell), default=0)


def _is_ragged(rows: Rows, alike: float) -> bool:
    """Two lengths are no sign, since the last column may be optional."""
    widths = Counter(_width(row) for row in rows[:_ROWS] if any(row[1:]))
    return len(widths) > 2 and max(widths.values()) < alike * widths.total()


def _overruns(header: list[str], body: Rows) -> bool:
    return any(_width(row) > _width(header) for row in body[:_ROWS])


def _falls_apart(body: Rows, ends: tuple[int, int]) -> bool:
    """Any text can be cut at its spaces. But a connected web has about as many links as species, or more."""
    links = {(row[ends[0]], row[ends[1]]) for row in body if row[ends[0]] and row[ends[1]]}
    names = {name for link in links for name in link}
    return len(links) < _FEWEST_LINKS * (len(names) - 1)
