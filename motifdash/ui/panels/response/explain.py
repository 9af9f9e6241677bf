"""Why a group is red: the group alone, what amplifies and damps in it, and what would calm it."""

from typing import Any

import numpy as np
from dash import html

from motifdash.analyses.explanation import figures, words
from motifdash.analyses.explanation.finding import Explanation, explanation, with_partner
from motifdash.analyses.explanation.question import ExplanationOptions
from motifdash.analyses.explanation.result import ExplanationResult
from motifdash.errors import InvalidInput
from motifdash.findings.number_words import rounded
from motifdash.motifs.blame import own_draws
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.draws import draws, finding_of
from motifdash.ui.panels.response.subject import SUBJECT, shown_on
from motifdash.ui.picking import offer_species, picked
from motifdash.ui.slots import Slot, View

GROUP = Card(
    "group",
    "The group alone",
    "An effect is how much 1% more of one species changes the growth of another, in percent. "
    "A predator and its prey push each other in opposite ways. "
    "Where one push is far stronger than the other, a shock grows.",
    215,
    progress=True,
    table="shock",
)
TERMS = Card(
    "terms",
    "What amplifies and what damps",
    "The group's reactivity, split exactly into each species' effect on itself and the imbalance of "
    "each pair. These are means over the draws, so they add up.",
    145,
    table="terms",
)
CALM = Card(
    "calm",
    "What would calm it",
    "The group's median reactivity on the same draws, with one thing changed: a sensitivity at an end of its "
    f"range, or a biomass halved or doubled at the same flows. {words.NO_ADVICE}",
    0,
    table="levers",
)


def layout() -> list[Any]:
    choosing = c.fields(
        html.Div(c.several("opt-group", "The group: type names, or click on the graph"), className="broad")
    )
    return [
        choosing,
        GROUP.layout(above=html.Div(id="group-acts", className="source")),
        TERMS.layout(),
        CALM.layout(html.Div(id="calm-list")),
    ]


def _explain(ask: Ask, view: View) -> None:
    view.set("calm-list", None)
    view.set("group-acts", None)
    if ask.upload("matrix_file"):
        raise InvalidInput(
            "A cause needs diets and turnovers, which a Jacobian lacks. Go back to the food web."
        )
    members = picked(ask, "group")
    found = draws(ask.subject, view)[0]
    if (around := picked(ask, "around")) and members is None:
        members = with_partner(ask.system, found, around[0])
    if members is not None:
        offer_species(ask, view, "group", members)
    if members == []:
        view.say("Pick a species or more, here or on the graph.")
        return
    web = finding_of(ask.subject, found, ask.scenario.motif)
    finding = explanation(ask.system, found.first(own_draws(found.species)), web, members or ())
    ids = offer_species(ask, view, "group", finding.group.members)
    result = ExplanationResult(finding)
    sampler = "unconditioned" if found.sampler == "unconditioned" else None
    view.present("Why", result, ExplanationOptions(group=result.group, draws=result.draws, sampler=sampler))
    view.tell(result.account)
    view.show(GROUP, figures.group(finding), figures.caption(finding))
    view.show(TERMS, figures.terms(finding), words.skewed(finding))
    _calm(view, finding, ids)
    acts = [c.button("▶ Play this shock", "play-shock", "small primary", group=ids)]
    if len(ids) + len(web.assumptions.set_aside) + len(web.assumptions.unlinked) < len(web.names):
        aside = sorted({*ask.scenario.among.aside, *map(int, ids)})
        acts.append(
            c.button("Look past it", "among", "small", "Set it aside, and look among the rest", aside=aside)
        )
    view.set("group-acts", acts)
    shock = np.zeros(len(web.names))
    shock[finding.group.members] = finding.group.shock
    view.paint["layer"] = {
        "values": shock.round(3),
        "limit": 1,
        "title": f"The shock that {words.what_it_does(finding)} in this group",
        "outline": "the group",
    }


def _calm(view: View, finding: Explanation, group: list[str]) -> None:
    before = rounded(finding.group.median)
    rows = []
    for remedy in finding.remedies:
        lever = remedy.lever
        species = finding.system.scenario.species[lever.place].id
        said = words.remedy(remedy)
        trying = c.button(
            "Try",
            "try-lever",
            "small",
            said,
            species=species,
            field=lever.parameter,
            value=lever.value,
            group=group,
        )
        rows.append(
            [said, f"{before}\N{NO-BREAK SPACE}→\N{NO-BREAK SPACE}{rounded(lever.reactivity)}", trying]
        )
    view.set("calm-list", c.table([], rows) if rows else None)
    if rows:
        view.show(CALM)
    else:
        view.say("No one change does much." if finding.amplifies else "Typically it needs no calming.", CALM)


SLOTS = (
    Slot("explain", _explain, (GROUP, TERMS, CALM), (*SUBJECT, "group", "around"), shown_on("explain"), 100),
)
