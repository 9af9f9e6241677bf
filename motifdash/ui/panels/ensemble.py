"""The Ensemble tab: the two experiments of Habermann et al."""

from typing import Any

import numpy as np
from dash import html

from motifdash.motifs.catalogue import MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.scenario.examples import example
from motifdash.scenario.schema import Scenario
from motifdash.studies import wording
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.studies.niche import NicheStudy
from motifdash.ui import controls as c
from motifdash.ui.cards import Card
from motifdash.ui.figures import shares
from motifdash.ui.panels.overview import paint_participation
from motifdash.ui.slots import Ask, Slot, View

_HISTOGRAM_HELP = (
    "For each kind, how the share of its most reactive instance is spread over draws; "
    "click the legend to hide a kind."
)
_SCATTER_HELP = (
    "Each dot is one draw: a rising cloud means that the more reactive the web, "
    "the more one motif of the chosen kind explains it."
)
HISTOGRAMS = Card("histograms", "Shares of every motif kind", _HISTOGRAM_HELP, 330, progress=True)
SCATTER = Card("scatter", "Share against system reactivity", _SCATTER_HELP)
PARTICIPATION = Card(
    "participation",
    "Participation map",
    "How often each species belongs to the most reactive motif of each kind; "
    "click a column to colour the web by it.",
    360,
)
LEADERS = Card(
    "leaders",
    "Which instance leads",
    "How often each set of species is the most reactive of the chosen kind, with a 95% interval; "
    "click a row to light it up on the web.",
    0,
)
NICHE_HISTOGRAMS = Card(
    "niche-histograms", "Shares in random niche webs", _HISTOGRAM_HELP, 330, progress=True
)
NICHE_SCATTER = Card("niche-scatter", "Share against system reactivity", _SCATTER_HELP)
_SAMPLERS = {
    "auto": "Automatic",
    "rejection": "Rejection",
    "chain": "Markov chain",
    "unconditioned": "Unconditioned",
}


def layout() -> Any:
    percent = {"valueFormatter": {"function": "d3.format('.1%')(params.value)"}, "maxWidth": 90}
    columns = [
        {"field": "species", "headerName": "Species", "flex": 3, "tooltipField": "species"},
        *(
            {"field": key, "headerName": name, **percent}
            for key, name in (("frequency", "Leads"), ("low", "From"), ("high", "To"))
        ),
    ]
    leaders = c.grid(
        "leaders-grid",
        columns,
        rowSelection={"mode": "singleRow", "checkboxes": False, "enableClickSelection": True},
    )
    own = [
        c.fields(
            c.whole("set-ensemble-draws", "Draws"),
            c.select("set-ensemble-sampler", "Sampler", _SAMPLERS),
            c.whole("set-seed", "Seed"),
        ),
        HISTOGRAMS.layout(),
        html.Div(id="paper-comparison"),
        LEADERS.layout(leaders, c.button("Download CSV", "save-grid", "link", grid="leaders-grid")),
        SCATTER.layout(),
        PARTICIPATION.layout(),
    ]
    niche = [
        c.fields(
            c.whole("opt-niche_species", "Species", value=15),
            c.number("opt-niche_connectance", "Connectance", value=0.15),
            c.whole("opt-niche_draws", "Webs", value=10_000),
        ),
        NICHE_HISTOGRAMS.layout(),
        html.Div(id="niche-comparison"),
        NICHE_SCATTER.layout(),
    ]
    return c.tabs(
        "opt-experiment",
        {"web": ("This web, random parameters", own), "niche": ("Random niche webs", niche)},
        variant="pills",
        className="subtabs",
    )


def _distributions(found: Ensemble, key: str, view: View, histograms: Card, scatter: Card) -> None:
    note = f"{wording.provenance(found)}. {wording.rejections(found)}"
    if found.not_reactive == len(found):
        view.say(f"No draw is reactive, so there are no shares. {note}", histograms, scatter)
        return
    view.show(histograms, shares.histograms(found, key), note)
    if not len(found.shares(key)):
        view.say(f"There is no {MOTIFS[key].name.lower()} motif here. Pick another kind.", scatter)
        return
    correlation = found.correlation(key)
    summary = f"{MOTIFS[key].name}: median share {wording.percent(found.median_share(key) or 0)}"
    view.show(
        scatter,
        shares.share_against_reactivity(found, key),
        summary + ("." if correlation is None else f", correlation {wording.figure(correlation)}."),
    )


def _comparison(rows: list[list[str]], remark: Any) -> html.Section:
    table = c.table(["Claim of Habermann et al.", "The paper's figure", "Computed here"], rows)
    return html.Section([table, html.P(remark, className="caption")], className="card")


def _is_the_papers(scenario: Scenario) -> bool:
    paper = example("paper")
    same_links = {link[:2] for link in scenario.links} == {link[:2] for link in paper.links}
    untouched = not scenario.use_weights and not any(species.pins for species in scenario.species)
    return same_links and untouched and scenario.ranges == paper.ranges and scenario.names == paper.names


def _own(ask: Ask, view: View) -> None:
    scenario, key = ask.scenario, ask.scenario.motif
    found: Ensemble = view.run(
        ask.plan(EnsembleStudy.plan, scenario.ensemble.draws, scenario.ensemble.sampler)
    )
    view.set("paper-comparison", None)
    leaders = found.leaders(key, 200)
    rows = [{"species": ", ".join(scenario.names[i] for i in x.members), **vars(x)} for x in leaders]
    view.set("leaders-grid", rowData=rows)
    if not len(found):
        view.say(view.waiting)
        return
    _distributions(found, key, view, HISTOGRAMS, SCATTER)
    view.show(
        PARTICIPATION,
        shares.participation_map(found, scenario.names),
        "The 25 species that take part most." * (found.species > 25),
    )
    view.show(
        LEADERS, note=f"{MOTIFS[key].name}. Intervals rest on {found.effective_draws:,.0f} effective draws."
    )
    paint_participation(ask, view, found, f"{wording.provenance(found)}.")
    if _is_the_papers(scenario) and found.sampler != "unconditioned" and len(found.shares("AC")) > 2:
        claims = [
            [
                "The same three species form the top apparent competition",
                "53.8%",
                f"{found.leaders('AC')[0].frequency:.1%}",
            ],
            [
                "It holds at least 85% of the reactivity",
                "over half of draws",
                f"{np.mean(found.shares('AC') >= 0.85):.1%}",
            ],
            ["Correlation of its share with system reactivity", "0.3786", f"{found.correlation('AC'):.3f}"],
        ]
        remark = [
            "The paper's fourth figure does not reproduce: see ",
            c.button("Random niche webs", "options", "link", experiment="niche"),
            ".",
        ]
        view.set("paper-comparison", _comparison(claims, remark))


def _niche(ask: Ask, view: View) -> None:
    sizes = (
        ask.option("niche_species", int, 15),
        ask.option("niche_connectance", float, 0.15),
        ask.option("niche_draws", int, 10_000),
    )
    found: Ensemble = view.run(ask.plan(NicheStudy.plan, *sizes))
    view.set("niche-comparison", None)
    if not len(found):
        view.say(view.waiting)
        return
    _distributions(found, ask.scenario.motif, view, NICHE_HISTOGRAMS, NICHE_SCATTER)
    if sizes[0] == 15 and len(links := found.shares("PP")):
        claim = [
            "In random 15-species webs the top link holds under half",
            "2.3%",
            f"{np.mean(links < 0.5):.1%}",
        ]
        remark = (
            "This figure does not reproduce. The paper gives neither its connectance nor its generator, "
            "and nothing here is tuned towards it."
        )
        view.set("niche-comparison", _comparison([claim], remark))


SLOTS = (
    Slot(
        "ensemble",
        _own,
        (HISTOGRAMS, LEADERS, SCATTER, PARTICIPATION),
        when=({"tab": "ensemble", "experiment": "web"},),
        delay=400,
        clears={"leaders-grid": {"rowData": []}, "paper-comparison": {"children": None}},
    ),
    Slot(
        "niche",
        _niche,
        (NICHE_HISTOGRAMS, NICHE_SCATTER),
        ("niche_species", "niche_connectance", "niche_draws"),
        ({"tab": "ensemble", "experiment": "niche"},),
        400,
        clears={"niche-comparison": {"children": None}},
    ),
)
