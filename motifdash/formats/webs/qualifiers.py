"""Columns of a link list that change what a row means: a denial, a sign, a taxon's id."""

import re
from collections import defaultdict

import numpy as np

from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.tables.cells import MARKS, MISSING, words
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.name_matching import spaced
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.formats.webs.vocabulary import PLACEHOLDER, role

Rows = list[list[str]]
_DENIAL = re.compile(r"(.*[/#:])?(refute[ds]?|negated|rejected)", re.IGNORECASE)
_SIGNS = {
    **dict.fromkeys(["p", "+", "pos", "positive"], 1),
    **dict.fromkeys(["n", "-", "−", "neg", "negative"], -1),
    **dict.fromkeys(["", "u", "z", "?"], 0),
}
_TRUTHS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_IDS = {"id", "tsn", "key", "taxid", "aphiaid"}  # as the registers of taxa call theirs


def affirmed(raw: RawWeb, body: Rows, ends: tuple[int, int]) -> Rows:
    """Return the rows that no cell denies, and that have no placeholder for a name."""
    kept = body
    for column, header in enumerate(raw.columns):
        denying = {cell for cell in {row[column] for row in body} if _denies(header, cell)}
        if denying and column not in ends:
            raw.used_columns.add(column)
            before = len(kept)
            kept = [row for row in kept if row[column] not in denying]
            raw.notes.append(
                f"Left out {counted(before - len(kept), 'row')} that “{header}” marks as refuted."
            )
    nameless = {name for name in {row[end] for row in kept for end in ends} if PLACEHOLDER.fullmatch(name)}
    if nameless:
        raw.notes.append(f"Left out the rows that have {join_names(sorted(nameless))} in place of a name.")
    return [row for row in kept if nameless.isdisjoint(row[end] for end in ends)]


def _denies(header: str, cell: str) -> bool:
    is_true = cell in ("1", "T") or bool(MARKS.get(cell.casefold()))
    return any(map(_DENIAL.fullmatch, words(header))) if is_true else bool(_DENIAL.fullmatch(cell))


def doubt_noes(raw: RawWeb, body: Rows, unused: list[int]) -> None:
    """A column of yes and no may say whether a link exists, or something else about it."""
    for column in unused:
        truths = [_TRUTHS.get(row[column].casefold()) for row in body if row[column]]
        is_about_one_end = role(raw.columns[column]) is not None
        if set(truths) == {True, False} and not is_about_one_end:
            raw.doubts.append(
                f"“{raw.columns[column]}” says no in {counted(truths.count(False), 'row')}, which counted as "
                "feeding all the same. If it says whether a link exists, choose it as the column of weights."
            )


def _sign(table: Table, cell: str) -> int | None:
    value = table.number(cell)
    return _SIGNS.get(cell.casefold()) if value is None else int(np.sign(value))


def feeding_by_signs(raw: RawWeb, table: Table, body: Rows, ends: tuple[int, int]) -> Rows:
    """In a list of signed effects, feeding is a pair of opposite ones: the prey helps, and the predator
    harms. Other numbers have signs too, so those must be opposite in most rows.
    """
    pairs = [(spaced(row[ends[0]]), spaced(row[ends[1]])) for row in body]
    for column, header in enumerate(raw.columns):
        signs = {cell: _sign(table, cell) for cell in {row[column] for row in body}}
        if column in ends or not {1, -1} <= set(signs.values()) <= {1, -1, 0}:
            continue
        effect = {pair: signs[row[column]] for pair, row in zip(pairs, body, strict=True)}
        helps = {pair for pair, sign in effect.items() if sign == 1 and effect.get(pair[::-1]) == -1}
        are_sizes = len(signs) > len(set(signs.values()))
        if are_sizes and 2 * len(helps) <= sum(a != b for a, b in effect) / 2:
            continue
        if helps:
            raw.used_columns.add(column)
            raw.first_eats = False
            raw.evidence = f"the signs in “{header}”"
            raw.notes.append(
                f"Took each pair of opposite effects as a feeding link. That leaves out "
                f"{counted(len(effect) - 2 * len(helps), 'other effect')}, such as a species' on itself."
            )
            feeding = [row for pair, row in zip(pairs, body, strict=True) if pair in helps]
            linked = {spaced(row[end]) for row in feeding for end in ends}
            if lost := sorted({row[end] for row in body for end in ends if spaced(row[end]) not in linked}):
                raw.doubts.append(
                    f"Left out, having no pair of opposite effects: {join_names(lost)}. Add any by hand."
                )
            return feeding
        if {"sign", "effect", "type"} & set(words(header)) and column != raw.chosen["weight"]:
            raise InvalidInput(
                f"“{header}” gives the signs of effects, and no two species have opposite effects on each "
                "other, as a predator and its prey would. List who eats whom instead."
            )
    return body


def doubt_shared_names(raw: RawWeb, body: Rows, ends: tuple[int, int]) -> None:
    """Warn of a name with two ids from one authority. Different authorities number one taxon differently."""
    ids = defaultdict(set)
    for end in ends:
        side = words(raw.columns[end])[:1]
        for column, header in enumerate(raw.columns):
            said = words(header)
            is_a_taxons = said[-1:] != ["id"] or {"taxon", "species", "aphia"} & set(said[-3:-1])
            if said[:1] == side and _IDS & set(said[-1:]) and is_a_taxons:
                for row in body:
                    if row[column].casefold() not in MISSING and not PLACEHOLDER.fullmatch(row[column]):
                        ids[row[end], re.sub(r"\w*$", "", row[column])].add(row[column])
    if shared := sorted({name for (name, _), found in ids.items() if len(found) > 1}):
        raw.doubts.append(
            f"One name has several taxon ids, and was read as one species: {join_names(shared)}. "
            "If they are different taxa, name them differently."
        )
