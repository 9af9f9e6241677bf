"""Time as people write it: numbers, dates, or year and month columns."""

import calendar
import re
import warnings
from dataclasses import dataclass, replace

import numpy as np

from motifdash.errors import InvalidInput
from motifdash.formats.tables.cells import number, word_set, words
from motifdash.notes import Choice, Question
from motifdash.numerics import Floats

UNITS = {
    "year": {"year", "years", "yr", "yrs", "yyyy", "jahr", "année", "annee", "año", "ano"},
    "month": {"month", "months", "mo", "mon", "mm", "monat", "mois", "mes"},
    "quarter": {"quarter", "quarters", "qtr"},
    "week": {"week", "weeks", "wk", "woche", "woy", "isoweek", "weeknum", "semaine", "semana"},
    "day": word_set("day days d dd doy julian jday yday daynum yearday tag jour día dia"),
    "hour": {"hour", "hours", "h", "hr", "hrs"},
    "minute": {"minute", "minutes", "min"},
    "generation": {"generation", "generations", "gen"},
}
TIME_WORDS = word_set("time t date dates datetime timestamp sampledate datum fecha zeit step")
_YEAR_LAST = re.compile(r"^(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d{2})\b")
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
_SEASONS = {"winter": 0.0, "spring": 0.25, "summer": 0.5, "autumn": 0.75, "fall": 0.75}  # parts of a year
_NUMERIC_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{4}[-/]\d{1,2}$|\d{1,2}/\d{4}$")
_MONTH_NAMES = {name.casefold() for name in (*calendar.month_name, *calendar.month_abbr, "sept") if name}
_BESIDE_A_MONTH = {name.casefold() for name in (*calendar.day_name, *calendar.day_abbr)} | {
    *("st", "nd", "rd", "th", "of", "at", "am", "pm", "utc", "gmt")
}
_YEAR = r"(?P<year>\d{4})"
_SPLIT_YEAR = re.compile(rf"{_YEAR} ?[-/–] ?(?P<next>\d\d|\d{{4}})")
_PARTS_OF_A_YEAR = {
    "quarter": r"Q(?P<part>[1-4])",
    "week": r"W(?P<part>\d\d?)",
    "season": f"(?P<part>{'|'.join(_SEASONS)})",
}
_PERIOD_LABELS = [
    (part, re.compile(f"{first}[-_ /.]?{second}", re.I))
    for part, pattern in _PARTS_OF_A_YEAR.items()
    for first, second in ((_YEAR, pattern), (pattern, _YEAR))
]
_YEARS_OF_SURVEYS = (1600, 2100)


@dataclass(frozen=True, eq=False)
class Clock:
    """Times in ``unit``, NaN where unreadable. If ``dated``, they count from the start of the year 0."""

    times: Floats
    unit: str
    dated: bool = False
    notes: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()


def unit_in(header: str) -> str | None:
    """Return the unit that a header names. "Week of the year" is in weeks."""
    said = set(words(header))
    named = [unit for unit, spellings in UNITS.items() if said & spellings]
    return named[named[0] == "year" and len(named) > 1] if named else None


def names_time(header: str) -> bool:
    """``Year`` and ``time (days)`` do; ``eggs per day`` does not."""
    said = words(re.sub(r"[(\[].*", "", header))
    fillers = word_set(
        "of sample sampling in decimal elapsed number no survey census point study obs observation "
        "collected collection calendar the"
    )
    known = TIME_WORDS.union(*UNITS.values()) - ({"d", "h", "min", "mm", "gen"} if len(said) == 1 else set())
    return bool(set(said) & known) and set(said) <= known | fillers


def is_date(cell: str) -> bool:
    """Whether a cell names a day, a month or another part of a given year. “Marsh 1” does not."""
    if number(cell) is not None or not re.search(r"\d", cell):
        return False
    if _NUMERIC_DATE.match(cell) or _SPLIT_YEAR.fullmatch(cell):
        return True
    said = set(re.findall(r"[^\W\d_]+", cell.casefold()))
    in_words = bool(said & _MONTH_NAMES) and said <= _MONTH_NAMES | _BESIDE_A_MONTH
    return in_words or any(pattern.fullmatch(cell) for _, pattern in _PERIOD_LABELS)


def runs_forward(values: Floats) -> bool:
    """Whether numbers go one way down the file, as time does, but for the restarts at each site."""
    steps = np.diff(values[np.isfinite(values)])
    steps = steps[steps != 0]
    return len(steps) > 2 and bool(max(np.mean(steps > 0), np.mean(steps < 0)) >= 0.85)


def divides_a_year(cells: list[str]) -> bool:
    """Whether a column holds seasons, or numbers the visits of each year from 1."""
    given = {cell.casefold() for cell in cells if cell}
    numbered = {str(visit) for visit in range(1, len(given) + 1)}
    return len(given) > 1 and (given <= set(_SEASONS) or given == numbered)


def read_clock(
    headers: list[str], columns: list[list[str]], decimal: str, *, day_first: bool | None = None
) -> Clock:
    """Read one column of numbers or dates, or a year with its month, week, day, season or visit."""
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
        return (
            _from_split_years(cells) or _from_period_labels(cells) or _from_dates(cells, day_first=day_first)
        )
    return _from_numbers(headers[0], _numbers(cells, decimal))


def _from_numbers(header: str, times: Floats) -> Clock:
    unit = unit_in(header)
    known = times[np.isfinite(times)]
    earliest, latest = _YEARS_OF_SURVEYS
    if unit is None and len(known) and earliest <= known.min() and known.max() <= latest:
        unit = "year"
    if unit is None and "date" in words(header):  # a spreadsheet's count of days
        unit = "day"
    return Clock(_whole_years(times) if unit == "year" else times, unit or "time unit")


def _whole_years(years: Floats) -> Floats:
    """Years of two digits that jump from the nineties to the noughties cross the year 2000."""
    known = np.unique(years[np.isfinite(years)])
    if len(known) < 2 or known[0] < 0 or not 80 <= known[-1] < 100:
        return years
    gaps = np.diff(known)
    if gaps.max() < 100 - known[-1] + known[0] + 10:  # the way round through 2000 must be clearly the shorter
        return years
    return np.where(years > known[gaps.argmax()], years + 1900, years + 2000)


def _from_split_years(cells: list[str]) -> Clock | None:
    """Read winters such as 1995/96. By itself 2001/02 may be a month, so all cells decide together."""
    found = [_SPLIT_YEAR.fullmatch(cell) for cell in cells]
    matches = [match for match in found if match]
    if not matches or any((int(x["next"]) - int(x["year"])) % 100 != 1 for x in matches):
        return None
    years = np.array([float(match["year"]) if match else np.nan for match in found])
    return Clock(
        years, "year", notes=(f"A season such as {matches[0][0]} counts as the year in which it starts.",)
    )


def _from_period_labels(cells: list[str]) -> Clock | None:
    """Read labels such as 1995Q1, 1995-W07 or spring 1995."""
    for part, pattern in _PERIOD_LABELS:
        if any(map(pattern.fullmatch, cells[:200])):
            found = [pattern.fullmatch(cell) for cell in cells]
            years, parts = ([match[group] if match else "" for match in found] for group in ("year", "part"))
            return _from_parts({"year": years, part: parts})
    return None


def part_of_date(header: str, cells: list[str]) -> str | None:
    """Say which part of a date a column is, by its header, by its initial or by its values."""
    if {cell.casefold() for cell in cells if cell} <= set(_SEASONS):
        return "season"
    initial = {"y": "year", "m": "month", "w": "week", "q": "quarter"}.get(header.strip().casefold())
    if unit := unit_in(header) or initial:
        return unit
    highest = np.nanmax(_numbers(cells), initial=0)
    if header and divides_a_year(cells) and highest not in (12, 52, 53, 365, 366):
        return "visit"
    return next((unit for unit, most in _MOST.items() if 0 < highest <= most), None)


def runs_on(unit: str, cells: list[str]) -> bool:
    """Whether a column counts on through the years, and so is a whole clock by itself."""
    return bool(np.nanmax(_numbers(cells), initial=0) > _MOST[unit] + 1)


def _numbers(cells: list[str], decimal: str = ".") -> Floats:
    return np.array([number(cell, decimal) for cell in cells], float)


def _from_parts(parts: dict[str | None, list[str]]) -> Clock:
    known = {"year", "quarter", "month", "week", "day", "season", "visit"}
    if "year" not in parts or len(parts) < 2 or not set(parts) <= known:
        raise InvalidInput(
            "Several time columns must be a year with its month, week or day. Otherwise choose one."
        )
    year = _numbers(parts["year"])  # it is often written once, above its months
    year = year[np.maximum.accumulate(np.arange(len(year)) * np.isfinite(year))]
    year = _whole_years(year)
    if "season" in parts:
        return _from_seasons(year, [cell.casefold() for cell in parts["season"]])
    if "visit" in parts:
        visit = _numbers(parts["visit"])
        count = int(np.nanmax(visit))
        doubt = (
            f"The {count} visits of a year have no dates, and were spread evenly over it. If they are "
            "replicates, make the year alone the time; if they are close together, give their dates."
        )
        return Clock(year + (visit - 1) / count, "year", dated=True, questions=(Question(doubt),))
    if "month" not in parts:
        unit = next(unit for unit in ("week", "day", "quarter") if unit in parts)
        if unit in _MOST and runs_on(unit, parts[unit]):
            return Clock(_numbers(parts[unit]), unit)
        if unit == "quarter":
            return Clock(
                year * 4 + _numbers([cell.lstrip("Qq") for cell in parts[unit]]) - 1, unit, dated=True
            )
        return Clock(year * PER_YEAR[unit] + _numbers(parts[unit]) - 1, unit, dated=True)
    month = _numbers([str(_MONTHS.get(cell[:3].casefold(), cell)) for cell in parts["month"]])
    if "day" not in parts:
        return Clock(year * 12 + month - 1, "month", dated=True)
    if np.nanmax(_numbers(parts["day"]), initial=0) > 31:  # the day of the year, beside a month
        return Clock(year * PER_YEAR["day"] + _numbers(parts["day"]) - 1, "day", dated=True)
    days = zip(year, month, _numbers(parts["day"]), strict=True)
    return _from_dates([f"{y:04.0f}-{m:02.0f}-{d:02.0f}" for y, m, d in days])


def _from_seasons(year: Floats, seasons: list[str]) -> Clock:
    part = np.array([_SEASONS.get(season, np.nan) for season in seasons])
    if ((part[1:] == 0) & (part[:-1] > 0) & (np.diff(year) == 0)).any():  # winter is written last in its year
        part[part == 0] = 1
    return Clock(year + part, "year", dated=True)


def _from_dates(cells: list[str], *, day_first: bool | None = None) -> Clock:
    """Of the two orders of day and month, take the one that reads more dates, and then the more even."""
    if day_first is not None or not any(map(_YEAR_LAST.match, cells)):
        return _dated(cells, day_first=bool(day_first))
    clocks = {order: _dated(cells, day_first=order) for order in (True, False)}
    day_first = min(clocks, key=lambda order: _flaws(clocks[order].times))
    clock = clocks[day_first]
    other = clocks[not day_first]
    reads_more = np.isfinite(clock.times).sum() > np.isfinite(other.times).sum()
    if reads_more or np.array_equal(clock.times, other.times, equal_nan=True):
        return clock
    answers = [
        Choice("day_first", order, f"The {'day' if order else 'month'} comes first")
        for order in (not day_first, day_first)
    ]
    text = (
        f"Dates such as {next(filter(None, cells))[:30]} were read as "
        f"{'day, month' if day_first else 'month, day'}, year. They fit the other order too."
    )
    return replace(clock, questions=(Question(text, *answers),))


def _flaws(times: Floats) -> tuple[int, bool, float]:
    known = times[np.isfinite(times)]
    steps = np.diff(np.unique(known))
    return (
        len(times) - len(known),
        not runs_forward(known),
        float(steps.std() / steps.mean()) if len(steps) else 0,
    )


def _dated(cells: list[str], *, day_first: bool) -> Clock:
    """Dates that all fall on one day of their months count in months, or in years."""
    import pandas as pd  # slow to load, and only needed for dates

    def whole_year(year: str) -> str:
        return year if len(year) == 4 else f"{19 if int(year) > 40 else 20}{year}"  # few surveys are older

    # pandas would silently swap day and month in the single dates that only fit so.
    def ordered(found: re.Match[str]) -> str:
        day, month = (found[1], found[2]) if day_first else (found[2], found[1])
        return f"{whole_year(found[3])}-{month:0>2}-{day:0>2}" if int(month) <= 12 else "?"

    text = pd.Series([cell if is_date(cell) else "" for cell in cells])
    text = text.str.replace(_YEAR_LAST, ordered, regex=True)
    text = text.str.replace(
        r"^([A-Za-z]{3,9})[- ](\d\d)$", lambda x: f"{x[1]} {whole_year(x[2])}", regex=True
    )
    with warnings.catch_warnings(action="ignore"):
        dates = pd.to_datetime(text, format="mixed", errors="coerce", utc=True).dt.as_unit("s")
    known = dates.dropna().dt
    if (known.day.nunique() == 1 or known.is_month_end.all()) and known.hour.nunique() == 1:
        months = (dates.dt.year * 12 + dates.dt.month - 1).to_numpy(float, na_value=np.nan)
        return (
            Clock(months // 12, "year", dated=True)
            if known.month.nunique() == 1
            else Clock(months, "month", dated=True)
        )
    days = (dates - pd.Timestamp("2000-01-01", tz="UTC")) / pd.Timedelta(days=1)
    return Clock(days.to_numpy(float, na_value=np.nan) + 2000 * PER_YEAR["day"], "day", dated=True)
