"""enaR's ENAM sheet: two counts, a matrix of flows with donors in rows, and imports and biomasses below."""

from typing import Any

from motifdash.errors import InvalidInput
from motifdash.formats.tables.cells import MISSING, loose
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.graphs import from_nodes
from motifdash.formats.webs.quantities import quantity, time_unit_in
from motifdash.formats.webs.rawweb import RawWeb

_ABOVE = 4  # rows in which the counts are looked for
_NAMES = 1  # the column of names; the numbers are before it and the flows after


def _counts(table: Table) -> list[int]:
    """Return the numbers of all and of living compartments, from rows that hold nothing else."""
    rows = [list(filter(None, row)) for row in table.rows[:_ABOVE]]
    return [int(row[1]) for row in rows if len(row) == 2 and row[1].isdecimal() and len(row[1]) < 6]


def is_enam(table: Table) -> bool:
    counts = _counts(table)
    if len(counts) != 2 or not counts[0] >= counts[1] or len(table.rows[0]) < counts[0] + _NAMES + 1:
        return False
    return any(
        loose(row[_NAMES]).startswith(("import", "input", "biomass")) for row in table.rows[counts[0] :]
    )


def read_enam(table: Table) -> RawWeb:
    size, living = _counts(table)
    top = next(
        (i for i, row in enumerate(table.rows) if row[0] == "1" and table.number(row[_NAMES]) is None), 0
    )
    body = table.rows[top : top + size]
    below = table.rows[top + size :]
    if not top or len(body) < size:
        raise InvalidInput(
            f"This enaR sheet counts {size} compartments, but has fewer numbered rows. Add them."
        )

    def value(cell: str) -> float:
        if (found := table.number(cell)) is None and cell.casefold() not in MISSING:
            raise InvalidInput(
                f"The cell “{cell[:40]}” is not a number. Put a number there, or leave it empty."
            )
        return found or 0.0

    nodes: dict[int, dict[str, Any]] = {
        i: {"name": row[_NAMES], "living": i < living} for i, row in enumerate(body)
    }
    first = _NAMES + 1
    last = _NAMES + 1 + size
    # The columns beside the flows and the rows below them each hold one value for every compartment.
    vectors = [(label, [row[c] for row in body]) for c, label in enumerate(table.rows[top - 1]) if c >= last]
    vectors += [(row[_NAMES] or row[0], row[first:last]) for row in below]
    unused = []
    for label, cells in vectors:
        if named := quantity(label) or quantity(label.removesuffix("s")):
            for node, cell in zip(nodes.values(), cells, strict=True):
                node[named[0]] = value(cell)
        elif label:
            unused.append(f"Did not use “{label[:60]}”.")
    flows = [
        (i, j, {"flow": x})
        for i, row in enumerate(body)
        for j, x in enumerate(map(value, row[first:last]))
        if x
    ]
    raw = from_nodes(nodes, list(flows), {"weights": "flows", "time_unit": time_unit_in(table.rows[0][0])})
    raw.first_eats = False
    raw.evidence = "enaR's layout, which has donors in rows"
    raw.is_model = True
    raw.notes += unused
    return raw
