"""The headers and attributes under which people record measurements, and their units."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from motifdash.budgets.measurements import Weights
from motifdash.formats.tables.cells import loose, number, words

_MASS_UNIT = r"(?:[pnuμµmk]?g|grams?|t|tonnes?)c?"
_QUALIFIER = r"(?:mean|avg|average|median|adult|individual|ind|dry|wet|fresh|total|population|pop|estimated)*"
_PATTERNS = {
    "habitat_biomass": r"biomassinhabitat(area)?",
    "habitat": r"hab(itat)?area(fraction|proportion)?",
    "accumulation_rate": r"biom(ass)?acc(um(ulation)?)?rate|barate",
    "accumulation": r"bio(m(ass)?)?acc(um(ulation)?)?|ba",
    "emigration_rate": r"emig(ration)?rate",
    "emigration": r"emig(ration)?",
    "immigration": r"immig(ration)?",
    "other_mortality": r"othermort(ality)?",
    "biomass": r"biomass(es)?(density)?|biom|b|standing(stock|crop)|stock",
    "mass": r"(body)?(mass(es)?|weight|wt)|m|bm|bw|mi",
    "abundance": r"(numerical)?(abundance|abund|density|dens)|n|individuals|counts?|numbers",
    "pb": r"p(rod(uction)?)?(to|over|per)?b(iom(ass)?)?(ratio)?|turnover(rate)?",
    "qb": r"(q|cons(umption)?)(to|over|per)?b(iom(ass)?)?(ratio)?",
    "pq": r"p(rod(uction)?)?(q|cons(umption)?)(ratio)?|ge|grossefficiency",
    "stage_time": r"stagetime|timeinstage",
    "mortality": r"(total)?mortality|z",
    "ee": r"ee|ecotrophiceff(iciency)?",
    "unassimilated": r"unassim(il(ated)?)?(consumption|food)?|gs",
    "efficiency": r"(assim(ilation)?)?efficienc(y|ies)",
    "import": r"(det(ritus)?)?(imports?|inputs?)",
    "diet_import": r"dietimport",
    "export": r"exports?|outputs?",
    "respiration": r"resp(iration)?",
    "landings": r"landings?|catch(es)?|yield|harvest",
    "discards": r"discards?",
    "autotrophy": r"autotrophy",
    "photosynthesis": r"photosynthesis",
    "ecosim_psi": r"ecosim ?psi",
    "cannibalism": r"cannibalism",
}
_PER = r"(?:per)?(?:k?m[23]?|ha|l|ml)?(?:per)?(?:y|yr|year|d|day)?1?"
_UNIT = rf"(?:in)?(?:{_MASS_UNIT}|ind|no)?(?:dw|ww|dry|wet)?{_PER}"
_TIME_UNITS = {
    "year": r"(/|per)[ _.]?(y|yr|year|a)\b|\b(y|yr|year|a)\^?[-−⁻][1¹]|annual|yearly",
    "month": r"(/|per)[ _.]?(mo|month)\b|monthly",
    "day": r"(/|per)[ _.]?(d|day)\b|\b(d|day)\^?[-−⁻][1¹]|daily",
    "hour": r"(/|per)[ _.]?(h|hr|hour)\b|hourly",
}
GRAMS = {"pg": 1e-12, "ng": 1e-9, "ug": 1e-6, "μg": 1e-6, "mg": 1e-3, "g": 1.0, "kg": 1e3, "t": 1e6}
_NOT_ALIVE = r"0(\.0)?|false|no|n|f|dead|non-?\s?living|detritus"


def quantity(header: str) -> tuple[str, float | None] | None:
    """Return the quantity that a header names, and the base if it holds logarithms."""
    text = header.casefold().replace("²", "2").replace("³", "3")
    logged = re.match(r"(log_?10|log_?2|log|ln)[\s._(]*", text)
    base = {"ln": 2.718281828459045, "log2": 2.0}.get(loose(logged[1]), 10.0) if logged else None
    text = text[logged.end() if logged else 0 :]
    name = loose(re.sub(r"[(\[].*", "", text))
    weighed = re.search(rf"(?<![a-zμ]){_MASS_UNIT}(?![a-z])", text)
    if weighed and re.fullmatch(rf"{_QUALIFIER}(body)?size{_UNIT}", name):
        return "mass", base
    for found, pattern in _PATTERNS.items():
        match = re.fullmatch(rf"{_QUALIFIER}(?P<word>{pattern}){_QUALIFIER}(?P<unit>{_UNIT})", name)
        # One letter is a symbol only if it stands alone: "M (g)" and "M_g" are masses, and "Mg" is not.
        if match and not (
            len(match["word"]) < 3 and match["unit"] and not re.match(r"\w(\W?\w)?[\W_]", text)
        ):
            return ("biomass" if found == "abundance" and weighed else found), base
    return None


def doubt_about_logarithms(headers: Iterable[str]) -> list[str]:
    """A bare "log" is base 10 in a spreadsheet, and natural in R."""
    bare = [header for header in headers if re.match(r"(?i)log(?!_?(10|2))", header) and quantity(header)]
    return [
        f"“{header}” was taken to be in base 10. If it is a natural logarithm, "
        "as R's log() is, begin its header "
        "with “ln”; if not, with “log10”."
        for header in bare
    ]


def amount(cell: str, decimal: str = ".", base: float | None = None) -> float | None:
    """Read a measurement. A mass that carries its unit is given in grams, and −9999 is Ecopath's blank."""
    weighed = re.fullmatch(r"(.*\d)\s*([a-zμ]{1,2})", cell.casefold())
    scale = GRAMS.get(weighed[2]) if weighed else None
    value = number(weighed[1] if weighed and scale else cell, decimal)
    if value is None or value in (-9999, -999):
        return None
    return base ** max(min(value, 99), -99) if base else value * (scale or 1)


def time_unit_in(text: str) -> str:
    return next((unit for unit, pattern in _TIME_UNITS.items() if re.search(pattern, text.casefold())), "")


def mass_unit_in(text: str) -> str:
    """Return the unit in a header and its first cell. Cells that carry their own were read as grams."""
    found = re.search(rf"(?<![a-zμ])({'|'.join(GRAMS)})(?![a-z])", text.casefold())
    if re.search(r"\d\s*[a-zμ]?g$", text):
        return "g"
    return found[1] if found else ""


def is_living(header: str, cell: str) -> bool | None:
    """Return what a cell says about being alive, if its column is about that."""
    name = loose(header)
    cell = cell.casefold().strip()
    if cell and name in ("isalive", "alive", "living", "isliving"):
        return not re.fullmatch(_NOT_ALIVE, cell)
    if cell and name in ("isdetritus", "isdead", "nonliving", "isnonliving"):
        return cell in ("0", "false", "no", "n", "f")
    if name == "eco":  # Pajek's partition
        return number(cell) != 2
    if name in ("type", "category", "kind", "grouptype", "functionalgroup", "metabolictype", "orgtype"):
        return False if re.fullmatch(r"non-?\s?living|detritus|dead|pool|abiotic", cell) else None
    return None


def facts_in(attributes: Mapping[str, Any]) -> dict[str, float]:
    """Return the measurements among a node's attributes."""
    found: dict[str, float] = {}
    for key, value in attributes.items():
        if (named := quantity(str(key))) and (size := amount(str(value), base=named[1])) is not None:
            found.setdefault(named[0], size)
    return tidy_facts(found)


def tidy_facts(found: Mapping[str, float]) -> dict[str, float]:
    """Reduce Ecopath's alternative columns to the facts that a scenario keeps."""
    facts = dict(found)
    local = facts.pop("habitat_biomass", None)
    area = facts.pop("habitat", 1.0)
    if local is not None:
        facts.setdefault("biomass", local * area)
    if (mortality := facts.pop("mortality", None)) is not None and ("qb" in facts or "ee" in facts):
        facts.setdefault("pb", mortality)
    if 0 < (unexplained := facts.pop("other_mortality", 0)) < 1:
        facts.setdefault("ee", 1 - unexplained)
    for share in ("unassimilated", "efficiency", "ee"):
        if 2 < facts.get(share, 0) <= 100:
            facts[share] /= 100
    return facts


def meaning_of(header: str) -> Weights | None:
    """Return what a column of link weights holds, if its header says."""
    said = set(words(header))
    if said & {"diet", "diets", "dc"}:
        return "diets"
    if said & {"preference", "preferences", "pref", "prefs"}:
        return "preferences"
    return "flows" if said & {"flow", "flows", "flux", "fluxes"} else None
