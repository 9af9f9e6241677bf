"""Opening a series for the API: from a file, an example or a DataFrame, with the columns that were named."""

import os
from typing import Any

import pandas as pd

from motifdash.api.sources import cells_of, without_rs_blanks
from motifdash.api.values import OpenFile
from motifdash.errors import InvalidInput, join_names
from motifdash.formats.series.examples import ExampleSeries, example_series
from motifdash.formats.series.file import SeriesFile
from motifdash.formats.series.layout import Layout
from motifdash.formats.series.reader import (
    SeriesTable,
    check_fit_size,
    series_in,
    table_in_file,
    turned_if_need_be,
)
from motifdash.formats.series.table import Split
from motifdash.formats.series.time_axis import is_date, names_time
from motifdash.formats.sources import read_bytes
from motifdash.formats.tables.table import Table
from motifdash.webs.foodweb import distinct_names


def open_series(
    source: Any, roles: dict[str, Any], told: Layout, encoding: str | None = None
) -> tuple[SeriesFile, list[str] | None, list[str] | None]:
    """``roles`` gives columns by header or by number, and ``told`` the rest. Returns the file, the species
    and the drivers.
    """
    content = _content_of(source)
    numbered = any(isinstance(column, int) for given in roles.values() for column in _listed(given))
    if isinstance(content, bytes) and not numbered:  # reading all of a huge file only to refuse it is slow
        check_fit_size(content, _layout(roles, told), encoding, roles["columns"], roles["drivers"])
    table = _table_in(content, told, encoding)
    roles = {role: _by_header(given, table.split.headers) for role, given in roles.items()}
    return series_in(table, _layout(roles, told)), roles["columns"], roles["drivers"]


def _layout(roles: dict[str, Any], told: Layout) -> Layout:
    keys = {role: column for role, column in roles.items() if role in Layout.model_fields}
    return told.changed(**keys)


def _content_of(source: Any) -> pd.DataFrame | ExampleSeries | bytes:
    if isinstance(source, pd.DataFrame):
        return source
    if isinstance(source, OpenFile):
        return source.data
    if os.fspath(source).startswith("example:"):
        return example_series(os.fspath(source).removeprefix("example:"))
    return read_bytes(source)


def _table_in(
    content: pd.DataFrame | ExampleSeries | bytes, told: Layout, encoding: str | None
) -> SeriesTable:
    if isinstance(content, pd.DataFrame):
        return table_in_frame(content, told)
    if isinstance(content, bytes):
        return table_in_file(content, told, encoding)
    table = table_in_file(content.as_file(), told)
    return table._replace(notes=[content.credit, *table.notes])


def _listed(columns: Any) -> list[Any]:
    return columns if isinstance(columns, list) else [columns]


def _by_header(column: Any, headers: list[str]) -> Any:
    """Replace columns' numbers by their headers. A header that is itself that number comes first."""
    if isinstance(column, list):
        return [_by_header(one, headers) for one in column]
    if not isinstance(column, int):
        return column
    if str(column) in headers:
        return str(column)
    if not 1 <= column <= len(headers):
        raise InvalidInput(
            f"There is no column {column}. Count from 1 to {len(headers)}, or give a header: "
            f"{join_names(headers, 12)}."
        )
    return headers[column - 1]


def table_in_frame(frame: pd.DataFrame, told: Layout) -> SeriesTable:
    """It is a table already, so its header is not looked for."""
    if frame.empty:
        raise InvalidInput("The series has no rows or no columns. Give a column for each species.")
    frame = without_rs_blanks(frame)
    if _has_meaningful_index(frame):
        nameless = frame.index.names == [None] and not pd.api.types.is_string_dtype(frame.index)
        frame = (frame.rename_axis("time") if nameless else frame).reset_index(allow_duplicates=True)
    headers = distinct_names(str(name) for name in frame.columns)
    rows = [[cell.strip() for cell in row] for row in cells_of(frame)]
    table = Table("", [headers, *rows], ",")
    split = Split(headers, dict.fromkeys(headers, ""), rows)
    return turned_if_need_be(table, told, [], []) or SeriesTable(table, split, [], sheets=[])


def _has_meaningful_index(frame: pd.DataFrame) -> bool:
    """An index with no name may be times. It may also be row numbers, left over from a larger table."""
    index = frame.index
    if index.names != [None] or not pd.api.types.is_integer_dtype(index):
        return True
    has_clock = any(
        names_time(str(name)) or is_date(str(frame.iloc[0, i])) for i, name in enumerate(frame.columns)
    )
    counts_rows = index.equals(pd.RangeIndex(len(index)))
    return bool(index.is_monotonic_increasing and index.is_unique and not has_clock and not counts_rows)
