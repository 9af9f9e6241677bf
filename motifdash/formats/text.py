"""Bytes to text, cells to numbers, and text that stays text in a spreadsheet."""

import codecs
import math
import re
import unicodedata
from collections.abc import Iterable

from charset_normalizer import from_bytes

from motifdash.errors import InvalidInput

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"\x1f\x8b": "a gzip archive",
}
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufeff\u200b\ufffe\uffff]")
_FORMULA = re.compile(r"'*[=+\-@]")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_SPACES = re.compile(r"(?<=\d)[ '’\u00a0\u202f](?=\d{3}(\D|$))")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d*)?") for mark in ".,"}
MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "nan", "#n/a", "null", "none", "nd", "n.d.", "missing", "<na>", "nil"]
    + [".", "..", "-", "--", "---", "–", "—", "?", "*", "#div/0!", "#value!", "#num!", "#ref!", "\\n"]
)


def decode(data: bytes) -> str:
    """Return the text with ``\\n`` line ends, whatever the encoding."""
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InvalidInput(f"This is {kind}, not a table or graph. Unpack it, or save the data as CSV.")
    text = _decoded(data)
    if len(_CONTROL.findall(text[:4000].rstrip("\0"))) > 40:
        raise InvalidInput("This is not a text file or a workbook. Save the data as CSV or xlsx.")
    return _CONTROL.sub("", re.sub(r"\r+\n|\r", "\n", text))


def _decoded(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    head = data[:2000]
    for place, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[place::2].count(0) > len(head) / 4:
            return data.decode(encoding, "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        data = data.removeprefix(codecs.BOM_UTF8)
    # Detectors misjudge a few accents in mostly plain text, so they are asked about other scripts only.
    if len(re.findall(rb"[\x80-\xff]{4}", data[:100_000])) > 2 and (
        best := from_bytes(data[:100_000]).best()
    ):
        return data.decode(best.encoding, "replace")
    western = [data.decode(encoding, "replace") for encoding in ("cp1252", "mac-roman")]
    return min(
        western,
        key=lambda text: len(re.findall(r"(?<=[a-z])[\ufffdŠŽŒŸˆ‡‰‹›ƒ]|[\ufffdšˆ‡‰•–—](?=[a-z])", text)),
    )


def clean(cell: str) -> str:
    """Trim a cell, and undo ``safe``."""
    cell = cell.strip()
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\u00a0", " ")
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def safe(text: str) -> str:
    """Keep a spreadsheet from running a name as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def decimal_mark(cells: Iterable[str], separator: str) -> str:
    """Tell ``1,5`` from ``1,500`` by the cells that can be read only one way, else by the separator."""
    commas = points = 0
    for cell in cells:
        commas += bool(
            re.fullmatch(r"[+-−]?([\d. ]*,(\d{1,2}|\d{4,})|(0|\d{4,}|[\d.]+\.\d{3}),\d+)([eE].\d*)?%?", cell)
        )
        points += bool(
            re.fullmatch(r"[+-−]?([\d, ]*\.(\d{1,2}|\d{4,})|(0|\d{4,}|[\d,]+,\d{3})\.\d+)([eE].\d*)?%?", cell)
        )
    return "," if commas > points or (commas == points and separator == ";" and not points) else "."


def number(cell: str, decimal: str = ".") -> float | None:
    """Return the finite number in a cell, or ``None``."""
    if not (_NUMBER.fullmatch(cell) and (decimal == "." or "." not in cell)):
        cell = _SPACES.sub("", cell.replace("−", "-")).removesuffix("%").strip()
        other = "." if decimal == "," else ","
        cell = (cell.replace(other, "") if _GROUPED[other].fullmatch(cell) else cell).replace(",", ".")
        if not _NUMBER.fullmatch(cell):
            return None
    value = float(cell)
    return value if math.isfinite(value) else None


def loose(name: str) -> str:
    """Reduce a label to what survives R's ``make.names``, a change of case or of spacing."""
    return re.sub(r"^x(?=\d)", "", re.sub(r"[\W_]+", "", name.casefold())) or name


def words(header: str) -> list[str]:
    """Split ``PreyName``, ``prey_name`` or ``prey.name`` into lower-case words."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold())
