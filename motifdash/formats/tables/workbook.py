"""The sheets of a workbook: xlsx, xls or ods."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from itertools import accumulate, chain, pairwise
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from motifdash.errors import InvalidInput
from motifdash.formats.tables.archive import opened
from motifdash.formats.tables.delimited import read_delimited
from motifdash.formats.tables.table import Table, check_cells, table_of

_GAP = 20  # empty rows or columns
_DAMAGED = "The workbook is damaged or protected by a password. Open it and save a copy as xlsx or CSV."


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(data: bytes) -> Iterator[Table]:
    if data.startswith(b"PK"):
        data = _trimmed(data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [book.get_sheet_by_name(name) for name in book.sheet_names]
        check_cells(sum(sheet.height * sheet.width for sheet in sheets))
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
            yield read_delimited("\n".join(chain.from_iterable(cells)))  # a CSV pasted into one column
        else:
            yield table_of(name, (row for row in cells if any(row) and not _is_remark(row)))


def _trimmed(data: bytes) -> bytes:
    """Return the workbook with its far-flung cells moved close to the rest.

    The reader allocates the whole rectangle of a sheet, and one stray cell can make that a million rows.
    """
    with opened(data, _DAMAGED) as archive:
        if not any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist()):
            raise InvalidInput("This is a zip archive, not a workbook. Unpack it and choose one file.")
        parts = {name: archive.read(name) for name in archive.namelist()}
    if any(b"<!ENTITY" in content for content in parts.values()):
        raise InvalidInput("The workbook defines XML entities, which are not read. Save it as CSV.")
    sheets = {name: _closed_up(content) for name, content in parts.items() if "worksheets/" in name}
    if all(sheets[name] is parts[name] for name in sheets):
        return data
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in (parts | sheets).items():
            archive.writestr(name, content)
    return packed.getvalue()


def _closed_up(sheet: bytes) -> bytes:
    """Renumber a sheet's rows and columns without its wide gaps, which hold nothing."""
    letters = set(re.findall(rb'\br="([A-Z]{1,3})\d{1,9}"[^>/]*>', sheet))
    rows = sorted(set(map(int, re.findall(rb'\br="[A-Z]{1,3}(\d{1,9})"[^>/]*>', sheet))))
    columns = sorted(map(_column_number, letters))
    new_rows = _without_gaps(rows)
    new_columns = _without_gaps(columns)
    check_cells(max(new_rows.values(), default=0) * max(new_columns.values(), default=0))
    if all(old == new for moves in (new_rows, new_columns) for old, new in moves.items()):
        return sheet

    def moved(found: re.Match[bytes]) -> bytes:
        row = new_rows.get(int(found[2]), 1)
        column = new_columns.get(_column_number(found[1]), 1)
        return b'r="%s%d"' % (_column_letters(column) if found[1] else b"", row)

    sheet = re.sub(rb"<(\w+:)?(c|dimension)\b[^>]*/>", b"", sheet)
    return re.sub(rb'\br="([A-Z]{0,3})(\d{1,9})"', moved, sheet)


def _without_gaps(used: list[int]) -> dict[int, int]:
    steps = (b - a if b - a <= _GAP else 2 for a, b in pairwise([0, *used]))
    return dict(zip(used, accumulate(steps), strict=True))


def _column_number(letters: bytes) -> int:
    return sum((c - 64) * 26**i for i, c in enumerate(letters[::-1]))


def _column_letters(column: int) -> bytes:
    return _column_letters((column - 1) // 26) + bytes([65 + (column - 1) % 26]) if column else b""


def _is_remark(row: list[str]) -> bool:
    """A row that starts with "# " and has cells beside it is data, such as a header "# prey"."""
    return row[0].startswith("# ") and not any(row[1:])


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
    return value.isoformat() if isinstance(value, datetime.date) else str(value)
