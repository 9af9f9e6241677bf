"""A table of text cells, whichever kind of file it came from."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.formats.tables.cells import clean, decimal_mark, number
from motifdash.numerics import cached_property


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of trimmed cells, padded to one width, without blank rows or leading blank columns.

    ``short_header`` marks R's habit of writing no cell above the row names. ``has_header`` is set where the
    first row is known to be one, as in a DataFrame.
    """

    name: str
    rows: list[list[str]]
    separator: str = ""
    notes: tuple[str, ...] = ()
    short_header: int | None = None
    has_header: bool = False

    @cached_property
    def decimal(self) -> str:
        cells = (cell for row in self.rows[:2000] for cell in row if "," in cell or "." in cell)
        return decimal_mark(islice(cells, 5000), self.separator)

    def number(self, cell: str) -> float | None:
        return number(cell, self.decimal)

    def header_at(self, row: int) -> list[str]:
        """Return a row as a header, with each cell above its own column."""
        cells = self.rows[row]
        return ["", *cells[:-1]] if self.short_header == row else cells


def pick_sheet(tables: list[Table], name: str) -> Table:
    for table in tables:
        if table.name == name:
            return table
    raise InvalidInput(
        f"There is no sheet “{name}”. Choose from {', '.join(table.name for table in tables)}."
    )


def check_cells(cells: int) -> None:
    limits.check(cells, limits.TABLE_CELLS, "cells", "Remove the rows and columns that you do not need.")


def table_of(name: str, raw: Iterable[list[str]], separator: str = "", notes: tuple[str, ...] = ()) -> Table:
    rows = [row for row in ([clean(cell) for cell in row] for row in raw) if any(row)]
    if not rows:
        return Table(name, [])
    short = _short_row(rows)
    width = max(map(len, rows))
    check_cells(width * len(rows))
    for row in rows:
        row += [""] * (width - len(row))
    used = [column for column in range(width) if any(row[column] for row in rows)]
    if used[0] or used[-1] < width - 1:
        rows = [row[used[0] : used[-1] + 1] for row in rows]
    if short is not None and rows[short][-1]:  # the rows below were longer by a blank cell only
        short = None
    return Table(name, rows, separator, notes, short)


def _short_row(rows: list[list[str]]) -> int | None:
    """Find the first row below any title, if it has one cell fewer than those that follow it."""
    usual = Counter(map(len, rows[:500])).most_common(1)[0][0]
    first = next(i for i, row in enumerate(rows) if len(row) >= usual - 1 and len(row) > min(1, usual - 1))
    following = {len(row) for row in rows[first + 1 : first + 4]}
    return first if len(rows[first]) == usual - 1 and following == {usual} else None
