"""The left column: the motif picker, the parameter ranges, and the selected species."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

import dash_mantine_components as dmc
from dash import html

from motifdash.models.parameters import (
    ECOSIM_RANGES,
    MEANINGS,
    MEASURED_RANGES,
    PAPER_RANGES,
    SAMPLED,
    SELF_REGULATED_RANGES,
)
from motifdash.motifs.catalogue import MOTIFS, Motif
from motifdash.scenario.assumptions import NORM_MATTERS
from motifdash.ui import controls as c
from motifdash.ui.panels import shocks, species

# Where each species of a motif is drawn, as digits x and y from 0 to 4.
_GLYPHS = {
    "SP": "22",
    "PP": "20 24",
    "MU": "20 04 44",
    "AC": "20 04 44",
    "EC": "00 40 24",
    "TC": "20 22 24",
    "O": "10 42 14",
    "D": "20 02 42 24",
    "FC": "00 31 13 44",
    "BF": "00 40 04 44",
    "CTC": "20 02 04 42 44",
}
_SHORT_LABELS = {
    "phi": "Producers' growth",
    "gamma": "Feeding, to prey",
    "psi": "Feeding, to predator",
    "mu": "Mortality",
}
_NAMES = {"CTC": "Two chains", "MU": "Indirect mutualism", "EC": "Exploitative competition"}


def _glyph(motif: Motif) -> str:
    """An SVG used as a mask, so that it takes the colour of its button."""
    places = [
        (6 + 5 * int(x), 4 + 5 * int(y)) for x, y in (tuple(place) for place in _GLYPHS[motif.key].split())
    ]
    mutual = motif.key == "MU"  # its shared predator is drawn faintly: it is not a member
    faint = ' opacity=".3"' if mutual else ""
    lines = [
        f'<path d="M{places[a][0]} {places[a][1]}L{places[b][0]} {places[b][1]}"{faint}/>'
        for a, b in (MOTIFS["AC"] if mutual else motif).pairs
    ]
    dots = [
        f'<circle cx="{x}" cy="{y}" r="2.7"{faint if i == 0 else ""}/>' for i, (x, y) in enumerate(places)
    ]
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
    return html.Div(
        [html.Span(f"{_SHORT_LABELS[name]} ({meaning.symbol})", title=meaning.label), slider, typed],
        className="range",
    )


def _preset(label: str, hint: str, ranges: Mapping[str, tuple[float, float]], kind: str = "") -> html.Button:
    return c.button(label, "preset", f"link {kind}", hint, ranges=ranges)


def _rates() -> html.Details:
    switch = [
        c.button(name.capitalize(), "rates", "small", hint, f"rates-{name}", rates=name)
        for name, hint in (
            ("measured", "From your biomasses, flows or body masses"),
            ("generic", "From the links alone"),
        )
    ]
    errors = {
        "0": "Exact",
        "0.1": "Off by about 10%",
        "0.3": "Off by about 30%",
        "0.7": "Off by a factor of 2",
    }
    norms = {"relative": "Every species counts alike", "biomass": "Species count by biomass"}
    equal = c.button(
        "Equal turnover",
        "equal-turnover",
        "wide",
        "Pin every α at 1, to see the structure alone",
        "equal-turnover",
    )
    title = html.Summary(["Rates: ", html.Span(id="rates-name")], title="Try other assumptions")
    others = [
        c.select("set-budget-error", "The measurements are", errors),
        c.select("set-norm", "In the size of a shock", norms, description=NORM_MATTERS),
        equal,
    ]
    parts = [title, html.Div(switch, className="source rates"), html.Div(others, className="measured-only")]
    return html.Details(parts, className="fold with-data", id="assumptions")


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
        html.Span("Set the ranges to:", className="hint"),
        _preset(
            "Those for measured webs",
            "Predators hinder each other, as in Ecosim",
            MEASURED_RANGES,
            "measured-only",
        ),
        _preset(
            "Ecosim defaults", "One value for each, as Ecosim has by default", ECOSIM_RANGES, "measured-only"
        ),
        c.button(
            "The file's Ecosim scenario",
            "preset",
            "link measured-only",
            "Ecosim's defaults, with each predator's ψ pinned as its vulnerabilities give it",
            "preset-file",
        ),
        _preset("Those of the motif paper", "The ranges of Habermann et al.", PAPER_RANGES),
        _preset(
            "Strongly self-regulated (mostly stable)", "It answers a narrower question", SELF_REGULATED_RANGES
        ),
    ]
    more = c.fold(
        "More",
        html.P(
            "Each draw picks a value in these ranges for every species.", className="generalized-only hint"
        ),
        html.Div(presets, className="presets generalized-only"),
        c.button("Show another example state", "draw", "wide generalized-only", "Pick another stable draw"),
        c.button(
            "Add measurements…",
            "dialog",
            "wide without-data",
            "A table of body masses, biomasses or rates",
            name="import",
        ),
        id="more",
    )
    ranges = [
        html.H2("Sensitivities"),
        html.Div(list(map(_range, SAMPLED)), className="generalized-only"),
        html.P(
            "This model has no ranges. Set its parameters under Transect, Model and patches.",
            className="rosenzweig-only hint",
        ),
        more,
    ]
    chosen = html.Summary(
        ["Motif: ", html.Span(id="motif-name")], title="The kind of motif that colours the web"
    )
    motifs = html.Details([chosen, html.Div(picker, className="motifs")], className="fold")
    parts = [
        species.layout(),
        html.Section([motifs, shocks.layout(), _rates()], id="picker"),
        html.Section(ranges),
    ]
    return html.Aside(parts, className="sidebar", **c.aria(label="Rates, motif and parameters"))
