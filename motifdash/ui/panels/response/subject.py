"""What the Response tab is about: the open web, or an uploaded Jacobian."""

from typing import Any

import numpy as np
from dash import html

from motifdash.analyses.state import words as state_words
from motifdash.analyses.state.result import AnalysisResult
from motifdash.errors import join_names
from motifdash.figures import spectra
from motifdash.findings.number_words import decimals, eigenvalue, percent
from motifdash.formats.jacobians import read_jacobian
from motifdash.memo import remembered
from motifdash.models.spectrum import symmetric_part
from motifdash.motifs.analysis import Analysis
from motifdash.motifs.blame import MOST
from motifdash.motifs.catalogue import CONNECTED_PAIR, CONNECTED_TRIPLE, MOTIFS
from motifdash.motifs.localisation import is_symmetric
from motifdash.motifs.search import MotifFinder
from motifdash.studies.motif_counts import MotifCounts
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.overlays import overlay
from motifdash.ui.slots import Slot, View

SUBJECT = ("matrix_file", "tab")
_OF_WEBS_ALONE = ("press", "ranking", "explain", "sweep")  # the views that need more than a Jacobian

NETWORK = Card(
    "network",
    "Spectrum of your matrix",
    "The eigenvalues of the uploaded matrix, and the small connected sets that are most reactive.",
    table="eigenvalues",
)


def shown_on(view: str) -> tuple[dict[str, str]]:
    return ({"tab": "response", "response_view": view},)


def layout() -> list[Any]:
    source = html.Div(
        [
            html.Span(id="matrix-name"),
            c.button(
                "Use my own Jacobian",
                "choose",
                "small",
                "Any square matrix: the entry in row i, column j is the effect of j on i",
                id="matrix-choose",
                option="matrix_file",
            ),
            c.button("Back to the food web", "options", "small", id="matrix-close", matrix_file=None),
        ],
        className="source",
    )
    network = html.Div(NETWORK.layout(html.Div(id="network-motifs")), id="network-section", hidden=True)
    return [network, source]


def is_stiff(ask: Ask) -> bool:
    return ask.upload("matrix_file") is None and ask.system.space.is_stiff


def subject_of(ask: Ask) -> Analysis:
    """The uploaded matrix while this tab is open and has one, else the open web."""
    upload = ask.upload("matrix_file")
    if upload is None or ask.option("tab", str) != "response":
        return ask.system.analysis
    return remembered(
        ("matrix", upload[0]),
        lambda: Analysis.of_matrix(*read_jacobian(ask.queue.store.upload(upload[0]))),
        lambda found: 24 * found.jacobian.size,
    )


def connected_sets(analysis: Analysis) -> dict[str, Any]:
    coupled = (analysis.jacobian != 0) | (analysis.jacobian.T != 0)
    return analysis.instances(
        [CONNECTED_PAIR, CONNECTED_TRIPLE],
        finder=MotifFinder(np.zeros_like(coupled), coupled, analysis.watched),
    )


def _network(ask: Ask, view: View) -> None:
    upload = ask.upload("matrix_file")
    view.set("network-section", hidden=upload is None)
    view.set("matrix-close", hidden=upload is None)
    view.set("matrix-choose", hidden=ask.option("response_view", str, "press") in _OF_WEBS_ALONE)
    view.set("matrix-name", f"Showing {upload[1]}" if upload else None)
    if upload is None:
        return
    analysis = subject_of(ask)
    connected = connected_sets(subject_of(ask))
    titles = {motif.key: motif.name for motif in (CONNECTED_PAIR, CONNECTED_TRIPLE, *MOTIFS.values())}
    rows = [
        [
            c.button(titles[key], "light", "link", members=x.members),
            join_names([analysis.names[i] for i in x.members]),
            decimals(x.reactivity),
            "–" if x.share is None else percent(x.share),
        ]
        for key, x in {**connected, **analysis.motifs}.items()
    ]
    note = state_words.verdict(analysis, "SP")[0]
    if is_symmetric(analysis.jacobian):
        bound = max(x.reactivity for x in [*connected.values(), analysis.motifs["SP"]])
        note += (
            " The matrix is symmetric, so these sets bound stability itself: "
            f"the leading eigenvalue is at least {decimals(bound)}."
        )
    elif "PP" in analysis.motifs:
        note += " Food-web motifs are read from the signs: i eats j where j helps i and i harms j."
    view.show(NETWORK, spectra.spectrum(analysis), note)
    view.set("network-motifs", c.table(["Most reactive", "Members", "Reactivity", "Share"], rows))
    direction = np.linalg.eigh(symmetric_part(analysis.jacobian))[1][:, -1]
    result = AnalysisResult(analysis, MotifCounts.of(analysis))
    view.present("The matrix", result)
    view.tell(result.account, f"{upload[1]}: ")
    view.paint |= {
        "scene": overlay(upload[1], analysis.names, analysis.jacobian),
        "values": (direction**2).round(4) if analysis.reactive else np.zeros(len(direction)),
        "title": "Part in the fastest-growing shock"
        if analysis.reactive
        else "No shock grows, so none is coloured",
        "members": next((x.drivers for x in reversed(connected.values()) if (x.share or 0) >= MOST), ()),
        "blamed": analysis.reactive,
    }


def _eigenvector(ask: Ask, view: View) -> None:
    index = ask.option("mode", int)
    if index is not None and 0 <= index < len((analysis := subject_of(ask)).spectrum[0]):
        title = f"Each species' part in the eigenvector of {eigenvalue(analysis.spectrum[0][index])}"
        view.paint = {"values": analysis.eigenvector_weights(index).round(4), "title": title}


SLOTS = (
    Slot(
        "network",
        _network,
        (NETWORK,),
        (*SUBJECT, "response_view"),
        ({"tab": "response"},),
        delay=0,
        uses_scenario=False,
        clears={"network-motifs": {"children": None}},
    ),
    Slot("eigenvector", _eigenvector, options=(*SUBJECT, "mode"), when=({"mode": "*"},), delay=0),
)
