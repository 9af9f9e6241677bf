"""Small files to fill in. Each opens as it is, with the invented numbers of the measured example."""

import io
import zipfile

from motifdash.formats.export import table_csv
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of

TEMPLATES = {
    "masses": "Links with body masses and abundances",
    "ecopath": "Ecopath parameters and diets",
    "flows": "Flows with biomasses",
}
_POND = [
    ["species", "body mass (g)", "abundance (per m2)"],
    ["Algae", 1e-9, 5e9],
    ["Water flea", 2e-4, 8000],
    ["Snail", 0.5, 4],
    ["Roach", 40, 0.05],
    ["Pike", 1500, 0.0003],
]
_POND_LINKS = [
    ("Water flea", "Algae"),
    ("Snail", "Algae"),
    ("Roach", "Water flea"),
    ("Roach", "Snail"),
    ("Pike", "Roach"),
]


def template(name: str) -> bytes:
    """Return a zip of two tables."""
    bay = example("measured-bay")
    budget = system_of(bay).budget
    names = bay.names
    assert budget is not None, "the example has measured rates"
    assert budget.flows is not None, "the example has a whole budget"
    facts = [[one.name, *(one.measured.get(fact) for fact in ("biomass", "pb", "qb"))] for one in bay.species]
    flows = [
        (names[a], names[b], float(f"{x:.5g}"))
        for a, row in enumerate(budget.flows.flows)
        for b, x in enumerate(row)
        if x
    ]
    sets: dict[str, dict[str, list]] = {
        "masses": {"links": [("predator", "prey"), *_POND_LINKS], "species": _POND},
        "ecopath": {
            "diets": [
                ("predator", "prey", "diet share"),
                *((names[a], names[b], x) for a, b, x in bay.links),
            ],
            "groups": [("group name", "biomass", "P/B (per year)", "Q/B (per year)"), *facts],
        },
        "flows": {
            "flows": [("recipient", "donor", "flow (per year)"), *flows],
            "compartments": [
                ("name", "living", "biomass"),
                *((x.name, int(x.living), x.measured["biomass"]) for x in bay.species),
            ],
        },
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for stem, rows in sets[name].items():
            archive.writestr(f"{stem}.csv", "\ufeff" + table_csv(rows))
    return packed.getvalue()
