"""The choice of model, and of patches."""

from typing import Any

from dash import html

from motifdash.analyses.transect import landscapes
from motifdash.errors import join_names
from motifdash.models.rosenzweig import MEANINGS as ROSENZWEIG
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.slots import Slot, View

MASTER = Card(
    "master",
    "Master stability function",
    "How fast a pattern across patches grows, against its patchiness; "
    "the web is stable if all of this network's patterns lie below zero.",
)
PATCHES = Card(
    "patches",
    "Patch network",
    "Each patch holds a copy of the web, and species disperse along the routes.",
    220,
)


def layout() -> list[Any]:
    models = [
        c.button(
            "Switch to Rosenzweig–MacArthur",
            "rosenzweig",
            "small generalized-only",
            "For one predator and one prey",
            on=True,
        ),
        c.button("Switch to the generalized model", "rosenzweig", "small rosenzweig-only", on=False),
    ]
    networks = [
        c.button(label, "patches", "small", network=name)
        for name, label in (("one", "One"), ("six", "Six"), ("fifteen", "Fifteen"))
    ]
    return [
        html.Div([html.Span("Model"), *models], className="source"),
        html.Div(
            c.fields(*(c.number(f"set-rosenzweig-{name}", x.label) for name, x in ROSENZWEIG.items())),
            className="rosenzweig-only",
        ),
        html.Div(
            [
                html.Span("Patches"),
                *networks,
                c.button(
                    "Upload routes",
                    "choose",
                    "small",
                    "A list of linked pairs of patches",
                    option="patch_file",
                ),
            ],
            className="source",
        ),
        c.fields(
            c.number("opt-patch_count", "Random patches", value=10),
            c.number("opt-patch_reach", "Reach (0 to 1)", value=0.45),
            c.button("Scatter them", "patches", "small", network="random"),
        ),
        c.fields(
            html.Div(c.number("set-patches-dispersal", "Dispersal rate (d)"), id="dispersal-of-all"),
            html.Div(id="dispersal-own", className="hint"),
            c.button("Set it for each species", "table", "link"),
        ),
        MASTER.layout(),
        PATCHES.layout(),
    ]


def _model(ask: Ask, view: View) -> None:
    analysis = ask.system.analysis
    patches = analysis.landscape.patches
    own = [f"{x.name} {x.pins['dispersal']:g}" for x in ask.scenario.species if "dispersal" in x.pins]
    is_idle = len(own) == len(ask.scenario.species)
    view.set("dispersal-of-all", hidden=is_idle)
    view.set("set-patches-dispersal", disabled=is_idle)
    view.set("dispersal-own", f"Dispersal rates of their own: {join_names(own)}." if own else None)
    note = (
        "With one patch only κ = 0 applies. Choose a patch network above."
        if patches.count == 1
        else f"The largest κ of this network is {patches.modes[-1]:.4g}."
    )
    view.show(MASTER, landscapes.master_stability(analysis), note)
    view.show(
        PATCHES,
        landscapes.patch_network(patches),
        (f"{patches.count} patches, {len(patches.links)} routes." if patches.count > 1 else ""),
    )


SLOTS = (Slot("model", _model, (MASTER, PATCHES), (), ({"tab": "transect", "transect_view": "model"},), 100),)
