"""A web's finding in words. Each function takes the finished finding, and computes nothing."""

import numpy as np

from motifdash.errors import join_names
from motifdash.findings.account import paragraph
from motifdash.findings.doubts import Doubt
from motifdash.findings.number_words import after, per, percent, rounded, some_of
from motifdash.findings.web import WebFinding
from motifdash.motifs.blame import MOST, Involvement
from motifdash.motifs.catalogue import MOTIFS

NOBODY = "No small group is to blame, so no species is coloured"
_USUAL = 0.25  # a group that leads in fewer draws is one of many, and single species say more
_VISIBLE = 1.05  # a shock that grows by less would be written as 1.0×
_RARE = 0.01  # a smaller share of stable draws is easier to read as "1 in so many"


def headline(finding: WebFinding) -> list[str]:
    """Stability, the peak, who is to blame, and the rates: two lines on the page."""
    said = [stability(finding), growth(finding), blame(finding), finding.assumptions.brief()]
    return [sentence for sentence in said if sentence]


def summary(finding: WebFinding) -> str:
    """The headline with everything that stands beside it, for text that has room."""
    said = [stability(finding), growth(finding), blame(finding), *map(doubt, finding.doubts)]
    said += [*caveats(finding), *finding.assumptions.sentences(), basis(finding)]
    return paragraph(said)


def basis(finding: WebFinding) -> str:
    """Say which draws the numbers come from."""
    if finding.state:
        return ""
    if finding.peak and finding.reactive:
        return f"From {finding.drawn}; the peak is from {finding.peak.draws:,} of them."
    return f"From {finding.drawn}."


def stability(finding: WebFinding) -> str:
    stable = finding.stable
    tried = finding.tried
    if finding.state:
        return f"With every parameter fixed, the web is {finding.state}."
    if not tried:
        return "Stability was not tested in these draws."
    if not stable:
        return f"Rarely stable by chance: in none of {tried:,} plain draws."
    if stable < _RARE * tried:
        return f"Rarely stable by chance: in about 1 of {rounded(tried / stable, 1)} draws."
    if stable == tried:
        return f"Stable in all {tried:,} draws."
    return f"Stable in {some_of(stable / tried)} of draws."


def growth(finding: WebFinding) -> str:
    """How large the worst shock gets, and when."""
    draws = "stable draws" if finding.only_stable else "draws"
    peak = finding.peak
    if not finding.reactive:
        return "No shock grows." if finding.state else f"No shock grows in any of the {draws}."
    if finding.reactive < MOST:
        return f"A shock can grow in only {some_of(finding.reactive)} of the {draws}."
    if peak is None or finding.state in ("unstable", "marginal"):
        return "A shock can grow."
    usually = "" if finding.state else " typically"
    if peak.size.median < _VISIBLE:
        return f"The worst shock{usually} grows by under {percent(_VISIBLE - 1)}."
    shock = f"The worst shock hits {peak.hit} and" if peak.hit else "The worst shock"
    return (
        f"{shock}{usually} grows {rounded(peak.size.median)}× "
        f"{after(peak.time.median, finding.assumptions.time_unit)}."
    )


def blame(finding: WebFinding) -> str:
    """Who starts the growth, and then the reactivity and their share of it."""
    culprit = finding.culprit
    if not finding.has_links:
        return "There are no feeding links."
    if finding.reactive < MOST:
        return "No species is to blame." if not finding.reactive else "No small group is to blame."
    if culprit is None:
        return (
            f"No small group is to blame: no motif holds over {percent(max(finding.best_share, 0.01))} of "
            f"{_reactivity(finding)}."
        )
    kind = "single species" if culprit.key == "SP" else f"{MOTIFS[culprit.key].name.lower()} motif"
    held = f"the leading {kind} holds {percent(culprit.share or 0)} of {_reactivity(finding)}"
    return f"Growth starts mainly {_who(finding, culprit)}: {held}."


def _who(finding: WebFinding, culprit: Involvement) -> str:
    if culprit.frequency < _USUAL:
        often = [i for i in np.argsort(-culprit.often, kind="stable")[:3] if culprit.often[i]]
        return f"in varying species, most often {join_names([finding.names[i] for i in often])}"
    group = join_names([finding.names[i] for i in culprit.group])
    return f"in {group}" if finding.state else f"in {group} ({percent(culprit.frequency)} of draws)"


def _reactivity(finding: WebFinding) -> str:
    median, low, high = (rounded(value) for value in finding.reactivity)
    limits = "" if low == high else f" ({low} to {high})"
    return f"the reactivity, {median}{per(finding.assumptions.time_unit)}{limits}"


def doubt(doubt: Doubt) -> str:
    instead = "" if doubt.moves else ", and other species would lead"
    return (
        f"This rests on {doubt.species}: {doubt.why}. The reactivity of {rounded(doubt.as_given)} would be "
        f"{rounded(doubt.tenth)} with a tenth of that biomass, and {rounded(doubt.ten_times)} with ten times "
        f"as much{instead}."
    )


def caveats(finding: WebFinding) -> list[str]:
    """What a reader must know before quoting the headline."""
    said = []
    if finding.preview:
        said.append("So far this rests on draws that need not be stable.")
    if not finding.converged:
        said.append("The chains have not converged, so this is provisional.")
    if finding.assumptions.patches > 1 and not finding.state:
        said.append("The draws are of one patch, without dispersal.")
    if overeaten := finding.assumptions.overeaten:
        said.append(f"Not at a steady state: {join_names(overeaten, 3)}, eaten faster than produced.")
    if finding.assumptions.unlinked:
        said.append(finding.assumptions.unlinked_sentence())
    return said


def legend(finding: WebFinding) -> str:
    """What the colours of the chosen kind mean. Only those of a culprit are a matter of blame."""
    if finding.culprit is None:
        return NOBODY
    return kind_legend(finding.chosen, blamed=finding.chosen is finding.culprit)


def kind_legend(chosen: Involvement, *, blamed: bool) -> str:
    kind = MOTIFS[chosen.key].name.lower()
    if blamed:
        return f"How often it amplifies shocks, in the leading {kind} motif"
    if chosen.share is None:
        return f"No {kind} motif was found"
    if chosen.share <= 0:
        return f"Not to blame: the leading {kind} motif usually damps shocks"
    return f"How often in the leading {kind} motif, a weaker kind that holds {percent(chosen.share)}"


def source(finding: WebFinding) -> str:
    """The draws and the overrides behind the colours, for under a colour scale."""
    draws = "One state" if finding.state else finding.drawn
    lead = f"Preview: {draws}" if finding.preview else draws
    return "; ".join([lead, *finding.assumptions.overrides()]) + "."
