"""Tables with one species in each row: traits, cheddar's nodes, and Ecopath's basic parameters."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress, zip_longest
from typing import Any

import numpy as np

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.tables.cells import MISSING, loose, words
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.linklist import named_columns
from motifdash.formats.webs.quantities import (
    amount,
    doubt_about_logarithms,
    is_living,
    mass_unit_in,
    quantity,
    tidy_facts,
    time_unit_in,
)
from motifdash.formats.webs.units import common_units, is_unit_column
from motifdash.formats.webs.vocabulary import is_bookkeeping, role

_NAME_WORDS = {"species", "name", "names", "node", "group", "taxon", "label", "compartment", "scientific"}
_RANKS = {"kingdom", "phylum", "class", "order", "family", "genus", "group", "category", "guild"}
_STOCK_WORDS = {"stock", "stockname", "stanza", "stanzagroup", "stageof", "lifestageof"}
_STAGE_WORDS = {"stage", "lifestage", "age", "agestart", "startage", "firstage"}
_STAGE_ORDER = ("egg", "larv", "fry", "young", "small", "juv", "imm", "sub", "medium", "ad", "large")
_FLAGS = {"0", "1"}
_NO_MEASUREMENT = _NAME_WORDS | {"id", "no", "nr", "number", "code", "type", "level", "tl", "index", "x", "y"}
_TITLE_ROWS = 12  # within which the header is looked for
_DISTINCT = 0.8  # of the names. A table of species repeats few, and a list of links many
_BLANK = 0.25  # of a column, which is common in a matrix of links and rare in a measurement
_RPATH_POOL = 2  # in its column Type, where 0 is a consumer, 1 a producer, and a fraction both
_RPATH_FLEET = 3
_RPATH_COLUMNS = {"group", "type", "biomass", "pb", "qb", "ee", "prodcons", "bioacc", "unassim", "detinput"}


class OnlyASpeciesTable(InvalidInput):
    """A table of species where a web was expected."""


@dataclass
class Row:
    """``labels`` are the cells that could name the species, the likeliest first.

    ``supply`` maps a pool's name to (flow into it, share of the species' dead matter). ``traits`` are further
    fields of a ``Species``.
    """

    labels: list[str]
    facts: dict[str, float]
    living: bool | None = None
    supply: dict[str, tuple[float, float]] = field(default_factory=dict)
    traits: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class SpeciesTable:
    """One that ``adds`` is about a few species only, and its flows into pools join those of other tables."""

    rows: list[Row]
    headers: list[str]
    time_unit: str = ""
    notes: tuple[str, ...] = ()
    mass_unit: str = ""
    name: str = ""
    adds: bool = False
    doubts: tuple[str, ...] = ()

    @property
    def is_ecopath(self) -> bool:
        return {"pb", "qb"} <= {fact for row in self.rows for fact in row.facts}

    def refusal(self) -> str:
        """Say what this table is, and which file goes with it."""
        if self.is_ecopath:
            return (
                "This table holds the parameters of an Ecopath model's groups, but no links between species. "
                "Open it together with the model's diet table, or give it as that web's species table."
            )
        return (
            f"This is a table of species ({join_names(self.headers)}), with no links between them. Open it "
            "together with the file of links, which in cheddar is trophic.links.csv, or give it as "
            "that web's species table."
        )


@dataclass(frozen=True)
class _Columns:
    """A table under its header. ``labels`` could name the species, the likeliest first."""

    header: list[str]
    body: list[list[str]]
    quantities: dict[int, tuple[str, float | None]]
    is_text: list[bool]
    labels: list[int]

    @property
    def is_rpath(self) -> bool:
        return {"group", "type", "pb"} <= set(map(loose, self.header))


def read_species_table(table: Table, *, expected: bool = False) -> SpeciesTable | None:
    """Return the table's measurements. Unless one is ``expected``, it must not look like a web."""
    columns = _columns_of(table)
    if columns is None or (not (expected or columns.is_rpath) and _could_be_a_web(table, columns)):
        return None
    header = columns.header
    quantities = columns.quantities
    scales, unit, notes = common_units(header, columns.body, {c: fact for c, (fact, _) in quantities.items()})
    rows, doubts = _rows(table, columns, scales)
    if any(not cell and _filled(columns.body, c) for c, cell in enumerate(header) if c > columns.labels[0]):
        notes.append("Did not use what stands in columns with no header.")
    if columns.is_rpath:
        rows = _with_rpath_columns(table, header, columns.body, rows)
    else:
        unused = _unused_columns(columns)
        notes += [f"Did not use the columns {join_names([header[c] for c in unused], 40)}."] if unused else []
        doubts += _doubt_unused(columns, unused)
        if not _add_stocks(table, columns, rows):
            doubts += _order_stages(rows)
        if {"pb", "qb"} <= {fact for fact, _ in quantities.values()}:
            rows = _with_ecopath_pools(rows, columns.body, columns.labels[0])
    named = [
        row
        for row in rows
        if row.labels[0] and (row.facts or row.living is not None or row.supply or row.traits)
    ]
    if not named:
        return None
    headers = [header[c] for c in quantities]
    masses = [
        f"{header[c]} {_filled(columns.body, c)[0]}"
        for c in quantities
        if quantities[c][0] == "mass" and _filled(columns.body, c)
    ]
    return SpeciesTable(
        named,
        headers,
        time_unit=time_unit_in(" ".join(headers)),
        notes=(*table.notes, *notes),
        doubts=(*doubts, *doubt_about_logarithms(headers)),
        mass_unit=unit or mass_unit_in(" ".join(masses)),
        name=table.name,
    )


def _filled(body: list[list[str]], column: int) -> list[str]:
    return [row[column] for row in body if row[column].casefold() not in MISSING]


def _columns_of(table: Table) -> _Columns | None:
    at = _header_row(table)
    if at is None:
        return None
    header = table.header_at(at)
    body = [row for row in table.rows[at + 1 :] if row != table.rows[at]]
    cells = [_filled(body, c) for c in range(len(header))]
    is_text = [sum(amount(x, table.decimal) is None for x in column) > len(column) / 2 for column in cells]
    quantities = {c: found for c, cell in enumerate(header) if (found := quantity(cell)) and not is_text[c]}

    def fitness_as_names(c: int) -> tuple[bool, float, bool]:
        distinct = round(len(set(cells[c])) / len(body), 1)
        return is_text[c], distinct, bool(_NAME_WORDS & set(words(header[c])))

    # Species may be numbered, but then in one of the first two columns.
    labels = [c for c, column in enumerate(cells) if c not in quantities and column and (is_text[c] or c < 2)]
    if stock := _stock_columns(header, is_text):
        labels = [c for c in labels if c not in stock]
    if not labels or not (quantities or _says_living(header) or stock):
        return None
    return _Columns(header, body, quantities, is_text, sorted(labels, key=fitness_as_names, reverse=True))


def _header_row(table: Table) -> int | None:
    """Find the first row that names a measurement and has rows below it."""
    for at, row in enumerate(table.rows[:-1][:_TITLE_ROWS]):
        if any(map(quantity, row)) or _says_living(row) or _STOCK_WORDS & set(map(loose, row)):
            return at
    return None


def _rows(table: Table, columns: _Columns, scales: dict[int, list[float]]) -> tuple[list[Row], list[str]]:
    """Return a row for each line, and a doubt about the cells that could not be read."""
    rows = []
    unread = []
    for at, line in enumerate(columns.body):
        facts: dict[str, float] = {}
        for c, (fact, base) in columns.quantities.items():
            if (value := amount(line[c], table.decimal, base)) is not None:
                facts.setdefault(fact, value * scales[c][at])
            elif line[c].casefold() not in MISSING and table.number(line[c]) is None:
                unread.append(f"“{line[c][:20]}” ({line[columns.labels[0]]}, {columns.header[c]})")
        said = [x for x in map(is_living, columns.header, line) if x is not None]
        rows.append(Row([line[c] for c in columns.labels], tidy_facts(facts), all(said) if said else None))
    doubt = f"Read as missing, since they are no numbers: {join_names(unread)}. Correct them."
    return rows, [doubt] if unread else []


def _unused_columns(columns: _Columns) -> list[int]:
    return [
        c
        for c, cell in enumerate(columns.header)
        if cell and c not in columns.quantities and c != columns.labels[0] and not is_unit_column(cell)
        if c not in _stock_columns(columns.header, columns.is_text)
        if all(is_living(cell, row[c]) is None for row in columns.body)
    ]


def _doubt_unused(columns: _Columns, unused: list[int]) -> list[str]:
    """Flags, numbering and what follows from the web are no measurements."""
    numbers = [
        columns.header[c]
        for c in unused
        if not columns.is_text[c] and not set(_filled(columns.body, c)) <= _FLAGS
        if not _NO_MEASUREMENT & set(words(columns.header[c]))
    ]
    remedy = "If that is a measurement, head it body mass, abundance, biomass, P/B or Q/B."
    return [f"Did not use the numbers under {join_names(numbers, 8)}. {remedy}"] if numbers else []


def _stock_columns(header: Sequence[str], is_text: Sequence[bool]) -> list[int]:
    """Return the column of stocks, and any that orders their stages. A stock of numbers is a biomass."""
    stock = [c for c, cell in enumerate(header) if loose(cell) in _STOCK_WORDS and is_text[c]][:1]
    order = [c for c, cell in enumerate(header) if loose(cell) in _STAGE_WORDS][:1]
    return stock + order if stock and sum(is_text) > 1 else []


def _add_stocks(table: Table, columns: _Columns, rows: list[Row]) -> bool:
    """Number the stages as they are listed. Return whether a column gave their order instead."""
    listed: Counter[str] = Counter()
    if stock := _stock_columns(columns.header, columns.is_text):
        for row, line in zip(rows, columns.body, strict=True):
            if (name := line[stock[0]]).casefold() not in MISSING:
                listed[name.casefold()] += 1
                order = listed[name.casefold()]
                stage = _stage(table, line[stock[1]], row.labels[0]) if len(stock) > 1 else order
                row.traits = {"stock": name, "stage": stage}
        return len(stock) > 1
    # Ecopath with Ecosim heads a stock with a row that has no number, and gives its stages a total mortality.
    mortality = [c for c, (fact, _) in columns.quantities.items() if fact == "mortality"]
    heading = ""
    for row, line in zip(rows, columns.body, strict=True):
        if list(filter(None, line)) == row.labels[:1]:
            heading = row.labels[0]
        elif heading and mortality and table.number(line[mortality[0]]):
            listed[heading] += 1
            row.traits = {"stock": heading, "stage": listed[heading]}
        else:
            heading = ""
    return False


def _order_stages(rows: list[Row]) -> list[str]:
    """Stages are not always listed youngest first. Q/B falls with age, and names may say it too."""
    doubts = []
    for stock in dict.fromkeys(row.traits["stock"].casefold() for row in rows if "stock" in row.traits):
        stages = [row for row in rows if row.traits.get("stock", "").casefold() == stock]
        signs = [
            [-row.facts.get("qb", 0) or None for row in stages],
            [_age_in(row.labels[0]) for row in stages],
        ]
        orders = [
            np.argsort(np.array(ages, float)).tolist()
            for ages in signs
            if None not in ages and len(set(ages)) == len(ages)
        ]
        for stage, place in enumerate(orders[0] if orders else range(len(stages)), 1):
            stages[place].traits["stage"] = stage
        if orders and orders[0] != orders[-1]:
            listed = " → ".join(stages[place].labels[0] for place in orders[0])
            doubts.append(
                f"By their Q/B the stages are {listed}, but their names disagree. Add a column “stage”."
            )
    return doubts


def _age_in(name: str) -> float | None:
    said = [
        place for word in words(name) for place, start in enumerate(_STAGE_ORDER) if word.startswith(start)
    ]
    return float(found[0]) if (found := re.search(r"\d+", name)) else next(reversed(said), None)


def _stage(table: Table, cell: str, species: str) -> float:
    if (number := table.number(cell.removesuffix("+"))) is not None:
        return number
    for place, start in enumerate(_STAGE_ORDER):
        if cell.casefold().startswith(start):
            return place
    raise InvalidInput(
        f"The life stage of {species} is “{cell[:30]}”, which gives no order. Number the stages, "
        "youngest first."
    )


def _says_living(header: Sequence[str]) -> bool:
    return any(loose(cell) in ("isalive", "living", "alive") for cell in header)


def _could_be_a_web(table: Table, columns: _Columns) -> bool:
    """A link list or a matrix may have a column called weight or biomass, too."""
    names = [name for row in columns.body if (name := row[columns.labels[0]])]
    known = set(map(loose, names))
    species_in_header = sum(
        loose(cell) in known and not is_bookkeeping(cell) for cell in columns.header if cell
    )
    return (
        named_columns(table) is not None
        or species_in_header > 1
        or len(known) < _DISTINCT * len(names)
        or _has_second_column_of(known, columns)
        or _weight_is_of_links(columns)
        or _has_sparse_columns(columns)
    )


def _has_second_column_of(species: set[str], columns: _Columns) -> bool:
    first, *others = columns.labels
    for c in others:
        # A node that was identified to its family only stands in the column of families too.
        if _RANKS & set(words(columns.header[c])) or columns.is_text[c] != columns.is_text[first]:
            continue
        partners = sum(row[c] != row[first] and loose(row[c]) in species for row in columns.body)
        if partners > len(columns.body) / 4:
            return True
    return False


def _weight_is_of_links(columns: _Columns) -> bool:
    """Whether the only measurement is a bare “weight”, beside what could be the two ends of a link."""
    header = columns.header
    measurements = {quantity(cell) for cell in header} - {None}
    only_weight = measurements == {("mass", None)} and "weight" in map(loose, header)
    return only_weight and (len(columns.labels) > 1 or any(map(role, header)))


def _is_a_flag(columns: _Columns, c: int) -> bool:
    """Its zeros and ones could be links, but a matrix has one measurement at most, and no body masses."""
    facts = [fact for fact, _ in columns.quantities.values()]
    is_of_traits = len(facts) > 1 or facts == ["mass"] or words(columns.header[c])[:1] in (["is"], ["has"])
    return is_of_traits and set(_filled(columns.body, c)) <= _FLAGS


def _has_sparse_columns(columns: _Columns) -> bool:
    """Whether unknown columns of numbers with many blanks, as a matrix has, outnumber the measurements."""
    sparse = sum(
        sum(row[c] in ("", "0") for row in columns.body) > _BLANK * len(columns.body)
        for c, cell in enumerate(columns.header)
        if not columns.is_text[c] and not quantity(cell) and not _is_a_flag(columns, c)
    )
    measurements = len(columns.quantities)
    allowed = measurements + 2 if measurements > 2 else max(measurements, 1)  # a full table has extras
    return sparse > allowed


def _with_ecopath_pools(rows: list[Row], body: list[list[str]], names: int) -> list[Row]:
    """Ecopath with Ecosim has no column of types: its pools close the table, with neither P/B nor Q/B."""
    rows = [row for row, line in zip(rows, body, strict=True) if any(line[:names] + line[names + 1 :])]
    for row in reversed(rows):
        if row.living or any(row.facts.get(fact) for fact in ("pb", "qb", "pq")):
            break
        row.living = False
    return rows


def _with_rpath_columns(table: Table, header: list[str], body: list[list[str]], rows: list[Row]) -> list[Row]:
    """After DetInput come a column of fates for each pool, then each fleet's landings, then its discards."""
    keys = [loose(cell) for cell in header if cell]
    numbers = np.array([[amount(x, table.decimal) or 0.0 for x in compress(line, header)] for line in body])
    kind = numbers[:, keys.index("type")]
    pools = [rows[i].labels[0] for i in np.flatnonzero(kind == _RPATH_POOL)]
    fleets = np.flatnonzero(kind == _RPATH_FLEET)
    start = keys.index("detinput") + 1 if "detinput" in keys else len(keys)
    if _RPATH_COLUMNS & set(keys[start:]):
        if set(keys) - _RPATH_COLUMNS:
            raise InvalidInput(
                "Rpath's columns of detritus fates, landings and discards are known only by their place "
                "after DetInput. Put the columns back in Rpath's order."
            )
        start = len(keys)
    fates = numbers[:, start : start + len(pools)]
    fished = numbers[:, start + len(pools) :]
    landed = fished[:, : len(fleets)]
    discarded = fished[:, len(fleets) : 2 * len(fleets)]
    names = [rows[i].labels[0] for i in fleets]
    for i, row in enumerate(rows):
        row.living = bool(kind[i] != _RPATH_POOL)
        returned = discarded[i] @ fates[fleets[: discarded.shape[1]]]
        row.supply = {
            pool: (float(flow), float(share))
            for pool, flow, share in zip(pools, returned, fates[i], strict=False)
            if flow or share
        }
        catches = zip_longest(landed[i].tolist(), discarded[i].tolist(), fillvalue=0.0)
        row.traits = {"catches": {fleet: x for fleet, x in zip(names, catches, strict=False) if any(x)}}
        if row.labels[0] in pools[: fates.shape[1]]:
            shares = fates[fleets, pools.index(row.labels[0])].tolist()
            row.traits["discards_from"] = dict(zip(names, shares, strict=True))
        extra = {"landings": landed[i].sum(), "discards": discarded[i].sum(), "autotrophy": kind[i] % 1}
        row.facts |= {fact: float(value) for fact, value in extra.items() if value}
    return [row for row, its in zip(rows, kind, strict=True) if its != _RPATH_FLEET]
