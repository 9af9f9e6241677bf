"""Which column of a series holds the time, the species, the value and the site."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.series.hints import hints_at
from motifdash.formats.series.time_axis import (
    divides_a_year,
    is_date,
    names_time,
    part_of_date,
    runs_forward,
    unit_in,
)
from motifdash.formats.tables.cells import MISSING, loose, number, words
from motifdash.scenario.schema import Frozen

Cells = dict[str, list[str]]
_NUMBERING = ("id", "code", "no", "nr", "num", "number")
ALL_SITES = "all"
ROW_COUNT = "(count the rows)"
# These shares leave room for gaps and slips in a real file.
_LONG_TABLE = 0.7  # distinct times for each row, below which rows share their times; two sites give 0.5
_CAPTURES = 0.8  # distinct (time, species, site) for each row, below which a row is one animal
_ROWS_PER_LABEL = 3  # with fewer, a column of text holds remarks or ids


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
    species_in_rows: bool | None = None
    day_first: bool | None = None
    absent: Literal["zero", "missing"] | None = None  # a species with no row at a visit
    repeats: Literal["add", "average"] | None = None  # several rows of a species at a visit


def find_name(name: str, among: Sequence[str], what: str) -> int:
    for fits in (
        lambda x: x == name,
        lambda x: loose(x) == loose(name),
        lambda x: loose(x).startswith(loose(name)),
    ):
        if len(found := [i for i, candidate in enumerate(among) if fits(candidate)]) == 1:
            return found[0]
    raise InvalidInput(f"There is no {what} “{name[:60]}”. Choose from {join_names(list(among), 25)}.")


def resolved(layout: Layout, cells: Cells, numeric: list[str]) -> Layout:
    """Fill in whatever the user left open."""
    headers = list(cells)

    def column(name: str | None) -> str | None:
        return name if name in (None, "", ROW_COUNT) else headers[find_name(name or "", headers, "column")]

    time = _guess_time(cells, numeric) if layout.time is None else tuple(column(x) or "" for x in layout.time)
    spoken_for = (column(layout.species), column(layout.site_column), column(layout.value))
    if layout.time is None and len(time) == 1 and unit_in(time[0]) == "year":
        time += _visits_within_years(
            cells, time[0], [h for h in headers if h not in (*time, *spoken_for)], numeric
        )
    columns = _Columns(cells, numeric, time)
    species = columns.species() if layout.species is None else column(layout.species)
    value = (column(layout.value) or columns.value(species)) if species else None
    if layout.site_column is None:
        site_column = columns.site(species, counting=value == ROW_COUNT, asked=bool(layout.site))
    else:
        site_column = column(layout.site_column) or ""
    return layout.changed(time=time, species=species, value=value, site_column=site_column)


def is_spare_clock(header: str, cells: list[str]) -> bool:
    """A name of one or two letters, such as T or DD, may as well be a species'. Then the values decide."""
    return names_time(header) and (len(header) > 2 or _counts_time(cells))


def _counts_time(cells: list[str]) -> bool:
    """Whether numbers run one way, or are the same evenly spaced ones in any order."""
    values = np.array([number(cell) for cell in cells[:2000]], float)
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    even = len(distinct) > 0 and np.ptp(counts) <= 1 and len(set(np.diff(distinct).round(6))) <= 1
    return bool(runs_forward(values) or even)


class _Columns:
    """The columns besides time: labels, whose few values recur, and numbers."""

    def __init__(self, cells: Cells, numeric: list[str], time: tuple[str, ...]) -> None:
        self.cells = cells
        self.stamps = list(zip(*(cells[header] for header in time), strict=True))
        self.times_repeat = bool(self.stamps) and len(set(self.stamps)) < _LONG_TABLE * len(self.stamps)
        rest = [h for h in cells if h not in time and not is_spare_clock(h, cells[h])]
        labels = [h for h in rest if _is_label(h, cells[h], numeric=h in numeric)]
        numbers = [h for h in rest if h in numeric and h not in labels and not hints_at(h, "id")]
        self.amounts = [h for h in numbers if not hints_at(h, "driver")] or numbers
        self.sites = [h for h in labels if hints_at(h, "site")]
        self.replicates = [h for h in labels if hints_at(h, "replicate")]
        self.others = sorted(  # the likeliest to name the species first
            (h for h in labels if h not in self.sites + self.replicates and not hints_at(h, "trait")),
            key=lambda h: (not hints_at(h, "species"), h in numeric, -len(set(cells[h]))),
        )

    def species(self) -> str:
        """Return the column that names the species of a long table, or "" for a wide one."""
        if self.others and hints_at(self.others[0], "species"):
            return self.others[0]
        return (
            self.others[0]
            if self.others and len(self.amounts) == 1 and (self.times_repeat or len(self.cells) == 3)
            else ""
        )

    def value(self, species: str) -> str:
        """With one row for each animal, a species has many rows at one time and no column says how many."""
        value = min(
            self.amounts, key=lambda h: (hints_at(h, "other"), not hints_at(h, "value")), default=ROW_COUNT
        )
        distinct = set(zip(self.stamps, *(self.cells[h] for h in (species, *self.sites)), strict=False))
        measures_animals = hints_at(value, "trait") and not hints_at(value, "value")
        return ROW_COUNT if measures_animals and len(distinct) < _CAPTURES * len(self.stamps) else value

    def site(self, species: str | None, *, counting: bool, asked: bool) -> str:
        groups = list(self.sites)
        if not species:
            groups += self.others
        if asked:
            groups += self.replicates
        if counting and not asked:  # captures on neighbouring plots are added up
            groups = [h for h in groups if "plot" not in h.casefold()]
        return next((h for h in groups if h != species), "") if self.times_repeat else ""


def _visits_within_years(
    cells: Cells, year: str, candidates: list[str], numeric: list[str]
) -> tuple[str, ...]:
    """Find a column of seasons or numbered visits that tells the rows of one year apart."""
    for header in candidates:
        named_otherwise = any(
            hints_at(header, role) for role in ("site", "replicate", "species", "trait", "value", "id")
        )
        if named_otherwise or not divides_a_year(cells[header]):
            continue
        labels = [cells[h] for h in candidates if h != header and h not in numeric]
        years = len(set(zip(cells[year], *labels, strict=True)))
        visits = len(set(zip(cells[year], cells[header], *labels, strict=True)))
        # Nearly every year has each visit, which the small counts of a species would not give.
        if visits >= max(1.5, 0.8 * len(set(cells[header]))) * years and _in_equal_numbers(cells[header]):
            return (header,)
    return ()


def _in_equal_numbers(cells: list[str]) -> bool:
    counts = Counter(filter(None, cells)).values()
    return min(counts) >= 0.6 * max(counts)


def _is_label(header: str, cells: list[str], *, numeric: bool) -> bool:
    if numeric and not _is_numbered_label(header, cells):
        return False
    return 0 < len(set(cells) - {""}) <= len(cells) / _ROWS_PER_LABEL


def _is_numbered_label(header: str, cells: list[str]) -> bool:
    labelling = any(hints_at(header, role) for role in ("site", "replicate", "species", "id"))
    whole = all(cell.isdecimal() or cell.casefold() in MISSING for cell in cells[:500])
    return (
        labelling
        and whole
        and not hints_at(header, "value")
        and (len(words(header)) < 2 or words(header)[-1] in _NUMBERING)
    )


def _guess_time(cells: Cells, numeric: list[str]) -> tuple[str, ...]:
    """Take the first kind of clock that the table has."""
    return (
        _date_column(cells)
        or _initials_of_a_date(cells)
        or _named_clock(cells, numeric)
        or _rising_first_column(cells, numeric)
    )


def _date_column(cells: Cells) -> tuple[str, ...]:
    for header, column in cells.items():
        mostly_dates = sum(map(is_date, column[:50])) > len(column[:50]) / 2
        if mostly_dates and (names_time(header) or len(set(column)) > 3):  # a site may be called May 1
            return (header,)
    return ()


def _initials_of_a_date(cells: Cells) -> tuple[str, ...]:
    """Columns called Y, M and perhaps D, if their values fit."""
    initials = {header.casefold(): header for header in cells if len(header) == 1}
    for initial, unit in (("y", "year"), ("m", "month")):
        if initial not in initials or part_of_date("", cells[initials[initial]]) != unit:
            return ()
    return tuple(
        initials[initial] for initial in "ymd" if initial in initials and any(cells[initials[initial]])
    )


def _named_clock(cells: Cells, numeric: list[str]) -> tuple[str, ...]:
    """A year with its finer parts, or else the finest column of numbers that is named as a time."""
    named = [
        header
        for header in cells
        if _is_filled(header, cells[header]) and is_spare_clock(header, cells[header])
    ]
    parts = {unit_in(header): header for header in reversed(named)}
    if "year" in parts and not any("." in cell for cell in cells[parts["year"]][:50]):
        finer: Sequence[str] = ("month", "day")
        if "month" not in parts:
            finer = [unit for unit in ("week", "day", "quarter") if unit in parts][:1]
        return (parts["year"], *(parts[unit] for unit in finer if unit in parts))
    if readable := [header for header in named if header in numeric]:
        # A header that came twice is numbered “(2)”.
        return (max(readable, key=lambda h: (unit_in(h) == "year", "(2)" not in h, len(set(cells[h])))),)
    return ()


def _is_filled(header: str, column: list[str]) -> bool:
    """A year may be written only where it changes."""
    return (
        sum(cell.casefold() not in MISSING for cell in column) > len(column) / 2 or unit_in(header) == "year"
    )


def _rising_first_column(cells: Cells, numeric: list[str]) -> tuple[str, ...]:
    """The first column, if it rises in fairly even steps, as a growing population does not."""
    first = next(iter(cells))
    steps = np.diff([float(x) for x in cells[first][:500] if re.fullmatch(r"-?\d+(\.\d+)?", x)])
    if first not in numeric or len(numeric) < 2 or len(steps) < 3:
        return ()
    even = steps.min() > max(0.2 * np.median(steps), 0) and np.median(steps) > 0.3 * steps.mean()
    return (first,) if even else ()
