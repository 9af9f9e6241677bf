"""Time as people write it: numbers, dates, or year and month columns."""

import calendar
import re
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from motifdash.errors import InvalidInput
from motifdash.formats.tables.cells import number, words
from motifdash.numerics import Floats

UNITS = {
    "year": {"year", "years", "yr", "yrs", "yyyy", "jahr", "année", "annee", "año", "ano"},
    "month": {"month", "months", "mo", "mon", "mm", "monat", "mois", "mes"},
    "quarter": {"quarter", "quarters", "qtr"},
    "week": {"week", "weeks", "wk", "woche", "woy", "isoweek", "weeknum", "semaine", "semana"},
    "day": {
        "day",
        "days",
        "d",
        "dd",
        "doy",
        "julian",
        "jday",
        "yday",
        "daynum",
        "yearday",
        "tag",
        "jour",
        "día",
        "dia",
    },
    "hour": {"hour", "hours", "h", "hr", "hrs"},
    "minute": {"minute", "minutes", "min"},
    "generation": {"generation", "generations", "gen"},
}
TIME_WORDS = {
    "time",
    "t",
    "date",
    "dates",
    "datetime",
    "timestamp",
    "sampledate",
    "datum",
    "fecha",
    "zeit",
    "step",
}
PER_YEAR = {
    "year": 1.0,
    "quarter": 4.0,
    "month": 12.0,
    "week": 365.25 / 7,
    "day": 365.25,
    "hour": 365.25 * 24,
}
_MOST = {"month": 12, "week": 53, "day": 366, "year": 3000}
_MONTHS = {name.casefold(): i for i, name in enumerate(calendar.month_abbr) if name}
_DATE = re.compile(
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{4}[-/]\d{1,2}$|\d{1,2}/\d{4}$|.*("
    + "|".join(_MONTHS)
    + r")[a-z]*\W*\d",
    re.I,
)


@dataclass(frozen=True, eq=False)
class Clock:
    """Times in ``unit``, NaN where unreadable. If ``dated``, they count from the start of the year 0."""

    times: Floats
    unit: str
    dated: bool = False
    notes: tuple[str, ...] = ()


def unit_in(header: str) -> str | None:
    """Return the unit that a header names. "Week of the year" is in weeks."""
    said = set(words(header))
    named = [unit for unit, spellings in UNITS.items() if said & spellings]
    return named[named[0] == "year" and len(named) > 1] if named else None


def names_time(header: str) -> bool:
    """``Year`` and ``time (days)`` do; ``eggs per day`` does not."""
    said = words(re.sub(r"[(\[].*", "", header))
    fillers = {
        "of",
        "sample",
        "sampling",
        "in",
        "decimal",
        "elapsed",
        "number",
        "no",
        "survey",
        "census",
        "point",
        "study",
        "obs",
        "observation",
        "collected",
        "collection",
        "calendar",
        "the",
    }
    known = TIME_WORDS.union(*UNITS.values()) - ({"d", "h", "min", "mm", "gen"} if len(said) == 1 else set())
    return bool(set(said) & known) and set(said) <= known | fillers


def is_date(cell: str) -> bool:
    return bool(_DATE.match(cell)) and number(cell) is None


def read_clock(headers: list[str], columns: list[list[str]], decimal: str) -> Clock:
    """Read one column of numbers or dates, or a year with its month, week or day."""
    if len(columns) > 1:
        return _from_parts(
            {part_of_date(header, column): column for header, column in zip(headers, columns, strict=True)}
        )
    cells = columns[0]
    sample = [cell for cell in cells[:200] if cell]
    compact = all(re.fullmatch(r"(1[89]|20)\d\d(0[1-9]|1[0-2])([0-3]\d)?", cell) for cell in sample)
    if sample and compact:
        return _from_dates([f"{x[:4]}-{x[4:6]}-{x[6:] or '01'}" if x else "" for x in cells])
    if sum(map(is_date, sample)) > len(sample) / 2:
        return _from_dates(cells)
    unit = unit_in(headers[0]) or ("day" if "date" in words(headers[0]) else "time unit")
    return Clock(_numbers(cells, decimal), unit)


def part_of_date(header: str, cells: list[str]) -> str | None:
    """Say which part of a date a column is, by its header, by its initial or by the range of its values."""
    if unit := unit_in(header) or {"y": "year", "m": "month", "w": "week", "q": "quarter"}.get(
        header.strip().casefold()
    ):
        return unit
    highest = np.nanmax(_numbers(cells), initial=0)
    return next((unit for unit, most in _MOST.items() if 0 < highest <= most), None)


def runs_on(unit: str, cells: list[str]) -> bool:
    """Whether a column counts on through the years, and so is a whole clock by itself."""
    return bool(np.nanmax(_numbers(cells), initial=0) > _MOST[unit] + 1)


def _numbers(cells: list[str], decimal: str = ".") -> Floats:
    return np.array([number(cell, decimal) for cell in cells], float)


def _from_parts(parts: dict[str | None, list[str]]) -> Clock:
    if "year" not in parts or len(parts) < 2 or not set(parts) <= {"year", "quarter", "month", "week", "day"}:
        raise InvalidInput(
            "Several time columns must be a year with its month, week or day. Otherwise choose one."
        )
    year = (
        pd.Series(_numbers(parts["year"])).ffill().to_numpy()
    )  # a year is often written once, above its months
    if "month" not in parts:
        unit = next(unit for unit in ("week", "day", "quarter") if unit in parts)
        if unit in _MOST and runs_on(unit, parts[unit]):
            return Clock(_numbers(parts[unit]), unit)
        if unit == "quarter":
            return Clock(year * 4 + _numbers([cell.lstrip("Qq") for cell in parts[unit]]) - 1, unit, True)
        return Clock(year * PER_YEAR[unit] + _numbers(parts[unit]) - 1, unit, True)
    month = _numbers([str(_MONTHS.get(cell[:3].casefold(), cell)) for cell in parts["month"]])
    if "day" not in parts:
        return Clock(year * 12 + month - 1, "month", True)
    if np.nanmax(_numbers(parts["day"]), initial=0) > 31:  # the day of the year, beside a month
        return Clock(year * PER_YEAR["day"] + _numbers(parts["day"]) - 1, "day", True)
    days = zip(year, month, _numbers(parts["day"]), strict=True)
    return _from_dates([f"{y:04.0f}-{m:02.0f}-{d:02.0f}" for y, m, d in days])


def _from_dates(cells: list[str]) -> Clock:
    """Of the two orders of day and month, take the reading that parses more, then the more even."""
    readings = []
    for day_first in (False,) if re.match(r"\d{4}", next(filter(None, cells), "")) else (True, False):
        dates = _parsed(cells, day_first)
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
    notes = (
        f"Dates were read as {'day, month' if day_first else 'month, day'}, year; "
        "write them as 2020-12-31 to be sure.",
    ) * ambiguous
    known = dates.dropna()
    if (
        len(known)
        and (known.dt.day.nunique() == 1 or known.dt.is_month_end.all())
        and known.dt.hour.nunique() == 1
    ):
        months = (dates.dt.year * 12 + dates.dt.month - 1).to_numpy(float, na_value=np.nan)
        yearly = known.dt.month.nunique() == 1
        return Clock(months // 12, "year", True, notes) if yearly else Clock(months, "month", True, notes)
    return Clock(days + 2000 * PER_YEAR["day"], "day", True, notes)


def _parsed(cells: list[str], day_first: bool) -> pd.Series:
    # Rewrite all-number dates first: pandas would silently swap day and month where only that order fits.
    def ordered(found: re.Match[str]) -> str:
        day, month = (found[1], found[2]) if day_first else (found[2], found[1])
        century = "" if len(found[3]) == 4 else "19" if int(found[3]) > 40 else "20"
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
