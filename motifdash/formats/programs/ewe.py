"""Ecopath with Ecosim's own database: one schema, as XML (.eiixml) or as Access (.ewemdb, .eweaccdb)."""

import csv
import io
from collections import defaultdict
from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element

from motifdash.budgets.stanzas import Growth, Stage, grown
from motifdash.errors import InvalidInput, join_names
from motifdash.formats.programs.binary import access_tables
from motifdash.formats.programs.ecopath import Group, ecopath_web, facts_of, value_of
from motifdash.formats.tables.cells import clean
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.webs.foodweb import distinct_names

Records = list[dict[str, Any]]
_TABLES = (
    "EcopathModel",
    "EcopathGroup",
    "EcopathDietComp",
    "EcopathCatch",
    "EcopathDiscardFate",
    "EcopathFleet",
    "Stanza",
    "StanzaLifeStage",
    "EcosimScenario",
    "EcosimScenarioGroup",
    "EcosimScenarioForcingMatrix",
)
# Catch, Export, Production, Consumption, Respiration and Unassimilated are outputs of some earlier run.
_INPUTS = {
    "Biomass": "biomass",  # for the whole area, whatever part of it the group lives in
    "ProdBiom": "pb",
    "ConsBiom": "qb",
    "EcoEfficiency": "ee",
    "OtherMort": "other_mortality",
    "ProdCons": "pq",
    "Unassim": "unassimilated",
    "BiomAcc": "accumulation",
    "BiomAccRate": "accumulation_rate",
    "Immigration": "immigration",
    "Emigration": "emigration",
    "EmigRate": "emigration_rate",
    "DtImports": "import",
    "ImpVar": "diet_import",
}
_USUAL_V = 2.0  # Ecosim's default vulnerability
_TIME_UNITS = {1.0: "year", 2.0: "day"}


def read_eiixml(root: Element) -> RawWeb:
    """Each row of a table is one line of CSV, under the columns that the table lists with their types."""
    tables: dict[str, Records] = {}
    for table in root.iter("Table"):
        if table.get("Name") in _TABLES:
            columns = [column.partition(":")[0] for column in table.get("Columns", "").split(",")]
            try:
                rows = [next(csv.reader(io.StringIO(row.text or "", newline="")), []) for row in table]
            except csv.Error:
                raise InvalidInput(f"Its table {table.get('Name')} is damaged. Export it again.") from None
            tables[table.get("Name", "")] = [dict(zip(columns, row, strict=False)) for row in rows]
    return _model(tables)


def read_access(data: bytes) -> RawWeb:
    tables = {}
    miscounted = []
    for name, table in access_tables(data, _TABLES).items():
        columns = table["columns"]
        tables[name] = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=False)]
        if len(tables[name]) != table["rows"]:
            miscounted.append(f"{name} ({len(tables[name]):,} rows of {table['rows']:,})")
    raw = _model(tables)
    if miscounted:
        raw.doubts.append(
            f"This database was not read as it counts itself: {join_names(miscounted)}. "
            "In Ecopath with Ecosim, compact it or export it as .eiixml."
        )
    return raw


def _model(tables: Mapping[str, Records]) -> RawWeb:
    if not tables.get("EcopathGroup"):
        raise InvalidInput("This database holds no Ecopath model. Choose one that Ecopath with Ecosim saved.")
    records = sorted(tables["EcopathGroup"], key=lambda record: value_of(record, "Sequence") or 0)
    groups = {
        value_of(record, "GroupID"): Group(
            name=clean(str(record.get("GroupName") or "")) or f"Group {number}",
            kind=value_of(record, "Type") or 0.0,
            facts=facts_of(record, _INPUTS),
        )
        for number, record in enumerate(records, 1)
    }
    _add_diets(groups, tables.get("EcopathDietComp", []))
    _add_catches(groups, tables)
    notes = ["Read the Ecopath model's inputs. Its pedigree, prices and Ecospace are not used."]
    notes += _add_vulnerabilities(groups, tables)
    about = next(iter(tables.get("EcopathModel", [])), {})
    unit = _TIME_UNITS.get(value_of(about, "UnitTime") or 0, str(about.get("UnitTimeCustom") or "")[:40])
    _add_stages(groups, tables, in_years=unit in ("year", ""))
    return ecopath_web(groups, clean(str(about.get("Name") or "")), unit, notes)


def _add_diets(groups: Mapping[Any, Group], pairs: Records) -> None:
    for pair in pairs:
        predator = groups.get(value_of(pair, "PredID"))
        prey = value_of(pair, "PreyID")
        if predator is None:
            continue
        if (share := value_of(pair, "Diet") or 0) > 0:
            predator.diet[prey] = share
        if (share := value_of(pair, "DetritusFate") or 0) > 0:
            predator.fate[prey] = share


def _add_vulnerabilities(groups: Mapping[Any, Group], tables: Mapping[str, Records]) -> list[str]:
    """A link's v is ψ = 1 − 1/v, and a predator's ψ is the mean over its diet. Return what is to be said."""
    scenarios = tables.get("EcosimScenario", [])
    latest = max(reversed(scenarios), key=lambda record: value_of(record, "LastSaved") or 0, default={})

    def its(table: str) -> Records:
        return [
            x for x in tables.get(table, []) if value_of(x, "ScenarioID") == value_of(latest, "ScenarioID")
        ]

    # Ecosim numbers the groups anew in each scenario.
    ids = {value_of(x, "GroupID"): value_of(x, "EcopathGroupID") for x in its("EcosimScenarioGroup")}
    given = {
        (ids.get(value_of(x, "PredID")), ids.get(value_of(x, "PreyID"))): v
        for x in its("EcosimScenarioForcingMatrix")
        if (v := value_of(x, "vulnerability") or 0) >= 1
    }
    psi = {}
    for predator, group in groups.items():
        if group.kind < 1 and group.diet:
            parts = [x * (1 - 1 / given.get((predator, prey), _USUAL_V)) for prey, x in group.diet.items()]
            psi[predator] = round(sum(parts) / sum(group.diet.values()), 6)
    if set(psi.values()) <= {1 - 1 / _USUAL_V}:
        return []
    for predator, value in psi.items():
        groups[predator].facts["ecosim_psi"] = value
    name = clean(str(latest.get("ScenarioName") or ""))[:100]
    which = f", the last saved of {len(scenarios)}" if len(scenarios) > 1 else ""
    return [f"Read the vulnerabilities of the Ecosim scenario “{name}”{which}."]


def _names(records: Records, identity: str, name: str) -> dict[Any, str]:
    """Give each record a name of its own."""
    given = [
        clean(str(record.get(name) or ""))[:150] or f"{name} {record.get(identity)}" for record in records
    ]
    return dict(zip((value_of(record, identity) for record in records), distinct_names(given), strict=True))


def _add_stages(groups: Mapping[Any, Group], tables: Mapping[str, Records], *, in_years: bool) -> None:
    stocks = {value_of(record, "StanzaID"): record for record in tables.get("Stanza", [])}
    names = _names(list(stocks.values()), "StanzaID", "StanzaName")
    speeds = {value_of(record, "GroupID"): value_of(record, "vbK") for record in tables["EcopathGroup"]}
    by_stock = defaultdict(list)
    for record in tables.get("StanzaLifeStage", []):
        if value_of(record, "GroupID") in groups:
            by_stock[value_of(record, "StanzaID")].append(record)
    for stock, records in by_stock.items():
        stages = []
        for record in records:
            group = groups[value_of(record, "GroupID")]
            if (mortality := value_of(record, "Mortality") or 0) > 0:
                group.facts.setdefault("pb", mortality)
            stages.append(
                Stage(group.name, max(value_of(record, "AgeStart") or 0, 0), group.facts.get("pb", 0))
            )
            group.traits |= {"stock": names.get(stock, f"Stock {stock}"), "stage": stages[-1].first}
        # Older versions keep K with the group, and newer ones with its stage.
        speed = max(max(value_of(x, "vbK") or 0, 0) or speeds[value_of(x, "GroupID")] or 0 for x in records)
        times = grown(stages, Growth(speed, accumulation=value_of(stocks.get(stock, {}), "BABsplit") or 0))
        for record in records:
            group = groups[value_of(record, "GroupID")]
            if in_years and group.name in times:
                group.facts["stage_time"] = times[group.name].time


def _add_catches(groups: Mapping[Any, Group], tables: Mapping[str, Records]) -> None:
    """Discards that survive are no loss."""
    names = _names(tables.get("EcopathFleet", []), "FleetID", "FleetName")

    def fleet_of(record: Mapping[str, Any]) -> str:
        return names.get(value_of(record, "FleetID"), f"Fleet {record.get('FleetID')}")

    fates: dict[str, dict[Any, float]] = defaultdict(dict)
    for record in tables.get("EcopathDiscardFate", []):
        pool = value_of(record, "GroupID")
        if (share := value_of(record, "DiscardFate") or 0) > 0:
            fates[fleet_of(record)][pool] = share
            if pool in groups:
                groups[pool].traits.setdefault("discards_from", {})[fleet_of(record)] = share
    for record in tables.get("EcopathCatch", []):
        group = groups.get(value_of(record, "GroupID"))
        if group is None:
            continue
        dying = value_of(record, "DiscardMortality")
        dead = (value_of(record, "Discards") or 0) * (1 if dying is None or dying < 0 else dying)
        landed = value_of(record, "Landing") or 0
        for fact, amount in (("landings", landed), ("discards", dead)):
            group.facts[fact] = group.facts.get(fact, 0) + amount
        if min(landed, dead) >= 0 and landed + dead > 0:
            group.traits.setdefault("catches", {})[fleet_of(record)] = (landed, dead)
        for pool, share in fates[fleet_of(record)].items():
            if dead > 0:
                group.discarded[pool] = group.discarded.get(pool, 0) + dead * share
