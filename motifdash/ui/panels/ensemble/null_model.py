"""The open web against rewired ones."""

from typing import Any

from dash import html

from motifdash.analyses.ensemble import null_figure as comparisons
from motifdash.analyses.ensemble import null_words
from motifdash.analyses.ensemble.null_study import NullComparison, NullModelStudy, NullTest
from motifdash.analyses.ensemble.question import EnsembleOptions
from motifdash.analyses.ensemble.tables import standings
from motifdash.api.tables import flat
from motifdash.findings.number_words import decimals, structure
from motifdash.motifs.catalogue import MOTIFS
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.slots import Slot, View

CHANCE = Card(
    "chance",
    "Against chance",
    "Each species keeps its numbers of prey and predators while the links are shuffled. "
    "A diamond outside its "
    "bar is more, or less, than such a web shows by chance.",
    260,
    progress=True,
)


def layout() -> list[Any]:
    webs = c.fields(c.number("opt-null_webs", "Rewired webs", value=199))
    return [
        html.P(id="chance-structure", className="hint"),
        webs,
        CHANCE.layout(html.Div(id="chance-table"), above=html.P(id="chance-sentence")),
    ]


def _row(name: str, standing: NullComparison, *, whole: bool) -> list[Any]:
    shown = "{:,.0f}".format if whole else decimals
    verdict = null_words.verdict(standing)
    return [
        name,
        shown(standing.observed),
        f"{shown(standing.low)} to {shown(standing.high)}",
        f"{standing.p:.2g}",
        verdict if verdict == null_words.AS_BY_CHANCE else html.B(verdict),
    ]


def _chance(ask: Ask, view: View) -> None:
    found: NullTest | None = view.run(ask.once(NullModelStudy.of, ask.option("null_webs", int, 199)))
    view.set("chance-sentence", found and null_words.sentence(found))
    view.set("chance-table", None)
    view.set("chance-structure", structure(ask.system.descriptors))
    if found is None:
        view.say(view.waiting)
        return
    rows = [_row(MOTIFS[key].name, standing, whole=True) for key, standing in found.motifs.items()]
    rows.append(_row("Reactivity", found.reactivity, whole=False))
    view.set("chance-table", c.table(["Count of", "This web", "95% of rewired", "p", ""], rows))
    view.show(CHANCE, comparisons.against_chance(found), null_words.METHOD)
    view.notes[CHANCE.id] = f"{null_words.sentence(found)} {null_words.METHOD}"
    view.tables[CHANCE.id] = lambda: flat(standings(found), "quantity")
    view.commands = [["ensemble", "scenario.json", *EnsembleOptions(draws=1, null=found.webs).flags()]]


_EMPTY = {"chance-table": {"children": None}, "chance-sentence": {"children": None}}
SLOTS = (
    Slot(
        "chance",
        _chance,
        (CHANCE,),
        ("null_webs",),
        ({"tab": "ensemble", "experiment": "chance"},),
        400,
        clears=_EMPTY,
    ),
)
