"""The numbers in one column of a series, with detection limits and codes for missing."""

import re
from collections import Counter

import numpy as np

from motifdash.errors import counted
from motifdash.formats.tables.cells import MISSING
from motifdash.formats.tables.table import Table
from motifdash.numerics import Floats

_UNDETECTED = r"(?i)b\.?d\.?l?\.?|<\s*(dl|lod|loq|mdl)|below detection( limit)?|trace"
_BOUND_SIGNS = "<>≤≥= "
_CODES = (-9999.0, -999.0, -99.0, -999.9, -99.9, -99999.0)  # for missing, in any column
_NEAR_CODES = -50  # in a column with other values below this, such as depths, −99 may be a measurement
_ABSURD = 1e100  # squares of larger numbers would overflow
_SAMPLED_CELLS = 2000  # which is plenty to tell numbers from text


def holds_numbers(table: Table, column: list[str]) -> bool:
    """Whether most of the cells that are filled are measurements."""
    sample = column[:: max(len(column) // _SAMPLED_CELLS, 1)]
    given = [cell for cell in sample if cell.casefold() not in MISSING]
    numbers = sum(
        table.number(cell.lstrip(_BOUND_SIGNS)) is not None or bool(re.fullmatch(_UNDETECTED, cell))
        for cell in given
    )
    return numbers > len(given) / 2


def column_values(table: Table, name: str, column: list[str], notes: list[str], doubts: list[str]) -> Floats:
    """Read “<4” as 2, “>4” as 4 and “BDL” as 0. What cannot be read is NaN."""
    values = np.array([table.number(cell) for cell in column], float)
    undetected = 0
    for i in np.flatnonzero(np.isnan(values)):
        bound = table.number(column[i].lstrip(_BOUND_SIGNS))
        if bound is not None and column[i][0] in ">≥=":
            values[i] = bound
        elif bound is not None:
            values[i] = bound / 2
            undetected += 1
        elif re.fullmatch(_UNDETECTED, column[i]):
            values[i] = 0
            undetected += 1
    if undetected:
        notes.append(
            f"{name}: read {counted(undetected, 'cell')} below the detection limit as low values, "
            "at half of it."
        )
    odd = Counter(column[i] for i in np.flatnonzero(np.isnan(values)) if column[i].casefold() not in MISSING)
    if odd:
        doubts.append(
            f"{name}: treated {counted(odd.total(), 'cell')} such as “{next(iter(odd))[:30]}” as missing."
        )
    coded = np.isin(values, _CODES)
    if coded.any() and not (values[~coded] < _NEAR_CODES).any():
        notes.append(f"{name}: treated {values[coded][0]:g} as a code for missing.")
        values[coded] = np.nan
    values[np.abs(values) > _ABSURD] = np.nan
    return values


def plain_years(table: Table, column: list[str]) -> list[str]:
    """A spreadsheet that groups thousands writes the year 2001 as 2,001 or 2.001."""
    if not all(re.fullmatch(r"[12]\W\d{3}|", cell) for cell in column):
        return column
    numbers = [table.number(cell) or 0 for cell in column]
    return [f"{number:.0f}" if number >= 1000 else cell for number, cell in zip(numbers, column, strict=True)]
