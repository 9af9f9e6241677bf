"""Random niche webs, by default of the open web's size and connectance."""

from typing import Any

import numpy as np
from dash import html

from motifdash.analyses.ensemble import tables
from motifdash.findings import draw_words
from motifdash.findings.number_words import percent
from motifdash.motifs.ensemble import Ensemble
from motifdash.scenario.measured import with_rates
from motifdash.scenario.schema import SamplerChoice, Scenario
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import colouring_study, first_draws
from motifdash.studies.niche import NicheStudy
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.panels.ensemble.shared import HISTOGRAM_HELP, SCATTER_HELP, beside_the_paper, distributions
from motifdash.ui.slots import Slot, View

NICHE_HISTOGRAMS = Card(
    "niche-histograms", "Shares in random niche webs", HISTOGRAM_HELP, 330, table="draws", in_report=False
)
NICHE_SCATTER = Card(
    "niche-scatter", "Where this web falls among random ones", SCATTER_HELP, progress=True, table="draws"
)


def layout() -> list[Any]:
    sizes = c.fields(
        c.number("opt-niche_species", "Species"),
        c.number("opt-niche_connectance", "Connectance"),
        c.number("opt-niche_draws", "Webs", value=2000),
    )
    return [sizes, NICHE_SCATTER.layout(), NICHE_HISTOGRAMS.layout(), html.Div(id="niche-comparison")]


def _plan(scenario: Scenario, *sizes: Any) -> NicheStudy:
    return NicheStudy.of(with_rates(scenario, "generic"), *sizes)


def _own_draws(scenario: Scenario, sampler: SamplerChoice) -> Ensemble:
    """The open web as the random ones are treated: with generic rates, and stable only if they are."""
    generic = with_rates(scenario, "generic").changed(
        use_weights=False, among={}, ensemble={"sampler": sampler}
    )
    return run_here(first_draws(colouring_study(generic)))


def _niche(ask: Ask, view: View) -> None:
    web = ask.system.web
    species = max(len(web), 2)
    connectance = float(np.clip(round(web.connectance, 3), 0.02, 0.45))
    view.set("opt-niche_species", placeholder=f"{species}, as here")
    view.set("opt-niche_connectance", placeholder=f"{connectance:g}, as here")
    sizes = ask.option("niche_species", int, species), ask.option("niche_connectance", float, connectance)
    study = ask.once(_plan, *sizes, ask.option("niche_draws", int, 2000))
    found: Ensemble = view.run(study)
    view.set("niche-comparison", None)
    if not len(found):
        view.say(view.waiting)
        return
    view.offer(tables.makers(found, ()))
    own = ask.once(_own_draws, "auto" if study.conditioned else "unconditioned")
    distributions(
        found,
        ask.scenario.motif,
        view,
        NICHE_HISTOGRAMS,
        NICHE_SCATTER,
        own,
        remark=draw_words.rejections(found),
    )
    if NICHE_SCATTER.id in view.figures:
        above = np.mean(found.leading.reactivity < np.median(own.leading.reactivity))
        place = (
            "With generic rates this web, at the star, "
            f"is more reactive than {percent(float(above))} of them."
        )
        view.show(NICHE_SCATTER, note=f"{view.notes[NICHE_SCATTER.id]} {place}")
    if sizes[0] == 15 and len(links := found.shares("PP")):
        claim = [
            "In random 15-species webs the top link holds under half",
            "2.3%",
            f"{np.mean(links < 0.5):.1%}",
        ]
        remark = (
            "This figure does not reproduce, nor does it with the generator "
            "in the authors' later repository, "
            "MelHabm/FunctionalMotifsInFoodwebs. Nothing here is tuned towards it."
        )
        view.set("niche-comparison", beside_the_paper([claim], remark, unfolded=True))


SLOTS = (
    Slot(
        "niche",
        _niche,
        (NICHE_SCATTER, NICHE_HISTOGRAMS),
        ("niche_species", "niche_connectance", "niche_draws"),
        ({"tab": "ensemble", "experiment": "niche"},),
        400,
        clears={"niche-comparison": {"children": None}},
    ),
)
