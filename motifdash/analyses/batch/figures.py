"""Many webs, one column against another."""

from collections.abc import Sequence
from itertools import cycle, product

from motifdash.analyses.batch.study import Row
from motifdash.analyses.batch.words import NUMBERS, SHARES, flat_row, unit_of, written
from motifdash.figures import style as s

_WIDE = 100  # the ratio of the largest value to the smallest, from which an axis is logarithmic


def scatter(rows: Sequence[Row], x: str, y: str) -> s.Figure:
    """A web with a warning is an open dot. Where an axis is a rate, each unit has a colour of its own."""
    points = [(row, cells) for row in rows if None not in ((cells := flat_row(row))[x], cells[y])]
    kinds = [unit_of(row) if "reactivity" in (x, y) else "Webs" for row, _ in points]
    colours = dict(zip(dict.fromkeys(kinds), cycle(s.CYCLE)))
    data = []
    for kind, warned in product(colours, (False, True)):
        own = [
            cells
            for (row, cells), its in zip(points, kinds, strict=True)
            if its == kind and bool(row["warnings"]) == warned
        ]
        if own:
            dots = s.dots(
                [cells[x] for cells in own],
                [cells[y] for cells in own],
                s.text(kind) + (" ⚠" if warned else ""),
                colours[kind],
                9,
                "circle-open" if warned else "circle",
                text=[f"{s.text(one['name'])}<br>{written(x, one[x])}, {written(y, one[y])}" for one in own],
                customdata=[s.click(member=cells["name"]) for cells in own],
            )
            data.append(dots)
    axes = [_axis(column, [cells[column] for _, cells in points]) for column in (x, y)]
    return s.figure(data, *axes, showlegend=True)


def _axis(column: str, values: list[float]) -> s.Part:
    if column in SHARES:
        return s.axis(NUMBERS[column], tickformat=".0%")
    is_wide = bool(values) and 0 < min(values) < max(values) / _WIDE
    return s.axis(f"{NUMBERS[column]} (log scale)", type="log") if is_wide else s.axis(NUMBERS[column])


def drawings(rows: Sequence[Row]) -> dict[str, s.Drawing]:
    return {
        "blamed": s.Drawing("What the blamed group holds", lambda: scatter(rows, "species", "own_share")),
        "peak": s.Drawing("How far the worst shock grows", lambda: scatter(rows, "species", "peak")),
    }
