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
_STRAY = re.compile("[\udc80-\udcff]")
_UNLIKELY = re.compile(r"(?<=[a-z])[\ufffdŠŽŒŸˆ‡‰‹›ƒ]|[\ufffdšˆ‡‰•–—](?=[a-z])")  # inside a Western word
_PASTED = re.compile(r"\x1b\[[\d;]*m|^```.*$", re.MULTILINE)  # terminal colours and code fences
_FORMULA = re.compile(r"'*[=+\-@]")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_PLAIN_SIGNS = str.maketrans("０１２３４５６７８９．，－−", "0123456789.,--")
_SPACES = re.compile(r"(?<=\d)[ '’\u00a0\u202f](?=\d{3}(\D|$))")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d*)?") for mark in ".,"}
MISSING = frozenset(
    [
        "",
        "na",
        "n/a",
        "n.a.",
        "nan",
        "#n/a",
        "null",
        "none",
        "nd",
        "n.d.",
        "missing",
        "<na>",
        "nil",
        ".",
        "..",
        "-",
        "--",
        "---",
        "–",
        "—",
        "?",
        "*",
        "#div/0!",
        "#value!",
        "#num!",
        "#ref!",
        "\\n",
    ]
)


def decode(data: bytes) -> str:
    """Return the text with ``\\n`` line ends, whatever the encoding."""
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InvalidInput(f"This is {kind}, not a table or graph. Unpack it, or save the data as CSV.")
    text = _PASTED.sub("", _decoded(data)[0])
    if len(_CONTROL.findall(text[:4000].rstrip("\0"))) > 40:
        raise InvalidInput("This is not a text file or a workbook. Save the data as CSV or xlsx.")
    return _CONTROL.sub("", re.sub(r"\r+\n|\r", "\n", text))


def encoding_notes(data: bytes) -> tuple[str, ...]:
    guess = _decoded(data)[1]
    return (
        f"The file is not in UTF-8 and was read as {guess}. If names look wrong, save it as CSV UTF-8.",
    ) * bool(guess)


def _decoded(data: bytes) -> tuple[str, str | None]:
    """Return the text, and its encoding if that had to be guessed."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace"), None
    head = data[:2000]
    for place, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[place::2].count(0) > len(head) / 4:
            return data.decode(encoding, "replace"), None
    text = data.decode("utf-8-sig", "surrogateescape")
    stray = len(_STRAY.findall(text))
    if not stray:
        return text, None
    if len(re.findall("[\xa0-\u024f]", text)) >= stray:
        mended = _STRAY.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
        return mended, "UTF-8 with stray Windows characters"
    data = data.removeprefix(codecs.BOM_UTF8)
    # Detectors misjudge a few accents in mostly plain text, so they are asked about other scripts only.
    if len(re.findall(rb"[\x80-\xff]{4}", data[:100_000])) > 2 and (
        best := from_bytes(data[:100_000]).best()
    ):
        return data.decode(best.encoding, "replace"), best.encoding
    western = [(data.decode(encoding, "replace"), encoding) for encoding in ("cp1252", "mac-roman")]
    return min(western, key=lambda reading: len(_UNLIKELY.findall(reading[0])))


def clean(cell: str) -> str:
    """Trim a cell, and undo ``safe``."""
    cell = cell.strip()
    if not cell.isprintable():
        cell = re.sub(r"\s+", " ", cell)
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell)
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
        cell = _SPACES.sub("", cell.translate(_PLAIN_SIGNS)).removesuffix("%").strip()
        cell = re.sub(r"^\((\d*[.,]\d+)\)$|^([\d.,]+)-$", r"-\1\2", cell)  # as accountants write negatives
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
