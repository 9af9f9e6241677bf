"""Matrices, labelled or not, square or not. Rows and columns are matched by label, never by position."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.tables.cells import MARKS, MISSING, loose, words
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.formats.webs.vocabulary import PREDATOR_WORDS, PREY_WORDS, is_bookkeeping, role
from motifdash.numerics import Floats

MARKED_MISSING = "marked as missing"
_UNKNOWN = {mark for mark in MISSING if mark.strip(".-–—")}
_PLACEHOLDER = re.compile(r"(?:V|X|Var|Column ?|\[,|\[)?(\d+)(?:\.0|,?\])?")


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


def _body(table: Table) -> tuple[int, int, int] | None:
    """Find the block of values: its first row, the row after its last, and its first column."""
    rows = table.rows
    width, tail = len(rows[0]), rows[max(1, len(rows) // 3) :][:60] or rows
    tail = [row for row in tail if sum(map(bool, row)) > 1] or tail
    if len(tail) > 1 and all(is_name(table, cell) for cell in tail[0][1:]):  # the header of a short table
        tail = tail[1:]
    text = [
        sum(_value(table, row[c]) is None for row in tail) > 0.4 * len(tail) for c in range(min(width, 6))
    ]
    left = max((c + 1 for c, is_text in enumerate(text[: max(width // 2, 1)]) if is_text), default=0)
    # In a sparse matrix, a remark beside a row's one number would make that row look like a title.
    values = [c for c in range(left, width) if not _is_remarks(table, [row[c] for row in rows[1:]])]
    values = values if len(values) >= 0.75 * (width - left) else list(range(left, width))
    cells = [list(filter(None, (row[c] for c in values))) for row in rows]
    shares = [sum(is_name(table, cell) for cell in row) / max(len(row), 1) for row in cells]
    filled = [i for i, row in enumerate(cells) if row and shares[i] < 0.5]
    if not filled or left == width:
        return None
    top = max(
        (i + 1 for i in range(min(filled[-1], 40)) if shares[i] >= 0.5 and not (left and i > filled[0] + 1)),
        default=0,
    )
    top = top or filled[0]
    end = len(rows)
    # After the last values only species can follow, not remarks.
    while end > filled[-1] + 1 and (
        not left or len(rows[end - 1][0].split()) > 5 or ":" in rows[end - 1][0] or shares[end - 1]
    ):
        end -= 1
    return top, end, left


def _counts_up(cells: list[str]) -> bool:
    found = [_PLACEHOLDER.fullmatch(cell) for cell in cells if cell and not is_bookkeeping(cell)]
    numbers = [int(match[1]) for match in found if match]
    return len(numbers) == len(found) > 1 and len(set(numbers)) == len(numbers)


def _is_numbering(cells: list[str]) -> bool:
    """Ecopath heads its columns 1, 2, 3, … and may leave the rows' numbers out."""
    numbered = [cell == str(i + 1) for i, cell in enumerate(cells) if cell]
    return len(numbered) > 2 and all(numbered)


def _labels_first(table: Table) -> Table:
    """Move the row labels, which are the column that repeats the header, to the front."""
    header = {cell for cell in table.rows[0] if is_name(table, cell)}
    matches = [len(header.intersection(column[1:])) for column in zip(*table.rows, strict=True)]
    at = matches.index(max(matches))
    if at == 0 or matches[at] < 2 or any(is_name(table, row[0]) for row in table.rows[1:]):
        return table
    return replace(table, rows=[[row[at], *row[:at], *row[at + 1 :]] for row in table.rows])


def find_matrix(table: Table) -> Matrix | None:
    """Return the matrix in a table, or ``None`` if it does not hold one."""
    if len(table.rows) > 3 * limits.SPECIES and len(table.rows[0]) < 100:
        return None
    limits.check(len(table.rows[0]) - 20, limits.SPECIES, "or more species", "Use part of the web.")
    if table.short_header is not None:
        rows = [["", *row[:-1]] if i == table.short_header else row for i, row in enumerate(table.rows)]
        table = Table(table.name, rows, table.separator, table.notes)
    table = _labels_first(table)
    block = _body(table)
    if block is None:
        return None
    top, end, left = block
    rows = table.rows
    # Numbers can be labels too: ids above the columns, and ids beside the rows.
    corner_is_free = left > 0 or table.number(rows[top][0]) is None
    headed = top > 0 and sum(map(bool, rows[top - 1][left:])) > 1
    ids = rows[top][max(left, 1) :]
    beside = {row[c] for row in rows[top + 1 : end] for c in range(max(left, 1))}
    if (
        (not headed and end - top > 2 and _counts_up(ids) and len(set(ids) & beside) > 1 and corner_is_free)
        or (not headed and left and _is_numbering(rows[top][left:]))
        or (not headed and not left and end - top == len(rows[0]) + 1 and _counts_up(rows[top]))
    ):
        top += 1
    above = (
        rows[top - 1] if top and sum(map(bool, rows[top - 1][left:])) > (len(rows[0]) - left > 1) else None
    )
    if not left and above is not None:
        first = [row[0] for row in rows[top:end]]
        is_label = not above[0] or (
            len(set(first)) == len(first) > 2 and set(first) - {"0", "1"} and _counts_up(first)
        )
        left = int(bool(is_label or (len(rows[0]) == end - top + 1 and len(set(first) & set(above[1:])) > 1)))
    elif not left and len(rows[0]) == end - top + 1 and _counts_up([row[0] for row in rows[top:end]]):
        left = 1
    return _labelled(table, top, end, left, above is not None)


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


def _labelled(table: Table, top: int, end: int, left: int, headed: bool) -> Matrix | None:
    rows, notes = table.rows, list(table.notes)
    body, blank = _rows_of_species(table, rows[top:end], left)
    above = [row for row in reversed(rows[max(top - 2, 0) : top]) if headed and any(row[left:])]
    used = _columns_of_values(table, above[0] if above else None, body, left, blank)
    headers = [[row[c] for c in used] for row in above]
    sides = [[row[c] for row in body] for c in range(left)]
    if not used or (not (headers and sides) and len(body) != len(used)):
        return None
    values = _numbers(table, body, used)
    if skipped := len(rows) - len(body) - bool(headers):
        notes.append(f"Skipped {counted(skipped, 'title, citation or blank line')}.")
    if remarks := [
        cell for row in above[:1] for c, cell in enumerate(row) if cell and c >= left and c not in used
    ]:
        notes.append(f"Did not use the columns {join_names(remarks, 8)}, which hold no links.")
    if unknown := sum(row[c].casefold() in _UNKNOWN for row in body for c in used):
        notes.append(f"Read {counted(unknown, 'cell')} {MARKED_MISSING} as no link.")
    corner = [row[: left + 1] if i < top - 1 else row[:left] for i, row in enumerate(rows[:top])]
    if headers and sides:
        _fill_gaps(headers[0], sides, notes)
        names, row_index, column_index = _match(headers, sides, notes)
        return Matrix(names, row_index, column_index, values, corner, notes)
    order = list(range(len(body)))
    if not (headers or sides):
        notes.append("The matrix has no labels, so species are numbered in order.")
        return Matrix([str(i + 1) for i in order], order, order, values, corner, notes)
    notes.append(
        "Only one side of the matrix is labelled, so rows and columns are taken to be in the same order."
    )
    labels = headers[0] if headers else _names_among(sides)
    return Matrix([x or str(i + 1) for i, x in enumerate(labels)], order, order, values, corner, notes)


def _fill_gaps(header: list[str], sides: list[list[str]], notes: list[str]) -> None:
    """Give a column with no header the label of the row in its place, where all other headers are in line."""
    gaps = [c for c, cell in enumerate(header) if not cell]
    if not gaps or len(header) - len(gaps) < 2:
        return
    for side in (*sides, [str(i + 1) for i in range(len(sides[0]))]):
        labels = list(map(loose, side))
        offsets = {
            labels.index(loose(x)) - c if loose(x) in labels else None for c, x in enumerate(header) if x
        }
        offset = offsets.pop() if len(offsets) == 1 else None
        if offset is not None and all(0 <= c + offset < len(side) for c in gaps):
            for c in gaps:
                header[c] = side[c + offset]
            named = join_names([_names_among(sides)[c + offset] for c in gaps])
            notes.append(f"Took the columns with no header to be {named}, by their place.")
            return


def _names_among(lines: list[list[str]]) -> list[str]:
    """Choose the line of labels that best tells species apart in words."""
    return max(lines, key=lambda line: (not _counts_up(line), len(set(line))))


def _match(
    headers: list[list[str]], sides: list[list[str]], notes: list[str]
) -> tuple[list[str], list[int], list[int]]:
    header, side = max(
        ((header, side) for header in headers for side in sides),
        key=lambda pair: len({loose(x) for x in pair[0] if x} & {loose(x) for x in pair[1]}),
    )
    overlap = {loose(x) for x in header if x and not is_bookkeeping(x)} & {loose(x) for x in side}
    if not overlap:
        header, side = headers[0], _names_among(sides)
    names = [
        name or key or f"Row {i + 1}"
        for i, (name, key) in enumerate(zip(_names_among(sides), side, strict=True))
    ]
    rows = list(range(len(side)))
    if not overlap and (_counts_up(header) or _counts_up(side)):
        numbers = [int(m[1]) if (m := _PLACEHOLDER.fullmatch(x)) else None for x in header]
        if _counts_up(header) and max(x or 0 for x in numbers) <= len(side):
            notes.append("The columns are numbered, and were matched to the rows in that numbering.")
            side = [str(i + (0 not in numbers)) for i in rows]
            header = [x if n is None else str(n) for x, n in zip(header, numbers, strict=True)]
        elif len(header) == len(side):
            notes.append("The rows are numbered, and were taken to be in the order of the columns.")
            return [x or str(i + 1) for i, x in enumerate(header)], rows, rows
    places: dict[str, list[int]] = {}
    for exactness in (str, loose):
        for i, label in enumerate(side):
            places.setdefault(f"{exactness.__name__}:{exactness(label)}", []).append(i)
    columns: list[int] = []
    exact = set(side) & set(header)
    for c, label in enumerate(header):
        # R marks a repeated label with ".1", and respells the rest.
        keys = f"str:{label}", f"loose:{loose(label)}", "loose:" + loose(re.sub(r"\.\d+$", "", label))
        free = [
            i
            for k in keys
            for i in places.get(k, [])
            if i not in columns and (k is keys[0] or side[i] not in exact or side.count(side[i]) > 1)
        ]
        columns.append(free[0] if free else len(names))
        if not free:
            names.append(_names_among(headers)[c] or label or f"Column {c + 1}")
    if respelled := sum(i < len(side) and side[i] != label for i, label in zip(columns, header, strict=True)):
        notes.append(
            f"Matched {counted(respelled, 'column label')} to rows that differ in case or punctuation."
        )
    return names, rows, columns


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
