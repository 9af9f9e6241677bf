"""Dates in any spelling.

It needs pandas, which is slow to load, so it is imported only when a file has dates.
"""

import re
import warnings

import numpy as np
import pandas as pd

from motifdash.formats.series.time_axis import PER_YEAR, Clock, is_date


def from_dates(cells: list[str]) -> Clock:
    """Of the two orders of day and month, take the reading that parses more, then the more even."""
    readings = []
    for day_first in (False,) if re.match(r"\d{4}", next(filter(None, cells), "")) else (True, False):
        dates = _parsed(cells, day_first=day_first)
        days = ((dates - pd.Timestamp("2000-01-01", tz="UTC")) / pd.Timedelta(days=1)).to_numpy(
            float, na_value=np.nan
        )
        steps = np.diff(days[np.isfinite(days)])
        readings.append(
            (
                (int(np.isnan(days).sum()), int((steps < 0).sum()), float(steps.std()) if len(steps) else 0),
                day_first,
                dates,
                days,
            )
        )
    _, day_first, dates, days = min(readings, key=lambda reading: reading[0])
    ambiguous = (
        len(readings) == 2
        and readings[0][0][0] == readings[1][0][0]
        and not np.array_equal(readings[0][3], readings[1][3], equal_nan=True)
    )
    order = "day, month" if day_first else "month, day"
    notes = (f"Dates were read as {order}, year; write them as 2020-12-31 to be sure.",) if ambiguous else ()
    known = dates.dropna()
    if (
        len(known)
        and (known.dt.day.nunique() == 1 or known.dt.is_month_end.all())
        and known.dt.hour.nunique() == 1
    ):
        months = (dates.dt.year * 12 + dates.dt.month - 1).to_numpy(float, na_value=np.nan)
        yearly = known.dt.month.nunique() == 1
        return (
            Clock(months // 12, "year", dated=True, notes=notes)
            if yearly
            else Clock(months, "month", dated=True, notes=notes)
        )
    return Clock(days + 2000 * PER_YEAR["day"], "day", dated=True, notes=notes)


def _parsed(cells: list[str], *, day_first: bool) -> pd.Series:
    # Rewrite all-number dates first: pandas would silently swap day and month where only that order fits.
    def ordered(found: re.Match[str]) -> str:
        day, month = (found[1], found[2]) if day_first else (found[2], found[1])
        century = ""
        if len(found[3]) < 4:
            century = "19" if int(found[3]) > 40 else "20"  # few surveys are older than 1940
        return f"{century}{found[3]}-{month:0>2}-{day:0>2}"

    text = pd.Series(
        [re.sub(r"^(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d{2})\b", ordered, cell) for cell in cells]
    )
    text = text.str.replace(
        r"^([A-Za-z]{3,9})[- ](\d\d)$",
        lambda m: f"{m[1]} {'19' if int(m[2]) > 40 else '20'}{m[2]}",
        regex=True,
    )
    dates = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True).dt.as_unit("s")
    rest = dates.isna() & text.map(is_date) & ~text.str.match(r"\d{4}-\d\d-\d\d$")
    with warnings.catch_warnings(action="ignore"):
        dates[rest] = pd.to_datetime(text[rest], format="mixed", errors="coerce", utc=True).dt.as_unit("s")
    return dates
