"""The open web with random parameters."""

from typing import Any

import numpy as np
from dash import html

from motifdash.analyses.ensemble import tables
from motifdash.analyses.ensemble.question import EnsembleOptions
from motifdash.figures import shares
from motifdash.findings import draw_words
from motifdash.motifs.catalogue import MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.scenario.examples import example
from motifdash.scenario.schema import Among, Scenario
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.panels.ensemble.shared import HISTOGRAM_HELP, SCATTER_HELP, beside_the_paper, distributions
from motifdash.ui.slots import Slot, View

HISTOGRAMS = Card(
    "histograms",
    "Shares of every motif kind",
    HISTOGRAM_HELP,
    330,
    progress=True,
    table="draws",
    in_report=False,
)
SCATTER = Card("scatter", "Share against system reactivity", SCATTER_HELP, table="draws")
PARTICIPATION = Card(
    "participation",
    "Participation map",
    "How often each species belongs to the most reactive motif of each kind; "
    "click a column to colour the web by it.",
    360,
    table="participation",
)
LEADERS = Card(
    "leaders",
    "Which instance leads",
    "How often each set of species is the most reactive of the chosen kind, with a 95% interval; "
    "click a row to light it up on the web.",
    0,
    table="top",
)
_SAMPLERS = {
    "auto": "Automatic",
    "rejection": "Draw, and keep the stable",
    "chain": "Markov chain among stable states",
    "unconditioned": "Keep all, stable or not",
}


def layout() -> list[Any]:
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
    return [
        HISTOGRAMS.layout(),
        SCATTER.layout(),
        LEADERS.layout(leaders, c.button("Download CSV", "save-plot", "link", card=LEADERS.id, format="csv")),
        PARTICIPATION.layout(),
        c.fold(
            "How the draws are made",
            c.fields(
                c.number("set-ensemble-draws", "Draws"),
                c.select("set-ensemble-sampler", "Sampler", _SAMPLERS),
                c.number("set-seed", "Seed"),
            ),
            html.P(id="draws-note", className="caption"),
        ),
        html.Div(id="paper-comparison"),
    ]


def _is_the_papers(scenario: Scenario) -> bool:
    paper = example("paper")
    same_links = {link[:2] for link in scenario.links} == {link[:2] for link in paper.links}
    untouched = (
        scenario.rates == "generic"
        and not scenario.use_weights
        and scenario.among == Among()
        and not any(species.pins for species in scenario.species)
    )
    return same_links and untouched and scenario.ranges == paper.ranges and scenario.names == paper.names


def _own(ask: Ask, view: View) -> None:
    scenario = ask.scenario
    key = ask.scenario.motif
    found: Ensemble = view.run(ask.once(EnsembleStudy.of, scenario.ensemble.draws, scenario.ensemble.sampler))
    view.set("paper-comparison", None)
    leaders = found.leaders(key, 200)
    rows = [{"species": ", ".join(scenario.names[i] for i in x.members), **vars(x)} for x in leaders]
    view.set("leaders-grid", rowData=rows)
    if not len(found):
        view.say(view.waiting)
        return
    view.commands = [["ensemble", "scenario.json", *EnsembleOptions(draws=scenario.ensemble.draws).flags()]]
    view.offer(tables.makers(found, scenario.names))
    distributions(found, key, view, HISTOGRAMS, SCATTER)
    view.set("draws-note", draw_words.rejections(found))
    view.show(
        PARTICIPATION,
        shares.participation_map(found, scenario.names),
        "The 25 species that take part most." if found.species > 25 else "",
    )
    view.show(LEADERS, note=f"{MOTIFS[key].name}, with 95% intervals.")
    view.paint = {
        "ids": [species.id for species in scenario.species],
        "values": found.participation(key).round(4),
        "title": (
            f"Participation: how often in the leading {MOTIFS[key].name.lower()} motif, amplifying or not"
        ),
        "label": f"{draw_words.count(found)}.",
    }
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
        view.set("paper-comparison", beside_the_paper(claims, remark))


SLOTS = (
    Slot(
        "ensemble",
        _own,
        (HISTOGRAMS, LEADERS, SCATTER, PARTICIPATION),
        when=({"tab": "ensemble", "experiment": "web"},),
        delay=400,
        clears={"leaders-grid": {"rowData": []}, "paper-comparison": {"children": None}},
    ),
)
