"""Long tables, with one count or one captured animal in each row."""

from collections import Counter

import numpy as np

from motifdash import limits
from motifdash.errors import counted, join_quoted
from motifdash.formats.series.layout import ROW_COUNT, Cells, Layout
from motifdash.formats.tables.cells import MISSING
from motifdash.formats.webs.name_matching import spaced
from motifdash.formats.webs.vocabulary import is_bookkeeping
from motifdash.notes import Choice, Question
from motifdash.numerics import Floats, Ints


def spelled_alike(names: list[str]) -> list[str]:
    """Names that differ only in case, spaces or stops take their commonest spelling."""
    usual = {spaced(name): name for name, _ in reversed(Counter(names).most_common())}
    respelled = {name: usual[spaced(name)] for name in set(names)}
    return [respelled[name] for name in names]


def pivot(
    species: list[str],
    times: Floats,
    places: Ints,
    amounts: Floats,
    beside: dict[str, Floats],
    layout: Layout,
) -> tuple[list[str], Floats, Ints, Floats]:
    """Return names, times, places and values with a column for each species and for each of ``beside``."""
    counting = layout.value == ROW_COUNT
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
    listed = np.zeros(counts.shape, bool)
    listed[row[own >= 0], own[own >= 0]] = True
    of_species = counts[:, : len(names)]
    if layout.repeats == "add":
        of_species[of_species > 1] = 1
    if layout.absent == "zero":
        of_species[~listed[:, : len(names)]] = 1
    return (
        [*names, *beside],
        keys[:, 2],
        keys[:, :2].astype(np.int64),
        sums / np.where(counts > 0, counts, np.nan),
    )


def long_table_questions(layout: Layout, cells: Cells, visits: Floats, amounts: Floats) -> list[Question]:
    """Ask about a species with several rows at a visit, and with none. ``visits`` has each row's place and
    time.
    """
    keys = list(zip(map(tuple, visits.tolist()), cells[layout.species or ""], strict=True))
    listed = set(keys)
    questions = []
    if len(listed) < len(keys) and layout.repeats is None:
        labels = [h for h, column in cells.items() if h != layout.value and len(set(column)) <= len(keys) / 3]
        apart = [h for h in labels if len(set(zip(keys, cells[h], strict=True))) > len(listed)]
        differing = f", which differ in {join_quoted(apart)}" if apart else ""
        text = (
            f"Averaged {counted(len(keys) - len(listed), 'further row')} of a species at one time{differing}."
        )
        answers = (
            Choice("repeats", "add", "They are parts of a count"),
            Choice("repeats", "average", "They repeat it"),
        )
        questions.append(Question(text, *answers))
    visited, species = (len(set(part)) for part in zip(*listed, strict=True))
    if visited < len(listed) < visited * species and layout.absent is None and not (amounts <= 0).any():
        text = (
            f"The table has no zeros, "
            f"and {counted(visited * species - len(listed), 'row is', 'rows are')} absent "
            "for a species at a visit. Those were taken as not counted, but may be zeros."
        )
        answers = (
            Choice("absent", "zero", "They are zeros"),
            Choice("absent", "missing", "They were not counted"),
        )
        questions.append(Question(text, *answers))
    return questions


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
