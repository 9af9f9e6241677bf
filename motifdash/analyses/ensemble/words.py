"""A web's finding in words. Each function takes the finished finding, and computes nothing."""

import numpy as np

from motifdash.analyses.ensemble import hot_spot_words
from motifdash.analyses.ensemble.finding import VISIBLE, WebFinding
from motifdash.errors import join_names
from motifdash.findings.account import Account, Fact, briefly, paragraph
from motifdash.findings.doubts import Doubt
from motifdash.findings.number_words import after, only, per, percent, rounded, some_of, with_limits
from motifdash.findings.spread import Spread
from motifdash.motifs.blame import MOST, USUAL, Involvement
from motifdash.motifs.catalogue import MOTIFS

NOBODY = "No small group is to blame, so no species is coloured"
OTHER_NORM = "The other norm"
_RARE = 0.01  # a smaller share of stable draws is easier to read as "1 in so many"


def account(finding: WebFinding) -> Account:
    assumed = finding.assumptions
    stable = stability(finding)
    other = "By biomass" if assumed.norm == "relative" else "All counting alike"
    facts = [
        Fact("Stability", stable, stable.partition(":")[0].removesuffix(".")),
        Fact(
            "Rates",
            paragraph(assumed.sentences()),
            assumed.brief().removesuffix(".").removeprefix("Rates are measured"),
        ),
        Fact("Worst shock", _among(finding, growth(finding, hit=True))),
        Fact("Reactivity", _reactivity(finding)),
        Fact("The group", _group(finding)),
        Fact("Carriers", _carriers(finding)),
        Fact("Hot spots", paragraph(hot_spot_words.behind(finding))),
        Fact(OTHER_NORM, hot_spot_words.other_norm(finding), other),
        Fact("Draws", paragraph([basis(finding), hot_spot_words.basis(finding)])),
    ]
    return Account(
        verdict=verdict(finding), facts=facts, caveats=[*map(doubt, finding.doubts), *caveats(finding)]
    )


def verdict(finding: WebFinding) -> str:
    """Where shocks grow and how far. A web that is hardly ever stable has that said first."""
    where = [_among(finding, wording) for wording in _where(finding)]
    if finding.state in ("unstable", "marginal") or (
        finding.tried and finding.stable < _RARE * finding.tried
    ):
        return briefly([stability(finding)], where)
    if finding.reactive >= MOST and finding.hardly_grows and finding.peak and finding.peak.visible:
        return briefly(where, [f"It grows more in {some_of(finding.peak.visible)} of draws."])
    if finding.reactive < MOST or finding.hardly_grows or finding.peak is None or not finding.has_links:
        return briefly(where)
    return briefly(where, [growth(finding)])


def _where(finding: WebFinding) -> list[str]:
    """The wordings, from the fullest to the shortest."""
    culprit = finding.culprit
    if not finding.has_links:
        return ["There are no feeding links."]
    if finding.reactive < MOST:
        return [growth(finding)]
    if finding.hardly_grows:
        usually = "" if finding.state else " typically"
        return [f"Shocks hardly grow: the worst{usually} grows by under {percent(VISIBLE - 1)}."]
    if culprit and culprit.can_be_named:
        where = f"Shocks start to grow in {hot_spot_words.who(finding.names, culprit)}"
        held = percent(float(np.median(culprit.own_shares)))
        return [
            f"{where}, with {held} of the reactivity.",
            f"{where}.",
            "Shocks start to grow in the outlined group.",
        ]
    if culprit:
        return [f"Shocks start to grow {hot_spot_words.VARYING}."]
    if spread := finding.spread_out:
        leader = finding.names[hot_spot_words.main_carriers(spread)[0]]
        where = f"No small group is to blame: shocks grow in {hot_spot_words.holding(spread)}"
        return [f"{where}, led by {leader}.", f"{where}."]
    return ["No small group is to blame."]


def _among(finding: WebFinding, sentence: str) -> str:
    among = finding.assumptions.among
    return f"Among {among}, {_continued(sentence)}" if among else sentence


def _continued(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _more_often(finding: WebFinding) -> str:
    """The reddest species need not be in the commonest group."""
    culprit = finding.culprit
    reddest = int(finding.colours.argmax())
    if culprit is None or culprit.frequency < USUAL or reddest in culprit.group:
        return ""
    return (
        f"{finding.names[reddest]} takes part more often ({percent(culprit.often[reddest])} of draws), "
        "but with changing partners."
    )


def _carriers(finding: WebFinding) -> str:
    if finding.spread_out is None:
        return ""
    lead = "Where shocks can grow, they do so" if finding.reactive < MOST else "Shocks grow"
    return f"{lead} {hot_spot_words.carried(finding.names, finding.spread_out)}."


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
    if finding.never_stable:
        return "Unstable: no stable state was found within these ranges."
    if not stable:
        return f"Rarely stable by chance: in none of {tried:,} plain draws."
    if stable < _RARE * tried:
        return f"Rarely stable by chance: in about 1 of {rounded(tried / stable, 1)} draws."
    if stable == tried:
        return f"Stable in all {tried:,} draws."
    return f"Stable in {some_of(stable / tried)} of draws."


def growth(finding: WebFinding, *, hit: bool = False) -> str:
    """How large the worst shock gets, and when. With ``hit``, also whom it hits."""
    draws = "stable draws" if finding.only_stable else "draws"
    peak = finding.peak
    if finding.reactive < MOST and peak and peak.size.median >= VISIBLE:
        return (
            "Shocks shrink at first, but come back through the other species: the worst grows "
            f"{rounded(peak.size.median)}× {after(peak.time.median, finding.assumptions.time_unit)}."
        )
    if not finding.reactive:
        return "No shock grows." if finding.state else f"No shock grows in any of the {draws}."
    if finding.reactive < MOST:
        return f"A shock can grow in {only(finding.reactive)} of the {draws}."
    if peak is None or finding.state in ("unstable", "marginal"):
        return "A shock can grow."
    usually = "" if finding.state else " typically"
    if peak.size.median < VISIBLE:
        return f"The worst shock{usually} grows by under {percent(VISIBLE - 1)}."
    shock = f"The worst shock hits {peak.hit} and" if hit and peak.hit else "The worst shock"
    return (
        f"{shock}{usually} grows {rounded(peak.size.median)}× "
        f"{after(peak.time.median, finding.assumptions.time_unit)}."
    )


def _reactivity(finding: WebFinding) -> str:
    if not finding.has_links:
        return ""
    whole = f"The web's reactivity is {with_limits(finding.reactivity)}{per(finding.assumptions.time_unit)}."
    if finding.reactive < MOST:
        return whole
    if finding.culprit is None:
        return f"{whole} No motif holds over {percent(max(finding.best_share, 0.01))} of it."
    key = finding.culprit.key
    kind = "single species" if key == "SP" else f"{MOTIFS[key].name.lower()} motif"
    whoever = "" if finding.state else ", whoever forms it in a draw,"
    return f"{whole} The leading {kind}{whoever} holds {percent(finding.culprit.share or 0)} of it."


def _group(finding: WebFinding) -> str:
    """The numbers of the very species that lead most often."""
    culprit = finding.culprit
    if culprit is None or not culprit.group:
        return ""
    own = (
        f"The reactivity of {hot_spot_words.who(finding.names, culprit)} alone is "
        f"{with_limits(Spread.of(culprit.own))}{per(finding.assumptions.time_unit)}."
    )
    leads = "" if finding.state else f"That group leads most often, in {percent(culprit.frequency)} of draws."
    return paragraph([own, leads, _more_often(finding)])


def doubt(doubt: Doubt) -> str:
    instead = "" if doubt.moves else ", and other species would lead"
    return (
        f"This rests on {doubt.species}: {doubt.why}. A typical reactivity of {rounded(doubt.as_given)} "
        f"would be {rounded(doubt.tenth)} with a tenth of that biomass, and {rounded(doubt.ten_times)} with "
        f"ten times as much{instead}."
    )


def caveats(finding: WebFinding) -> list[str]:
    """What a reader must know before quoting the headline."""
    said = []
    if finding.preview or (finding.never_stable and not finding.state):
        said.append("These draws need not be stable.")
    if not finding.converged:
        said.append("Provisional: the chains have not converged.")
    if finding.assumptions.patches > 1 and not finding.state:
        said.append("The draws are of one patch, without dispersal.")
    if overeaten := finding.assumptions.overeaten:
        said.append(f"Not at a steady state: {join_names(overeaten, 3)}, eaten faster than produced.")
    if finding.assumptions.unlinked:
        said.append(finding.assumptions.unlinked_sentence())
    return said


def legend(finding: WebFinding) -> str:
    """What the colours of the chosen kind mean. Only those of a culprit are a matter of blame."""
    if spread := finding.spread_out:
        seldom = f", in the {some_of(finding.reactive)} of draws with one" if finding.reactive < MOST else ""
        return f"No motif: its part in the fastest-growing shock{seldom} ({hot_spot_words.holding(spread)})"
    if finding.culprit is None:
        return NOBODY
    return kind_legend(finding.chosen, blamed=finding.chosen is finding.culprit)


def kind_legend(chosen: Involvement, *, blamed: bool) -> str:
    kind = MOTIFS[chosen.key].name.lower()
    if blamed:
        return "How often it amplifies shocks most"
    if chosen.share is None:
        return f"No {kind} motif was found"
    if chosen.share <= 0:
        return f"Not to blame: the leading {kind} motif usually damps shocks"
    return f"How often in the leading {kind} motif, a weaker kind that holds {percent(chosen.share)}"


def source(finding: WebFinding) -> str:
    """The draws and the overrides behind the colours, for under a colour scale."""
    draws = "One state" if finding.state else finding.drawn
    lead = f"Preview: {draws}" if finding.preview else draws
    if finding.spread_out and not finding.state:
        lead = f"From {len(finding.spread_out.reactivity):,} of {draws}"
    return "; ".join([lead, *finding.assumptions.overrides()]) + "."


def key(finding: WebFinding) -> str:
    """What stands under a picture of the web."""
    said = [
        f"{legend(finding)}. Links run from prey to predator. {source(finding)}",
        "The commonest leading motif of that kind is outlined." if finding.culprit else "",
        "Purple rings mark the later hot spots." if len(finding.hot_spots) > 1 else "",
        "Faded species are set aside, and still in the web." if finding.assumptions.among else "",
    ]
    return paragraph(said)
