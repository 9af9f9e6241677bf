"""Where the data of a series are in a table: its header, units and rows, among titles and remarks."""

import re
from collections import Counter
from typing import NamedTuple

from motifdash import limits
from motifdash.errors import InvalidInput, counted
from motifdash.formats.series.time_axis import is_date, names_time
from motifdash.formats.tables.cells import MISSING
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.vocabulary import is_bookkeeping
from motifdash.inference.field.series import FEWEST_VALUES
from motifdash.notes import Choice, Question
from motifdash.webs.foodweb import distinct_names

TOP_ROW = "the top row"  # as the header of a turned table's times
_PREFIXED = re.compile(r"([^\W\d]+[-_. ]?)\d[\d.]*")
_YEARS_BEGIN = 1000


def _is_datum(table: Table, cell: str) -> bool:
    return table.number(cell) is not None or is_date(cell)


def turned(table: Table, *, wanted: bool | None) -> tuple[Table, list[Question]] | None:
    """Turn a table that has one row for each species and time along the top, or return ``None``.

    Times may have a word in front, as in X1970 or Day2, and columns of text may stand beside them.
    """
    rows = [row for row in table.rows[:400] if sum(map(bool, row)) > 2]
    if wanted is False or len(rows) < 2:
        return None
    top = table.header_at(table.rows.index(rows[0]))
    filled = [c for c in range(1, len(top)) if top[c] and any(_is_datum(table, row[c]) for row in rows[1:])]
    labels = [_PREFIXED.fullmatch(top[c]) for c in filled]
    prefixes = {found[1] for found in labels if found}
    prefix = prefixes.pop() if all(labels) and len(prefixes) == 1 else ""
    times = [top[c].removeprefix(prefix) for c in filled]
    numbers = [x for x in map(table.number, times) if x is not None]
    is_timed = all(_is_datum(table, time) for time in times) and (prefix in ("", "X") or names_time(prefix))
    is_timed &= len(set(numbers)) == len(numbers)  # or it is a first species, under no header
    has_names = len({row[0] for row in rows}) == len(rows) and not any(
        _is_datum(table, row[0]) for row in rows
    )
    if not (wanted or (is_timed and has_names and len(filled) >= FEWEST_VALUES)):
        return None
    clock = next((x.strip("_-. ") for x in (top[0], prefix) if names_time(x)), TOP_ROW)
    times = times if is_timed else [str(i + 1) for i in range(len(filled))]
    columns = [[time, *(row[c] for row in rows[1:])] for time, c in zip(times, filled, strict=True)]
    questions = []
    if wanted is None and clock == TOP_ROW and all(x.isdecimal() and int(x) < _YEARS_BEGIN for x in times):
        text = (
            "The numbers along the top were taken for times. If they are sample ids, give the samples times."
        )
        questions.append(
            Question(text, as_read=Choice("species_in_rows", value=True, answer="They are times"))
        )
    return Table(table.name, [[clock, *(row[0] for row in rows[1:])], *columns], table.separator), questions


class Split(NamedTuple):
    """``units`` holds, for each header, what a second header row says of that column."""

    headers: list[str]
    units: dict[str, str]
    rows: list[list[str]]


def split_table(table: Table, notes: list[str]) -> Split:
    """Separate the header and its units from the data, and from titles and remarks around them.

    It goes by shape: the data are the block of rows that hold numbers or dates in the same columns.
    """
    shape = _Shape(table)
    start = shape.first_row()
    header, units = _header_and_units(table, shape.filled_rows_above(start))
    has_header = header is not None
    header = header or [""] * len(units)
    body = [row for row in table.rows[start:] if row != header]
    end = len(body)
    while end and not shape.may_end_with(body[end - 1]):
        end -= 1
    titles = start - 1 if has_header else start
    if skipped := titles + len(body) - end:
        notes.append(f"Skipped {counted(skipped, 'line')} of titles, units or remarks.")
    if not has_header:
        notes.append("The table has no header, so its columns are numbered.")
    nameless = "Unnamed" if has_header else "Column"
    used = [
        c
        for c, cell in enumerate(header)
        if cell or c in shape.data_columns or (not c and all(row[0] for row in shape.middle))
    ]
    headers = distinct_names(header[c][: limits.NAME_LENGTH] or f"{nameless} {c + 1}" for c in used)
    return Split(
        headers,
        {name: units[c] for name, c in zip(headers, used, strict=True)},
        [[row[c] for c in used] for row in body[:end]],
    )


def _header_and_units(table: Table, candidates: list[int]) -> tuple[list[str] | None, list[str]]:
    """Of up to two rows, the one more like a header is that, and the other holds the units."""
    rows = table.rows
    blank = [""] * len(rows[0])
    if not candidates:
        return None, blank
    at = max(candidates, key=lambda i: _header_score(rows[i]))
    return table.header_at(at), next((rows[i] for i in candidates if i != at), blank)


class _Shape:
    """Which columns of a table hold numbers or dates, judged on rows well below any title."""

    def __init__(self, table: Table) -> None:
        self.table = table
        rows = table.rows
        self.middle = rows[len(rows) // 4 : len(rows) // 4 + 300]
        self.data_columns = [c for c in range(len(rows[0])) if self._share_of_data(c) > 0.05]
        self.first_cells = Counter(row[0] for row in rows)

    def _share_of_data(self, column: int) -> float:
        return sum(_is_datum(self.table, row[column]) for row in self.middle) / len(self.middle)

    def _is_summary(self, row: list[str]) -> bool:
        """A site may be called SD, but then it has many rows."""
        named_so = is_bookkeeping(row[0]) or re.fullmatch(r"(?i)mean|average|sd|median|max|min", row[0])
        return bool(named_so) and (self.first_cells[row[0]] < 3 or 0 in self.data_columns)

    def holds_data(self, row: list[str]) -> bool:
        given = [row[c] for c in self.data_columns if row[c].casefold() not in MISSING]
        timed = len(given) == 2 and _is_datum(self.table, given[0])  # one bad value must not cost its row
        data = sum(_is_datum(self.table, cell) for cell in given)
        return (timed or data > len(given) / 2) and not self._is_summary(row)

    def may_end_with(self, row: list[str]) -> bool:
        """A last row that starts as the others do is data, whatever words its later columns hold."""
        starts_so = len(self.data_columns) > 2 and all(
            _is_datum(self.table, row[c]) for c in (0, *self.data_columns[:2])
        )
        return starts_so or self.holds_data(row)

    def first_row(self) -> int:
        for i, row in enumerate(self.table.rows[:200]):
            lone = len(self.data_columns) > 1 and sum(map(bool, row)) < 2
            labelled_value = row[0].endswith(":") and not any(row[2:])
            if self.holds_data(row) and not (lone or labelled_value or self._is_numbered_header(i)):
                return i
        raise InvalidInput(
            "No rows of numbers were found. A series needs a time and one column for each species."
        )

    def _is_numbered_header(self, i: int) -> bool:
        """Species may be numbered. Their header still has a word above the first column of numbers."""
        cell = self.table.rows[i][self.data_columns[0]]
        is_word = cell.casefold() not in MISSING and not _is_datum(self.table, cell)
        return is_word and len(self.middle) > 3 and (names_time(cell) or not self.filled_rows_above(i))

    def filled_rows_above(self, start: int) -> list[int]:
        """The last two rows that have a cell above nearly every column of data: a header and its units."""
        width = len(self.data_columns)
        found = []
        for i, row in enumerate(self.table.rows[:start]):
            # One cell may be blank, as above R's row names. But a lone cell further up is a title.
            needed = width - 1
            if i < start - 1:
                needed = max(needed, min(width, 2))
            if sum(bool(row[c]) for c in self.data_columns) >= needed:
                found.append(i)
        return found[-2:]


def _header_score(row: list[str]) -> float:
    """Names are distinct words; units repeat, and have slashes or brackets."""
    given = [cell for cell in row if cell]
    units = sum(
        bool(re.search(r"^[(\[]|^\S*[/%#]\S*$|^(days?|years|counts?|ind\W*|thousands)$", cell))
        for cell in given
    )
    return len(set(given)) - 1.5 * units + 2 * any(map(names_time, given))
