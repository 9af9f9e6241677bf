"""Matrices, labelled or not, square or not. Rows and columns are matched by label, never by position."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.tables.cells import MARKS, MISSING, loose, words
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.matrix_labels import counts_up, species_of
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.formats.webs.vocabulary import PREDATOR_WORDS, PREY_WORDS, is_bookkeeping, role
from motifdash.numerics import Floats

MARKED_MISSING = "marked as missing"
_UNKNOWN = {mark for mark in MISSING if mark.strip(".-–—")}
_MOST_TITLES = 40  # lines above a matrix; the Interaction Web Database's have up to a dozen
_MOST_LABEL_COLUMNS = 6  # such as number, order, family, genus and species


class Block(NamedTuple):
    """Where a table's values are: their first row, the row after their last, and their first column."""

    top: int
    end: int
    left: int


@dataclass(frozen=True, eq=False)
class Matrix:
    """``values[r, c]`` joins ``names[rows[r]]`` and ``names[columns[c]]``. ``corner`` is its heading."""

    names: list[str]
    rows: list[int]
    columns: list[int]
    values: Floats
    corner: list[list[str]]
    notes: list[str]


def _value(table: Table, cell: str) -> float | None:
    if cell in ("0", ""):
        return 0.0
    folded = cell.casefold()
    return 0.0 if folded in MISSING else MARKS.get(folded, table.number(cell.removeprefix("<")))


def is_name(table: Table, cell: str) -> bool:
    return _value(table, cell) is None


def _is_remarks(table: Table, column: list[str]) -> bool:
    return sum(is_name(table, cell) for cell in column) > sum(map(bool, column)) / 2


def _body(table: Table) -> Block | None:
    """Find the block of values, below any titles and headers and beside the labels."""
    rows = table.rows
    left = _label_columns(table)
    values = _value_columns(table, left)
    cells = [[row[c] for c in values if row[c]] for row in rows]
    worded = [sum(is_name(table, cell) for cell in row) / max(len(row), 1) for row in cells]
    filled = [i for i, row in enumerate(cells) if row and worded[i] < 0.5]
    if not filled or left == len(rows[0]):
        return None
    last_header = min(filled[-1], _MOST_TITLES, filled[0] + 2 if left else _MOST_TITLES)
    headers = [i for i in range(last_header) if worded[i] >= 0.5]
    top = headers[-1] + 1 if headers else filled[0]
    end = len(rows)
    # After the last values only species can follow, not remarks.
    while end > filled[-1] + 1 and (not left or _is_sentence(rows[end - 1][0]) or worded[end - 1]):
        end -= 1
    return Block(top, end, left)


def _is_sentence(cell: str) -> bool:
    return len(cell.split()) > 5 or ":" in cell


def _label_columns(table: Table) -> int:
    """Count the leading columns that hold words, going by rows that lie well below any title."""
    rows = table.rows
    sample = rows[max(1, len(rows) // 3) :][:60] or rows
    sample = [row for row in sample if sum(map(bool, row)) > 1] or sample
    if len(sample) > 1 and all(is_name(table, cell) for cell in sample[0][1:]):  # a short table's header
        sample = sample[1:]
    candidates = range(min(max(len(rows[0]) // 2, 1), _MOST_LABEL_COLUMNS))
    worded = [c for c in candidates if sum(is_name(table, row[c]) for row in sample) > 0.4 * len(sample)]
    return worded[-1] + 1 if worded else 0


def _value_columns(table: Table, left: int) -> list[int]:
    """In a sparse matrix, a remark beside a row's one number would make that row look like a title."""
    columns = list(range(left, len(table.rows[0])))
    values = [c for c in columns if not _is_remarks(table, [row[c] for row in table.rows[1:]])]
    return values if len(values) >= 0.75 * len(columns) else columns


def _is_numbering(cells: list[str]) -> bool:
    """Ecopath heads its columns 1, 2, 3, … and may leave the rows' numbers out."""
    numbered = [cell == str(i + 1) for i, cell in enumerate(cells) if cell]
    return len(numbered) > 2 and all(numbered)


def _labels_first(table: Table) -> Table:
    """Bring the row labels, which are the column that repeats the header, to the front.

    Row numbers before them are no links, and a footer such as Sum may be labelled among those.
    """
    header = {cell for cell in table.rows[0] if is_name(table, cell)}
    matches = [len(header.intersection(column[1:])) for column in zip(*table.rows, strict=True)]
    at = matches.index(max(matches))
    first = [row[0] for row in table.rows[1:]]
    if at == 1 and counts_up(first) and table.rows[0][0] not in {row[1] for row in table.rows[1:]} - {""}:
        footers = [row[0] if is_bookkeeping(row[0]) else "" for row in table.rows]
        return replace(
            table, rows=[[row[1] or x, *row[2:]] for row, x in zip(table.rows, footers, strict=True)]
        )
    if at == 0 or matches[at] < 2 or any(is_name(table, cell) for cell in first):
        return table
    return replace(table, rows=[[row[at], *row[:at], *row[at + 1 :]] for row in table.rows])


def find_matrix(table: Table) -> Matrix | None:
    """Return the matrix in a table, or ``None`` if it does not hold one."""
    if len(table.rows) > 3 * limits.SPECIES and len(table.rows[0]) < 100:
        return None
    limits.check(len(table.rows[0]) - 20, limits.SPECIES, "or more species", "Use part of the web.")
    if table.short_header is not None:
        rows = [table.header_at(i) for i in range(len(table.rows))]
        table = Table(table.name, rows, table.separator, table.notes)
    table = _labels_first(table)
    block = _body(table)
    if block is None:
        return None
    if _starts_with_ids(table, block):
        block = block._replace(top=block.top + 1)
    header = _header_of(table, block)
    if not block.left and _has_id_column(table, block, header):
        block = block._replace(left=1)
    return _labelled(table, block, headed=header is not None)


def _starts_with_ids(table: Table, block: Block) -> bool:
    """Numbers can be labels too. Whether the block's first row is really a header of ids."""
    top, end, left = block
    rows = table.rows
    if top > 0 and sum(map(bool, rows[top - 1][left:])) > 1:
        return False
    ids = rows[top][max(left, 1) :]
    beside = {row[c] for row in rows[top + 1 : end] for c in range(max(left, 1))}
    corner_is_free = left > 0 or table.number(rows[top][0]) is None
    if end - top > 2 and counts_up(ids) and len(set(ids) & beside) > 1 and corner_is_free:
        return True
    if left:
        return _is_numbering(rows[top][left:])
    return end - top == len(rows[0]) + 1 and counts_up(rows[top])


def _header_of(table: Table, block: Block) -> list[str] | None:
    """The row above the block, unless it is a title in one cell."""
    if not block.top:
        return None
    above = table.rows[block.top - 1]
    fewest = 2 if len(above) - block.left > 1 else 1
    return above if sum(map(bool, above[block.left :])) >= fewest else None


def _has_id_column(table: Table, block: Block, header: list[str] | None) -> bool:
    """Whether the first column, though it holds numbers, labels the rows."""
    first = [row[0] for row in table.rows[block.top : block.end]]
    one_to_spare = len(table.rows[0]) == len(first) + 1
    if header is None:
        return one_to_spare and counts_up(first)
    if not header[0] or (len(set(first)) == len(first) > 2 and counts_up(first)):
        return True
    return one_to_spare and len(set(first) & set(header[1:])) > 1


def _rows_of_species(table: Table, rows: list[list[str]], left: int) -> tuple[list[list[str]], set[str]]:
    """Return the rows that are species, and the numbers of those that a template left blank.

    A row with neither a label nor a link holds units or a rule.
    """
    if not left:
        return rows, set()
    named = [any(is_name(table, cell) for cell in row[:left]) for row in rows]
    linked = [any(_value(table, cell) for cell in row[left:]) for row in rows]
    by_name = left > 1 and sum(named) > 1
    kept = [
        x or y or (any(row[:left]) and not by_name) for row, x, y in zip(rows, named, linked, strict=True)
    ]
    blank = {cell for row, keep in zip(rows, kept, strict=True) if not keep for cell in row[:left] if cell}
    return [row for row, keep in zip(rows, kept, strict=True) if keep], blank


def _columns_of_values(
    table: Table, header: list[str] | None, body: list[list[str]], left: int, blank: set[str]
) -> list[int]:
    """A column of remarks is not part of the matrix, nor is one that a template left blank."""
    used = []
    for c in range(left, len(table.rows[0])):
        cells = [row[c] for row in body]
        if header is None:
            is_used = any(cells)
        elif header[c] in blank:
            is_used = any(_value(table, cell) for cell in cells)
        else:
            is_used = bool(header[c] or any(cells)) and not _is_remarks(table, cells)
        if is_used:
            used.append(c)
    return used


def _numbers(table: Table, body: list[list[str]], used: list[int]) -> Floats:
    cells = [[_value(table, row[c]) for c in used] for row in body]
    for r, row in enumerate(cells):
        if None in row:
            c = used[row.index(None)]
            raise InvalidInput(
                f"The cell “{body[r][c][:40]}” in row {r + 1}, column {c + 1} of the matrix is not a number. "
                "Put a number there, or leave it empty."
            )
    return np.array(cells, float)


def _labelled(table: Table, block: Block, *, headed: bool) -> Matrix | None:
    top, end, left = block
    rows = table.rows
    body, blank = _rows_of_species(table, rows[top:end], left)
    above = [row for row in reversed(rows[max(top - 2, 0) : top]) if headed and any(row[left:])]
    header = above[0] if above else None
    used = _columns_of_values(table, header, body, left, blank)
    headers = [[row[c] for c in used] for row in above]
    sides = [[row[c] for row in body] for c in range(left)]
    if not used or (not (headers and sides) and len(body) != len(used)):
        return None
    values = _numbers(table, body, used)
    notes = [*table.notes, *_unused(table, header, body, left, used)]
    names, row_index, column_index = species_of(headers, sides, len(body), notes)
    corner = [row[: left + 1] if i < top - 1 else row[:left] for i, row in enumerate(rows[:top])]
    return Matrix(names, row_index, column_index, values, corner, notes)


def _unused(
    table: Table, header: list[str] | None, body: list[list[str]], left: int, used: list[int]
) -> list[str]:
    """Account for the rows, columns and cells that gave no link."""
    notes = []
    if skipped := len(table.rows) - len(body) - (1 if header else 0):
        notes.append(f"Skipped {counted(skipped, 'title, citation or blank line')}.")
    if remarks := [cell for c, cell in enumerate(header or ()) if cell and c >= left and c not in used]:
        notes.append(f"Did not use the columns {join_names(remarks, 8)}, which hold no links.")
    if unknown := sum(row[c].casefold() in _UNKNOWN for row in body for c in used):
        notes.append(f"Read {counted(unknown, 'cell')} {MARKED_MISSING} as no link.")
    return notes


def read_matrix(matrix: Matrix) -> RawWeb:
    raw = RawWeb(
        matrix.names, [], ("prey in rows", "predators in rows"), matrix.notes, _rows_eat(matrix.corner)
    )
    limits.check(
        int((matrix.values > 0).sum()),
        2 * limits.LINKS,
        "positive cells",
        f"A web may have {limits.LINKS:,} links.",
    )
    raw.flows = [
        (matrix.rows[r], matrix.columns[c], float(matrix.values[r, c])) for r, c in np.argwhere(matrix.values)
    ]
    raw.sides = matrix.rows, matrix.columns
    for c, index in enumerate(matrix.columns):
        if loose(raw.names[index]) == "isalive":
            raw.non_living = {
                i for i, alive in zip(matrix.rows, matrix.values[:, c], strict=True) if not alive
            }
    return raw


def _rows_eat(corner: list[list[str]]) -> bool | None:
    """Read ``Prey \\ Predator``, ``prey in rows``, or a role written above the row labels or the columns."""
    for line in reversed(corner):
        cell = " ".join(line).strip()
        said = words(cell)
        roles = [word in PREDATOR_WORDS for word in said if word in PREDATOR_WORDS | PREY_WORDS]
        axes = [
            word.startswith("row") for word in said if word in ("row", "rows", "column", "columns", "cols")
        ]
        if roles and axes and len(said) < 14:
            return roles[0] == axes[0]
        if (
            len(Counter(roles)) == 2
            and len(said) <= 4
            and not re.search(r"\w[-– ]\w", cell.replace(" x ", "/"))
        ):
            return roles[0]
        if role(cell) and len(said) <= 2 and "web" not in said:
            above_rows = line is corner[-1] or (len(line) > 1 and not line[-1])
            if above_rows or line[-1]:
                return (role(cell) == "predator") == above_rows
    return None
