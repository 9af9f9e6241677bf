"""Which column of a series holds the time, the species, the value and the site."""

import re
from collections.abc import Sequence

import numpy as np
from pydantic import Field

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.series.clock import is_date, names_time, unit_in
from motifdash.formats.tables.cells import loose, words
from motifdash.scenario.schema import Frozen

_SPECIES = {"species", "name", "taxon", "taxa", "variable", "sp", "spp", "group", "genus", "key"}
SITE_WORDS = {
    "site",
    "lake",
    "station",
    "plot",
    "location",
    "replicate",
    "rep",
    "treatment",
    "region",
    "tank",
    "pond",
}
_VALUE = {
    "abundance",
    "count",
    "value",
    "biomass",
    "density",
    "n",
    "number",
    "cover",
    "biovolume",
    "cpue",
    "catch",
}


class Layout(Frozen):
    """Columns by name; ``None`` asks for a guess. No ``time`` is row order; ``species=""`` is wide."""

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
        k: v and headers[find_name(v, headers, "column")]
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
    labels = [
        h
        for h in headers
        if h not in time
        and not names_time(h)
        and (h not in numeric or SITE_WORDS | _SPECIES | {"id"} >= set(words(h)) > set())
        and 0 < len(set(cells[h]) - {""}) <= len(cells[h]) / 3
    ]
    numbers = [h for h in numeric if h not in time and h not in labels and not names_time(h)]
    sites = [h for h in labels if set(words(h)) & SITE_WORDS]
    others = sorted(
        (h for h in labels if h not in sites),
        key=lambda h: (not set(words(h)) & _SPECIES, -len(set(cells[h]))),
    )
    is_long = (
        (repeats or len(headers) == 3)
        and others
        and numbers
        and (len(numbers) == 1 or set(words(others[0])) & _SPECIES)
    )
    species = (others[0] if is_long else "") if given["species"] is None else given["species"]
    value = given["value"] or min(numbers, key=lambda h: not set(words(h)) & _VALUE, default=None)
    groups = [h for h in sites + ([] if species else others) if h != species]
    site_column = (
        (groups[0] if repeats and groups else "") if given["site_column"] is None else given["site_column"]
    )
    return layout.changed(
        time=time, species=species, value=value if species else None, site_column=site_column
    )


def _guess_time(cells: dict[str, list[str]], numeric: list[str]) -> tuple[str, ...]:
    if dates := [h for h, column in cells.items() if sum(map(is_date, column[:50])) > len(column[:50]) / 2]:
        return (dates[0],)
    named = [header for header in cells if names_time(header)]
    parts = {unit_in(header): header for header in reversed(named)}
    if "year" in parts and not any("." in cell for cell in cells[parts["year"]][:50]):
        finer = ("month", "day") if "month" in parts else ("week",) if "week" in parts else ("day",)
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
