"""The ensemble that the panels share: a few hundred draws at once, and then a thousand."""

from typing import Any

from motifdash import limits
from motifdash.analyses.ensemble.finding import WebFinding, web_finding, with_hot_spots
from motifdash.findings import draw_words
from motifdash.memo import remembered
from motifdash.motifs.catalogue import MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.studies.base import Study
from motifdash.studies.ensembles import EnsembleStudy, at_once, colouring_study, first_draws, live_kinds
from motifdash.studies.motif_counts import MotifCounts, MotifCountStudy
from motifdash.studies.remeasuring import remeasured
from motifdash.ui.asking import Subject
from motifdash.ui.slots import View

_ENOUGH = 100  # stable draws replace a preview once there are this many
_PREVIEW = 0.6  # seconds of looking for hot spots that a request may take
_TAKEN_IN_AT_A_GLANCE = 20  # species; such a web with generic rates shows later hot spots only on request
_AT_ONCE = 0.3  # seconds of searching for motifs that a request may take


def colouring_of(subject: Subject, motif: str) -> EnsembleStudy:
    return subject.whole.once(colouring_study, live_kinds(subject.scenario, motif))


def alike(before: Ensemble, after: Ensemble, motif: str) -> tuple[Ensemble, Ensemble]:
    """Return as many draws of each web, with the chosen kind of motif alone, as ``compare`` takes them."""
    count = min(len(before), len(after))
    return before.first(count).of_kinds([motif]), after.first(count).of_kinds([motif])


def states(subject: Subject, view: View) -> Ensemble:
    """Return the best draws so far, with the motifs of the whole web."""
    study = colouring_of(subject, view.ask.scenario.motif)
    found = view.run(study, limits.UNASKED_COLOURING_SECONDS, wait=False)
    first = first_draws(study)
    if len(found) < (first.draws if first.sampler == study.sampler else min(_ENOUGH, study.draws)):
        return at_once(first)
    return found


def first_look(subject: Subject, motif: str) -> Ensemble:
    """Return the draws that can be had at once, with the motifs among the chosen species."""
    study = first_draws(colouring_of(subject, motif))
    if subject.whole is subject:
        return at_once(study)
    found = remeasured(subject.system.scenario, at_once(study), study.kinds, at_once)
    assert found is not None
    return found


def draws(subject: Subject, view: View) -> tuple[Ensemble, str]:
    """Return the best draws so far, with the motifs among the chosen species and a label."""
    motif = view.ask.scenario.motif
    study = colouring_of(subject, motif)
    found = states(subject, view)
    if subject.whole is not subject:
        looked = remeasured(subject.system.scenario, found, study.kinds, view.run) if view.is_final else None
        found = first_look(subject, motif) if looked is None else looked
    label = f"{draw_words.count(found)}."
    if study.sampler == "unconditioned" and subject.scenario.ensemble.sampler != "unconditioned":
        return found, f"No stable state was found in these ranges. {label}"
    return found, f"Preview: {label}" if found.sampler != study.sampler else label


def finding_of(subject: Subject, found: Ensemble, motif: str) -> WebFinding:
    """The headline, the legend, the ranking and the report all read this one value."""
    peaks = len(found.peaks.size) if found.peaks else 0
    key = "finding", subject.system.scenario.digest(), found.sampler, len(found), peaks, motif
    preview = found.sampler != colouring_of(subject, motif).sampler
    return remembered(key, lambda: web_finding(subject.system, found, motif, preview=preview))


def explored(subject: Subject, view: View, found: Ensemble) -> WebFinding:
    """The finding with its hot spots and carriers: from a few draws at once, and from more in the end."""
    system = subject.system
    finding = finding_of(subject, found, view.ask.scenario.motif)
    is_small = system.budget is None and found.species <= _TAKEN_IN_AT_A_GLANCE
    if is_small and finding.culprit and not view.ask.option("hot_spots", bool):
        return finding
    if view.is_final and (whole := with_hot_spots(finding, system, found, view.run)).looks:
        return whole
    return with_hot_spots(finding, system, found, _if_quick, preview=True)


def _if_quick(study: Study) -> Any:
    return at_once(study) if study.seconds() <= _PREVIEW else None


def is_dense(subject: Subject) -> bool:
    """Whether finding all the motifs of one state is work for the queue."""
    return subject.once(MotifCountStudy.of).seconds() > _AT_ONCE


def quick_counts(subject: Subject) -> MotifCounts:
    """Return the example state's motifs: all of them or, in a dense web, the small ones."""
    analysis = subject.system.analysis
    if not is_dense(subject):
        return MotifCounts.of(analysis)
    small = [motif for motif in MOTIFS.values() if motif.size <= 3]
    return remembered(("small motifs", analysis), lambda: MotifCounts({}, analysis.instances(small)))
