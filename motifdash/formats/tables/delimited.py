"""Delimited text in any dialect, with its comments."""

import csv
import re
from collections import Counter
from typing import Any

from motifdash.errors import InvalidInput, counted
from motifdash.formats.tables.cells import number
from motifdash.formats.tables.printed import as_one_table
from motifdash.formats.tables.table import Table, check_cells, table_of

_SEPARATORS = "\t;,|"
# A spreadsheet quotes a comment that has a comma in it. A quoted name is followed by more cells.
_COMMENT = re.compile(r'#(?!N/A|DIV/0|VALUE|NUM|REF)|%|//|"#[^"]*"?[,;\t]*$')


def read_delimited(text: str, notes: tuple[str, ...] = ()) -> Table:
    if re.match(r"\s*<(!doctype html|html)", text, re.IGNORECASE):
        raise InvalidInput("This is a web page, not the data on it. Download the raw file instead.")
    if text.startswith("version https://git-lfs"):
        raise InvalidInput("This is Git LFS's pointer to a file, not its data. Fetch that with git lfs pull.")
    lines = text.split("\n")
    hint = re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE)
    lines = as_one_table([line for line in lines[bool(hint) :] if line.strip()])
    body = [line for line in lines if not _COMMENT.match(line)]
    separator = hint[1] if hint else _separator(body[:300])
    check_cells(len(body) * _usual_width(body, separator))
    kept = _without_comments(lines, body, separator)
    if len(kept) < len(lines):
        notes += (f"Skipped {counted(len(lines) - len(kept), 'comment line')}.",)
    return table_of("", _split(kept, separator), separator, notes)


def _usual_width(lines: list[str], separator: str) -> int:
    """The cells in most of the first rows, so that too large a table is refused before it is split."""
    widths = Counter(map(len, _split([line[:1_000_000] for line in lines[:20]], separator)))
    return widths.most_common(1)[0][0] if widths else 0


def _without_comments(lines: list[str], body: list[str], separator: str) -> list[str]:
    """Drop comments.

    A line among the data that has the data's shape is a name that starts with ``#`` or ``%``. The last
    comment above numbers is their header.
    """
    if len(body) == len(lines) or not body:
        return body
    sample = _split(body[:200], separator)
    width = Counter(sum(map(bool, row)) for row in sample).most_common(1)[0][0]
    start = lines.index(body[0])
    known = {cell for row in sample for cell in row}

    def is_data(line: str) -> bool:
        cells = list(filter(None, _split([line], separator)[0]))
        named = re.match(r"#[^\s#]|%[^\s%]", line) or (line.startswith("% ") and known.issuperset(cells[1:]))
        return bool(named) and len(cells) == width > 1

    kept = [line for line in lines[start:] if not _COMMENT.match(line) or is_data(line)]
    header = re.sub(r"^[#%/]+ *", "", lines[start - 1]) if start else ""
    cells = _split([header], separator)[0] if header else []
    named = re.search(r"(?i)\b(prey|predator|consumer|resource|source)\b", header) and not re.search(
        r"[:.] ", header
    )
    numbers_follow = sum(number(cell.strip()) is None for cell in sample[0][1:] if cell) <= len(cells) / 4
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


def _separator(lines: list[str]) -> str:
    """The sniffer is shown the middle of the table, without titles. Names hold spaces, so those come last."""
    middle = [line[:20_000] for line in lines[len(lines) // 4 : len(lines) - len(lines) // 4][:50]]
    text = re.sub(r'"[^"]*"', "q", "\n".join(middle))
    if len(re.findall(r"(?m)^.*\d,\d+ +-?\d+,\d+( |$)", text)) > len(middle) / 2:  # decimal commas
        return " "
    sniffer = csv.Sniffer()
    sniffer.preferred = sorted(_SEPARATORS, key=lambda mark: not all(mark in line for line in lines))
    try:
        return sniffer.sniff(text, _SEPARATORS).delimiter
    except csv.Error:  # its rows differ in length, or it has none of these
        return next((mark for mark in _SEPARATORS if text.count(mark) > len(middle) / 2), " ")
