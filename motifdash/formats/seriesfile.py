"""Time series in a table, wide or long. Every guess is part of a ``Layout`` that the user can overrule."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from pydantic import Field

from motifdash import limits
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.clock import Clock, is_date, names_time, read_clock, unit_in
from motifdash.formats.rawweb import is_bookkeeping
from motifdash.formats.table import Table, pick_sheet, read_tables
from motifdash.formats.text import MISSING, loose, words
from motifdash.inference.series import Series
from motifdash.numerics import Floats
from motifdash.scenario.schema import Frozen
from motifdash.webs.foodweb import distinct_names

_SPECIES = {"species", "name", "taxon", "taxa", "variable", "sp", "spp", "group", "genus", "key"}
_SITE = {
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
_NOT_SPECIES = {
    "temp",
    "temperature",
    "ph",
    "tp",
    "tn",
    "salinity",
    "depth",
    "secchi",
    "ratio",
    "medium",
    "dead",
}
_NOT_SPECIES |= {
    "eggs",
    "id",
    "index",
    "lat",
    "latitude",
    "lon",
    "longitude",
    "rain",
    "rainfall",
    "precipitation",
}
_NOT_SPECIES |= {"oxygen", "sd", "se", "effort", "row", "rownames", "unnamed", "notes"} | (
    _SITE - {"lake", "pond"}
)
_CODES = (-9999.0, -999.0, -99.0, -999.9, -99.9, -99999.0)
_USUAL_MOST = 20


class Layout(Frozen):
    """Columns by name; ``None`` asks for a guess. No ``time`` is row order; ``species=""`` is wide."""

    sheet: str | None = None
    time: tuple[str, ...] | None = Field(None, max_length=3)
    species: str | None = None
    value: str | None = None
    site_column: str | None = None
    site: str | None = None


@dataclass(frozen=True, eq=False)
class SeriesFile:
    """``series`` holds every variable found; ``suggested`` those that look like species."""

    series: Series
    suggested: tuple[str, ...]
    rows_read: int
    layout: Layout
    headers: list[str]
    sheets: list[str]
    sites: list[str]
    dated: bool

    def select(self, columns: Sequence[str] | None = None) -> Series:
        """Keep these variables, named in full or by an unambiguous beginning."""
        names, notes = self.series.names, self.series.notes
        places = list(dict.fromkeys(find_name(name, names, "variable") for name in columns or self.suggested))
        if not columns and (left := [name for name in names if name not in self.suggested]):
            notes += (f"Left out {join_names(left, 8)}. Choose the variables yourself to include them.",)
        return replace(
            self.series,
            names=tuple(names[i] for i in places),
            values=self.series.values[:, places],
            notes=notes,
        )


def find_name(name: str, among: Sequence[str], what: str) -> int:
    for fits in (
        lambda x: x == name,
        lambda x: loose(x) == loose(name),
        lambda x: loose(x).startswith(loose(name)),
    ):
        if len(found := [i for i, candidate in enumerate(among) if fits(candidate)]) == 1:
            return found[0]
    raise InvalidInput(f"There is no {what} “{name[:60]}”. Choose from {join_names(list(among), 25)}.")


def read_series(data: bytes, layout: Layout | None = None) -> SeriesFile:
    layout = layout or Layout()
    tables = read_tables(data)
    table = pick_sheet(tables, layout.sheet) if layout.sheet else max(tables, key=_amount_of_numbers)
    notes = [*[f"Read the sheet “{table.name}”."] * (len(tables) > 1), *table.notes]
    headers, units, rows = _split(_upright(table, notes), notes)
    limits.check(len(rows), limits.SERIES_ROWS, "rows", "Thin the series, or use part of it.")
    cells = {header: [row[i] for row in rows] for i, header in enumerate(headers)}
    numeric = [header for header in headers if _share_of_numbers(table, cells[header]) > 0.5]
    layout = _resolved(layout.changed(sheet=table.name), cells, numeric)
    sites = list(dict.fromkeys(filter(None, cells[layout.site_column]))) if layout.site_column else []
    if layout.site_column:
        site = sites[find_name(layout.site, sites, "site")] if layout.site else next(iter(sites), "")
        here = [i for i, cell in enumerate(cells[layout.site_column]) if cell == site]
        layout = layout.changed(site=site)
        cells = {header: [column[i] for i in here] for header, column in cells.items()}
        notes.append(f"Used {site}, one of {len(sites)} in “{layout.site_column}”: {join_names(sites)}.")
    elif layout.site:
        raise InvalidInput(
            "The file has no column of sites. Leave the site out, or say which column holds it."
        )
    clock = _clock(layout, cells, units, table, notes)
    if layout.species and layout.value:
        names, times, values = _pivot(
            cells[layout.species], clock.times, _values(table, layout.value, cells, notes), notes
        )
        notes.append(f"Read as a long table: “{layout.value}” for each “{layout.species}”.")
    else:
        names = [
            h for h in numeric if h not in (*(layout.time or ()), layout.site_column) and not names_time(h)
        ]
        columns = [_values(table, name, cells, notes) for name in names]
        times, values = clock.times, np.array(columns).reshape(len(names), len(clock.times)).T
    timed = np.isfinite(times)
    if not names or not timed.any():
        raise InvalidInput(
            f"No column of {'readable times' if names else 'numbers besides time'} was found among "
            f"{join_names(headers)}. A series needs a time and one column for each species, or a long table."
        )
    if not timed.all():
        notes.append(f"Dropped {counted(int((~timed).sum()), 'row')} with no readable time.")
    series = Series(tuple(names), times[timed], values[timed], clock.unit, tuple(notes))
    sheets = [other.name for other in tables] * (len(tables) > 1)
    return SeriesFile(series, _suggest(series), len(rows), layout, headers, sheets, sites, clock.dated)


def _amount_of_numbers(table: Table) -> float:
    return len(table.rows) * sum(table.number(cell) is not None for cell in table.rows[len(table.rows) // 2])


def _is_datum(table: Table, cell: str) -> bool:
    return table.number(cell) is not None or is_date(cell)


def _share_of_numbers(table: Table, cells: list[str]) -> float:
    given = [cell for cell in cells[:: max(len(cells) // 2000, 1)] if cell.casefold() not in MISSING]
    return sum(table.number(cell.lstrip("<>")) is not None for cell in given) / max(len(given), 1)


def _upright(table: Table, notes: list[str]) -> Table:
    """Turn a table that has one row for each species, and time along the top."""
    rows = [row for row in table.rows[:400] if sum(map(bool, row)) > 2]
    across = (
        len(rows) > 1 and len(rows[0]) > 8 and all(_is_datum(table, cell) for cell in rows[0][1:] if cell)
    )
    if (
        across
        and len({row[0] for row in rows}) == len(rows)
        and not any(_is_datum(table, row[0]) for row in rows)
    ):
        notes.append("The table has one row for each variable, and was turned.")
        turned = [list(column) for column in zip(*rows, strict=True)]
        turned[0][0] = turned[0][0] if names_time(turned[0][0]) else "time"
        return Table(table.name, turned, table.separator)
    return table


def _split(table: Table, notes: list[str]) -> tuple[list[str], dict[str, str], list[list[str]]]:
    """Separate the header and its units from the data, and from titles and remarks around them."""
    rows = table.rows
    middle = rows[len(rows) // 4 : len(rows) // 4 + 300]
    data_columns = [
        c for c in range(len(rows[0])) if sum(_is_datum(table, row[c]) for row in middle) > 0.05 * len(middle)
    ]

    def is_data(row: list[str]) -> bool:
        given = [row[c] for c in data_columns if row[c].casefold() not in MISSING]
        timed = len(given) == 2 and _is_datum(table, given[0])  # one bad value must not cost its row
        return sum(_is_datum(table, cell) for cell in given) + timed > len(given) / 2 and not is_bookkeeping(
            row[0]
        )

    named = next(
        (
            i
            for i, row in enumerate(rows[:40])
            if sum(map(bool, row)) > 1
            and any(map(names_time, row))
            and (is_data(row) and len(middle) > 3 and names_time(row[0]))
        ),
        -1,
    )
    start = next(
        (
            i
            for i, row in enumerate(rows[:200])
            if i > named
            and is_data(row)
            and (len(data_columns) < 2 or sum(map(bool, row)) > 1)
            and not (row[0].endswith(":") and not any(row[2:]))
        ),
        None,
    )
    if start is None:
        raise InvalidInput(
            "No rows of numbers were found. A series needs a time and one column for each species."
        )
    above = [
        i
        for i in range(start)
        if sum(bool(rows[i][c]) for c in data_columns)
        >= max(len(data_columns) - 1, min(len(data_columns), 2) - (i == start - 1))
    ][-2:]
    at = max(above, key=lambda i: (_header_score(rows[i]), -i), default=None)
    header = (
        [""] * len(rows[0]) if at is None else ["", *rows[at][:-1]] if table.short_header == at else rows[at]
    )
    other = next((rows[i] for i in above if i != at), [""] * len(header))
    body = [row for row in rows[start:] if row != header]
    end = len(body)
    while end and (
        not is_data(body[end - 1]) or re.fullmatch(r"(?i)mean|average|sd|median|max|min", body[end - 1][0])
    ):
        end -= 1
    if skipped := start - (at is not None) + len(body) - end:
        notes.append(f"Skipped {counted(skipped, 'line')} of titles, units or remarks.")
    if at is None:
        notes.append("The table has no header, so its columns are numbered.")
    blank = "Unnamed" if at is not None else "Column"
    used = [c for c, cell in enumerate(header) if cell or c in data_columns]
    headers = distinct_names(header[c][: limits.NAME_LENGTH] or f"{blank} {c + 1}" for c in used)
    return (
        headers,
        {h: other[c] for h, c in zip(headers, used, strict=True)},
        [[row[c] for c in used] for row in body[:end]],
    )


def _header_score(row: list[str]) -> float:
    """Names are distinct words; units repeat, and have slashes or brackets."""
    given = [cell for cell in row if cell]
    units = sum(
        bool(re.search(r"^[(\[]|^\S*[/%#]\S*$|^(days?|years|counts?|ind\W*|thousands)$", cell))
        for cell in given
    )
    return len(set(given)) - 1.5 * units + 2 * any(map(names_time, given))


def _resolved(layout: Layout, cells: dict[str, list[str]], numeric: list[str]) -> Layout:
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
        and (h not in numeric or _SITE | _SPECIES | {"id"} >= set(words(h)) > set())
        and 0 < len(set(cells[h]) - {""}) <= len(cells[h]) / 3
    ]
    numbers = [h for h in numeric if h not in time and h not in labels and not names_time(h)]
    sites = [h for h in labels if set(words(h)) & _SITE]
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


def _clock(
    layout: Layout, cells: dict[str, list[str]], units: dict[str, str], table: Table, notes: list[str]
) -> Clock:
    if not layout.time:
        notes.append("No time column is used: rows are taken to be evenly spaced, in order.")
        return Clock(np.arange(len(next(iter(cells.values()))), dtype=float), "sample")
    headers = [header if unit_in(header) else f"{header} {units[header]}" for header in layout.time]
    clock = read_clock(headers, [cells[header] for header in layout.time], table.decimal)
    notes += [
        f"Time is read from {join_names([f'“{x}”' for x in layout.time])}, in {clock.unit}s.",
        *clock.notes,
    ]
    if spare := [header for header in cells if names_time(header) and header not in layout.time]:
        notes.append(
            f"Did not use the other time {'columns' if spare[1:] else 'column'} {join_names(spare)}."
        )
    return clock


def _values(table: Table, name: str, cells: dict[str, list[str]], notes: list[str]) -> Floats:
    column = cells[name]
    values = np.array([table.number(cell) for cell in column], float)
    odd = Counter(column[i] for i in np.flatnonzero(np.isnan(values)) if column[i].casefold() not in MISSING)
    if odd:
        notes.append(
            f"{name}: treated {counted(odd.total(), 'cell')} such as “{next(iter(odd))[:30]}” as missing."
        )
    coded = np.isin(values, _CODES)
    if coded.any() and not (values[~coded] < -50).any():
        notes.append(f"{name}: treated {values[coded][0]:g} as a code for missing.")
        values[coded] = np.nan
    values[np.abs(values) > 1e100] = np.nan
    return values


def _pivot(
    species: list[str], times: Floats, values: Floats, notes: list[str]
) -> tuple[list[str], Floats, Floats]:
    names = {name: i for i, name in enumerate(dict.fromkeys(filter(None, species)))}
    distinct, row = np.unique(times, return_inverse=True)
    limits.check(len(names) * len(distinct), limits.TABLE_CELLS, "cells", "Keep fewer species or times.")
    column = np.array([names.get(name, -1) for name in species])
    used = np.isfinite(values) & (column >= 0)
    sums, counts = np.zeros((2, len(distinct), len(names)))
    np.add.at(sums, (row[used], column[used]), values[used])
    np.add.at(counts, (row[used], column[used]), 1)
    if repeated := int((counts > 1).sum()):
        notes.append(f"Averaged repeated values of a species at {counted(repeated, 'time')}.")
    return list(names), distinct, sums / np.where(counts > 0, counts, np.nan)


def _suggest(series: Series) -> tuple[str, ...]:
    """Leave out what is named like a driver or a total, and past twenty keep the best observed."""
    likely = [
        i
        for i, name in enumerate(series.names)
        if not {loose(name), *words(re.sub(r"[(\[].*", "", name))} & _NOT_SPECIES and not is_bookkeeping(name)
    ] or list(range(len(series.names)))
    observed = (np.isfinite(series.values) & (series.values != 0)).sum(axis=0)
    return tuple(series.names[i] for i in sorted(sorted(likely, key=lambda i: -observed[i])[:_USUAL_MOST]))
