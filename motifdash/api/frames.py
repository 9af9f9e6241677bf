"""A DataFrame as a series. It is a table already, so its header is not looked for."""

import pandas as pd

from motifdash.errors import InvalidInput
from motifdash.formats.series.file import SeriesFile
from motifdash.formats.series.layout import Layout
from motifdash.formats.series.reader import series_in
from motifdash.formats.series.table import Split, upright
from motifdash.formats.series.time_axis import is_date, names_time
from motifdash.formats.tables.table import Table
from motifdash.webs.foodweb import distinct_names


def series_from(frame: pd.DataFrame, layout: Layout) -> SeriesFile:
    if frame.empty:
        raise InvalidInput("The series has no rows or no columns. Give a column for each species.")
    if _has_meaningful_index(frame):
        nameless = frame.index.names == [None]
        frame = (frame.rename_axis("time") if nameless else frame).reset_index(allow_duplicates=True)
    headers = distinct_names(str(name) for name in frame.columns)
    rows = [
        [cell.strip() for cell in row]
        for row in frame.astype(str).where(frame.notna(), "").to_numpy().tolist()
    ]
    notes: list[str] = []
    table = upright(Table("", [headers, *rows], ","), notes)
    split = Split(table.rows[0], dict.fromkeys(table.rows[0], ""), table.rows[1:])
    return series_in(table, split, layout, notes, sheets=[])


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
