"""The Response tab: what a kick does and why, for the open web or for any uploaded Jacobian."""

from typing import Annotated, Any

import dash_mantine_components as dmc
import numpy as np
from dash import html
from pydantic import Field

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.webs.other import read_jacobian
from motifdash.memo import remembered
from motifdash.models.response import Envelope, envelope, linear_response, nonlinear_response, upright
from motifdash.models.spectrum import symmetric_part
from motifdash.motifs.analysis import Analysis
from motifdash.motifs.catalogue import CONNECTED_PAIR, CONNECTED_TRIPLE, MOTIFS
from motifdash.motifs.ladder import ladder
from motifdash.motifs.localisation import is_symmetric, stability_motifs
from motifdash.motifs.search import MotifFinder
from motifdash.numerics import Floats
from motifdash.studies import wording
from motifdash.ui import controls as c
from motifdash.ui.cards import Card
from motifdash.ui.figures import series, spectra
from motifdash.ui.scenes import scene
from motifdash.ui.slots import Ask, Slot, View

TOTAL = Card(
    "total",
    "Response to a kick",
    "How far the whole web strays after the kick, "
    "against the furthest that any kick of that size could push it.",
    220,
)
DEVIATIONS = Card(
    "deviations",
    "Each species",
    "Each species' departure from its steady state after the kick, in the linear approximation.",
    220,
)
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
HEAT_MAP = Card(
    "jacobian",
    "Jacobian",
    "The effect of a small rise in each column's species on the growth of each row's: "
    "red raises it and blue lowers it.",
    400,
)
LOCALISATION = Card(
    "localisation",
    "Where each eigenvector lives",
    "A low dot is an eigenvector confined to few species; click it to paint it on the graph.",
)
NETWORK = Card(
    "network",
    "Spectrum of your matrix",
    "The eigenvalues of the uploaded matrix, and the small connected sets that are most reactive.",
)
_KICKS = {"worst": "Worst direction", "motif": "Leading motif"}
_MOST_ROUTES = 12


def layout() -> list[Any]:
    source = html.Div(
        [
            html.Span(id="matrix-name"),
            c.button(
                "Use my own Jacobian",
                "choose",
                "small",
                "Any square matrix: the entry in row i, column j is the effect of j on i",
                option="matrix_file",
            ),
            c.button("Back to the food web", "options", "small", id="matrix-close", matrix_file=None),
        ],
        className="source",
    )
    player = html.Div(
        [
            c.button("Play", "play", "small", "Play the response on the graph", "play"),
            dmc.Slider(
                id="kick-time",
                min=0,
                max=100,
                step=0.5,
                value=0,
                updatemode="drag",
                label=None,
                size="sm",
                flex=1,
                thumbLabel="Time after the kick",
            ),
        ],
        className="player",
    )
    views = {
        "kick": (
            "Kick",
            [
                c.fields(
                    c.select("opt-kick", "Kick", _KICKS, searchable=True, limit=60),
                    c.number("opt-kick_size", "Size, % of steady state", value=20, placeholder="20"),
                ),
                TOTAL.layout(player),
                DEVIATIONS.layout(),
            ],
        ),
        "why": ("Why a motif matters", [LADDER.layout(), ROUTES.layout(html.Div(id="routes-list"))]),
        "matrix": ("Jacobian", [HEAT_MAP.layout(), LOCALISATION.layout()]),
    }
    network = html.Div(NETWORK.layout(html.Div(id="network-motifs")), id="network-section", hidden=True)
    return [source, network, c.tabs("opt-response_view", views, variant="pills", className="subtabs")]


def _subject(ask: Ask) -> Analysis:
    """The uploaded matrix while this tab is open and has one, else the open web."""
    upload = ask.upload("matrix_file")
    if upload is None or ask.option("tab", str) != "response":
        return ask.system.analysis
    return remembered(
        ("matrix", upload[0]),
        lambda: Analysis.of_matrix(*read_jacobian(ask.queue.store.upload(upload[0]))),
        lambda found: 3 * found.jacobian.size,
    )


def _connected(analysis: Analysis) -> dict[str, Any]:
    coupled = (analysis.jacobian != 0) | (analysis.jacobian.T != 0)
    return analysis.instances(
        [CONNECTED_PAIR, CONNECTED_TRIPLE], finder=MotifFinder(np.zeros_like(coupled), coupled)
    )


def _network(ask: Ask, view: View) -> None:
    upload = ask.upload("matrix_file")
    view.set("network-section", hidden=upload is None)
    view.set("matrix-close", hidden=upload is None)
    view.set("matrix-name", f"Showing {upload[1] if upload else 'the open food web'}")
    if upload is None:
        return
    analysis, connected = _subject(ask), _connected(_subject(ask))
    titles = {motif.key: motif.name for motif in (CONNECTED_PAIR, CONNECTED_TRIPLE, *MOTIFS.values())}
    rows = [
        [
            c.button(titles[key], "light", "link", members=x.members),
            join_names([analysis.names[i] for i in x.members]),
            wording.figure(x.reactivity),
            "–" if x.share is None else wording.percent(x.share),
        ]
        for key, x in {**connected, **analysis.motifs}.items()
    ]
    note = wording.verdict(analysis, "SP")[0]
    if is_symmetric(analysis.jacobian):
        bound = max(x.reactivity for x in [*connected.values(), analysis.motifs["SP"]])
        note += (
            " The matrix is symmetric, so these sets bound stability itself: "
            f"the leading eigenvalue is at least {wording.figure(bound)}."
        )
    elif "PP" in analysis.motifs:
        note += " Food-web motifs are read from the signs: i eats j where j helps i and i harms j."
    view.show(NETWORK, spectra.spectrum(analysis), note)
    view.set("network-motifs", c.table(["Most reactive", "Members", "Reactivity", "Share"], rows))
    direction = np.linalg.eigh(symmetric_part(analysis.jacobian))[1][:, -1]
    view.prose = [
        f"The uploaded Jacobian {upload[1]}",
        *(
            f"{titles[key]}: {join_names([analysis.names[i] for i in x.members])}, "
            f"reactivity {wording.figure(x.reactivity)}."
            for key, x in connected.items()
        ),
    ]
    view.paint = {
        "verdict": f"{upload[1]}: {wording.verdict(analysis, 'SP')[0]}",
        "scene": scene(upload[1], analysis.names, analysis.jacobian),
        "values": (direction**2).round(4),
        "title": "Part in the most reactive direction",
        "members": list(connected.values())[-1].members if connected else (),
    }


def _direction(analysis: Analysis, kick: str, motif: str, found: Envelope) -> tuple[Floats, str]:
    """Return a kick of unit length, and its name."""
    if kick == "motif" and (leading := analysis.motifs.get(motif) or _connected(analysis).get("pair")):
        members = list(leading.members)
    elif kick[0] == ":" and kick[1:] in analysis.names:
        members = [analysis.names.index(kick[1:])]
    else:
        return found.worst_kick, "the worst direction"
    direction = np.zeros(len(analysis.names))
    direction[members] = upright(
        np.linalg.eigh(symmetric_part(analysis.jacobian)[np.ix_(members, members)])[1][:, -1]
    )
    return direction, join_names([analysis.names[i] for i in members])


def _kick(ask: Ask, view: View) -> None:
    analysis = _subject(ask)
    found = remembered(
        ("envelope", analysis), lambda: envelope(analysis.jacobian), lambda _: 3 * analysis.jacobian.size
    )
    kicks = _KICKS | {f":{name}": name for name in analysis.names}
    view.set("opt-kick", data=c.choices(kicks))
    if ask.option("kick", str, "worst") not in kicks:
        view.options["kick"] = "worst"
    direction, name = _direction(analysis, ask.option("kick", str, "worst"), ask.scenario.motif, found)
    linear, nonlinear = linear_response(analysis.jacobian, direction, found.times), None
    view.set("opt-kick_size", disabled=ask.upload("matrix_file") is not None)
    if ask.upload("matrix_file") is None:
        size = ask.option("kick_size", Annotated[float, Field(ge=-100, le=100)], 20) / 100
        if not size:
            raise InvalidInput("A kick of size 0 does nothing. Type a percentage, such as 20 or −50.")
        nonlinear = (
            nonlinear_response(ask.system.space, ask.system.values, size * direction, found.times) / size
        )
    total = np.linalg.norm(linear, axis=1)
    if analysis.stability == "unstable" and found.amplification.argmax() == len(found.times) - 1:
        worst = "The state is unstable, so the worst case grows without bound."
    elif found.peak > 1 + 1e-9:
        worst = f"Peak amplification is {found.peak:.3g}× at time {found.peak_time:.3g}."
    else:
        worst = "No kick is amplified."
    local = " The kick hits every patch alike." * (analysis.landscape.patches.count > 1)
    view.show(
        TOTAL,
        series.total_response(found, linear, nonlinear),
        f"{worst} This kick ({name}) reaches {total.max():.3g}×.{local}",
    )
    view.show(
        DEVIATIONS,
        series.deviations(found.times, linear, analysis.names),
        "The 24 species that move most." * (len(direction) > 24),
    )
    view.paint = {"times": found.times, "frames": linear.round(4)}


def _why(ask: Ask, view: View) -> None:
    analysis = _subject(ask)
    rungs = ladder(symmetric_part(analysis.jacobian))
    note = (
        "Circles are the best of all sets of that size."
        + " Diamonds are the best found: still a lower bound." * (not all(x.exact for x in rungs))
    )
    view.show(LADDER, spectra.ladder(rungs, analysis.names), note)
    motifs = stability_motifs(analysis.jacobian, analysis.modes)
    items = []
    for motif in motifs[:_MOST_ROUTES]:
        route, sentence = wording.stability_motif_sentence(motif, analysis.names)
        items.append(
            [
                c.button(route, "light", "link", "Light these species up", members=motif.members),
                f": {sentence}",
            ]
        )
    view.set("routes-list", c.bullets(items))
    absent = "No exact motif: no competitive exclusion, interchangeable species or one-way coupling. " * all(
        x.route == "approximate" for x in motifs
    )
    view.show(
        ROUTES,
        note=absent
        + f"Showing {_MOST_ROUTES} of {len(motifs)}, exact ones first." * (len(motifs) > _MOST_ROUTES),
    )


def _matrix(ask: Ask, view: View) -> None:
    analysis = _subject(ask)
    view.show(
        HEAT_MAP,
        spectra.heat_maps(analysis.names, {"Jacobian": analysis.jacobian}),
        "The 150 most strongly coupled species." * (len(analysis.names) > 150),
    )
    view.show(LOCALISATION, spectra.localisation(analysis), "Height is the participation ratio.")


def _eigenvector(ask: Ask, view: View) -> None:
    index = ask.option("mode", int)
    if index is not None and 0 <= index < len((analysis := _subject(ask)).spectrum[0]):
        title = f"Each species' part in the eigenvector of {wording.eigenvalue(analysis.spectrum[0][index])}"
        view.paint = {"values": analysis.eigenvector_weights(index).round(4), "title": title}


def _on(name: str) -> tuple[dict[str, str]]:
    return ({"tab": "response", "response_view": name},)


_SUBJECT = ("matrix_file", "tab")
RESETS = {"matrix_file": ("mode", "kick"), "tab": ("mode",)}
SLOTS = (
    Slot(
        "network",
        _network,
        (NETWORK,),
        _SUBJECT,
        ({"tab": "response"},),
        0,
        False,
        {"network-motifs": {"children": None}},
    ),
    Slot("kick", _kick, (TOTAL, DEVIATIONS), (*_SUBJECT, "kick", "kick_size"), _on("kick"), 120),
    Slot(
        "why", _why, (LADDER, ROUTES), _SUBJECT, _on("why"), 120, clears={"routes-list": {"children": None}}
    ),
    Slot("matrix", _matrix, (HEAT_MAP, LOCALISATION), _SUBJECT, _on("matrix"), 120),
    Slot("eigenvector", _eigenvector, options=(*_SUBJECT, "mode"), when=({"mode": "*"},), delay=0),
)
