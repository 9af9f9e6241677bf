"""The sheets of a workbook: xlsx, xls or ods."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import chain
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.formats.tables.delimited import read_delimited
from motifdash.formats.tables.table import Table, check_cells, table_of

_DAMAGED = "The workbook is damaged or protected by a password. Open it and save a copy as xlsx or CSV."


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(data: bytes) -> Iterator[Table]:
    if data.startswith(b"PK"):
        _check_archive(data)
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
            yield table_of(name, (row for row in cells if not (row and row[0].startswith("# "))))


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
                    check_cells(_reach(content))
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
