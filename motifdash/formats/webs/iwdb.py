"""Sheets of the Interaction Web Database: genus above species, and a number beside each name."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import product

from motifdash.formats.tables.cells import word_set, words
from motifdash.formats.tables.table import Table

_EATERS = word_set("parasite pollinator pol poll herbivore visitor ant disperser predator animal")
_EATEN = {"host", "plant", "prey", "resource"}
_NOT_NAMES = {"family", "order", "class", "code", "common", "group"}
_MARGIN = 8  # rows and columns of labels, at most, before the links begin


def plain_matrix(table: Table) -> Table:
    """Return the table with one line of names on each side, if it has that layout; else unchanged."""
    rows = table.rows
    corner = _corner(table)
    if corner is None:
        return table
    top, left = corner
    above = [row for row in rows[: top + 1] if _holds_names(table, row[left], row[left + 1 :])]
    body = rows[top + 1 :]
    beside = [c for c in range(left + 1) if _holds_names(table, rows[top][c], [row[c] for row in body])]
    if not above or not beside:
        return table
    heading = _direction(
        of_columns={word for row in above for word in words(row[left])},
        of_rows={word for c in beside for word in words(rows[top][c])},
    )
    header = [heading, *map(_name, zip(*(row[left + 1 :] for row in above), strict=True))]
    named = [[_name(row[c] for c in beside), *row[left + 1 :]] for row in body]
    notes = (*table.notes, "Joined genus and species into one name, and left out numbering and sample sizes.")
    return replace(table, rows=[header, *named], notes=notes, short_header=None)


def _name(parts: Iterable[str]) -> str:
    return " ".join(filter(None, parts))


def _direction(of_columns: set[str], of_rows: set[str]) -> str:
    """Say who eats whom, from the words that label each side, as the corner of a plain matrix would."""
    if of_columns & _EATEN or of_rows & _EATERS:
        return "predators in rows"
    if of_columns & _EATERS or of_rows & _EATEN:
        return "prey in rows"
    return ""


def _corner(table: Table) -> tuple[int, int] | None:
    tops = range(1, min(len(table.rows) - 1, _MARGIN))
    lefts = range(1, min(len(table.rows[0]) - 1, _MARGIN))
    return next((place for place in product(tops, lefts) if _is_corner(table, *place)), None)


def _is_corner(table: Table, top: int, left: int) -> bool:
    """The cell to whose right, and below which, the species are numbered; the row above it is labelled."""
    across = [cell for cell in table.rows[top][left + 1 :] if cell]
    down = [row[left] for row in table.rows[top + 1 :] if row[left]]
    counted = [len(x) > 1 and x[:50] == [str(i + 1) for i in range(len(x[:50]))] for x in (across, down)]
    labelled = {"species", "sp", "genus", "ge"} & set(words(table.rows[top - 1][left]))
    return table.number(table.rows[top][left]) is None and (all(counted) or (counted[0] and bool(labelled)))


def _holds_names(table: Table, label: str, cells: list[str]) -> bool:
    text = sum(bool(cell) and table.number(cell) is None for cell in cells)
    return text > len(cells) / 2 and not _NOT_NAMES & set(words(label))
