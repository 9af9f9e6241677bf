"""The one reader of tables: delimited text in any dialect, and workbooks. Every cell stays text."""

import csv
import datetime
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from motifdash import limits
from motifdash.errors import InvalidInput, counted
from motifdash.formats.text import clean, decimal_mark, decode, encoding_notes, number
from motifdash.numerics import cached_property

_SEPARATORS = ("\t", ";", ",", "|", " ")
# A spreadsheet quotes a comment that has a comma in it. A quoted name is followed by more cells.
_COMMENT = re.compile(r'#(?!N/A|DIV/0|VALUE|NUM|REF)|%|//|"#[^"]*"?[,;\t]*$')
_DAMAGED = "The workbook is damaged or protected by a password. Open it and save a copy as xlsx or CSV."


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of trimmed cells, padded to one width, without blank rows or leading blank columns.

    ``short_header`` marks R's habit of writing no cell above the row names.
    """

    name: str
    rows: list[list[str]]
    separator: str = ""
    notes: tuple[str, ...] = ()
    short_header: int | None = None

    @cached_property
    def decimal(self) -> str:
        cells = (cell for row in self.rows[:2000] for cell in row if "," in cell or "." in cell)
        return decimal_mark(islice(cells, 5000), self.separator)

    def number(self, cell: str) -> float | None:
        return number(cell, self.decimal)


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_tables(data: bytes) -> list[Table]:
    """Return each sheet that holds anything; a text file is one sheet."""
    limits.check_upload(len(data))
    tables = [
        table
        for table in (
            _sheets(data) if is_workbook(data) else [_delimited(decode(data), encoding_notes(data))]
        )
        if table.rows
    ]
    if not tables:
        raise InvalidInput("The file holds no data. Check that you chose the right file.")
    return tables


def pick_sheet(tables: list[Table], name: str) -> Table:
    for table in tables:
        if table.name == name:
            return table
    raise InvalidInput(
        f"There is no sheet “{name}”. Choose from {', '.join(table.name for table in tables)}."
    )


def _check_cells(cells: int) -> None:
    limits.check(cells, limits.TABLE_CELLS, "cells", "Remove the rows and columns that you do not need.")


def _table(name: str, raw: Iterable[list[str]], separator: str = "", notes: tuple[str, ...] = ()) -> Table:
    rows = [row for row in ([clean(cell) for cell in row] for row in raw) if any(row)]
    if not rows:
        return Table(name, [])
    usual = Counter(map(len, rows[:500])).most_common(1)[0][0]
    first = next(i for i, row in enumerate(rows) if len(row) >= usual - 1 and len(row) > min(1, usual - 1))
    short = len(rows[first]) == usual - 1 and all(len(row) == usual for row in rows[first + 1 : first + 4])
    width = max(map(len, rows))
    _check_cells(width * len(rows))
    for row in rows:
        row += [""] * (width - len(row))
    used = [column for column in range(width) if any(row[column] for row in rows)]
    if used[0] or used[-1] < width - 1:
        rows = [row[used[0] : used[-1] + 1] for row in rows]
    return Table(
        name,
        rows,
        separator,
        notes,
        first if short and not rows[first][-1] and len(rows) > first + 1 else None,
    )


def _delimited(text: str, notes: tuple[str, ...] = ()) -> Table:
    if re.match(r"\s*<(!doctype html|html)", text, re.IGNORECASE):
        raise InvalidInput("This is a web page, not the data on it. Download the raw file instead.")
    lines = text.split("\n")
    hint = re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE)
    lines = [line for line in lines[bool(hint) :] if line.strip()]
    body = [line for line in lines if not _COMMENT.match(line)]
    separator = hint[1] if hint else max(_SEPARATORS, key=lambda mark: _regularity(body[:300], mark))
    _check_cells(text.count(separator) // (4 if separator == " " else 1))
    kept = _without_comments(lines, body, separator)
    notes += (f"Skipped {counted(len(lines) - len(kept), 'comment line')}.",) * (len(kept) < len(lines))
    return _table("", _split(kept, separator), separator, notes)


def _without_comments(lines: list[str], body: list[str], separator: str) -> list[str]:
    """Drop comments. A line among the data that has the data's shape is a name that starts with ``#``,
    and the last comment above numbers is their header."""
    if len(body) == len(lines) or not body:
        return body
    sample = _split(body[:200], separator)
    width = Counter(sum(map(bool, row)) for row in sample).most_common(1)[0][0]
    start = lines.index(body[0])
    kept = [
        line
        for line in lines[start:]
        if not _COMMENT.match(line)
        or (re.match(r"#[^\s#]", line) and sum(map(bool, _split([line], separator)[0])) == width > 1)
    ]
    header = re.sub(r"^[#%/]+ *", "", lines[start - 1]) if start else ""
    cells = _split([header], separator)[0] if header else []
    named = re.search(r"(?i)\b(prey|predator|consumer|resource|source)\b", header) and not re.search(
        r"[:.] ", header
    )
    numbers_follow = all(number(cell.strip()) is not None for cell in sample[0][1:] if cell)
    is_header = len(cells) == len(sample[0]) > 1 and ":" not in header and (numbers_follow or named)
    repeated = named and re.search(r"(?i)prey|predator|consumer|resource|source", body[0])
    return [header, *kept] if is_header and not repeated else kept


def _split(lines: list[str], separator: str) -> list[list[str]]:
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    dialect: dict[str, Any] = {"delimiter": separator, "skipinitialspace": True}
    try:
        return list(csv.reader((line + "\n" for line in lines), strict=True, **dialect))
    except csv.Error:
        pass  # a stray quote would swallow the rows after it, so read each line alone
    try:
        return [next(csv.reader([line], **dialect), []) for line in lines]
    except csv.Error:
        raise InvalidInput(
            "A cell of this file is over 131,072 characters long. Save the data as CSV."
        ) from None


def _regularity(lines: list[str], separator: str) -> float:
    """Score a separator by the share of lines that it cuts into the usual number of cells."""
    widths = Counter(
        len(row) for row in _split([line[:100_000] for line in lines], separator) if len(row) > 1
    )
    if not widths:
        return 0.0
    score = (widths.most_common(1)[0][1] + 2 * widths.total()) / (3 * len(lines))
    decimal_commas = (
        separator == ","
        and sum(bool(re.search(r"\d,\d+ +-?\d+,\d+( |$)", x)) for x in lines) > len(lines) / 2
    )
    return score * {"\t": 1.2, ";": 1.15, ",": 0.3 if decimal_commas else 1.0, "|": 0.99, " ": 0.6}[separator]


def _sheets(data: bytes) -> Iterator[Table]:
    if data.startswith(b"PK"):
        _check_archive(data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [book.get_sheet_by_name(name) for name in book.sheet_names]
        _check_cells(sum(sheet.height * sheet.width for sheet in sheets))
        contents = [(sheet.name, sheet.to_python()) for sheet in sheets]
    except BaseException as error:
        # A damaged file can make the Rust reader panic, and a panic is not an Exception.
        if (
            isinstance(error, CalamineError | OSError | ValueError)
            or type(error).__name__ == "PanicException"
        ):
            raise InvalidInput(_DAMAGED) from None
        raise
    for name, rows in contents:
        cells = [[_cell(value) for value in row] for row in rows]
        if cells and len(cells[0]) == 1 and all(re.search(r"[,;\t]", row[0]) for row in cells[-3:]):
            yield _delimited("\n".join(chain.from_iterable(cells)))  # a CSV pasted into one column
        else:
            yield _table(name, (row for row in cells if not (row and row[0].startswith("# "))))


def _check_archive(data: bytes) -> None:
    """Check what a workbook unpacks to, and how far its cells reach, before the reader allocates for it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.check(
                unpacked, limits.WORKBOOK_BYTES, "bytes unpacked from the workbook", "Save one sheet as CSV."
            )
            if not any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist()):
                raise InvalidInput("This is a zip archive, not a workbook. Unpack it and choose one file.")
            for member in archive.infolist():
                content = archive.read(member)
                if b"<!ENTITY" in content:
                    raise InvalidInput(
                        "The workbook defines XML entities, which are not read. Save it as CSV."
                    )
                if "worksheets/" in member.filename:
                    _check_cells(_reach(content))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError):
        raise InvalidInput(_DAMAGED) from None


def _reach(sheet: bytes) -> int:
    last_row, letters = 0, set()
    for found in re.finditer(rb'\br="([A-Z]{1,3})(\d{1,9})"[^>/]*>', sheet):
        letters.add(found[1])
        last_row = max(last_row, int(found[2]))
    return last_row * max((sum((c - 64) * 26**i for i, c in enumerate(x[::-1])) for x in letters), default=0)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
    return value.isoformat() if isinstance(value, datetime.date) else str(value)
