"""A record of EcoBase, the repository of Ecopath models, as JSON or as XML with the same names."""

import json
from typing import Any
from xml.etree.ElementTree import Element

from motifdash.errors import InvalidInput
from motifdash.formats.programs.ecopath import Group, ecopath_web, facts_of, value_of
from motifdash.formats.tables.cells import clean
from motifdash.formats.webs.rawweb import RawWeb

_ROUNDING = 1e-4  # of an export, which is printed with a few digits
_FIELDS = {
    "biomass": "biomass",
    "biomass_habitat_area": "habitat_biomass",
    "habitat_area": "habitat",
    "pb": "pb",
    "qb": "qb",
    "ee": "ee",
    "other_mort": "other_mortality",
    "ge": "pq",
    "gs": "unassimilated",
    "biomass_accum": "accumulation",
    "biomass_accum_rate": "accumulation_rate",
    "immigration": "immigration",
    "emigration": "emigration",
    "emigration_rate": "emigration_rate",
    "detritus_import": "import",
    "diet_imp": "diet_import",
}


def is_ecobase(text: str) -> bool:
    return "group_name" in text and "group_seq" in text


def read_ecobase_json(text: str) -> RawWeb:
    try:
        record = json.loads(text)
        return _model(_holding(record, "group_name"), _holding(record, "model_name"))
    except (ValueError, RecursionError):
        raise InvalidInput("This EcoBase record is not complete JSON. Download it again.") from None


def read_ecobase_xml(root: Element) -> RawWeb:
    def record(element: Element) -> dict[str, Any]:
        diets = [{field.tag: field.text for field in diet} for diet in element.iter("diet")]
        return {field.tag: field.text for field in element} | {"diet_descr": diets}

    groups = [record(element) for element in root.iter() if element.find("group_name") is not None]
    return _model(groups, [{"model_name": root.findtext(".//model_name")}])


def _holding(value: Any, key: str) -> list[dict[str, Any]]:
    """Return the records with this key, however they are nested: a lone one is often not in a list."""
    if isinstance(value, dict):
        return [value] if key in value else _holding(list(value.values()), key)
    if isinstance(value, list):
        return [record for item in value for record in _holding(item, key)]
    return []


def _catch(record: dict[str, Any], facts: dict[str, float]) -> float:
    """The export is the catch and the emigration, less the immigration."""
    if (export := value_of(record, "export")) is None:
        return 0.0
    emigration = facts.get("emigration") or facts.get("emigration_rate", 0) * facts.get("biomass", 0)
    catch = export - emigration + facts.get("immigration", 0)
    return catch if catch > _ROUNDING * abs(export) else 0.0


def _model(records: list[dict[str, Any]], about: list[dict[str, Any]]) -> RawWeb:
    groups = {}
    described = [record for record in records if "pp" in record or "pb" in record]
    for record in sorted(described, key=lambda record: value_of(record, "group_seq") or 0):
        group = Group(
            clean(str(record["group_name"] or "")) or "?",
            value_of(record, "pp") or 0.0,
            facts_of(record, _FIELDS),
        )
        if group.kind != 2 and (catch := _catch(record, group.facts)):  # a pool's export is its surplus
            group.facts["landings"] = catch
        for entry in _holding(record.get("diet_descr"), "prey_seq"):
            for shares, key in ((group.diet, "proportion"), (group.fate, "detritus_fate")):
                if (share := value_of(entry, key) or 0) > 0:
                    shares[value_of(entry, "prey_seq")] = share
        groups[value_of(record, "group_seq")] = group
    if len(groups) < len(described):
        raise InvalidInput("Groups of this EcoBase record share a number. Keep one model in a file.")
    title = clean(str(about[0].get("model_name") or "")) if about else ""
    note = "Read the EcoBase record's groups and diets. The catch is “export” less migration, as one fleet."
    return ecopath_web(groups, title, "", [note])
