"""The last line of defence: signs, in a web as it was read, that it was misread."""

import re
from collections import Counter
from collections.abc import Sequence

from motifdash.budgets.link_weights import weights_differ
from motifdash.errors import join_names
from motifdash.formats.tables.cells import MISSING, number
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.formats.webs.vocabulary import PLACEHOLDER
from motifdash.notes import Choice, Question
from motifdash.scenario.edits import Link

_NO_NAMES = MISSING | {"true", "false", "unknown", "unidentified", "undetermined", "indet", "indet."}
_UNLINKED = 0.25  # of the species; a real web has a few with no link
_DISTINCT = 0.5  # names for each species. A real web repeats a few, such as “unknown worm”
_MUTUAL = 0.5  # of the links; in published webs few run both ways
_MORE_LABELS = 1.15  # times a square matrix's size: more than a few species on one side only would give
_SHARED = 0.3  # of the shorter side; with fewer in common the sides are two sets, such as hosts and parasites


def doubts_about(names: Sequence[str], links: Sequence[Link], twins: Sequence[tuple[str, str]]) -> list[str]:
    """``twins`` are names that look alike."""
    found = _about_links(names, links) + _about_names(names)
    if twins:
        pairs = join_names([f"“{a}” / “{b}”" for a, b in twins], 4)
        found.append(f"Names that may be one species were kept apart: {pairs}. Merge them if they are.")
    return found


def _about_links(names: Sequence[str], links: Sequence[Link]) -> list[str]:
    linked = {end for a, b, _ in links if a != b for end in (a, b)}
    alone = [name for i, name in enumerate(names) if i not in linked]
    if not linked and len(names) > 1:
        return ["No species eats another, so there is no web to analyse. Check the columns that were read."]
    if len(alone) > max(2, _UNLINKED * len(names)):
        return [
            f"{len(alone):,} of {len(names):,} species have no link ({join_names(alone, 3)}). "
            "Check the columns, and that each name is spelled the same throughout."
        ]
    pairs = {(a, b) for a, b, _ in links if a != b}
    mutual = sum((b, a) in pairs for a, b in pairs)
    if mutual > max(2, _MUTUAL * len(pairs)):
        return [
            f"{mutual:,} of {len(pairs):,} links run both ways, so that each of two species eats the other. "
            "If the file lists effects or ties, and not feeding, keep only who eats whom."
        ]
    return []


def _about_names(names: Sequence[str]) -> list[str]:
    numbers = [name for name in names if number(name) is not None]
    measures = [name for name in numbers if not name.isdecimal()]
    partly_numbered = max(1, len(names) / 10) < len(numbers) < len(names)  # all may well be numbered
    blanks = [
        name
        for name in names
        if (name.casefold() in _NO_NAMES and len(name) > 1) or PLACEHOLDER.fullmatch(name)
    ]
    found = []
    if len(measures) > 1 or partly_numbered:
        found.append(
            f"Some species are named by numbers ({join_names(measures or numbers, 4)}). "
            "Check that no column of values or ids was taken for names."
        )
    found += [f"“{x}” was read as a species. If it marks a missing name, remove it." for x in blanks[:3]]
    if len(set(names)) < _DISTINCT * len(names):
        found.append(
            f"{len(names):,} species have only {len(set(names)):,} different names. "
            "Check that this table is a web, and that its column of names was found."
        )
    if unlabelled := [name for name in names if re.fullmatch(r"(Row|Column) \d+", name)]:
        found.append(
            f"Some species have no label ({join_names(unlabelled, 3)}). "
            "Check that the table's header was found, and label every row and column."
        )
    return found


def doubts_about_repeats(names: Sequence[str], links: Sequence[Link]) -> list[str]:
    """Two weights of one link are parts of a whole, unless they are the same report twice."""
    twice = [link for link, count in Counter(links).items() if count > 1]
    if not twice or not weights_differ(links):
        return []
    listed = join_names([f"{names[predator]} eats {names[prey]}" for predator, prey, _ in twice], 3)
    return [
        f"Listed more than once with the same weight, and added up: {listed}. "
        "If that is one report repeated, remove the repeats."
    ]


def doubts_about_sides(raw: RawWeb, bookkeeping: set[int], doubted: set[str]) -> list[Question]:
    """Signs that the rows and columns of a matrix name one species in two ways.

    A top predator may have a column and no row. But where rows are kept even for species that nothing eats,
    every column should have its row.
    """
    if raw.sides is None:
        return []
    rows, columns = (set(side) - bookkeeping for side in raw.sides)
    if len(rows) == len(columns) > 3 and len(rows | columns) > _MORE_LABELS * len(rows):
        text = f"The matrix has {len(rows):,} rows and columns, but {len(rows | columns):,} different labels."
        return [
            Question(text, Choice("same_order", value=True, answer="They are the same species, in order"))
        ]
    for side, (full, other) in enumerate(((rows, columns), (columns, rows))):
        blank = full - {flow[side] for flow in raw.flows}
        strays = [raw.names[i] for i in sorted(other - full) if raw.names[i] not in doubted]
        if len(full) > len(other) and blank and strays and len(other & full) >= _SHARED * len(other):
            lines = ("row", "column")
            text = (
                f"Of the {lines[1 - side]}s, {join_names(strays, 4)} matched no {lines[side]}, though the "
                f"{lines[side]}s seem to list all species. Merge any that are there under another name."
            )
            return [Question(text)]
    return []
