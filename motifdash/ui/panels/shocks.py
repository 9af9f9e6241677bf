"""Where shocks grow, on the graph and around it: the colours, the hot spots, and what they rest on."""

from collections.abc import Iterable
from typing import Any

from dash import html

from motifdash.analyses.ensemble import hot_spot_words
from motifdash.analyses.ensemble import words as headline
from motifdash.analyses.ensemble.finding import WebFinding
from motifdash.errors import join_names
from motifdash.findings.number_words import per, percent, rounded
from motifdash.motifs.blame import USUAL
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.slots import View
from motifdash.ui.verdicts import Offer

CHOICES = {
    "all": "All species",
    "living": "Living groups",
    **{f"level:{level}": f"Trophic level {level} and up" for level in (2, 3, 4)},
}


def layout() -> html.Details:
    return html.Details(
        [
            html.Summary(
                ["Look among: ", html.Span(id="among-name")], title="Where to look for growing shocks"
            ),
            c.select("among-choice", "Give shocks to, and measure them in", CHOICES),
            c.several("among-picked", "Or only these", placeholder="Type a name"),
            c.several("among-aside", "Set aside", placeholder="Type a name"),
            html.P("The others stay in the web, and respond as before.", className="hint"),
        ],
        className="fold",
        id="among",
    )


def show(ask: Ask, view: View, finding: WebFinding) -> None:
    """Red is for the kind of motif that holds the reactivity. Another kind, and mere carriers, are blue."""
    ids = [species.id for species in ask.scenario.species]
    aside = set(finding.assumptions.set_aside)
    view.paint |= {
        "ids": ids,
        "values": finding.shown.round(4),
        "title": headline.legend(finding),
        "label": headline.source(finding),
        "blamed": finding.culprit is not None,
        "blank": finding.culprit is None and finding.spread_out is None,
        "red": finding.is_red,
        "group": [ids[i] for i in finding.chosen.group] if finding.culprit else [],
        "seldom": percent(finding.chosen.frequency) if finding.chosen.frequency < USUAL else None,
        "spots": [[ids[i] for i in spot.group] for spot in finding.hot_spots],
        "aside": [one.id for one in ask.scenario.species if one.name in aside],
        "doubts": {str(ids[doubt.place]): headline.doubt(doubt) for doubt in finding.doubts},
    }
    view.set("spots", _spots(ids, finding))


def offers(ask: Ask, finding: WebFinding) -> dict[str, Offer]:
    """By what is said: each doubtful biomass can be edited, and the other norm shown."""
    norm = "biomass" if finding.assumptions.norm == "relative" else "relative"
    offered: dict[str, Offer] = {hot_spot_words.other_norm(finding): ("Show that", "norm", {"norm": norm})}
    for doubt in finding.doubts:
        offered[headline.doubt(doubt)] = (
            "Edit that biomass",
            "edit-biomass",
            {"species": ask.scenario.species[doubt.place].id},
        )
    return offered


def _why(label: Any, hint: str, group: Iterable[int] | None = None) -> html.Button:
    """A link to the explanation of the species with these ids, or of the usual group."""
    ids = None if group is None else list(map(str, group))
    opening = {"tab": "response", "response_view": "explain", "matrix_file": None, "around": None}
    return c.button(label, "options", "link", hint, **opening, group=ids)


def _spots(ids: list[int], finding: WebFinding) -> list[Any]:
    """A line for each hot spot, which opens its explanation."""
    rows = []
    unit = per(finding.assumptions.time_unit).replace(" per ", "/")
    for rank, spot in enumerate(finding.hot_spots if finding.looks else (), 1):
        names = join_names([finding.names[i] for i in spot.group])
        doubts = [f"{finding.names[i]}: {finding.doubtful[i]}." for i in spot.group if i in finding.doubtful]
        hint = " ".join([f"See why. It leads in {percent(spot.frequency)} of draws.", *doubts])
        rate = html.Span(rounded(spot.reactivity) + unit, title="Its own reactivity")
        if spot.reactivity <= 0:  # it is red for the draws in which it does amplify
            rate = html.Span(f"in {percent(float((spot.own > 0).mean()))}", title="Of draws, it amplifies")
        rows.append(
            html.Li([html.B(rank, className="badge"), _why(names, hint, [ids[i] for i in spot.group]), rate])
        )
    if not rows and finding.has_links:
        is_outlined = finding.culprit and finding.chosen.group
        label = "Why this group?" if is_outlined else "Why?"
        rows.append(
            html.Li(
                _why(label, "See the cause", [ids[i] for i in finding.chosen.group] if is_outlined else None)
            )
        )
    if finding.assumptions.among:
        rows.append(html.Li(c.button("Look among all", "among", "link", choice="all", aside=[])))
    return rows
