"""The tables that Ecopath with Ecosim and Rpath write beside a model's parameters and diets.

Some mean nothing alone: discards need their fleets' fates, and life stages their growth curves.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from motifdash.budgets.stanzas import Growth, Stage, grown
from motifdash.formats.tables.cells import loose
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.quantities import quantity
from motifdash.formats.webs.species import Row, SpeciesTable
from motifdash.formats.webs.units import to_units_of
from motifdash.formats.webs.vocabulary import is_bookkeeping
from motifdash.numerics import cached_property

Grid = dict[str, dict[str, float]]  # by the name of a row, then of a column
_LABELS = ("groupname", "fleetname", "sourcefate", "name")
# Ecopath's grids of fisheries have the same headers, so only their titles tell them apart.
_TITLES = {
    "discard mortality": "discardmortality",
    "discard fate": "discardfate",
    "discards": "discards",
    "landings": "landings",
    "catch": "catch(es)?(csv|txt|xlsx?)?$",
}


def is_of_no_use(table: Table) -> bool:
    """Whether a table is known to hold no rate: ranks of certainty, prices, fleets' costs or age classes."""
    header = set(map(loose, table.rows[0]))
    title = loose(table.name.rpartition("/")[2])
    return "pedigree" in title or "fleetname" in header or {"age", "wages"} <= header or "price" in title


@dataclass
class SideTables:
    """``names`` holds each table's own name, by what it is."""

    tables: dict[str, Table] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    biomass_header: str = ""  # of the parameters, to whose unit catches are converted

    def take(self, name: str, table: Table) -> bool:
        """Keep a table if it is one of these, and say whether it was."""
        kind = _kind(table)
        if kind is None or kind in self.tables:
            return False
        self.tables[kind] = table
        self.names[kind] = name
        return True

    def unused(self) -> dict[str, str]:
        """Say why a table that was taken is not needed after all."""
        if "catch" in self.tables and {"landings", "discards"} & set(self.tables):
            return {self.names["catch"]: "The landings and discards give the catch."}
        return {}

    def species_tables(self, parameters: list[SpeciesTable]) -> list[SpeciesTable]:
        """Return what these tables add to the model's own ``parameters``."""
        headers = (header for table in parameters for header in table.headers)
        self.biomass_header = next((header for header in headers if "biomass" in header.casefold()), "")
        landed = "catch" if not {"landings", "discards"} & set(self.tables) else "landings"
        landings = [
            Row([name], {"landings": sum(row.values())}, traits=self._catches(name, landed))
            for name, row in self._grid(landed).items()
        ]
        found = {landed: landings, "discards": self._discards(landed), "stanzas": self._stages(parameters)}
        fates = self._grid("discard fate")
        found["discard fate"] = [
            Row(
                [pool],
                {},
                traits={"discards_from": {fleet: row.get(pool, 0) for fleet, row in fates.items()}},
            )
            for pool in dict.fromkeys(pool for row in fates.values() for pool in row if row[pool])
            if any(row.labels[0] == pool for table in parameters for row in table.rows)
        ]
        found["detritus fate"] = [
            Row([name], {}, supply={pool: (0.0, share) for pool, share in row.items() if share})
            for name, row in self._grid("detritus fate").items()
        ]
        return [
            SpeciesTable(rows, [kind], name=self.names[kind], adds=kind != "stanzas")
            for kind, rows in found.items()
            if rows
        ]

    def _grid(self, kind: str, *, keep_zeros: bool = False) -> Grid:
        """Totals, units and the rows that head a group of life stages are left out."""
        if (table := self.tables.get(kind)) is None:
            return {}
        at = _label_column(table) or 0
        titles = [re.sub(r"\s*\([^()]*/[^()]*\)$", "", cell) for cell in table.rows[0]]
        scales = [to_units_of(self.biomass_header, cell) for cell in table.rows[0]]
        grid = {}
        for line in table.rows[1:]:
            cells = [
                (titles[c], table.number(line[c]), scales[c]) for c in range(at + 1, len(line)) if titles[c]
            ]
            values = {
                title: x * scale
                for title, x, scale in cells
                if x is not None and x >= 0 and not is_bookkeeping(title)
            }
            if (
                line[at]
                and not is_bookkeeping(line[at])
                and (any(values.values()) or (keep_zeros and values))
            ):
                grid[line[at]] = values
        return grid

    @cached_property
    def _dead_discards(self) -> Grid:
        dying = self._grid("discard mortality", keep_zeros=True)
        return {
            name: {fleet: amount * dying.get(name, {}).get(fleet, 1) for fleet, amount in by_fleet.items()}
            for name, by_fleet in self._grid("discards").items()
        }

    def _catches(self, name: str, landed: str) -> dict[str, Any]:
        landings = self._grid(landed).get(name, {})
        discards = self._dead_discards.get(name, {})
        both = {fleet: (landings.get(fleet, 0), discards.get(fleet, 0)) for fleet in landings | discards}
        return {"catches": {fleet: catch for fleet, catch in both.items() if any(catch)}}

    def _discards(self, landed: str) -> list[Row]:
        """Those that die are a loss, and go to the pools as their fleet's fate says."""
        fates = self._grid("discard fate")
        rows = []
        for name, dead in self._dead_discards.items():
            supply: dict[str, float] = defaultdict(float)
            for fleet, amount in dead.items():
                for pool, share in fates.get(fleet, {}).items():
                    supply[pool] += amount * share
            flows = {pool: (flow, 0.0) for pool, flow in supply.items() if flow}
            rows.append(
                Row(
                    [name], {"discards": sum(dead.values())}, supply=flows, traits=self._catches(name, landed)
                )
            )
        return rows

    def _records(self, kind: str) -> list[dict[str, str]]:
        rows = self.tables[kind].rows if kind in self.tables else [[]]
        return [dict(zip(map(loose, rows[0]), row, strict=True)) for row in rows[1:]]

    def _stages(self, parameters: list[SpeciesTable]) -> list[Row]:
        """Fill in what the parameters lack: from the growth curve, or else from what Rpath worked out."""
        known = {row.labels[0]: row.facts for table in parameters for row in table.rows}
        curves = {record["stgroupnum"]: record for record in self._records("stanza groups")}
        by_group = defaultdict(list)
        for record in self._records("stanzas"):
            if record["group"] in known:
                by_group[record["stgroupnum"]].append(record)
        rows = []
        for number, records in by_group.items():
            curve = curves.get(number, {})
            from_growth = self._grown(records, curve, known)
            stock = curve.get("stanzagroup") or f"Stock {number}"
            for record in records:
                name = record["group"]
                stated = {fact: self._number(record, key) for fact, key in _STATED.items()}
                facts = {
                    fact: x
                    for fact, x in (stated | from_growth.get(name, {})).items()
                    if x and not known[name].get(fact)
                }
                rows.append(
                    Row([name], facts, traits={"stock": stock, "stage": self._number(record, "first")})
                )
        return rows

    def _number(self, record: dict[str, str], key: str) -> float:
        return self.tables["stanzas"].number(record.get(key, "")) or 0.0

    def _grown(self, records: list[dict[str, str]], curve: dict[str, str], known: Grid) -> Grid:
        leading = next(
            (x["group"] for x in records if x.get("leading", "").casefold() in ("true", "t", "1")), ""
        )
        biomass, qb = (known.get(leading, {}).get(fact) for fact in ("biomass", "qb"))
        speed, exponent, accumulation = (self._number(curve, key) for key in ("vbgfksp", "vbgfd", "bab"))
        stages = [Stage(x["group"], self._number(x, "first"), self._number(x, "z")) for x in records]
        found = grown(stages, Growth(speed, exponent or Growth(speed).exponent, accumulation))
        facts = {name: {"stage_time": x.time} for name, x in found.items()}
        if found and biomass and qb:
            lead = found[leading]
            for name, x in found.items():
                facts[name] |= {"biomass": biomass * (x.biomass / lead.biomass), "qb": qb * (x.qb / lead.qb)}
        return facts


_STATED = {"pb": "z", "biomass": "biomass", "qb": "qb"}


def _label_column(table: Table) -> int | None:
    """One that is headed less plainly counts only if its columns are fleets, and not measurements."""
    header = table.rows[0]
    labels = _LABELS if any(map(quantity, header)) else (*_LABELS, "group", "species", "fleet")
    return next((c for c, cell in enumerate(header[:2]) if loose(cell) in labels), None)


def _kind(table: Table) -> str | None:
    header = set(map(loose, table.rows[0]))
    if {"stgroupnum", "group", "first", "z"} <= header:
        return "stanzas"
    if {"stgroupnum", "vbgfksp"} <= header:
        return "stanza groups"
    if "sourcefate" in header:
        return "detritus fate"
    if _label_column(table) is None or "name" in header:
        return None
    title = loose(re.split(r"[-/]", table.name)[-1])
    return next((kind for kind, pattern in _TITLES.items() if re.search(pattern, title)), None)
