"""Tables with one link in each row."""

import re
from collections import Counter, defaultdict
from itertools import product
from statistics import fmean
from typing import NamedTuple

from motifdash import limits
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.tables.cells import MARKS, MISSING, loose, number, word_set, words
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.choices import Choices
from motifdash.formats.webs.interactions import feeding_rows, is_verbs, type_column
from motifdash.formats.webs.multi_web import one_web
from motifdash.formats.webs.not_a_table import check_is_a_list
from motifdash.formats.webs.qualifiers import affirmed, doubt_noes, doubt_shared_names, feeding_by_signs
from motifdash.formats.webs.quantities import (
    amount,
    doubt_about_logarithms,
    meaning_of,
    quantity,
    time_unit_in,
)
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.formats.webs.typed_lists import doubt_first_row, doubt_unused, one_link_a_row
from motifdash.formats.webs.vocabulary import PREDATOR_WORDS, PREY_WORDS, is_bookkeeping, role
from motifdash.notes import Choice, Question

_SOURCE = {"source", "from", "src", "tail"}
_TARGET = {"target", "to", "dst", "head", "sink", "destination"}
_ID = {"id", "ids", "number", "no", "nr", "num", "code", "index", "node", "nodeid"}
_NAME = word_set("name names species speciesname sp taxon taxa taxonomy scientific latin label")
_FILLER = {"item", "group", "common", "of", "the"}
_WEIGHT = word_set(
    "weight weights flow flux strength diet share proportion fraction percent value percentage "
    "frequency w link interaction presence eats preference"
)
_GENERIC = _ID | _NAME | {"v", "x", "col", "column", "var", "vertex"}
_ANYONE = _NAME | {"animal", "organism"}
_TITLE_ROWS = 40  # within which the header is looked for
_ROLES = PREDATOR_WORDS | PREY_WORDS | _SOURCE | _TARGET


class Ends(NamedTuple):
    """The row at which a list begins, and its two columns of species. If ``directed``, the first is prey."""

    row: int
    first: int
    second: int
    directed: bool


def named_columns(table: Table) -> Ends | None:
    """Find a header that names both ends: as prey and predator, or else as source and target."""
    for at, header in enumerate(table.rows[:_TITLE_ROWS]):
        roles = [role(cell) for cell in header]
        by_role = [[i for i, its in enumerate(roles) if its == wanted] for wanted in ("prey", "predator")]
        by_arrow = [
            [i for i, cell in enumerate(header) if side & set(words(cell))] for side in (_SOURCE, _TARGET)
        ]
        for ends, directed in (
            (_species_columns(table, at, by_role), True),
            (_plainly_named(header, by_arrow), False),
        ):
            if all(ends):
                first, second = _best_pair(table, at, ends)
                if first != second:
                    return Ends(at, first, second, directed)
        # In “Species, Food” the one role gives the other.
        plain = _plainly_named(header, by_role)
        others = [i for i, cell in enumerate(header) if set(words(cell)) <= _ANYONE and words(cell)]
        if any(plain) and not all(plain) and others and _is_text(table, at, max(plain)[0]):
            return Ends(at, (plain[0] or others)[0], (plain[1] or others)[0], directed=True)
    return None


def _plainly_named(header: list[str], ends: list[list[int]]) -> list[list[int]]:
    """Keep headers such as “prey name”, and drop those such as “prey mass”."""
    return [[i for i in end if set(words(header[i])) <= _ROLES | _ID | _NAME | _FILLER] for end in ends]


def _species_columns(table: Table, at: int, ends: list[list[int]]) -> list[list[int]]:
    """Failing plain headers, take those of a few words that stand above text."""
    header = table.rows[at]
    plain = _plainly_named(header, ends)
    if all(plain) or any(table.number(cell) is not None for cell in header):
        return plain
    return [[i for i in end if _is_text(table, at, i) and len(set(words(header[i]))) < 5] for end in ends]


def _best_pair(table: Table, at: int, ends: list[list[int]]) -> tuple[int, int]:
    """Prefer full columns, two of one kind, names to ids, and scientific names to common ones."""
    rows = table.rows[at + 1 : at + 2000]

    def flaws(pair: tuple[int, ...]) -> tuple[float, bool, int, int]:
        gaps = sum(any(row[i].casefold() in MISSING for i in pair) for row in rows) / max(len(rows), 1)
        text = [_is_text(table, at, i) for i in pair]
        second_rate = sum(bool(set(words(table.rows[at][i])) & (_ID | _FILLER)) for i in pair)
        return round(gaps * 2.5), text[0] != text[1], -sum(text), second_rate

    first, second = min(product(ends[0][:8], ends[1][:8]), key=flaws)
    return first, second


def _is_text(table: Table, header: int, column: int) -> bool:
    cells = [row[column] for row in table.rows[header + 1 : header + 200] if row[column]]
    return sum(table.number(cell) is None for cell in cells) > len(cells) / 2


def read_link_list(table: Table, choices: Choices) -> RawWeb:
    width = len(table.rows[0])
    if width < 2:
        raise InvalidInput(
            "The file has only one column. A link list needs two, predator and prey, "
            "separated by a comma, semicolon or tab."
        )
    found = named_columns(table)
    at, first, second, directed = found or _unnamed_columns(table)
    has_header = found is not None or table.has_header or _looks_like_header(table, at, first, second)
    has_header = has_header if choices.header is None else choices.header
    header = table.rows[at] if has_header else [""] * width
    if table.short_header == at and has_header and max(first, second) + 1 < width:
        header = table.header_at(at)
        first += 1
        second += 1
    body = table.rows[at:]
    if has_header:
        body = [row for row in body if row != table.rows[at]]  # which drops its repeats too
    weight = _weight_column(table, header, body, (first, second))
    labels = [cell or f"Column {i + 1}" for i, cell in enumerate(header)]
    if choices.weight_column is not None:
        weight = _column(labels, choices.weight_column) if choices.weight_column else None
    if choices.names_columns:
        first, second = _chosen_ends(choices, labels, first, second)
        weight = None if weight in (first, second) else weight
    else:
        check_is_a_list(table, header, body, (first, second), named=found is not None)
    if found is None and not choices.names_columns:
        _check_both_name_species(table, header, body, (first, second))
    raw = RawWeb(
        names=[],
        flows=[],
        readings=(f"“{labels[second]}” eats “{labels[first]}”", f"“{labels[first]}” eats “{labels[second]}”"),
        notes=list(table.notes),
        first_eats=False if directed or choices.names_columns else None,
        evidence="your choice of columns" if choices.names_columns else "the headers",
        columns=labels,
        chosen={"prey": first, "predator": second, "weight": weight},
    )
    if at:
        raw.notes.append(f"Skipped {counted(at, 'title line')}.")
    if weight is not None:
        raw.meaning = meaning_of(header[weight])
        raw.time_unit = time_unit_in(header[weight])
    if not has_header and choices.header is None:
        doubt_first_row(raw, body, (first, second))
    body = one_link_a_row(raw, header, _without_footer(body, (first, second), raw.notes), choices)
    _read_rows(raw, table, header, body, choices)
    return raw


def _read_rows(raw: RawWeb, table: Table, header: list[str], body: list[list[str]], choices: Choices) -> None:
    ends = raw.ends
    body = one_web(raw, header, body, choices.web_name)
    body = affirmed(raw, body, ends)
    doubt_shared_names(raw, body, ends)
    if raw.first_eats is None and not choices.negative_links:
        body = feeding_by_signs(raw, table, body, ends)
    if {"node_from", "network_id"} <= set(header) and raw.first_eats is None:
        raw.first_eats = True
        raw.evidence = "Mangal's convention, in which a link starts at the consumer"
    ids = [column for end in ends if (column := _id_column(header, end)) is not None]
    by_verbs = False
    if (kinds := type_column(header, body, ends)) is not None:
        raw.used_columns.add(kinds)
        body, by_verbs = feeding_rows(body, kinds, ends, raw.notes, directed=raw.first_eats is not None)
    if by_verbs:  # rows may have been turned round, which parts a name from the columns that describe it
        raw.first_eats = True
        raw.evidence = f"the verbs in “{raw.columns[kinds or 0]}”"
        _collect(raw, table, body, [])
    else:
        _collect(raw, table, _with_stages(raw, header, body, ends), ids)
    if not raw.names:
        raise InvalidInput(
            "The file has a header but no links under it. Add rows with a predator and its prey."
        )
    used = raw.used_columns | set(raw.chosen.values())
    if unused := [c for c in range(len(raw.columns)) if c not in used and any(row[c] for row in body)]:
        raw.notes.append(f"Did not use the columns {join_names([raw.columns[c] for c in unused], 40)}.")
        doubt_noes(raw, body, unused)
        doubt_unused(raw, table, body, unused, choices)


def _chosen_ends(choices: Choices, labels: list[str], prey: int, predator: int) -> tuple[int, int]:
    """The user may name either column, and the other stays as it was found."""
    if choices.prey_column is not None:
        prey = _column(labels, choices.prey_column)
    if choices.predator_column is not None:
        predator = _column(labels, choices.predator_column)
    if prey == predator:
        raise InvalidInput("Choose two different columns of the file for predator and prey.")
    return prey, predator


def _column(labels: list[str], wanted: int | str) -> int:
    """Find a column by its header, or by its number from 1."""
    if isinstance(wanted, str) and loose(wanted) in map(loose, labels):
        return labels.index(wanted) if wanted in labels else list(map(loose, labels)).index(loose(wanted))
    if str(wanted) in map(str, range(1, len(labels) + 1)):
        return int(wanted) - 1
    raise InvalidInput(f"There is no column “{str(wanted)[:60]}”. Choose from {join_names(labels, 30)}.")


def _check_both_name_species(
    table: Table, header: list[str], body: list[list[str]], ends: tuple[int, int]
) -> None:
    """Refuse a list whose second column of species is missing, before its values are taken for names."""
    for own, other in (ends, ends[::-1]):
        values = [table.number(row[other]) for row in body[:200] if row[other]]
        numbers = [value for value in values if value is not None]
        is_value = set(words(header[other])) & _WEIGHT or quantity(header[other]) or role(header[own])
        names = sum(table.number(row[own]) is None for row in body[:200]) > len(body[:200]) / 2
        if len(numbers) > 0.8 * len(values) and (any(x % 1 for x in numbers) or (names and is_value)):
            lacking = {"predator": "prey", "prey": "predator"}.get(role(header[own]) or "", "second")
            label = header[other] or f"Column {other + 1}"
            raise InvalidInput(
                f"Only one column names species: “{label}” holds numbers. "
                f"A list of links needs a predator and its prey in each row. Add the {lacking} column."
            )


def _unnamed_columns(table: Table) -> Ends:
    """Take the first two columns of text or, if there are no two, the first two columns."""
    at = next((i for i, row in enumerate(table.rows) if sum(map(bool, row)) > 1), 0)
    is_sentence = max(map(len, table.rows[at])) > 25 and len(" ".join(table.rows[at]).split()) > 9
    if is_sentence and len(table.rows) > at + 2:  # a title that a comma has split
        at += 1
    text = [i for i in range(len(table.rows[0])) if _is_text(table, at - 1, i)]
    text = [i for i in text if not is_verbs([row[i] for row in table.rows[at : at + 50]])]
    first, second = text[:2] if len(text) > 1 else (0, 1)
    return Ends(at, first, second, directed=False)


def _looks_like_header(table: Table, at: int, first: int, second: int) -> bool:
    row = table.rows[at]
    over_numbers = any(
        cell and table.number(cell) is None and cell.casefold() not in MISSING and not _is_text(table, at, i)
        for i, cell in enumerate(row)
    )
    later = {other[i] for other in table.rows[at + 1 :] for i in (first, second)}
    generic = all(words(row[i]) and set(words(row[i])) <= _GENERIC | {"a", "b"} for i in (first, second))
    single_letters = len(row[first]) == 1
    return (
        len(table.rows) > at + 1
        and not {row[first], row[second]} & later
        and (over_numbers or (generic and not single_letters))
    )


def _weight_column(
    table: Table, header: list[str], body: list[list[str]], ends: tuple[int, int]
) -> int | None:
    for column, cell in enumerate(header):
        named = set(words(cell))
        wanted = bool(named & _WEIGHT and not named & (_ID | _ROLES | {"body", "type"}))
        if column not in ends and (wanted or (not any(header) and len(header) == 3 and column == 2)):
            cells = [row[column] for row in body[:500] if row[column].casefold() not in MISSING]
            if cells and sum(_weight(table, x) is not None for x in cells) > 0.6 * len(cells):
                return column
    return None


def _weight(table: Table, cell: str) -> float | None:
    return MARKS.get(cell.casefold(), table.number(cell.removeprefix("<")))


def _id_column(header: list[str], named: int) -> int | None:
    """Find the ids that go with a column of names, which tell apart nodes that share a name."""
    side = set(words(header[named])) & _ROLES
    found = (i for i, cell in enumerate(header) if i != named and side and set(words(cell)) - _ID == side)
    return next((i for i in found if set(words(header[i])) & _ID), None)


def _without_footer(body: list[list[str]], ends: tuple[int, int], notes: list[str]) -> list[list[str]]:
    """Drop totals, and closing lines that are a sentence and not a species."""
    kept = list(body)
    while kept:
        filled = [cell for cell in kept[-1] if cell]
        sentence = len(filled[0].split()) > 6 or ": " in filled[0] or filled[0].startswith(("(", "©", "*"))
        is_total = is_bookkeeping(filled[0]) and _is_sum(kept[-1], ends)
        is_remark = sentence and not all(kept[-1][i] for i in ends)
        if not (is_total or is_remark):
            break
        kept.pop()
    if len(kept) < len(body):
        notes.append(f"Skipped {counted(len(body) - len(kept), 'closing line')} of totals or remarks.")
    return kept


def _is_sum(row: list[str], ends: tuple[int, int]) -> bool:
    """A closing total has a count or nothing where a link has its second species."""
    named = [row[i] for i in ends if row[i] and not is_bookkeeping(row[i]) and number(row[i]) is None]
    return sum(map(bool, row)) < 3 and not named


def _stage_column(header: list[str], named: int) -> int | None:
    """Find the life stages that go with a column of names, such as con.lifestage with con.taxonomy."""
    side = set(words(header[named])) & _ROLES
    stages = [i for i, cell in enumerate(header) if {"lifestage", "stage"} & set(words(cell))]
    return next((i for i in stages if side & set(words(header[i]))), None)


def _with_stages(
    raw: RawWeb, header: list[str], body: list[list[str]], ends: tuple[int, int]
) -> list[list[str]]:
    """Name each life stage of a taxon that has several: a larva and an adult eat differently."""
    pairs = [(end, column) for end in ends if (column := _stage_column(header, end)) is not None]
    stages = defaultdict(set)
    for row, (end, column) in product(body, pairs):
        stages[row[end]].add(_stage(row[column]))
    staged = [name for name, found in stages.items() if name and len(found) > 1]
    raw.used_columns |= {column for _, column in pairs}
    if not staged:
        return body
    renamed = [row.copy() for row in body]
    for row, (end, column) in product(renamed, pairs):
        if len(stages[row[end]]) > 1 and row[end] and _stage(row[column]):
            row[end] = f"{row[end]} ({_stage(row[column])})"
    raw.notes.append(f"Kept apart the life stages of {join_names(staged)}.")
    raw.has_ids = True
    return renamed


def _stage(cell: str) -> str:
    return "" if cell.casefold() in MISSING | {"-999"} else cell.casefold()


def _are_identities(body: list[list[str]], columns: list[int], ids: list[int]) -> bool:
    """Ids that differ between the two columns for the same name are separate numberings."""
    first, second = ({(row[c], row[i]) for row in body} for c, i in zip(columns, ids, strict=True))
    return bool(first & second) or not {name for name, _ in first} & {name for name, _ in second}


def _collect(raw: RawWeb, table: Table, body: list[list[str]], ids: list[int]) -> None:
    """``ids`` are the columns that tell apart nodes of one name: one for each end, or none."""
    index: dict[tuple[str, str], int] = {}
    tally: Counter[str] = Counter()
    unreadable = 0
    columns = list(raw.ends)
    has_ids = len(ids) == 2 and _are_identities(body, columns, ids)
    for row in body:
        keys = [(row[c], row[ids[side]] if has_ids else "") for side, c in enumerate(columns)]
        keys = [
            key for key in keys if key[0].isalpha() or key[0].casefold() not in MISSING
        ]  # NA may be a name
        ends = [index.setdefault(key, len(index)) for key in keys]
        limits.check(
            len(index), 2 * limits.SPECIES, "or more names", f"A web may have {limits.SPECIES:,} species."
        )
        if len(ends) < 2:
            tally["Read {} with one name only as naming a species, not a link."] += len(ends)
            tally["Left out {} with no name."] += not ends
            continue
        value = 1.0 if raw.chosen["weight"] is None else _weight(table, row[raw.chosen["weight"]])
        unreadable += value is None
        tally["Left out {} with weight 0."] += value == 0
        raw.flows.append((ends[0], ends[1], 1.0 if value is None else value))
    raw.names = [name for name, _ in index]
    raw.notes += [note.format(counted(count, "row")) for note, count in tally.items() if count]
    if unreadable:
        text = f"Gave weight 1 to {counted(unreadable, 'row')} with no readable weight."
        raw.questions.append(Question(text, Choice("weight_column", 0, "Use no weights")))
    if has_ids:
        raw.has_ids = True
        raw.used_columns |= set(ids)
    _collect_facts(raw, table, body, columns)


def _collect_facts(raw: RawWeb, table: Table, body: list[list[str]], ends: list[int]) -> None:
    """Read columns such as "con.mass.mean.g." or "r_biomass". A species takes the mean over its rows."""
    place = {name: i for i, name in enumerate(raw.names)}
    found: dict[tuple[int, str], list[float]] = defaultdict(list)
    for column, header in enumerate(raw.columns):
        side = re.match(
            r"(?i)(?:(pred(?:ator)?|con(?:sumer)?|c(?=[\W_]))|prey|res(?:ource)?|r(?=[\W_]))[\W_]*", header
        )
        named = quantity(header[side.end() :]) if side and raw.first_eats is False else None
        if side and named and named[0] in ("mass", "biomass", "abundance") and column != raw.chosen["weight"]:
            raw.used_columns.add(column)
            raw.doubts += doubt_about_logarithms([header[side.end() :]])
            for row in body:
                value = amount(row[column], table.decimal, named[1])
                name = row[ends[bool(side[1])]]
                if value and value > 0 and name:
                    found[place[name], named[0]].append(value)
    for (species, fact), values in found.items():
        raw.facts.setdefault(species, {})[fact] = fmean(values)
