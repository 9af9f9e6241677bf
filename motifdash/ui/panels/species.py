"""The selected species: its values with their origins, its prey and predators, and its motifs."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import html

from motifdash.budgets.measurements import QUANTITIES
from motifdash.errors import join_names
from motifdash.findings.number_words import decimals, percent
from motifdash.motifs.catalogue import MOTIFS
from motifdash.scenario.schema import PINS, Species
from motifdash.scenario.system import System
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.draws import is_dense
from motifdash.ui.slots import Slot, View
from motifdash.ui.values import Value, facts_shown, values_of

_LABELS = {
    "level": "Trophic level",
    "catch": "Catch",
    "alpha": "Turnover (α)",
    "sigma": "Lost to predators (σ)",
    "delta": "Fed from the web (δ)",
}
STOCK_HINT = "Species with the same stock are its life stages"
STAGE_HINT = "Its order or its first age within the stock. The young come first"


def layout() -> html.Section:
    heading = html.Header([html.H2("Selected species"), c.button("Close", "options", "small", selected=None)])
    pressing = c.button(
        "What if it is fished, or lost?",
        "press-selected",
        "wide",
        "Who gains and who loses under a lasting press on it",
    )
    name = dmc.TextInput(id="species-name", size="xs", debounce=True, **c.aria(label="Name"))
    parts = [
        heading,
        name,
        pressing,
        c.button("Does it amplify shocks?", "explain-selected", "wide", "With its closest partner"),
        html.P(id="species-doubt", className="problem"),
        html.Div(id="species-facts"),
        c.several("species-prey", "Eats"),
        html.Div(id="species-motifs"),
    ]
    return html.Section(parts, id="inspector")


def _field(species: int, fact: str, known: Value | None) -> dmc.TextInput:
    """A value that was given is shown with all its digits."""
    marks: dict[str, Any] = {"data-fact": fact, "data-species": species, **c.aria(label=QUANTITIES[fact])}
    text = ""
    if known:
        digits = 12 if known.origin == "measured" else 4
        text = np.format_float_positional(known.value, digits, fractional=False, trim="-")
    return dmc.TextInput(
        id=f"fact-{fact}", value=text, size="xs", className="reading", w=f"{len(text) + 1}ch", **marks
    )


def _life_stage(species: Species) -> html.Details:
    def box(field: str, text: str, hint: str) -> dmc.TextInput:
        marks: dict[str, Any] = {"data-fact": field, "data-species": species.id}
        return dmc.TextInput(
            id=f"fact-{field}", label=field.capitalize(), description=hint, value=text, size="xs", **marks
        )

    boxes = [box("stock", species.stock, STOCK_HINT), box("stage", f"{species.stage:g}", STAGE_HINT)]
    return c.fold("Life stage", *boxes, open=bool(species.stock))


def _fleets_catching(system: System, species: int) -> str:
    fishery = system.fishery
    catches = (fishery.landings + fishery.discards)[:, species]
    order = [fleet for fleet in np.argsort(-catches, kind="stable") if catches[fleet]]
    return join_names(
        [f"{fishery.fleets[fleet]} ({percent(catches[fleet] / catches.sum())})" for fleet in order], 3
    )


def _species(ask: Ask, view: View) -> None:
    ids = [species.id for species in ask.scenario.species]
    chosen = ask.option("selected", int)
    view.set("species-motifs", None)
    if chosen not in ids:
        view.set("species-facts", None)
        return
    system = ask.system
    i = ids.index(chosen)
    values = values_of(system)[i]
    species = ask.scenario.species[i]

    def origin(name: str) -> html.Span:
        said = values[name].origin if name in values else ""
        return html.Span(said, className=f"origin-{said}")

    rows: list[list[Any]] = [
        [QUANTITIES[fact], _field(chosen, fact, values.get(fact)), origin(fact)]
        for fact in facts_shown(ask.scenario)
    ]
    rows += [
        [_LABELS.get(name) or PINS[name].label, f"{x.value:.3g}", origin(name)]
        for name, x in values.items()
        if name not in QUANTITIES
    ]
    marks = ["A non-living pool."] if not species.living else []
    if species.cannibal:
        marks.append("A cannibal." if system.budget else "A cannibal, which generic rates ignore.")
    if by_fleet := _fleets_catching(system, i):
        marks.append(f"Caught by {by_fleet}.")
    parts = [*(html.P(x, className="hint") for x in marks), c.table(["", "Value", "Origin"], rows)]
    if species.eater and not system.web.consumers[i]:
        parts.insert(
            0, c.button("It is a producer", "change", "small", field="eater", value=False, species=chosen)
        )
    view.set("species-facts", [*parts, _life_stage(species)] if species.living else parts)

    kinds = [motif for motif in MOTIFS.values() if motif.size <= 3 or not is_dense(ask.subject)]
    found = sorted(system.analysis.instances(kinds, holding=i).items(), key=lambda item: -item[1].reactivity)[
        :4
    ]
    motifs = [
        [
            c.button(
                MOTIFS[key].name, "light", "link", ", ".join(system.web.named(x.members)), members=x.members
            ),
            decimals(x.reactivity),
        ]
        for key, x in found
    ]
    predators = join_names(system.web.named(np.flatnonzero(system.web.eats[:, i])), 12) or "nothing"
    view.set(
        "species-motifs",
        [
            html.P([html.B("Eaten by "), predators]),
            c.table(["Its most reactive motifs", "Reactivity"], motifs),
        ],
    )


SLOTS = (
    Slot(
        "species",
        _species,
        options=("selected",),
        when=({"selected": "*"},),
        delay=60,
        error_goes_to="species-facts",
    ),
)
