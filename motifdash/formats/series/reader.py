"""Time series in a table, wide or long. The user can overrule every guess, through a ``Layout``."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, counted, join_names, join_quoted
from motifdash.formats.programs.binary import is_r_data
from motifdash.formats.programs.r_objects import r_series
from motifdash.formats.series.ecosim import ecosim_series
from motifdash.formats.series.file import SeriesFile
from motifdash.formats.series.hints import hints_at
from motifdash.formats.series.layout import (
    ALL_SITES,
    ROW_COUNT,
    Cells,
    Layout,
    find_name,
    is_spare_clock,
    resolved,
)
from motifdash.formats.series.long import (
    added_up,
    describes_visits,
    long_table_questions,
    pivot,
    sessions,
    spelled_alike,
)
from motifdash.formats.series.roles import Role, holds_logarithms, missing_code, roles_of
from motifdash.formats.series.table import Split, split_table, turned
from motifdash.formats.series.time_axis import Clock, read_clock, unit_in
from motifdash.formats.series.values import column_values, holds_numbers, plain_years
from motifdash.formats.tables.delimited import read_delimited
from motifdash.formats.tables.document import Document
from motifdash.formats.tables.table import Table, pick_sheet
from motifdash.formats.tables.workbook import is_workbook
from motifdash.inference.field.plain_fits import check_memory
from motifdash.inference.field.series import Series
from motifdash.notes import Choice, Question
from motifdash.numerics import Floats, Ints
from motifdash.webs.foodweb import distinct_names

_FIRST_ROWS = 200  # enough to tell the columns' roles, and read in a moment
_SHORTEN = "Thin the series, or use part of it."
_NUMBERED_CLASSES = 12  # of a trait such as age; more distinct numbers are a measurement, such as length
_NAMED_CLASSES = 50  # of a trait such as stage


class SeriesTable(NamedTuple):
    """Rows under a header, before any column has a role. ``table`` says how their numbers are written."""

    table: Table
    split: Split
    notes: list[str]
    sheets: list[str]
    roles: Mapping[str, Role] = MappingProxyType({})  # those that the file states
    questions: Sequence[Question] = ()
    clock: str | None = None  # the column of times, if the table was turned


def read_series(data: bytes, layout: Layout | None = None, encoding: str | None = None) -> SeriesFile:
    layout = layout or Layout()
    return series_in(table_in_file(data, layout, encoding), layout)


def table_in_file(data: bytes, layout: Layout, encoding: str | None = None) -> SeriesTable:
    if is_r_data(data):
        tables = r_series(data)
    else:
        file = Document(data, "", encoding)
        _check_length(file.text)
        tables = file.tables
    table = pick_sheet(tables, layout.sheet) if layout.sheet else max(tables, key=_amount_of_numbers)
    sheets = [other.name for other in tables] if len(tables) > 1 else []
    notes = [f"Read the sheet “{table.name}”.", *table.notes] if sheets else [*table.notes]
    if ecosim := ecosim_series(table, notes):
        return SeriesTable(table, ecosim[0], notes, sheets, ecosim[1])
    return turned_if_need_be(table, layout, notes, sheets) or SeriesTable(
        table, split_table(table, notes), notes, sheets
    )


def turned_if_need_be(
    table: Table, layout: Layout, notes: list[str], sheets: list[str]
) -> SeriesTable | None:
    if (found := turned(table, wanted=layout.species_in_rows)) is None:
        return None
    header, *rows = found[0].rows
    split = Split(distinct_names(header), defaultdict(str), rows)
    notes = [*notes, "The table has one row for each variable, and was turned."]
    return SeriesTable(table, split, notes, sheets, questions=found[1], clock=header[0])


def series_in(found: SeriesTable, layout: Layout) -> SeriesFile:
    table = found.table
    notes = list(found.notes)
    asked = layout
    layout = layout.changed(
        sheet=table.name, time=[found.clock] if layout.time is None and found.clock else layout.time
    )
    questions = list(found.questions)
    headers, units, rows = found.split
    limits.check(len(rows), limits.SERIES_ROWS, "rows", _SHORTEN)
    cells = {header: plain_years(table, [row[i] for row in rows]) for i, header in enumerate(headers)}
    numeric = [header for header in headers if holds_numbers(table, cells[header])]
    layout, sites, cells = _at_site(resolved(layout, cells, numeric), cells, notes)
    if len(sites) > 1 and not asked.site:
        text = (
            f"Used {layout.site} alone, of the {len(sites)} in “{layout.site_column}”: {join_names(sites)}."
        )
        pooling = Choice("site", ALL_SITES, "Pool the sites")
        questions.append(Question(text, pooling, Choice("site", layout.site, f"Use {layout.site}")))
    if not layout.time and asked.time is None and asked.species_in_rows is None:
        _check_rows_are_visits(cells, numeric)
    if layout.species:
        cells = cells | {layout.species: spelled_alike(cells[layout.species])}
    clock = _clock(layout, cells, units, table, notes)
    questions += clock.questions
    if untimed := int(np.isnan(clock.times).sum()):
        questions.append(
            Question(f"Dropped {counted(untimed, 'row')} with no readable time. Correct the times.")
        )

    # The keys say which count a row holds, and the parts split one count over several rows.
    replicate = _replicate_column(cells, layout)
    keys = list(filter(None, (*(layout.time or ()), layout.site_column, layout.species, replicate)))
    parts = _parts(cells, keys, numeric) if layout.time and layout.value != ROW_COUNT else []
    measured = [h for h in numeric if h not in keys + parts and not is_spare_clock(h, cells[h])]
    remarks: dict[str, list[str]] = {name: [] for name in measured}
    slips: dict[str, list[str]] = defaultdict(list)
    columns = {name: column_values(table, name, cells[name], remarks[name], slips[name]) for name in measured}
    if layout.value and layout.value != ROW_COUNT:
        columns[layout.value] = column_values(
            table, layout.value, cells[layout.value], notes, slips[layout.value]
        )
        questions += map(Question, slips.pop(layout.value))
    if parts:
        cells, columns, first = _added_over(parts, keys, cells, columns, notes)
        clock = replace(clock, times=clock.times[first])

    places = _places(cells, layout.site_column, replicate)
    stated = dict(found.roles)
    if layout.species and layout.value:
        beside = Role("other", "it stands beside the counts, and is not named like a driver", is_wasted=True)
        others = set(columns) - set(cells[layout.species])
        stated |= {name: beside for name in others if not hints_at(name, "driver")}
        series = _from_long(layout, cells, columns, clock, places, notes, questions)
        what = "the number of rows" if layout.value == ROW_COUNT else f"“{layout.value}”"
        notes.append(f"Read as a long table: {what} for each “{layout.species}”.")
    else:
        series = _from_wide(columns, clock, places)
    _check_not_empty(series, headers)
    if layout.site_column:
        series = replace(series, site_names=tuple(np.unique(cells[layout.site_column]).tolist()))
    return SeriesFile(
        series=replace(series, notes=tuple(notes)),
        asked=questions,
        slips=slips,
        roles=roles_of(series, stated),
        remarks=remarks,
        unread=[h for h in headers if h not in (*keys, *parts, layout.value, *series.names)],
        rows_read=len(rows),
        layout=layout,
        headers=headers,
        sheets=found.sheets,
        sites=sites,
        dated=clock.dated,
    )


def _check_rows_are_visits(cells: Cells, numeric: list[str]) -> None:
    """With no time, rows that each have a name are as likely to be taxa."""
    header, first = next(iter(cells.items()))
    is_numbered = all(
        re.fullmatch(r"(?i)(s|t|v|visit|sample|obs|row|day|week|month|year)\W?_?\d+", x) for x in first
    )
    if header not in numeric and len(set(first)) == len(first) and not is_numbered:
        raise InvalidInput(
            f"The rows are named like taxa ({join_names(first, 3)}), "
            f"and nothing gives the samples' times. Head "
            "the samples by their times, or say whether the species are in rows: "
            "then samples count in their order."
        )


def _replicate_column(cells: Cells, layout: Layout) -> str | None:
    return next((h for h in cells if hints_at(h, "replicate") and h != layout.site_column), None)


def _check_not_empty(series: Series, headers: list[str]) -> None:
    if not series.names or not len(series.times):
        lacking = "readable times" if series.names else "numbers besides time"
        raise InvalidInput(
            f"No column of {lacking} was found among {join_names(headers)}. "
            "A series needs a time and one column for each species, or a long table."
        )


def _from_wide(columns: dict[str, Floats], clock: Clock, places: Ints) -> Series:
    timed = np.isfinite(clock.times)
    values = np.array(list(columns.values())).reshape(len(columns), len(timed)).T
    logarithms = tuple(name for name, column in columns.items() if holds_logarithms(name, column))
    return Series(
        tuple(columns),
        clock.times[timed],
        values[timed],
        clock.unit,
        places=places[timed],
        logarithms=logarithms,
    )


def _from_long(
    layout: Layout,
    cells: Cells,
    columns: dict[str, Floats],
    clock: Clock,
    places: Ints,
    notes: list[str],
    questions: list[Question],
) -> Series:
    value = layout.value or ""
    species = cells[layout.species or ""]
    counting = value == ROW_COUNT
    amounts = np.ones(len(species)) if counting else columns[value]
    logged = holds_logarithms(value, amounts)
    if not logged and (code := missing_code(amounts)) is not None:  # before it is averaged with real counts
        questions.append(Question(f"{value}: treated {code:g} as missing, since a count cannot be negative."))
        amounts = np.where(amounts == code, np.nan, amounts)
    beside = {
        name: column
        for name, column in columns.items()
        if name != value and name not in species
        if hints_at(name, "driver") or describes_visits(column, clock.times, places)
    }
    times = sessions(clock.times, notes) if counting and clock.unit == "day" else clock.times
    if not counting:
        questions += long_table_questions(layout, cells, np.column_stack([places, times]), amounts)
    rules = {"repeats": "add", "absent": "zero"} if counting else {}
    names, times, places, values = pivot(species, times, places, amounts, beside, layout.changed(**rules))
    logarithms = tuple(name for name in names if logged and name not in beside)
    return Series(tuple(names), times, values, clock.unit, places=places, logarithms=logarithms)


def _parts(cells: Cells, keys: list[str], numeric: list[str]) -> list[str]:
    """Return the columns, such as stage or sex, that split one count into several rows."""
    traits = [
        h
        for h, column in cells.items()
        if hints_at(h, "trait") and h not in keys
        if len(set(column)) <= (_NUMBERED_CLASSES if h in numeric else _NAMED_CLASSES)
    ]

    def distinct(headers: list[str]) -> int:
        return len(set(zip(*(cells[h] for h in headers), strict=True)))

    if not traits:
        return []
    rows = len(cells[keys[0]])
    return traits if distinct(keys) < rows and distinct(keys + traits) == rows else []


def _added_over(
    parts: list[str], keys: list[str], cells: Cells, columns: dict[str, Floats], notes: list[str]
) -> tuple[Cells, dict[str, Floats], Ints]:
    """Add up the counts, and keep the first row of each count. Also return which rows those are."""
    notes.append(f"Added up the rows that differ only in {join_quoted(parts)}.")
    labels = [cells[key] for key in keys]
    first = np.sort(np.unique(np.array(labels).T, axis=0, return_index=True)[1])
    sums = {}
    for name, column in columns.items():
        if hints_at(name, "driver"):
            sums[name] = column[first]
        else:
            counts = np.where(column == missing_code(column), np.nan, column)
            sums[name] = added_up(labels, cells[parts[0]], counts)[first]
    return {header: [column[i] for i in first] for header, column in cells.items()}, sums, first


def _check_length(text: str) -> None:
    """Refuse too many rows from a count of lines, before the seconds that parsing them all would take."""
    if text.count("\n") > limits.SERIES_ROWS:
        head = read_delimited("\n".join(text[:200_000].split("\n")[:300]))
        lines = text.count("\n") + 1 - len(re.findall(r"(?m)^(?:[#%].*|[,; \t]*)$", text))
        above_the_data = len(head.rows) - len(split_table(head, []).rows)
        limits.check(lines - above_the_data, limits.SERIES_ROWS, "rows", _SHORTEN)


def _at_site(layout: Layout, cells: Cells, notes: list[str]) -> tuple[Layout, list[str], Cells]:
    """Keep the rows of one site, or of all."""
    if not layout.site_column:
        if layout.site:
            raise InvalidInput("The file has no column of sites. Leave the site out, or name its column.")
        return layout, [], cells
    sites = list(dict.fromkeys(filter(None, cells[layout.site_column])))
    if layout.site == ALL_SITES and ALL_SITES not in sites:
        notes.append(
            f"Pooled {len(sites)} sites under one Jacobian, each with its own mean: {join_names(sites)}."
        )
        return layout, sites, cells
    site = sites[find_name(layout.site, sites, "site")] if layout.site else next(iter(sites), "")
    here = [i for i, cell in enumerate(cells[layout.site_column]) if cell == site]
    notes.append(f"Used {site}, one of {len(sites)} in “{layout.site_column}”: {join_names(sites)}.")
    return (
        layout.changed(site=site),
        sites,
        {header: [column[i] for i in here] for header, column in cells.items()},
    )


def _places(cells: Cells, site: str | None, replicate: str | None) -> Ints:
    """Number each row's site and replicate, shape ``(rows, 2)``."""
    rows = len(next(iter(cells.values())))
    columns = [cells[h] if h else [""] * rows for h in (site, replicate)]
    return np.column_stack([np.unique(column, return_inverse=True)[1] for column in columns]).astype(np.int64)


def _amount_of_numbers(table: Table) -> float:
    return len(table.rows) * sum(table.number(cell) is not None for cell in table.rows[len(table.rows) // 2])


def _clock(layout: Layout, cells: Cells, units: dict[str, str], table: Table, notes: list[str]) -> Clock:
    if not layout.time:
        notes.append("No time column is used: rows are taken to be evenly spaced, in order.")
        return Clock(np.arange(len(next(iter(cells.values()))), dtype=float), "sample")
    headers = [header if unit_in(header) else f"{header} {units[header]}" for header in layout.time]
    clock = read_clock(
        headers, [cells[header] for header in layout.time], table.decimal, day_first=layout.day_first
    )
    notes += [
        f"Time is read from {join_quoted(layout.time)}, in {clock.unit}s.",
        *clock.notes,
    ]
    return clock


def check_fit_size(
    data: bytes,
    layout: Layout,
    encoding: str | None,
    columns: Sequence[str] | None,
    drivers: Sequence[str] | None,
) -> None:
    """Refuse a plain wide table with gaps that is too large to fit, from its first rows and a count of lines.

    Anything less plain is left to the same check after the whole file has been read.
    """
    rows = data.count(b"\n")
    if rows < 10 * _FIRST_ROWS or is_workbook(data):
        return
    try:
        start = read_series(b"\n".join(data.split(b"\n", _FIRST_ROWS)[:-1]), layout, encoding)
        chosen = start.select(columns, drivers)
    except InvalidInput:
        return
    row_is_visit = not start.sites and len(np.unique(chosen.times)) == start.rows_read
    counted_often = np.isfinite(chosen.values).mean(axis=0) > 0.5
    if row_is_visit and np.isnan(chosen.values[:, counted_often]).any():
        blank_or_comment = len(re.findall(rb"\n(?=[#%]|[,; \t\r]*(?:\n|$))", data))
        check_memory(rows - blank_or_comment, int(counted_often.sum()))
