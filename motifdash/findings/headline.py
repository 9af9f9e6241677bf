"""A web's finding in words. Each function takes the finished finding, and computes nothing."""

from motifdash.errors import join_names
from motifdash.findings import hot_spot_words
from motifdash.findings.account import paragraph
from motifdash.findings.doubts import Doubt
from motifdash.findings.number_words import after, only, per, percent, rounded, some_of
from motifdash.findings.web import WebFinding
from motifdash.motifs.blame import MOST, USUAL, Involvement
from motifdash.motifs.catalogue import MOTIFS

NOBODY = "No small group is to blame, so no species is coloured"
_VISIBLE = 1.05  # a shock that grows by less would be written as 1.0×
_RARE = 0.01  # a smaller share of stable draws is easier to read as "1 in so many"


def headline(finding: WebFinding) -> list[str]:
    """Two sentences: where shocks grow and how far, and stability with the assumptions."""
    assumed = finding.assumptions
    overrides = [words for words in assumed.overrides() if words != assumed.norm_words]
    if assumed.rates == "measured":
        overrides.append(assumed.norm_words)
    rates = (
        "Rosenzweig–MacArthur's rates" if assumed.rates.startswith("Rosen") else f"{assumed.rate_word} rates"
    )
    given = f"with {join_names([rates, *overrides], 8)}"
    if assumed.is_thought_experiment:
        given = f"in a thought experiment with {join_names(overrides, 8)}"
    stable = f"{stability(finding).rstrip('.')}, {given}."
    return [_news(finding), stable] if _stability_is_no_news(finding) else [stable, _news(finding)]


def _stability_is_no_news(finding: WebFinding) -> bool:
    """The ranges for measured webs were chosen so that nearly all draws are stable."""
    mostly_stable = finding.state == "stable" if finding.state else finding.stable > MOST * finding.tried
    return finding.assumptions.rates == "measured" and mostly_stable


def _news(finding: WebFinding) -> str:
    if not finding.has_links:
        return "There are no feeding links."
    if finding.reactive < MOST:
        return _among(finding, growth(finding))
    if finding.culprit:
        where = f"Shocks start to grow {_who(finding, finding.culprit)}"
    elif spread := finding.spread_out:
        where = f"No small group is to blame: shocks grow {hot_spot_words.carried(finding.names, spread)}"
    else:
        return _among(finding, f"No small group is to blame; {_continued(growth(finding))}")
    if finding.peak is None or finding.state in ("unstable", "marginal"):
        return _among(finding, f"{where}.")
    return _among(finding, f"{where}; {growth(finding).replace('The worst shock', 'the worst', 1)}")


def _among(finding: WebFinding, sentence: str) -> str:
    among = finding.assumptions.among
    return f"Among {among}, {_continued(sentence)}" if among else sentence


def _continued(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def share_held(finding: WebFinding) -> str:
    """The reactivity, and how much of it a motif holds, to stand under the headline."""
    if finding.reactive < MOST or not finding.has_links:
        return ""
    held = _held(finding)
    return paragraph([f"{held[0].upper()}{held[1:]}.", _more_often(finding)])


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


def summary(finding: WebFinding) -> str:
    """The headline with everything that stands beside it, for text that has room."""
    said = [_among(finding, growth(finding)), blame(finding), _more_often(finding), _carriers(finding)]
    said.insert(len(said) if _stability_is_no_news(finding) else 0, stability(finding))
    said += [*map(doubt, finding.doubts), *hot_spot_words.behind(finding), hot_spot_words.other_norm(finding)]
    said += [
        *caveats(finding),
        *finding.assumptions.sentences(),
        basis(finding),
        hot_spot_words.basis(finding),
    ]
    return paragraph(said)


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


def growth(finding: WebFinding) -> str:
    """How large the worst shock gets, and when."""
    draws = "stable draws" if finding.only_stable else "draws"
    peak = finding.peak
    if finding.reactive < MOST and peak and peak.size.median >= _VISIBLE:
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
        return f"No small group is to blame: {_held(finding)}."
    return f"Growth starts mainly {_who(finding, culprit)}: {_held(finding)}."


def _held(finding: WebFinding) -> str:
    culprit = finding.culprit
    if culprit is None:
        return f"no motif holds over {percent(max(finding.best_share, 0.01))} of {_reactivity(finding)}"
    kind = "single species" if culprit.key == "SP" else f"{MOTIFS[culprit.key].name.lower()} motif"
    return f"the leading {kind} holds {percent(culprit.share or 0)} of {_reactivity(finding)}"


def _who(finding: WebFinding, culprit: Involvement) -> str:
    group = hot_spot_words.who(finding.names, culprit)
    if finding.state or culprit.frequency < USUAL:
        return f"in {group}"
    return f"in {group} ({percent(culprit.frequency)} of draws)"


def _reactivity(finding: WebFinding) -> str:
    median, low, high = (rounded(value) for value in finding.reactivity)
    limits = "" if low == high else f" ({low} to {high})"
    return f"the reactivity, {median}{per(finding.assumptions.time_unit)}{limits}"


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
    if spread := finding.spread_out:
        seldom = f", in the {some_of(finding.reactive)} of draws with one" if finding.reactive < MOST else ""
        return f"No motif: its part in the fastest-growing shock{seldom} ({hot_spot_words.holding(spread)})"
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
    if finding.spread_out and not finding.state:
        lead = f"From {len(finding.spread_out.reactivity):,} of {draws}"
    return "; ".join([lead, *finding.assumptions.overrides()]) + "."
