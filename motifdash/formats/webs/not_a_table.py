"""Prose and programs can be cut into cells too. They must not open as a list of links."""

import re
from collections import Counter

from motifdash.errors import InvalidInput
from motifdash.formats.tables.cells import MISSING

# A name may hold <, > or +, as a size class does, but no operator, and it has a letter or a digit.
_CODE = re.compile(
    r"^[\W_]+$|<-|->|(?<![<>(])(?<!\([nN])(?<!\([nN] )=|[{}$]|::|\w\(.*[\"']|^[^()]*\w\([^)]*$"
)
_LONGEST_NAME = 8  # words, which a binomial with its authority stays under
_ODD = 0.15  # of the rows. A real list has a stray remark or two
_SAME_WIDTH = 0.7  # of the rows, in a table that has no header to vouch for it


def check_is_a_table(body: list[list[str]], ends: tuple[int, int], *, headed: bool) -> None:
    names = [[row[end] for end in ends] for row in body[:500]]
    odd = [found for row in names if (found := next(filter(_is_no_name, row), None))]
    widths = Counter(max(c for c, cell in enumerate(row) if cell) for row in body[:500] if any(row[1:]))
    ragged = len(widths) > 2 and max(widths.values()) < _SAME_WIDTH * widths.total()
    if len(odd) > max(_ODD * len(names), 1):
        sign = f"“{odd[0][:40]}” is no name of a species"
    elif ragged and not headed:
        sign = "its lines differ in length"
    else:
        return
    raise InvalidInput(
        f"This text does not look like a table of links: {sign}. "
        "Save the web as a table with the headers predator and prey, and one link in each row."
    )


def _is_no_name(cell: str) -> bool:
    return cell not in MISSING and (bool(_CODE.search(cell)) or len(cell.split()) > _LONGEST_NAME)
