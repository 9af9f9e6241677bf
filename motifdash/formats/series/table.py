"""Where the data of a series are in a table: its header, units and rows, among titles and remarks."""

import re

from motifdash import limits
from motifdash.errors import InvalidInput, counted
from motifdash.formats.series.clock import is_date, names_time
from motifdash.formats.tables.cells import MISSING
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.vocabulary import is_bookkeeping
from motifdash.webs.foodweb import distinct_names


def _is_datum(table: Table, cell: str) -> bool:
    return table.number(cell) is not None or is_date(cell)


def upright(table: Table, notes: list[str]) -> Table:
    """Turn a table that has one row for each species, and time along the top."""
    rows = [row for row in table.rows[:400] if sum(map(bool, row)) > 2]
    across = (
        len(rows) > 1 and len(rows[0]) > 8 and all(_is_datum(table, cell) for cell in rows[0][1:] if cell)
    )
    if (
        across
        and len({row[0] for row in rows}) == len(rows)
        and not any(_is_datum(table, row[0]) for row in rows)
    ):
        notes.append("The table has one row for each variable, and was turned.")
        turned = [list(column) for column in zip(*rows, strict=True)]
        turned[0][0] = turned[0][0] if names_time(turned[0][0]) else "time"
        return Table(table.name, turned, table.separator)
    return table


def split_table(table: Table, notes: list[str]) -> tuple[list[str], dict[str, str], list[list[str]]]:
    """Separate the header and its units from the data, and from titles and remarks around them."""
    rows = table.rows
    middle = rows[len(rows) // 4 : len(rows) // 4 + 300]
    data_columns = [
        c for c in range(len(rows[0])) if sum(_is_datum(table, row[c]) for row in middle) > 0.05 * len(middle)
    ]

    def is_data(row: list[str]) -> bool:
        given = [row[c] for c in data_columns if row[c].casefold() not in MISSING]
        timed = len(given) == 2 and _is_datum(table, given[0])  # one bad value must not cost its row
        return sum(_is_datum(table, cell) for cell in given) + timed > len(given) / 2 and not is_bookkeeping(
            row[0]
        )

    def goes_on(row: list[str]) -> bool:
        """A last row that starts as the others do is data, whatever words its later columns hold."""
        return (
            len(data_columns) > 2
            and all(_is_datum(table, row[c]) for c in data_columns[:2])
            and _is_datum(table, row[0])
        )

    named = next(
        (
            i
            for i, row in enumerate(rows[:40])
            if sum(map(bool, row)) > 1
            and any(map(names_time, row))
            and (is_data(row) and len(middle) > 3 and names_time(row[0]))
        ),
        -1,
    )
    start = next(
        (
            i
            for i, row in enumerate(rows[:200])
            if i > named
            and is_data(row)
            and (len(data_columns) < 2 or sum(map(bool, row)) > 1)
            and not (row[0].endswith(":") and not any(row[2:]))
        ),
        None,
    )
    if start is None:
        raise InvalidInput(
            "No rows of numbers were found. A series needs a time and one column for each species."
        )
    above = [
        i
        for i in range(start)
        if sum(bool(rows[i][c]) for c in data_columns)
        >= max(len(data_columns) - 1, min(len(data_columns), 2) - (i == start - 1))
    ][-2:]
    at = max(above, key=lambda i: (_header_score(rows[i]), -i), default=None)
    header = (
        [""] * len(rows[0]) if at is None else ["", *rows[at][:-1]] if table.short_header == at else rows[at]
    )
    other = next((rows[i] for i in above if i != at), [""] * len(header))
    body = [row for row in rows[start:] if row != header]
    end = len(body)
    while end and (
        not (is_data(body[end - 1]) or goes_on(body[end - 1]))
        or re.fullmatch(r"(?i)mean|average|sd|median|max|min", body[end - 1][0])
    ):
        end -= 1
    if skipped := start - (at is not None) + len(body) - end:
        notes.append(f"Skipped {counted(skipped, 'line')} of titles, units or remarks.")
    if at is None:
        notes.append("The table has no header, so its columns are numbered.")
    blank = "Unnamed" if at is not None else "Column"
    used = [c for c, cell in enumerate(header) if cell or c in data_columns]
    headers = distinct_names(header[c][: limits.NAME_LENGTH] or f"{blank} {c + 1}" for c in used)
    return (
        headers,
        {h: other[c] for h, c in zip(headers, used, strict=True)},
        [[row[c] for c in used] for row in body[:end]],
    )


def _header_score(row: list[str]) -> float:
    """Names are distinct words; units repeat, and have slashes or brackets."""
    given = [cell for cell in row if cell]
    units = sum(
        bool(re.search(r"^[(\[]|^\S*[/%#]\S*$|^(days?|years|counts?|ind\W*|thousands)$", cell))
        for cell in given
    )
    return len(set(given)) - 1.5 * units + 2 * any(map(names_time, given))
