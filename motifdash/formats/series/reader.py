"""Time series in a table, wide or long. The user can overrule every guess, through a ``Layout``."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.series.clock import Clock, names_time, read_clock, unit_in
from motifdash.formats.series.layout import SITE_WORDS, Layout, find_name, resolved
from motifdash.formats.series.table import split_table, upright
from motifdash.formats.tables.cells import MISSING, loose, words
from motifdash.formats.tables.document import Document
from motifdash.formats.tables.table import Table, pick_sheet
from motifdash.formats.webs.vocabulary import is_bookkeeping
from motifdash.inference.series import Series
from motifdash.numerics import Floats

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
    SITE_WORDS - {"lake", "pond"}
)
_CODES = (-9999.0, -999.0, -99.0, -999.9, -99.9, -99999.0)
_USUAL_MOST = 20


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


def read_series(data: bytes, layout: Layout | None = None) -> SeriesFile:
    layout = layout or Layout()
    tables = Document(data).tables
    table = pick_sheet(tables, layout.sheet) if layout.sheet else max(tables, key=_amount_of_numbers)
    notes = [*[f"Read the sheet “{table.name}”."] * (len(tables) > 1), *table.notes]
    headers, units, rows = split_table(upright(table, notes), notes)
    limits.check(len(rows), limits.SERIES_ROWS, "rows", "Thin the series, or use part of it.")
    cells = {header: [row[i] for row in rows] for i, header in enumerate(headers)}
    numeric = [header for header in headers if _share_of_numbers(table, cells[header]) > 0.5]
    layout = resolved(layout.changed(sheet=table.name), cells, numeric)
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


def _share_of_numbers(table: Table, cells: list[str]) -> float:
    given = [cell for cell in cells[:: max(len(cells) // 2000, 1)] if cell.casefold() not in MISSING]
    return sum(table.number(cell.lstrip("<>")) is not None for cell in given) / max(len(given), 1)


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
