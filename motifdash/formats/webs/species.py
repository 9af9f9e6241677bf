"""Tables with one species in each row: traits, cheddar's nodes, and Ecopath's basic parameters."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.tables.cells import MISSING, loose, words
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.linklist import named_columns
from motifdash.formats.webs.quantities import (
    amount,
    is_living,
    mass_unit_in,
    quantity,
    tidy_facts,
    time_unit_in,
)
from motifdash.formats.webs.vocabulary import is_bookkeeping, role

_NAME_WORDS = {"species", "name", "names", "node", "group", "taxon", "label", "compartment", "scientific"}
_RPATH_FLEET = 3
_RPATH_COLUMNS = {"group", "type", "biomass", "pb", "qb", "ee", "prodcons", "bioacc", "unassim", "detinput"}


class OnlyASpeciesTable(InvalidInput):
    """A table of species where a web was expected."""


@dataclass
class Row:
    """``labels`` are the cells that could name the species, the likeliest first.

    ``supply`` maps a pool's name to (flow into it, share of the species' dead matter).
    """

    labels: list[str]
    facts: dict[str, float]
    living: bool | None = None
    supply: dict[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class SpeciesTable:
    rows: list[Row]
    headers: list[str]
    time_unit: str = ""
    notes: tuple[str, ...] = ()
    mass_unit: str = ""

    @property
    def is_ecopath(self) -> bool:
        return {"pb", "qb"} <= {fact for row in self.rows for fact in row.facts}

    def refusal(self) -> str:
        """Say what this table is, and which file goes with it."""
        if self.is_ecopath:
            return (
                "This table holds the parameters of an Ecopath model's groups, but no links between species. "
                "Open it together with the model's diet table, or name it with --species."
            )
        return (
            f"This is a table of species ({join_names(self.headers)}), with no links between them. Open it "
            "together with the file of links (in cheddar, trophic.links.csv), or name it with --species."
        )


def read_species_table(table: Table, expected: bool = False) -> SpeciesTable | None:
    """Return the table's measurements. Unless one is ``expected``, it must not look like a web."""
    heads = ([quantity(cell) for cell in row] for row in table.rows[:12])
    at = next((i for i, found in enumerate(heads) if any(found) or _says_living(table.rows[i])), None)
    if (fisheries := _fisheries(table)) or at is None or at + 1 == len(table.rows):
        return fisheries
    header, body = table.rows[at], [row for row in table.rows[at + 1 :] if row != table.rows[at]]
    header = ["", *header[:-1]] if table.short_header == at else header
    columns = {c: found for c, cell in enumerate(header) if (found := quantity(cell))}
    cells = [[row[c] for row in body if row[c].casefold() not in MISSING] for c in range(len(header))]
    text = [sum(amount(x, table.decimal) is None for x in column) > len(column) / 2 for column in cells]
    columns = {c: found for c, found in columns.items() if not text[c]}
    labels = sorted(
        (c for c, column in enumerate(cells) if c not in columns and column and (text[c] or c < 2)),
        key=lambda c: (
            not text[c],
            -round(len(set(cells[c])) / len(body), 1),
            not _NAME_WORDS & set(words(header[c])),
        ),
    )
    is_rpath = {"group", "type", "pb"} <= set(map(loose, header))
    if not labels or not (columns or _says_living(header)):
        return None
    if not (expected or is_rpath) and _could_be_a_web(table, header, body, labels, len(columns), text):
        return None
    rows, unread = [], []
    for line in body:
        facts: dict[str, float] = {}
        for c, (fact, base) in columns.items():
            if (value := amount(line[c], table.decimal, base)) is not None:
                facts.setdefault(fact, value)
            elif line[c].casefold() not in MISSING and table.number(line[c]) is None:
                unread.append(f"“{line[c][:20]}” ({line[labels[0]]}, {header[c]})")
        said = [x for x in map(is_living, header, line) if x is not None]
        rows.append(Row([line[c] for c in labels], tidy_facts(facts), all(said) if said else None))
    if is_rpath:
        rows = _with_rpath_columns(table, header, body, rows)
    elif {"pb", "qb"} <= {fact for fact, _ in columns.values()}:
        rows = _with_ecopath_pools(rows, body, labels[0])
    unit = time_unit_in(" ".join(header[c] for c in columns))
    notes = (
        *table.notes,
        *[f"Read as missing, since they are no numbers: {join_names(unread)}."] * bool(unread),
    )
    named = [row for row in rows if row.labels[0] and (row.facts or row.living is not None or row.supply)]
    masses = " ".join(f"{header[c]} {cells[c][0]}" for c in columns if columns[c][0] == "mass" and cells[c])
    return (
        SpeciesTable(named, [header[c] for c in columns], unit, notes, mass_unit_in(masses))
        if named
        else None
    )


def _says_living(header: Sequence[str]) -> bool:
    return any(loose(cell) in ("isalive", "living", "alive") for cell in header)


def _could_be_a_web(
    table: Table, header: list[str], body: list[list[str]], labels: list[int], facts: int, text: list[bool]
) -> bool:
    """A link list or a matrix may have a column called weight or biomass, too."""
    names = [row[labels[0]] for row in body if row[labels[0]]]
    known = set(map(loose, names))
    heads_a_row = sum(loose(cell) in known and not is_bookkeeping(cell) for cell in header if cell)
    if named_columns(table) or heads_a_row > 1 or len(known) < 0.8 * len(names):
        return True
    for c in labels[1:]:
        others = [row[c] for row in body if row[c] != row[labels[0]] and loose(row[c]) in known]
        if text[c] == text[labels[0]] and len(others) > 0.25 * len(body):
            return True
    found = {quantity(cell) for cell in header} - {None}
    if (
        found == {("mass", None)}
        and "weight" in map(loose, header)
        and (len(labels) > 1 or any(map(role, header)))
    ):
        return True
    sparse = [
        c
        for c in range(len(header))
        if not text[c]
        and not quantity(header[c])
        and sum(row[c] in ("", "0") for row in body) > len(body) / 4
    ]
    return len(sparse) > max(facts, 1) + 2 * (facts > 2)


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
    keys = list(map(loose, header))
    numbers = np.array([[amount(cell, table.decimal) or 0.0 for cell in line] for line in body])
    kind = numbers[:, keys.index("type")]
    pools, fleets = (
        [rows[i].labels[0] for i in np.flatnonzero(kind == 2)],
        np.flatnonzero(kind == _RPATH_FLEET),
    )
    start = keys.index("detinput") + 1 if "detinput" in keys else len(keys)
    if _RPATH_COLUMNS & set(keys[start:]):
        if set(keys) - _RPATH_COLUMNS:
            raise InvalidInput(
                "Rpath's columns of detritus fates, landings and discards are known only by their place "
                "after DetInput. Put the columns back in Rpath's order."
            )
        start = len(keys)
    fates, catches = numbers[:, start : start + len(pools)], numbers[:, start + len(pools) :]
    landed, discarded = catches[:, : len(fleets)], catches[:, len(fleets) : 2 * len(fleets)]
    for i, row in enumerate(rows):
        row.living = bool(kind[i] != 2)
        returned = discarded[i] @ fates[fleets[: discarded.shape[1]]]
        row.supply = {
            pool: (float(flow), float(share))
            for pool, flow, share in zip(pools, returned, fates[i], strict=False)
            if flow or share
        }
        extra = {"landings": landed[i].sum(), "discards": discarded[i].sum(), "autotrophy": kind[i] % 1}
        row.facts |= {fact: float(value) for fact, value in extra.items() if value}
    return [row for row, its in zip(rows, kind, strict=True) if its != _RPATH_FLEET]


def _fisheries(table: Table) -> SpeciesTable | None:
    """Read Ecopath with Ecosim's Landings, Discards and Detritus fate, which only their titles tell apart."""
    header, title = table.rows[0], loose(table.name)
    at = next(
        (c for c, cell in enumerate(header[:2]) if re.fullmatch("groupname|sourcefate", loose(cell))), None
    )
    fact = next((word for word in ("landings", "discards") if word in title), None)
    if at is None or not (fact or loose(header[at]) == "sourcefate"):
        return None
    rows = []
    for line in table.rows[1:]:
        pairs = zip(header[at + 1 :], line[at + 1 :], strict=True)
        values = {name: table.number(cell) or 0.0 for name, cell in pairs if not is_bookkeeping(name)}
        if line[at] and not is_bookkeeping(line[at]) and any(values.values()):
            fates = {} if fact else {pool: (0.0, share) for pool, share in values.items() if share}
            rows.append(Row([line[at]], {fact: sum(values.values())} if fact else {}, supply=fates))
    return SpeciesTable(rows, [fact or "detritus fate"])
