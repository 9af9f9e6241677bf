"""Time series in a table, wide or long. The user can overrule every guess, through a ``Layout``."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.series.clock import Clock, names_time, read_clock, unit_in
from motifdash.formats.series.layout import ALL_SITES, ROW_COUNT, Layout, find_name, resolved
from motifdash.formats.series.long import pivot, sessions
from motifdash.formats.series.roles import has_role, is_driver, is_species
from motifdash.formats.series.table import split_table, upright
from motifdash.formats.tables.cells import MISSING
from motifdash.formats.tables.delimited import read_delimited
from motifdash.formats.tables.document import Document
from motifdash.formats.tables.table import Table, pick_sheet
from motifdash.inference.series import Series
from motifdash.numerics import Floats, Ints

_SHORTEN = "Thin the series, or use part of it."
_UNDETECTED = r"(?i)b\.?d\.?l?\.?|<\s*(dl|lod|loq|mdl)|below detection( limit)?|trace"
_CODES = (-9999.0, -999.0, -99.0, -999.9, -99.9, -99999.0)
_USUAL_MOST, _USUAL_DRIVERS = 20, 5


@dataclass(frozen=True, eq=False)
class SeriesFile:
    """``series`` holds every column of numbers; ``suggested`` and ``drivers`` are guesses among them.

    ``remarks`` holds the notes on each column, which matter only if it is used.
    """

    series: Series
    suggested: tuple[str, ...]
    drivers: tuple[str, ...]
    remarks: dict[str, list[str]]
    rows_read: int
    layout: Layout
    headers: list[str]
    sheets: list[str]
    sites: list[str]
    dated: bool

    def select(self, columns: Sequence[str] | None = None, drivers: Sequence[str] | None = None) -> Series:
        """Keep these variables and drivers, named in full or by an unambiguous beginning."""
        names = self.series.names
        asked = [find_name(name, names, "variable") for name in columns or ()]
        proposed = [names.index(name) for name in self.drivers if names.index(name) not in asked]
        forcing = (
            proposed
            if drivers is None
            else list(dict.fromkeys(find_name(x, names, "driver") for x in drivers))
        )
        places = list(dict.fromkeys(asked)) or [
            names.index(x) for x in self.suggested if names.index(x) not in forcing
        ]
        if not places or set(places) & set(forcing):
            raise InvalidInput(
                "A column is either a species or a driver, and one must be a species. Choose again."
            )
        notes = [
            *self.series.notes,
            *(note for i in places + forcing for note in self.remarks.get(names[i], ())),
        ]
        if forcing:
            notes.append(
                f"Took {join_names([names[i] for i in forcing], 8)} as acting on the species from outside"
                + (", going by name or smoothness." if drivers is None else ".")
            )
        if not columns and (left := [name for i, name in enumerate(names) if i not in places + forcing]):
            notes.append(f"Left out {join_names(left, 8)}. Choose the variables yourself to include them.")
        return replace(
            self.series,
            names=tuple(names[i] for i in places),
            values=self.series.values[:, places],
            drivers=tuple(names[i] for i in forcing),
            forcing=self.series.values[:, forcing],
            notes=tuple(notes),
        )


def read_series(data: bytes, layout: Layout | None = None, encoding: str | None = None) -> SeriesFile:
    layout, file = layout or Layout(), Document(data, "", encoding)
    _check_length(file.text)
    tables = file.tables
    table = pick_sheet(tables, layout.sheet) if layout.sheet else max(tables, key=_amount_of_numbers)
    notes = [*[f"Read the sheet “{table.name}”."] * (len(tables) > 1), *table.notes]
    headers, units, rows = split_table(upright(table, notes), notes)
    limits.check(len(rows), limits.SERIES_ROWS, "rows", _SHORTEN)
    cells = {header: [row[i] for row in rows] for i, header in enumerate(headers)}
    numeric = [header for header in headers if _share_of_numbers(table, cells[header]) > 0.5]
    layout = resolved(layout.changed(sheet=table.name), cells, numeric)
    layout, sites, cells = _at_site(layout, cells, notes)
    clock, remarks = _clock(layout, cells, units, table, notes), dict[str, list[str]]()
    times, places = clock.times, _places(layout, cells)
    spare = [h for h in numeric if h not in (*(layout.time or ()), layout.site_column) and not names_time(h)]
    if layout.species and layout.value:
        counting = layout.value == ROW_COUNT
        amounts = (
            np.ones(len(times)) if counting else _values(table, layout.value, cells[layout.value], notes)
        )
        beside = {
            h: _values(table, h, cells[h], []) for h in spare if has_role(h, "driver") and h != layout.value
        }
        times = sessions(times, notes) if counting and clock.unit == "day" else times
        names, times, places, values = pivot(
            cells[layout.species], times, places, amounts, beside, counting, notes
        )
        what = "the number of rows" if counting else f"“{layout.value}”"
        notes.append(f"Read as a long table: {what} for each “{layout.species}”.")
    else:
        names, remarks = spare, {name: [] for name in spare}
        columns = [_values(table, name, cells[name], remarks[name]) for name in names]
        values = np.array(columns).reshape(len(names), len(times)).T
    timed = np.isfinite(times)
    if not names or not timed.any():
        raise InvalidInput(
            f"No column of {'readable times' if names else 'numbers besides time'} was found among "
            f"{join_names(headers)}. A series needs a time and one column for each species, or a long table."
        )
    if not timed.all():
        notes.append(f"Dropped {counted(int((~timed).sum()), 'row')} with no readable time.")
    series = Series(tuple(names), times[timed], values[timed], clock.unit, tuple(notes), places=places[timed])
    sheets = [other.name for other in tables] * (len(tables) > 1)
    return SeriesFile(
        series, *_suggest(series), remarks, len(rows), layout, headers, sheets, sites, clock.dated
    )


def _check_length(text: str) -> None:
    """Refuse too many rows from a count of lines, before the seconds that parsing them all would take."""
    if text.count("\n") > limits.SERIES_ROWS:
        head = read_delimited("\n".join(text[:200_000].split("\n")[:300]))
        lines = text.count("\n") + 1 - len(re.findall(r"(?m)^(?:[#%].*|[,; \t]*)$", text))
        limits.check(
            lines - (len(head.rows) - len(split_table(head, [])[2])), limits.SERIES_ROWS, "rows", _SHORTEN
        )


def _at_site(
    layout: Layout, cells: dict[str, list[str]], notes: list[str]
) -> tuple[Layout, list[str], dict[str, list[str]]]:
    """Keep the rows of one site, or of all."""
    if not layout.site_column:
        if layout.site:
            raise InvalidInput(
                "The file has no column of sites. Leave the site out, or name its column with --site-column."
            )
        return layout, [], cells
    sites = list(dict.fromkeys(filter(None, cells[layout.site_column])))
    if layout.site == ALL_SITES not in sites:
        notes.append(
            f"Pooled {len(sites)} sites under one Jacobian, each with its own mean: {join_names(sites)}."
        )
        return layout, sites, cells
    site = sites[find_name(layout.site, sites, "site")] if layout.site else next(iter(sites), "")
    here = [i for i, cell in enumerate(cells[layout.site_column]) if cell == site]
    notes.append(
        f"Used {site}, one of {len(sites)} in “{layout.site_column}”: {join_names(sites)}."
        + f" Choose another site, or “{ALL_SITES}” to pool them." * (not layout.site and len(sites) > 1)
    )
    return (
        layout.changed(site=site),
        sites,
        {header: [column[i] for i in here] for header, column in cells.items()},
    )


def _places(layout: Layout, cells: dict[str, list[str]]) -> Ints:
    """Number each row's site and replicate, shape ``(rows, 2)``."""
    replicate = next((h for h in cells if has_role(h, "replicate") and h != layout.site_column), None)
    rows = len(next(iter(cells.values())))
    columns = [cells[h] if h else [""] * rows for h in (layout.site_column, replicate)]
    return np.column_stack([np.unique(column, return_inverse=True)[1] for column in columns]).astype(np.int64)


def _amount_of_numbers(table: Table) -> float:
    return len(table.rows) * sum(table.number(cell) is not None for cell in table.rows[len(table.rows) // 2])


def _share_of_numbers(table: Table, cells: list[str]) -> float:
    given = [cell for cell in cells[:: max(len(cells) // 2000, 1)] if cell.casefold() not in MISSING]
    return sum(
        table.number(cell.lstrip("<>≤≥= ")) is not None or bool(re.fullmatch(_UNDETECTED, cell))
        for cell in given
    ) / max(len(given), 1)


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
    return clock


def _values(table: Table, name: str, column: list[str], notes: list[str]) -> Floats:
    values = np.array([table.number(cell) for cell in column], float)
    below = 0
    for i in np.flatnonzero(np.isnan(values)):
        if (limit := table.number(column[i].lstrip("<>≤≥= "))) is not None:
            values[i], below = (limit, below) if column[i][0] in ">≥=" else (limit / 2, below + 1)
        elif re.fullmatch(_UNDETECTED, column[i]):
            values[i], below = 0, below + 1
    if below:
        notes.append(
            f"{name}: read {counted(below, 'cell')} below the detection limit as low values, at half of it."
        )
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


def _suggest(series: Series) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the likely species, past twenty the best observed, and the likely drivers."""
    columns = list(zip(series.names, series.values.T, strict=True))
    likely = [i for i, (name, values) in enumerate(columns) if is_species(name, values)] or list(
        range(len(columns))
    )
    sample = series.values[:2000, likely[:50]]
    drivers = [i for i, (name, values) in enumerate(columns) if is_driver(name, values[:2000], sample)]
    drivers = drivers * bool(set(likely) - set(drivers))
    observed = (np.isfinite(series.values) & (series.values != 0)).sum(axis=0)
    best = sorted((i for i in likely if i not in drivers), key=lambda i: -observed[i])[:_USUAL_MOST]
    return tuple(series.names[i] for i in sorted(best)), tuple(
        series.names[i] for i in drivers[:_USUAL_DRIVERS]
    )
