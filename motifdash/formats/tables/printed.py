"""A matrix as NumPy prints it, or as R does: after its prompt, and in blocks of columns if it is wide."""

import re

_PLACE = re.compile(r"\[,(\d+)\]|^ *\[(\d+),\]")  # how it numbers columns and rows
_NESTED = re.compile(r" *((np\.)?array\()?\[\[ *[-\d.]")
_INNERMOST = re.compile(r"\[([^\[\]]*)\]")


def as_one_table(lines: list[str]) -> list[str]:
    """Return other text as it is."""
    if lines and _NESTED.match(lines[0]):
        return [" ".join(row.replace(",", " ").split()) for row in _INNERMOST.findall(" ".join(lines))]
    body = [line for line in lines if not line.startswith(("> ", "+ "))]
    if not body or not body[0].startswith(" ") or len(body) > 50_000:
        return lines
    body = [_PLACE.sub(lambda found: f"V{found[1] or found[2]}", line) for line in body]
    cells = [line.split() for line in body]
    if any(mark in line for line in body for mark in ',;\t"') or len(cells) < 2:
        return lines
    labels = [row[0] for row in cells]
    height = labels.index(labels[1], 2) - 1 if labels[2:].count(labels[1]) else len(body)
    # A later block's header may begin with the first row's label.
    for size in (height, height + 1):
        blocks = [cells[at : at + size] for at in range(0, len(cells), size)]
        if all(_is_a_block(block, labels[1:size]) for block in blocks):
            header = [cell for block in blocks for cell in block[0]]
            rows = [
                [label, *(x for block in blocks for x in block[i][1:])]
                for i, label in enumerate(labels[1:size], 1)
            ]
            return [" ".join(row) for row in (header, *rows)]
    return lines


def _is_a_block(block: list[list[str]], labels: list[str]) -> bool:
    header, *rows = block
    return (
        bool(rows) and [row[0] for row in rows] == labels and all(len(row) == len(header) + 1 for row in rows)
    )
