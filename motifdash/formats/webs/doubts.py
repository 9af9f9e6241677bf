"""The last line of defence: signs, in a web as it was read, that it was misread."""

import re
from collections.abc import Sequence

from motifdash.errors import join_names
from motifdash.formats.tables.cells import MISSING, number
from motifdash.scenario.edits import Link


def doubts_about(
    names: Sequence[str],
    links: Sequence[Link],
    sides: tuple[int, int] | None,
    twins: Sequence[tuple[str, str]],
) -> list[str]:
    """``sides`` are the numbers of rows and columns of a matrix; ``twins`` are names that look alike."""
    linked = {end for a, b, _ in links if a != b for end in (a, b)}
    alone = [name for i, name in enumerate(names) if i not in linked]
    numbers = [name for name in names if number(name) is not None]
    measures = [name for name in numbers if not name.isdecimal()]
    blanks = [name for name in names if name.casefold() in MISSING | {"true", "false"} and len(name) > 1]
    found = []
    if not linked and len(names) > 1:
        found.append(
            "No species eats another, so there is no web to analyse. Check the columns that were read."
        )
    elif len(alone) > max(2, len(names) / 4):
        found.append(
            f"{len(alone):,} of {len(names):,} species have no link ({join_names(alone, 3)}). "
            "Check the columns, and that each name is spelled the same throughout."
        )
    if len(measures) > 1 or (len(numbers) > max(1, len(names) / 10) and len(numbers) < len(names)):
        found.append(
            f"Some species are named by numbers ({join_names(measures or numbers, 4)}). "
            "Check that no column of values or ids was taken for names."
        )
    if blanks:
        found.append(f"“{blanks[0]}” was read as a species. If it marks a missing name, remove it.")
    if unlabelled := [name for name in names if re.fullmatch(r"(Row|Column) \d+", name)]:
        found.append(
            f"Some species have no label ({join_names(unlabelled, 3)}). "
            "Check that the table's header was found, and label every row and column."
        )
    if twins:
        pairs = join_names([f"“{a}” / “{b}”" for a, b in twins], 4)
        found.append(f"Names that may be one species were kept apart: {pairs}. Merge them if they are.")
    if sides and sides[0] == sides[1] > 3 and len(names) > 1.15 * sides[0]:
        found.append(
            f"The matrix has {sides[0]:,} rows and columns, but {len(names):,} different labels. "
            "If rows and columns are the same species, label them alike."
        )
    return found
