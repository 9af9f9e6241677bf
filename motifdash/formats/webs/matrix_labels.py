"""Which species each row and column of a matrix stands for."""

import re
from collections import defaultdict
from typing import NamedTuple

from motifdash.errors import counted, join_names
from motifdash.formats.tables.cells import loose
from motifdash.formats.webs.vocabulary import is_bookkeeping

_PLACEHOLDER = re.compile(r"(?:V|X|Var|Column ?|\[,|\[)?(\d+)(?:\.0|,?\])?")  # as R and spreadsheets number


class Labelling(NamedTuple):
    """The species, and the place among them of each row and of each column."""

    names: list[str]
    rows: list[int]
    columns: list[int]


def species_of(headers: list[list[str]], sides: list[list[str]], size: int, notes: list[str]) -> Labelling:
    """``headers`` are the lines of labels above a matrix of ``size`` rows, and ``sides`` those beside it."""
    if headers and sides:
        _fill_gaps(headers[0], sides, notes)
        return _matched(headers, sides, notes)
    if not (headers or sides):
        notes.append("The matrix has no labels, so species are numbered in order.")
        return _in_order([""] * size)
    notes.append(
        "Only one side of the matrix is labelled, so rows and columns are taken to be in the same order."
    )
    return _in_order(headers[0] if headers else _names_among(sides))


def _in_order(labels: list[str]) -> Labelling:
    order = list(range(len(labels)))
    return Labelling([label or str(i + 1) for i, label in enumerate(labels)], order, order)


def counts_up(cells: list[str]) -> bool:
    found = [_PLACEHOLDER.fullmatch(cell) for cell in cells if cell and not is_bookkeeping(cell)]
    numbers = [int(match[1]) for match in found if match]
    return len(numbers) == len(found) > 1 and len(set(numbers)) == len(numbers)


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
    return max(lines, key=lambda line: (not counts_up(line), len(set(line))))


def _matched(headers: list[list[str]], sides: list[list[str]], notes: list[str]) -> Labelling:
    """Match columns to rows, by the lines of labels that have most in common."""
    header, side = max(
        ((header, side) for header in headers for side in sides), key=lambda pair: len(_shared(*pair))
    )
    overlap = _shared([label for label in header if not is_bookkeeping(label)], side)
    if not overlap:
        header = headers[0]
        side = _names_among(sides)
    names = [
        name or key or f"Row {i + 1}"
        for i, (name, key) in enumerate(zip(_names_among(sides), side, strict=True))
    ]
    if not overlap and (renumbered := _by_number(header, len(side))):
        notes.append("The columns are numbered, and were matched to the rows in that numbering.")
        header, side = renumbered
    elif not overlap and len(header) == len(side) and (counts_up(header) or counts_up(side)):
        notes.append("The rows are numbered, and were taken to be in the order of the columns.")
        return _in_order(header)
    columns = []
    for c, row in enumerate(_rows_named(header, side, notes)):
        columns.append(len(names) if row is None else row)
        if row is None:
            names.append(_names_among(headers)[c] or header[c] or f"Column {c + 1}")
    return Labelling(names, list(range(len(side))), columns)


def _shared(header: list[str], side: list[str]) -> set[str]:
    return {loose(label) for label in header if label} & {loose(label) for label in side}


def _by_number(header: list[str], rows: int) -> tuple[list[str], list[str]] | None:
    """Where the header only numbers the rows, return it and them as plain numbers."""
    numbers = [int(found[1]) if (found := _PLACEHOLDER.fullmatch(label)) else None for label in header]
    if not counts_up(header) or max(number or 0 for number in numbers) > rows:
        return None
    first = 0 if 0 in numbers else 1
    plain = [label if number is None else str(number) for label, number in zip(header, numbers, strict=True)]
    return plain, [str(first + row) for row in range(rows)]


def _rows_named(header: list[str], side: list[str], notes: list[str]) -> list[int | None]:
    """Return the row that has each column's label, if any does. No row is given out twice."""
    exactly = defaultdict(list)
    loosely = defaultdict(list)
    for row, label in enumerate(side):
        exactly[label].append(row)
        if label not in header or side.count(label) > 1:  # else it is kept for the column of that very label
            loosely[loose(label)].append(row)
    found: list[int | None] = []
    for label in header:
        unnumbered = re.sub(r"\.\d+$", "", label)  # R marks a repeated label with ".1"
        candidates = exactly[label] + loosely[loose(label)] + loosely[loose(unnumbered)]
        found.append(next((row for row in candidates if row not in found), None))
    pairs = zip(found, header, strict=True)
    if respelled := sum(row is not None and side[row] != label for row, label in pairs):
        notes.append(
            f"Matched {counted(respelled, 'column label')} to rows that differ in case or punctuation."
        )
    return found
