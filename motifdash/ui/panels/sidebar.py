"""The left column: the motif picker, the parameter ranges, and the selected species."""

from typing import Any
from urllib.parse import quote

import dash_mantine_components as dmc
from dash import html

from motifdash.models.parameters import MEANINGS, PAPER_RANGES, SAMPLED, SELF_REGULATED_RANGES
from motifdash.motifs.catalogue import MOTIFS, Motif
from motifdash.studies import wording
from motifdash.ui import controls as c
from motifdash.ui.slots import Ask, Slot, View
from motifdash.webs.foodweb import trophic_levels

# Where each species of a motif is drawn, as digits x and y from 0 to 4.
_GLYPHS = {"SP": "22", "PP": "20 24", "MU": "20 04 44", "AC": "20 04 44", "EC": "00 40 24", "TC": "20 22 24"}
_GLYPHS |= {
    "O": "10 42 14",
    "D": "20 02 42 24",
    "FC": "00 31 13 44",
    "BF": "00 40 04 44",
    "CTC": "20 02 04 42 44",
}
_NAMES = {"CTC": "Two chains", "MU": "Indirect mutualism", "EC": "Exploitative competition"}


def _glyph(motif: Motif) -> str:
    """An SVG used as a mask, so that it takes the colour of its button."""
    places = [
        (6 + 5 * int(x), 4 + 5 * int(y)) for x, y in (tuple(place) for place in _GLYPHS[motif.key].split())
    ]
    mutual = motif.key == "MU"  # its shared predator is drawn faintly: it is not a member
    faint = ' opacity=".3"' * mutual
    lines = [
        f'<path d="M{places[a][0]} {places[a][1]}L{places[b][0]} {places[b][1]}"{faint}/>'
        for a, b in (MOTIFS["AC"] if mutual else motif).pairs
    ]
    dots = [f'<circle cx="{x}" cy="{y}" r="2.7"{faint * (i == 0)}/>' for i, (x, y) in enumerate(places)]
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 28" stroke="#000" '
        f'stroke-width="1.3">{"".join(lines + dots)}</svg>'
    )
    return f'url("data:image/svg+xml,{quote(svg)}")'


def _range(name: str) -> html.Div:
    meaning = MEANINGS[name]
    slider = dmc.RangeSlider(
        id=f"set-ranges-{name}",
        min=meaning.low,
        max=meaning.high,
        step=0.01,
        minRange=0,
        precision=2,
        value=list(PAPER_RANGES[name]),
        updatemode="drag",
        size="sm",
        label=None,
        thumbFromLabel=f"{meaning.label}, lower end",
        thumbToLabel=f"{meaning.label}, upper end",
    )
    spoken: dict[str, Any] = {"aria-label": f"{meaning.label}: one value, or two with a dash between"}
    typed = dmc.TextInput(id=f"range-{name}", size="xs", debounce=True, className="reading", **spoken)
    return html.Div([html.Span(meaning.label), slider, typed], className="range")


def layout() -> html.Aside:
    picker = [
        c.button(
            [html.Span(className="glyph", style={"maskImage": _glyph(motif)}), _NAMES.get(key, motif.name)],
            "motif",
            "motif",
            motif.name,
            f"motif-{key}",
            key=key,
        )
        for key, motif in MOTIFS.items()
    ]
    presets = [
        c.button(
            "Paper's ranges", "set", "link", "The ranges of Habermann et al.", values={"ranges": PAPER_RANGES}
        ),
        c.button(
            "Strongly self-regulated",
            "set",
            "link",
            "Most draws are stable, but it answers another question",
            values={"ranges": SELF_REGULATED_RANGES},
        ),
    ]
    species = [
        html.H2("Selected species"),
        dmc.TextInput(id="species-name", label="Name", size="xs", debounce=True),
        c.several("species-prey", "Eats"),
        html.Div(id="species-facts"),
    ]
    spoken: dict[str, Any] = {"aria-label": "Motif and parameters"}
    return html.Aside(
        [
            html.Section([html.H2("Motif"), html.Div(picker, className="motifs")]),
            html.Section(
                [
                    html.H2("Parameter ranges"),
                    html.Div(
                        [*map(_range, SAMPLED), html.Div(presets, className="presets")],
                        className="generalized-only",
                    ),
                    html.P(
                        "This model has no ranges. Set its parameters under Transect, Model and patches.",
                        className="rosenzweig-only hint",
                    ),
                    c.button(
                        "Draw another state",
                        "draw",
                        "wide generalized-only",
                        "Pick a new stable state from the ranges",
                    ),
                ]
            ),
            html.Section(species, id="inspector"),
            html.P(
                "Click a species to see its parameters and motifs.", id="inspector-hint", className="hint"
            ),
        ],
        className="sidebar",
        **spoken,
    )


def _species(ask: Ask, view: View) -> None:
    ids = [species.id for species in ask.scenario.species]
    chosen = ask.option("selected", int)
    if chosen not in ids:
        view.set("species-facts", None)
        return
    system, i = ask.system, ids.index(chosen)
    space, species = system.space, ask.scenario.species[i]
    values = {"alpha": space.alpha[i], "sigma": space.sigma[i]}
    values |= {name: system.values[row, i] for row, name in enumerate(SAMPLED) if space.acts[row, i]}
    values |= {"lambda": space.switching[i]} if system.web.consumers[i] else {}
    rows = [["Trophic level", f"{trophic_levels(system.web)[i]:.2f}"]]
    rows += [
        [MEANINGS[name].label + " (pinned)" * (name in species.pins), f"{value:.3g}"]
        for name, value in values.items()
    ]
    found = sorted(system.analysis.instances(holding=i).items(), key=lambda item: -item[1].reactivity)[:4]
    motifs = [
        [
            c.button(
                MOTIFS[key].name, "light", "link", ", ".join(system.web.named(x.members)), members=x.members
            ),
            wording.figure(x.reactivity),
        ]
        for key, x in found
    ]
    marks = [html.P("Cannibal: marked, but not part of the model.", className="hint")] * species.cannibal
    view.set(
        "species-facts",
        [
            c.table(["Parameter", "Now"], rows),
            *marks,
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
