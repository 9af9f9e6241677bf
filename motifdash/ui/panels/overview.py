"""The Overview tab, the verdict above it, and the colours of the graph."""

from typing import Any

from dash import html

from motifdash import limits
from motifdash.errors import MotifdashError
from motifdash.motifs.ensemble import Ensemble
from motifdash.studies import wording
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy, colouring_study, first_draws
from motifdash.studies.transects import Point, TransectStudy
from motifdash.ui.cards import Card
from motifdash.ui.figures import shares, spectra, transects
from motifdash.ui.slots import Ask, Slot, View
from motifdash.webs.foodweb import trophic_levels

SPECTRUM = Card(
    "spectrum",
    "Jacobian spectrum",
    "Each dot is one way in which a small shock can unfold, and it grows if it lies in the shaded half; "
    "click a dot to see on the web which species it involves.",
)
SHARES = Card(
    "shares",
    "Motif reactivity shares",
    "How much of the whole web's reactivity the most reactive motif of each kind holds, over many draws "
    "and in the current state; click a kind to light it up on the web.",
    progress=True,
)
TRANSECT = Card(
    "transect",
    "Reconstructed against analytic eigenvalue",
    "Could monitoring see a collapse coming? "
    "The line is the true leading eigenvalue along a transect towards instability; the dots are "
    "reconstructed from simulated noisy time series alone.",
    progress=True,
)
_NOT_WORTH_A_PREVIEW = 0.5  # seconds
_FIRST_DRAWS = 100  # stable draws replace the preview once there are this many


def layout() -> html.Div:
    # Plotly's own legend would take a third of these short plots, so the browser writes a one-line key.
    cards = [
        card.layout(above=html.Div(id=f"{card.id}-key", className="key"))
        for card in (SPECTRUM, SHARES, TRANSECT)
    ]
    return html.Div(cards, className="overview")


def _state(ask: Ask, view: View) -> None:
    analysis = ask.system.analysis
    first, second = wording.verdict(analysis, ask.scenario.motif)
    view.set("verdict", [html.Strong(first, className=analysis.stability), " ", second])
    view.show(SPECTRUM, spectra.spectrum(analysis))
    view.paint = {
        "ids": [species.id for species in ask.scenario.species],
        "leaders": {key: found.members for key, found in analysis.motifs.items()},
        "levels": trophic_levels(ask.system.web),
    }


def _preview(scenario: Any) -> Ensemble:
    return run_here(first_draws(colouring_study(scenario)))


def colouring(ask: Ask, view: View) -> Ensemble:
    """Return the draws so far."""
    return view.run(ask.plan(colouring_study), limits.UNASKED_COLOURING_SECONDS)


def labelled(ask: Ask, found: Ensemble) -> tuple[Ensemble, str]:
    """Return these draws, or the preview while they are too few, with a label that says which."""
    study: EnsembleStudy = ask.plan(colouring_study)
    if len(found) < min(_FIRST_DRAWS, study.draws):
        found = ask.plan(_preview)
        return found, f"Preview: {wording.provenance(found)}."
    if study.sampler == "unconditioned" != ask.scenario.ensemble.sampler:
        return found, f"No stable state was found in these ranges. Preview: {wording.provenance(found)}."
    return found, f"{wording.provenance(found)}."


def paint_participation(ask: Ask, view: View, found: Ensemble, label: str) -> None:
    view.paint = {
        "ids": [species.id for species in ask.scenario.species],
        "participation": {key: found.participation(key).round(4) for key in ask.system.analysis.motifs},
        "label": label,
    }


def _colours(ask: Ask, view: View) -> None:
    analysis, found = ask.system.analysis, colouring(ask, view)
    if not len(found) and view.is_running and ask.plan(colouring_study).seconds() < _NOT_WORTH_A_PREVIEW:
        view.pending = True
        return
    found, label = labelled(ask, found)
    paint_participation(ask, view, found, label)
    if found.not_reactive == len(found) and not analysis.reactive:
        view.say(f"Neither this state nor any draw is reactive, so there is no reactivity to share. {label}")
        return
    if found.not_reactive > len(found) / 100:
        label += f" {wording.percent(found.not_reactive / len(found))} are not reactive and have no share."
    view.show(SHARES, shares.shares(found, analysis, ask.scenario.motif, ask.system.finder.counts), label)


def run_transect(ask: Ask, view: View) -> tuple[TransectStudy | None, list[Point], str]:
    """Return the study, its points so far, and what to say about them. The analytic curve needs neither."""
    sentence = wording.crossing_sentence(ask.system.transect)
    try:
        study: TransectStudy = ask.plan(TransectStudy.plan)
        points = view.run(study)
    except MotifdashError as error:
        return None, [], f"{sentence} {error}"
    omitted = wording.omission(study.omitted)
    return study, points, f"{sentence} {study.scenario.transect.samples:,} samples for each dot.{omitted}"


def _transect(ask: Ask, view: View) -> None:
    study, points, note = run_transect(ask, view)
    view.show(TRANSECT, transects.leading(ask.system.transect, study.methods if study else (), points), note)


SLOTS = (
    Slot("state", _state, (SPECTRUM,), delay=0, error_goes_to="verdict", urgent=True),
    Slot("colours", _colours, (SHARES,), delay=200),
    Slot("overview", _transect, (TRANSECT,), when=({"tab": "overview"},), delay=350),
)
