"""Why a motif matters: the interlacing ladder, and the motifs that own an eigenvalue."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from motifdash.analyses.state import words as state_words
from motifdash.figures import spectra
from motifdash.motifs.ladder import ladder
from motifdash.motifs.localisation import stability_motifs
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.panels.response.subject import SUBJECT, shown_on, subject_of
from motifdash.ui.slots import Slot, View

LADDER = Card(
    "ladder",
    "Interlacing ladder",
    "Adding species to a set never lowers its reactivity, "
    "so each step is a lower bound on the next and on the whole; click one to light it up.",
)
ROUTES = Card(
    "routes",
    "Functional stability motifs",
    "Sets of species that own an eigenvalue, whatever the rest of the web does.",
    0,
)
_MOST_ROUTES = 12


def layout() -> list[Any]:
    return [LADDER.layout(), ROUTES.layout(html.Div(id="routes-list"))]


def _why(ask: Ask, view: View) -> None:
    analysis = subject_of(ask)
    places = np.arange(len(analysis.names)) if analysis.watched is None else np.flatnonzero(analysis.watched)
    rungs = [
        replace(rung, members=tuple(places[list(rung.members)].tolist()))
        for rung in ladder(analysis.symmetric[np.ix_(places, places)])
    ]
    note = "Circles are the best of all sets of that size."
    if not all(rung.exact for rung in rungs):
        note += " Diamonds are the best found: still a lower bound."
    view.show(LADDER, spectra.ladder(rungs, analysis.names), note)
    columns = {
        "species": ["; ".join(analysis.names[i] for i in rung.members) for rung in rungs],
        "reactivity": [rung.value for rung in rungs],
        "all sets were tried": [rung.exact for rung in rungs],
    }
    view.attach(LADDER, "size", [len(rung.members) for rung in rungs], columns)

    motifs = stability_motifs(analysis.jacobian, analysis.modes)
    items = []
    for motif in motifs[:_MOST_ROUTES]:
        route, sentence = state_words.stability_motif_sentence(motif, analysis.names)
        link = c.button(route, "light", "link", "Light these species up", members=motif.members)
        items.append([link, f": {sentence}"])
    view.set("routes-list", c.bullets(items))
    notes = []
    if all(motif.route == "approximate" for motif in motifs):
        notes.append("No exact motif: no competitive exclusion, interchangeable species or one-way coupling.")
    if len(motifs) > _MOST_ROUTES:
        notes.append(f"Showing {_MOST_ROUTES} of {len(motifs)}, exact ones first.")
    view.show(ROUTES, note=" ".join(notes))


SLOTS = (
    Slot(
        "why",
        _why,
        (LADDER, ROUTES),
        SUBJECT,
        shown_on("why"),
        120,
        clears={"routes-list": {"children": None}},
    ),
)
