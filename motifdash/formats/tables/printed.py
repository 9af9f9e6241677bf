"""A matrix as NumPy prints it, or as R does: after its prompt, and in blocks of columns if it is wide."""

import re

_PLACE = re.compile(r"\[,(\d+)\]|^ *\[(\d+),\]")  # how R numbers columns and rows
_NESTED = re.compile(r" *((np\.)?array\()?\[\[ *[-\d.]")
_INNERMOST = re.compile(r"\[([^\[\]]*)\]")
_VALUE = re.compile(r"NA|[-+]?[\d.]+(e[-+]?\d+)?")


def as_one_table(lines: list[str]) -> list[str]:
    """Return other text as it is."""
    if lines and _NESTED.match(lines[0]):
        return [" ".join(row.replace(",", " ").split()) for row in _INNERMOST.findall(" ".join(lines))]
    body = [line.rstrip() for line in lines[:50_000] if not line.startswith(("> ", "+ "))]
    if (
        len(body) < 2
        or len(lines) > 50_000
        or any(re.search(r'(?<!\[),(?!\])|[;\t"]', line) for line in body)
    ):
        return lines
    body = [_PLACE.sub(_numbered, line) for line in body]
    starts = [0, *(i for i, line in enumerate(body) if i and line.startswith(" "))]
    blocks = [_cells(body[start:end]) for start, end in zip(starts, [*starts[1:], len(body)], strict=True)]
    if not all(block and [row[0] for row in block] == [row[0] for row in blocks[0]] for block in blocks):
        return body if _PLACE.search(" ".join(lines[:3])) else lines
    return [
        "\t".join([rows[0][0], *(x for row in rows for x in row[1:])]) for rows in zip(*blocks, strict=True)
    ]


def _numbered(place: re.Match[str]) -> str:
    return f"V{place[1]}".rjust(len(place[0])) if place[1] else f"V{place[2]}".ljust(len(place[0]))


def _cells(block: list[str]) -> list[list[str]]:
    """R aligns a column's name with the ends of its numbers, and names may hold spaces. Other text gives
    none.
    """
    header, *rows = block
    if not rows or {len(row) for row in rows} != {len(rows[0])}:
        return []
    is_indented = header.startswith(" ")
    header = header.strip().rjust(len(rows[0]))  # a paste loses the first line's indent
    ends = sorted(
        set.intersection(*({x.end() for x in re.finditer(r"\S+", line)} for line in (header, *rows)))
    )
    cuts = list(zip([0, *ends], ends, strict=False))
    cells = [["", *(header[a:b].strip() for a, b in cuts)]]
    for row in rows if cuts else ():
        first, *others = (row[a:b].strip() for a, b in cuts)
        label, _, value = first.rpartition(" ")
        cells.append([label.strip(), value, *others])
    is_matrix = all(row[0] and all(map(_VALUE.fullmatch, row[1:])) for row in cells[1:])
    is_square = [row[0] for row in cells[1:]] == cells[0][1:]
    return cells if cuts and is_matrix and (is_indented or is_square) else []
