"""The Overview tab, the findings above it, and the colours of the graph."""

from dataclasses import replace

import numpy as np
from dash import html

from motifdash import limits
from motifdash.analyses.comparison.question import ComparisonOptions
from motifdash.analyses.comparison.result import ComparisonResult
from motifdash.analyses.ensemble.question import EnsembleOptions
from motifdash.analyses.ensemble.result import EnsembleResult
from motifdash.analyses.state import words as state_words
from motifdash.analyses.state.question import StateOptions
from motifdash.analyses.state.result import AnalysisResult
from motifdash.analyses.transect import figures as transects
from motifdash.analyses.transect import words as transect_words
from motifdash.analyses.transect.question import TransectOptions
from motifdash.analyses.transect.result import TransectResult
from motifdash.analyses.transect.study import Point, TransectStudy, transect_study
from motifdash.errors import MotifdashError
from motifdash.figures import shares, spectra
from motifdash.findings import number_words
from motifdash.findings.account import Account, Fact, paragraph
from motifdash.findings.number_words import some_of, structure
from motifdash.findings.pairing import Pairing
from motifdash.memo import remembered
from motifdash.models.bifurcation import Transect
from motifdash.motifs.ensemble import Ensemble
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.measured import estimated_from_masses
from motifdash.studies.motif_counts import MotifCounts, MotifCountStudy
from motifdash.ui.asking import Ask, Subject
from motifdash.ui.cards import Card
from motifdash.ui.draws import alike, draws, explored, finding_of, is_dense, quick_counts
from motifdash.ui.panels import shocks
from motifdash.ui.slots import Slot, View
from motifdash.ui.verdicts import items_of, verdict_of

SPECTRUM = Card(
    "spectrum",
    "Jacobian spectrum",
    "Each dot is one way in which a small shock can unfold, and it grows if it lies in the shaded half; "
    "click a dot to see on the web which species it involves. The bars show that a shock can grow at first "
    "(the reactivity) and still fade later (the leading eigenvalue). This is one example state.",
    table="eigenvalues",
)
SHARES = Card(
    "shares",
    "Motif reactivity shares",
    "How much of the whole web's reactivity the most reactive motif of each kind holds, over many draws "
    "and in the example state; click a kind to light it up on the web. Motifs overlap, "
    "so shares can add to more than 100%. A negative share means that the motif by itself damps shocks.",
    progress=True,
    table="draws",
)
TRANSECT = Card(
    "transect",
    "Reconstructed against analytic eigenvalue",
    "Could monitoring see a collapse coming? "
    "A transect here is a path through parameter values, not a line in the field. "
    "The line is the true leading eigenvalue along it; the dots are "
    "reconstructed from simulated noisy time series alone, with 95% error bars.",
    progress=True,
    table="points",
)
_TRANSECT_SECONDS = 90  # the panel is meant to fill by itself, on any published web


def layout() -> html.Div:
    # Plotly's own legend would take a third of these short plots, so the browser writes a one-line key.
    cards = [
        card.layout(key=html.Span(id=f"{card.id}-key", className="key"))
        for card in (SPECTRUM, SHARES, TRANSECT)
    ]
    return html.Div(cards, className="overview")


def _ids(ask: Ask) -> list[int]:
    return [species.id for species in ask.scenario.species]


def comparable(ask: Ask) -> Subject | None:
    """Return the baseline, if its rates are in the same unit of time."""
    baseline = ask.subject.baseline
    return (
        None
        if baseline is None or Pairing(baseline.system.scenario, ask.system.scenario).unit_clash
        else baseline
    )


def _example(ask: Ask, view: View, counted_motifs: MotifCounts, *, searching: bool) -> None:
    first, second = state_words.verdict(ask.system.analysis, ask.scenario.motif, counted_motifs.motifs)
    if searching and ask.scenario.motif not in counted_motifs.motifs:
        second = "Its motifs are still being searched."
    one_of_many = bool(ask.system.space.varies.any())
    label = "One example state: " if one_of_many else ""
    said = [label, html.Span(first, className=ask.system.analysis.stability), " ", second]
    view.set("verdict", said, className="on-request" if one_of_many else "")
    amplifying = {
        key: found.drivers for key, found in counted_motifs.motifs.items() if (found.share or 0) > 0
    }
    view.paint |= {"ids": _ids(ask), "leaders": amplifying}


def _state(ask: Ask, view: View) -> None:
    system = ask.system
    baseline = comparable(ask)
    budget = system.budget
    dense = is_dense(ask.subject)
    per = number_words.per(system.time_unit)
    before = baseline.system.analysis if baseline else None
    view.show(
        SPECTRUM,
        spectra.spectrum(system.analysis, baseline=before, stiff=system.space.is_stiff, per=per),
        paragraph(
            ["One example state." if system.space.varies.any() else "", state_words.slowest(system.analysis)]
        ),
    )
    counted_motifs = quick_counts(ask.subject)
    result = AnalysisResult(system.analysis, counted_motifs, ask.scenario.motif, system)
    view.present("One state", result, StateOptions())
    view.options["dense"] = dense
    _example(ask, view, counted_motifs, searching=dense)
    assumed = Assumptions.of(system)
    measured = "estimated" if estimated_from_masses(ask.scenario) else "measured"
    view.set("rates-measured", measured.capitalize())
    view.set("rates-name", measured if budget else "generic")
    view.paint["levels"] = system.levels
    view.paint["structure"] = structure(system.descriptors)
    view.paint["notes"] = [view.paint["structure"], *assumed.sentences(), *assumed.explanations]
    place = {identity: i for i, identity in enumerate(_ids(ask))}
    # A link is strong if it is much of the predator's diet, or takes much of the prey's production.
    rates = system.space.rates
    strengths = np.maximum(rates.diet, rates.loss * rates.sigma).round(2)
    view.paint["strengths"] = [strengths[place[a], place[b]] for a, b, _ in ask.scenario.links]
    if budget and budget.flows:
        flows = [budget.flows.flows[place[a], place[b]] for a, b, _ in ask.scenario.links]
        view.paint |= {"biomass": budget.flows.biomass, "flows": flows}


def _census(ask: Ask, view: View) -> None:
    """In a dense web the large motifs are searched as a job, so that the spectrum does not wait for them."""
    if is_dense(ask.subject):
        found = view.run(ask.once(MotifCountStudy.of), limits.UNASKED_COLOURING_SECONDS)
        done = view.status is not None and view.status.state == "done"
        _example(
            ask,
            view,
            MotifCounts(found.counts, quick_counts(ask.subject).motifs | found.motifs),
            searching=not done,
        )


def _compared(ask: Ask, view: View, baseline: Subject, found: Ensemble) -> tuple[Ensemble, Account]:
    """Return the baseline's draws, and what changed since."""
    before = draws(baseline, view)[0]
    pairing = Pairing(baseline.system.scenario, ask.system.scenario)
    was = pairing.carried_over(finding_of(baseline, before, ask.scenario.motif).colours)
    now = finding_of(ask.subject, found, ask.scenario.motif).colours
    added, removed = pairing.link_changes
    view.paint |= {
        "change": (now - np.nan_to_num(was)).round(4),
        "differences": {
            "added": pairing.added,
            "removed": pairing.removed,
            "new": sorted(added),
            "gone": sorted(removed),
        },
    }
    old, new = alike(before, found, ask.scenario.motif)
    result = ComparisonResult(pairing, old, new, ask.scenario.motif)
    view.present(
        "Against the baseline",
        result,
        ComparisonOptions(draws=len(new)),
        sources=("baseline.json", "scenario.json"),
    )
    return before, result.account


def _colours(ask: Ask, view: View) -> None:
    found, label = draws(ask.subject, view)
    counted_motifs = quick_counts(ask.subject)
    finding = explored(ask.subject, view, found)
    shocks.show(ask, view, finding)
    result = EnsembleResult(ask.scenario, found, finding)
    sampler = "unconditioned" if found.sampler == "unconditioned" else None
    view.present("Where shocks grow", result, EnsembleOptions(draws=len(found), sampler=sampler))
    # The budget's doubts stand beside the finding's own. A sampler's are among its caveats already.
    account = replace(result.account, warnings=finding.assumptions.warnings)
    before = None
    if baseline := ask.subject.baseline:
        before, change = _compared(ask, view, baseline, found)
        facts = [*change.facts[:2], Fact("This web", account.verdict), *account.facts[1:]]
        account = replace(
            account, verdict=change.verdict, facts=facts, caveats=[*change.caveats, *account.caveats]
        )
    view.set("headline", verdict_of(account))
    view.set("remarks", items_of(account, shocks.offers(ask, finding)))
    if found.not_reactive == len(found) and not ask.system.analysis.reactive:
        view.say(f"Neither this state nor any draw is reactive, so there is no reactivity to share. {label}")
        return
    if found.not_reactive > len(found) / 100:
        share = found.not_reactive / len(found)
        label += f" {'All' if share == 1 else some_of(share)} are not reactive and have no share."
    figure = shares.shares(
        found,
        ask.scenario.names,
        counted_motifs.motifs,
        ask.scenario.motif,
        counted_motifs.counts,
        baseline=before,
    )
    view.show(SHARES, figure, label.removeprefix(f"{finding.drawn}.").strip())  # the legend says how many


def run_transect(ask: Ask, view: View) -> tuple[TransectStudy | None, list[Point], str]:
    """Return the study, its points so far, and what to say about them. The analytic curve needs neither."""
    line = ask.system.transect
    try:
        study: TransectStudy = ask.once(transect_study)
        points = view.run(
            study, _TRANSECT_SECONDS if "regression" in study.methods else limits.UNASKED_SECONDS
        )
    except MotifdashError as error:
        return None, [], f"{transect_words.crossing_sentence(line)} {error}"
    view.present(
        "Transect", TransectResult(study, points), *(TransectOptions(method=x) for x in study.methods)
    )
    return study, points, transect_words.caption(line, study, points, brief=view.slot.name == "overview")


def baseline_transect(ask: Ask) -> Transect | None:
    """Return the baseline along the open web's path."""
    line = ask.system.transect
    baseline = comparable(ask)
    if baseline is None or set(baseline.scenario.movable) != set(ask.scenario.movable):
        return None
    family = baseline.system.inner_family if line.inside else baseline.system.family
    return remembered(("along", family, line), lambda: Transect(family, line.path))


def _transect(ask: Ask, view: View) -> None:
    study, points, note = run_transect(ask, view)
    estimators = study.methods if study else ()
    view.show(
        TRANSECT,
        transects.leading(ask.system.transect, estimators, points, baseline=baseline_transect(ask)),
        note,
    )


_NOTHING = {"verdict": {"children": None}, "remarks": {"children": None}}
SLOTS = (
    Slot("state", _state, (SPECTRUM,), delay=0, urgent=True, clears=_NOTHING, extras=("baseline",)),
    Slot(
        "colours",
        _colours,
        (SHARES,),
        delay=150,
        options=("hot_spots",),
        error_goes_to="headline",
        clears=_NOTHING | {"spots": {"children": None}},
        extras=("baseline",),
    ),
    Slot("overview", _transect, (TRANSECT,), when=({"tab": "overview"},), delay=350, extras=("baseline",)),
    Slot("census", _census, progress_at="census", when=({"dense": True},), delay=350),
)
