"""Which column of a series holds the time, the species, the value and the site."""

import re
from collections.abc import Sequence

import numpy as np
from pydantic import Field

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.series.clock import is_date, names_time, part_of_date, unit_in
from motifdash.formats.series.roles import has_role
from motifdash.formats.tables.cells import MISSING, loose, words
from motifdash.scenario.schema import Frozen

_NUMBERING = ("id", "code", "no", "nr", "num", "number")
ALL_SITES, ROW_COUNT = "all", "(count the rows)"


class Layout(Frozen):
    """Columns by name; ``None`` asks for a guess. No ``time`` is row order; ``species=""`` is wide.

    The ``value`` ``ROW_COUNT`` counts capture records, and the ``site`` ``ALL_SITES`` pools the sites.
    """

    sheet: str | None = None
    time: tuple[str, ...] | None = Field(None, max_length=3)
    species: str | None = None
    value: str | None = None
    site_column: str | None = None
    site: str | None = None


def find_name(name: str, among: Sequence[str], what: str) -> int:
    for fits in (
        lambda x: x == name,
        lambda x: loose(x) == loose(name),
        lambda x: loose(x).startswith(loose(name)),
    ):
        if len(found := [i for i, candidate in enumerate(among) if fits(candidate)]) == 1:
            return found[0]
    raise InvalidInput(f"There is no {what} “{name[:60]}”. Choose from {join_names(list(among), 25)}.")


def resolved(layout: Layout, cells: dict[str, list[str]], numeric: list[str]) -> Layout:
    headers = list(cells)
    given = {
        k: v if v in (None, "", ROW_COUNT) else headers[find_name(v, headers, "column")]
        for k, v in dict(layout).items()
        if k in ("species", "value", "site_column")
    }
    time = (
        _guess_time(cells, numeric)
        if layout.time is None
        else tuple(headers[find_name(x, headers, "column")] for x in layout.time)
    )
    stamps = list(zip(*(cells[header] for header in time), strict=True))
    repeats = bool(stamps) and len(set(stamps)) < 0.7 * len(stamps)
    rest = [h for h in headers if h not in time and not names_time(h)]
    labels = [
        h
        for h in rest
        if (h not in numeric or _is_numbered_label(h, cells[h]))
        and 0 < len(set(cells[h]) - {""}) <= len(cells[h]) / 3
    ]
    numbers = [h for h in rest if h in numeric and h not in labels and not has_role(h, "id")]
    sites = [
        h
        for h in labels
        if has_role(h, "site") and (h in numeric or not has_role(h, "species") or len(words(h)) > 1)
    ]
    replicates = [h for h in labels if has_role(h, "replicate")]
    others = sorted(
        (h for h in labels if h not in sites + replicates and not has_role(h, "trait")),
        key=lambda h: (not has_role(h, "species"), h in numeric, -len(set(cells[h]))),
    )
    amounts = [h for h in numbers if not has_role(h, "driver")] or numbers
    is_long = (
        (repeats or len(headers) == 3) and others and (len(amounts) == 1 or has_role(others[0], "species"))
    )
    species = (others[0] if is_long else "") if given["species"] is None else given["species"]
    value = given["value"] or min(amounts, key=lambda h: not has_role(h, "value"), default=ROW_COUNT)
    if (
        species
        and not given["value"]
        and not has_role(value, "value")
        and _are_captures(cells, stamps, [species, *sites], value)
    ):
        value = ROW_COUNT
    groups = [h for h in sites + ([] if species else others) + replicates * bool(layout.site) if h != species]
    groups = [
        h
        for h in groups
        if not (value == ROW_COUNT and species and "plot" in h.casefold() and not layout.site)
    ]
    site_column = (
        (groups[0] if repeats and groups else "") if given["site_column"] is None else given["site_column"]
    )
    return layout.changed(
        time=time, species=species, value=value if species else None, site_column=site_column
    )


def _is_numbered_label(header: str, cells: list[str]) -> bool:
    labelling = any(has_role(header, role) for role in ("site", "replicate", "species", "id"))
    whole = all(cell.isdecimal() or cell.casefold() in MISSING for cell in cells[:500])
    return (
        labelling
        and whole
        and not has_role(header, "value")
        and (len(words(header)) < 2 or words(header)[-1] in _NUMBERING)
    )


def _are_captures(
    cells: dict[str, list[str]], stamps: list[tuple[str, ...]], keys: list[str], value: str
) -> bool:
    """One row for each animal: a species has many rows at one time, and no column says how many."""
    distinct = set(zip(stamps, *(cells[key] for key in keys), strict=False))
    return value == ROW_COUNT or (has_role(value, "trait") and len(distinct) < 0.8 * len(stamps))


def _guess_time(cells: dict[str, list[str]], numeric: list[str]) -> tuple[str, ...]:
    if dates := [h for h, column in cells.items() if sum(map(is_date, column[:50])) > len(column[:50]) / 2]:
        return (dates[0],)
    initials = {h.casefold(): h for h in cells if len(h) == 1}
    if {"y", "m"} <= set(initials) and all(
        part_of_date("", cells[initials[x]]) == unit for x, unit in (("y", "year"), ("m", "month"))
    ):
        return tuple(initials[x] for x in "ymd" if x in initials)
    filled = [
        h
        for h, column in cells.items()
        if sum(x.casefold() not in MISSING for x in column) > len(column) / 2 or unit_in(h) == "year"
    ]
    named = [header for header in filled if names_time(header)]
    parts = {unit_in(header): header for header in reversed(named)}
    if "year" in parts and not any("." in cell for cell in cells[parts["year"]][:50]):
        finer = (
            ("month", "day")
            if "month" in parts
            else [x for x in ("week", "day", "quarter") if x in parts][:1]
        )
        return (parts["year"], *(parts[unit] for unit in finer if unit in parts))
    if readable := [header for header in named if header in numeric]:
        return (max(readable, key=lambda h: (unit_in(h) == "year", "(2)" not in h, len(set(cells[h])))),)
    first = next(iter(cells))
    steps = np.diff([float(x) for x in cells[first][:500] if re.fullmatch(r"-?\d+(\.\d+)?", x)])
    even = (
        len(steps) > 2
        and (steps > 0).all()
        and np.median(steps) > 0.3 * steps.mean()
        and steps.min() > 0.2 * np.median(steps)
    )
    return (first,) if first in numeric and len(numeric) > 1 and even else ()
