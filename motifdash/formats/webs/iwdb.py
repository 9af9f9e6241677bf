"""Sheets of the Interaction Web Database: genus above species, and a number beside each name."""

from dataclasses import replace

from motifdash.formats.tables.cells import words
from motifdash.formats.tables.table import Table

_EATERS = {
    "parasite",
    "pollinator",
    "pol",
    "poll",
    "herbivore",
    "visitor",
    "ant",
    "disperser",
    "predator",
    "animal",
}
_EATEN = {"host", "plant", "prey", "resource"}
_NOT_NAMES = {"family", "order", "class", "code", "common", "group"}


def plain_matrix(table: Table) -> Table:
    """Return the table with one line of names on each side, if it has that layout; else unchanged."""
    rows = table.rows
    corners = ((r, c) for r in range(1, min(len(rows) - 1, 8)) for c in range(1, min(len(rows[0]) - 1, 8)))
    corner = next((place for place in corners if _is_corner(table, *place)), None)
    if corner is None:
        return table
    top, left = corner
    above = [row for row in rows[: top + 1] if _holds_names(table, row[left], row[left + 1 :])]
    body = rows[top + 1 :]
    beside = [c for c in range(left + 1) if _holds_names(table, rows[top][c], [row[c] for row in body])]
    if not above or not beside:
        return table
    over = {x for row in above for x in words(row[left])}
    aside = {x for c in beside for x in words(rows[top][c])}
    heading = "prey in rows" if over & _EATERS or aside & _EATEN else ""
    heading = "predators in rows" if over & _EATEN or aside & _EATERS else heading
    header = [
        heading,
        *(" ".join(filter(None, x)) for x in zip(*(r[left + 1 :] for r in above), strict=True)),
    ]
    named = [[" ".join(filter(None, (row[c] for c in beside))), *row[left + 1 :]] for row in body]
    notes = (*table.notes, "Joined genus and species into one name, and left out numbering and sample sizes.")
    return replace(table, rows=[header, *named], notes=notes, short_header=None)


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
