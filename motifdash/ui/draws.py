"""The ensemble that the panels share: a few hundred draws at once, and then a thousand."""

from motifdash import limits
from motifdash.findings import draw_words
from motifdash.findings.web import WebFinding, web_finding
from motifdash.memo import remembered
from motifdash.motifs.catalogue import MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.studies.ensembles import EnsembleStudy, at_once, colouring_study, first_draws, live_kinds
from motifdash.studies.motif_counts import MotifCounts, MotifCountStudy
from motifdash.ui.asking import Subject
from motifdash.ui.slots import View

_ENOUGH = 100  # stable draws replace a preview once there are this many
_AT_ONCE = 0.3  # seconds of searching for motifs that a request may take


def study_of(subject: Subject, motif: str) -> EnsembleStudy:
    return subject.plan(colouring_study, live_kinds(subject.scenario, motif))


def alike(before: Ensemble, after: Ensemble, motif: str) -> tuple[Ensemble, Ensemble]:
    """Return as many draws of each web, with the chosen kind of motif alone, as ``compare`` takes them."""
    count = min(len(before), len(after))
    return before.first(count).of_kinds([motif]), after.first(count).of_kinds([motif])


def draws(subject: Subject, view: View) -> tuple[Ensemble, str]:
    """Return the best draws so far, with a label that says which they are."""
    study = study_of(subject, view.ask.scenario.motif)
    found = view.run(study, limits.UNASKED_COLOURING_SECONDS, wait=False)
    first = first_draws(study)
    if len(found) < (first.draws if first.sampler == study.sampler else min(_ENOUGH, study.draws)):
        found = at_once(first)
    label = f"{draw_words.count(found)}."
    if study.sampler == "unconditioned" and subject.scenario.ensemble.sampler != "unconditioned":
        return found, f"No stable state was found in these ranges. Preview: {label}"
    return found, f"Preview: {label}" if found.sampler != study.sampler else label


def finding_of(subject: Subject, found: Ensemble, motif: str) -> WebFinding:
    """The headline, the legend, the ranking and the report all read this one value."""
    peaks = len(found.peaks.size) if found.peaks else 0
    key = "finding", subject.system.scenario.digest(), found.sampler, len(found), peaks, motif
    return remembered(key, lambda: web_finding(subject.system, found, motif))


def is_dense(subject: Subject) -> bool:
    """Whether finding all the motifs of one state is work for the queue."""
    return subject.plan(MotifCountStudy.plan).seconds() > _AT_ONCE


def quick_counts(subject: Subject) -> MotifCounts:
    """Return the example state's motifs: all of them or, in a dense web, the small ones."""
    analysis = subject.system.analysis
    if not is_dense(subject):
        return MotifCounts.of(analysis)
    small = [motif for motif in MOTIFS.values() if motif.size <= 3]
    return remembered(("small motifs", analysis), lambda: MotifCounts({}, analysis.instances(small)))
