"""Cells to numbers and comparable names, and text that stays text in a spreadsheet."""

import math
import re
import unicodedata
from collections.abc import Iterable


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_FORMULA = re.compile(r"'*[=+\-@]")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_PLAIN_SIGNS = str.maketrans("０１２３４５６７８９．，－−", "0123456789.,--")
_SPACES = re.compile(r"(?<=\d)[ '’\u00a0\u202f](?=\d{3}(\D|$))")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d*)?") for mark in ".,"}
# A mark cannot group thousands if other than three digits follow it, or if it comes after a lone 0,
# after four digits, or after the other mark.
_SURELY_DECIMAL = {
    mark: re.compile(
        rf"[+\-−]?([\d{other} ]*\{mark}(\d{{1,2}}|\d{{4,}})"
        rf"|(0|\d{{4,}}|[\d{other}]+\{other}\d{{3}})\{mark}\d+)"
        r"([eE].\d*)?%?"
    )
    for mark, other in ((",", "."), (".", ","))
}
MARKS = {"x": 1.0, "+": 1.0, "true": 1.0, "yes": 1.0, "✓": 1.0, "false": 0.0, "no": 0.0}
MISSING = {""} | word_set(
    r"na n/a n.a. nan #n/a null none nd n.d. missing <na> nil . .. "
    r"- -- --- – — ? * #div/0! #value! #num! #ref! \n"
)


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
        commas += bool(_SURELY_DECIMAL[","].fullmatch(cell))
        points += bool(_SURELY_DECIMAL["."].fullmatch(cell))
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
    return re.sub(r"^x(?=\d)", "", re.sub(r"[\W_]+", "", folded(name))) or name


def folded(name: str) -> str:
    """Ignore case, and the width of letters typed on an East Asian keyboard."""
    return (name if name.isascii() else unicodedata.normalize("NFKC", name)).casefold()


def words(header: str) -> list[str]:
    """Split ``PreyName``, ``prey_name`` or ``prey.name`` into lower-case words."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold())
