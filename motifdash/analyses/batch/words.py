"""Many webs as one flat table, and in words."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from motifdash.analyses.batch.study import Row
from motifdash.errors import counted, join_names
from motifdash.findings.account import Account
from motifdash.findings.number_words import percent, rounded
from motifdash.findings.spread import Spread
from motifdash.motifs.blame import MOST
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.version import VERSION
from motifdash.webs import descriptors

# The columns of numbers in the flat table.
NUMBERS = {
    "species": "Species",
    "own_share": "Blamed group's own share",
    "blamed_share": "Leading motif's share",
    "peak": "Growth of the worst shock",
    "reactivity": "Reactivity",
    "holding_size": "Species that hold 80%",
    "stable": "Stable draws",
    "reactive": "Reactive draws",
    "links": "Links",
    **descriptors.DESCRIPTORS,
}
SHARES = ("own_share", "blamed_share", "stable", "reactive", *descriptors.SHARES)


def written(column: str, value: float | None) -> str:
    if value is None:
        return "–"
    if column in SHARES:
        return percent(value)
    return f"{value:,g}" if column in ("species", "links", "holding_size") else rounded(value, 3)


def flat_row(row: Row) -> dict[str, Any]:
    """One value in each cell. A spread gives its median under its own name, and then its limits."""
    blamed = row["blamed"] or {}
    named = blamed if blamed.get("named") else {}
    cells = {key: row[key] for key in ("name", "species", "links")}
    cells |= row["descriptors"] or dict.fromkeys(descriptors.DESCRIPTORS)
    cells |= {key: row[key] for key in ("rates", "time_unit", "draws", "stable", "reactive")}
    for key in ("reactivity", "peak", "holding_size"):
        spread = row[key] or dict.fromkeys(Spread._fields)
        cells |= {key: spread["median"], f"{key}_low": spread["low"], f"{key}_high": spread["high"]}
    return cells | {
        "blamed_motif": blamed.get("motif"),
        "blamed_species": "; ".join(named.get("species", ())),
        "blamed_share": blamed.get("share"),
        **{key: named.get(key, {}).get("median") for key in ("own_reactivity", "own_share")},
        "rests_on": "; ".join(doubt["species"] for doubt in row["rests_on"]),
        "warnings": " ".join(row["warnings"]),
        "error": row["error"],
        "files": "; ".join(row["files"]),
    }


def unit_of(row: Row) -> str:
    """What a web's rates are in. Those of different groups cannot be compared."""
    if row["time_unit"] and " " not in row["time_unit"]:
        return f"per {row['time_unit']}"
    return "generic rates" if row["rates"] == "generic" else "unit not stated"


def units_caveat(rows: Sequence[Row]) -> str:
    units = Counter(unit_of(row) for row in rows if row["draws"])
    if len(units) < 2 and units["unit not stated"] < 2:
        return ""
    listed = join_names([f"{unit} ({count})" for unit, count in units.items()])
    return f"Reactivity is a rate, and these webs may not share a unit of time: {listed}."


def grouping(rows: Sequence[Row]) -> list[str]:
    """Say how files became webs, where that was not one for one."""
    webs = Counter(tuple(row["files"]) for row in rows)
    names = {tuple(row["files"]): row["name"] for row in rows}
    said = [
        f"{join_names(list(files), 8)}: " + (f"{count} webs." if count > 1 else f"one web, “{names[files]}”.")
        for files, count in webs.items()
        if count > 1 or len(files) > 1
    ]
    if len(said) < len(webs):
        said.append(f"Each {'other ' if said else ''}file was read as one web.")
    return said


def account(rows: Sequence[Row], scenarios: Sequence[Scenario]) -> Account:
    done = [row for row in rows if row["draws"]]
    failed = [row["name"] for row in rows if row["error"]]
    warned = [row["name"] for row in done if row["warnings"]]
    generic = sum(row["rates"] == "generic" for row in done)
    doubted = sum(bool(row["rests_on"]) for row in done)
    return Account(
        verdict=" ".join(_headline(done)),
        caveats=[
            f"In {counted(doubted, 'web')} the answer rests on one doubtful biomass." if doubted else "",
            f"Rates are generic in {counted(generic, 'web')}: that often blames the wrong species."
            if generic
            else "",
            units_caveat(rows),
        ],
        warnings=[
            *([f"No answer for {counted(len(failed), 'web')}: {join_names(failed)}."] if failed else []),
            *(
                [f"Warnings in the rows of {counted(len(warned), 'web')}: {join_names(warned)}."]
                if warned
                else []
            ),
        ],
        notes=grouping(rows),
        methods=[_methods(done, scenarios)] if done else [],
    )


def _headline(done: Sequence[Row]) -> list[str]:
    if not done:
        return ["No web has an answer."]
    reactive = [row for row in done if row["reactive"] >= MOST]
    blamed = [row["blamed"] for row in reactive if row["blamed"]]
    said = [f"Shocks can grow in {len(reactive)} of {counted(len(done), 'web')}."]
    if blamed:
        said.append(
            f"In {len(blamed)} of those a small group holds most of the reactivity, and in "
            f"{sum(one['named'] for one in blamed)} it is the same species in most draws."
        )
    elif reactive:
        said.append("In none of those is a small group to blame.")
    return said


def _methods(done: Sequence[Row], scenarios: Sequence[Scenario]) -> str:
    def each(values: Any) -> str:
        return " or ".join(dict.fromkeys(values))

    assumed = [Assumptions.of(system_of(scenario)) for scenario in scenarios]
    rates = Counter(row["rates"] for row in done)
    norms = each(
        "relative deviations" if x.norm == "relative" else "deviations weighted by biomass" for x in assumed
    )
    overrides = sorted({words for one in assumed for words in one.overrides() if "shocks" not in words})
    ranges = each(
        ", ".join(f"{name} {a:g} to {b:g}" for name, (a, b) in one.ranges.items()) for one in assumed
    )
    draws = each(f"{row['draws']:,}" for row in done)
    return (
        f"We analysed {counted(len(done), 'food web')} with motifdash {VERSION} "
        f"(seed {each(str(scenario.seed) for scenario in scenarios)}), "
        "using the generalized model of Habermann et "
        f"al. (2026). Rates were {join_names([f'{word} in {count}' for word, count in rates.items()])}"
        f"{', with ' + join_names(overrides) if overrides else ''}. "
        f"For each web we took {draws} draws of the "
        f"sensitivities, uniformly within their ranges ({ranges}), "
        "and kept stable ones only unless the sampler was "
        "unconditioned. Reactivity is the largest eigenvalue of the symmetric part of the Jacobian, "
        f"for {norms}"
        f"{', among the chosen species' if any(x.among for x in assumed) else ''}. "
        "A web counts as reactive if most "
        "of its draws are. A motif of up to five species is blamed if it typically holds at least half "
        "of the "
        "reactivity, and its species are named if their own block does. "
        "Values are medians over the draws, with limits that hold 95% of them."
    )
