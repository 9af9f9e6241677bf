"""Long tables, with one count or one captured animal in each row."""

import numpy as np

from motifdash import limits
from motifdash.errors import counted
from motifdash.formats.tables.cells import MISSING
from motifdash.formats.webs.vocabulary import is_bookkeeping
from motifdash.numerics import Floats, Ints


def pivot(
    species: list[str],
    times: Floats,
    places: Ints,
    amounts: Floats,
    beside: dict[str, Floats],
    notes: list[str],
    *,
    counting: bool,
) -> tuple[list[str], Floats, Ints, Floats]:
    """Return names, times, places and values with a column for each species and for each of ``beside``.

    When ``counting`` animals, a species that was not caught on a visit has a count of zero.
    """
    names = {
        name: i
        for i, name in enumerate(
            x for x in dict.fromkeys(species) if x.casefold() not in MISSING or (not counting and x)
        )
    }
    timed = np.isfinite(times)
    keys, row = np.unique(np.column_stack([places, times])[timed], axis=0, return_inverse=True)
    limits.check(len(names) * len(keys), limits.TABLE_CELLS, "cells", "Keep fewer species or times.")
    sums, counts = np.zeros((2, len(keys), len(names) + len(beside)))
    own = np.array([names.get(name, -1) for name in species], np.int64)[timed]
    extra = [(np.full(len(own), len(names) + i), x) for i, x in enumerate(beside.values())]
    for column, values in [(own, amounts), *extra]:
        used = np.isfinite(values[timed]) & (column >= 0)
        np.add.at(sums, (row[used], column[used]), values[timed][used])
        np.add.at(counts, (row[used], column[used]), 1)
    if counting:
        counts[:, : len(names)] = 1
    elif repeated := int((counts[:, : len(names)] > 1).sum()):
        notes.append(f"Averaged repeated values of a species at {counted(repeated, 'time')}.")
    if not timed.all():
        notes.append(f"Dropped {counted(int((~timed).sum()), 'row')} with no readable time.")
    return (
        [*names, *beside],
        keys[:, 2],
        keys[:, :2].astype(np.int64),
        sums / np.where(counts > 0, counts, np.nan),
    )


def describes_visits(values: Floats, times: Floats, places: Ints) -> bool:
    """Whether a column differs between visits and is the same for all species of one, as a driver is."""
    rows = np.column_stack([places, times, values])
    rows = rows[np.isfinite(rows).all(axis=1)]
    return len(np.unique(rows[:, -1])) > 1 and len(np.unique(rows, axis=0)) == len(
        np.unique(rows[:, :-1], axis=0)
    )


def sessions(days: Floats, notes: list[str]) -> Floats:
    """Trapping goes on for a few nights, weeks apart. Give each such session the date of its first night."""
    dates = np.unique(days[np.isfinite(days)])
    gaps = np.diff(dates)
    close = gaps <= 3
    if not len(gaps) or not 0.1 < close.mean() < 0.9 or np.median(gaps[~close]) < 14:
        return days
    notes.append("Counted the captures of consecutive days as one visit.")
    firsts = dates[np.append(True, ~close)]
    return np.where(np.isfinite(days), firsts[np.searchsorted(firsts, days, "right") - 1], np.nan)


def added_up(keys: list[list[str]], parts: list[str], values: Floats) -> Floats:
    """Give each row the sum over the ``parts``, such as stages or sexes, that share its ``keys``.

    A part that was not counted leaves the sum unknown. A row that is itself a total stands for the others.
    """
    group = np.unique(np.array(keys).T, axis=0, return_inverse=True)[1]
    is_total = np.array([is_bookkeeping(part) or part.casefold() == "all" for part in parts])
    used = is_total | ~np.isin(group, group[is_total])
    sums = np.zeros((group.max() + 1, *values.shape[1:]))
    np.add.at(sums, group[used], values[used])
    return np.asarray(sums[group])
