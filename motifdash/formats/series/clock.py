"""Time as people write it: numbers, dates, or year and month columns."""

import calendar
import re
from dataclasses import dataclass

import numpy as np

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
    year = _numbers(parts["year"])  # it is often written once, above its months
    year = year[np.maximum.accumulate(np.arange(len(year)) * np.isfinite(year))]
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
    from motifdash.formats.series.dates import from_dates

    return from_dates(cells)
