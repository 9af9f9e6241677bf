"""A group's cause in words, from the user's own turnovers, diets and biomasses."""

import numpy as np

from motifdash.analyses.ensemble import words as web_words
from motifdash.analyses.explanation.finding import Explanation, Remedy
from motifdash.errors import counted, join_names
from motifdash.findings.account import Account, Fact, briefly
from motifdash.findings.number_words import of_draws, per, percent, rounded, with_limits
from motifdash.findings.spread import Spread
from motifdash.models.parameters import MEANINGS
from motifdash.motifs.blame import MOST
from motifdash.motifs.causes import Term

NO_ADVICE = "These say what the finding depends on, and are no advice to cull."
_CLEARLY = 2.0  # times: a smaller ratio explains too little to be given as the reason
_JOINED_BY = {
    "feeding": "{} eating {}",
    "supply": "{} supplied by {}",
    "stage": "{} and {}, life stages",
    "shared_predator": "{} and {}, same predator",
}


def account(found: Explanation) -> Account:
    web = found.web
    doubts = [web_words.doubt(doubt) for doubt in web.doubts if doubt.place in found.group.members]
    tested = {doubt.place for doubt in web.doubts}
    doubts += [
        f"This may rest on {web.names[i]}: {web.doubtful[i]}."
        for i in found.group.members
        if i in web.doubtful and i not in tested and found.amplifies and i in found.group.terms[0].members
    ]
    tried = "; ".join(f"{remedy(x)}: {rounded(x.lever.reactivity)}" for x in found.remedies)
    facts = [
        Fact("Its own reactivity", _own(found), _own_briefly(found)),
        Fact("Mean and median", skewed(found)),
        Fact("The shock", _shock(found)),
        Fact("What amplifies most", _cause(found) if found.group.terms[0].contribution > 0 else ""),
        Fact("The effects", _effects(found)),
        Fact("What would calm it", f"Its reactivity with one change. {tried}. {NO_ADVICE}" if tried else ""),
        Fact("Draws", "" if web.state else f"Means and medians of {counted(len(found.whole), 'draw')}."),
    ]
    return Account(
        verdict=_cause(found) if found.amplifies else _no_cause(found),
        facts=facts,
        caveats=[*doubts, *_weakness(found), *web_words.caveats(web)],
        methods=[
            "A group's reactivity was split exactly into self-limitation and pairwise terms, along the "
            "leading eigenvector of its block, and the terms were averaged over the draws."
        ],
    )


def _weakness(found: Explanation) -> list[str]:
    if not found.amplifies:
        return []
    said = []
    if found.web.hardly_grows:
        said.append("Shocks typically hardly grow in this web: the others soon damp what starts here.")
    if found.share and found.share.median < MOST:
        said.append(f"Most of the reactivity is elsewhere: this group holds {percent(found.share.median)}.")
    amplifying = [term.contribution for term in found.group.terms if term.contribution > 0]
    if amplifying and amplifying[0] < MOST * sum(amplifying):
        part = percent(amplifying[0] / sum(amplifying))
        said.append(f"This is the largest of several causes: it is {part} of what amplifies.")
    return said


def _unit(found: Explanation) -> str:
    return per(found.web.assumptions.time_unit)


def _own_briefly(found: Explanation) -> str:
    return f"Its own reactivity: {rounded(found.group.median)}{_unit(found)}"


def _own(found: Explanation) -> str:
    own = found.group.reactivity
    said = (
        f"The reactivity of {join_names(found.names)} alone is {with_limits(Spread.of(own))}{_unit(found)}."
    )
    if found.amplifies and found.share:
        said += f" That is {with_limits(found.share, percent)} of the web's."
    return said if found.web.state else f"{said} It is above zero in {of_draws(float(np.mean(own > 0)))}."


def skewed(found: Explanation) -> str:
    """Warn where the mean, which the terms add up to, is far from the median that is quoted."""
    mean = float(found.group.reactivity.mean())
    median = found.group.median
    if abs(mean - median) <= abs(median) / _CLEARLY:
        return ""
    return f"The draws are skewed: their mean is {rounded(mean)}, and the typical one has {rounded(median)}."


def what_it_does(found: Explanation) -> str:
    """To follow “the shock that”."""
    return "grows fastest" if found.amplifies else "fades most slowly"


def _shock(found: Explanation) -> str:
    shock = found.group.shock
    order = np.argsort(-np.abs(shock), kind="stable")
    moves = [f"{found.names[i]} {'up' if shock[i] > 0 else 'down'} by {abs(shock[i]):.2f}" for i in order]
    return f"The shock of size 1 that {what_it_does(found)} has {join_names(moves)}, or the reverse."


def _no_cause(found: Explanation) -> str:
    reactive = float(np.mean(found.group.reactivity > 0))
    usually = " usually" if reactive else ""
    first = [
        f"Shocks to {who} alone{usually} fade from the start."
        for who in (join_names(found.names), "this group")
    ]
    if reactive:
        can = f"They can grow in {of_draws(reactive)}"
        through = join_names([found.web.names[i] for i in found.group.terms[0].members])
        return briefly(
            first, [f"{can}, mainly through {through}." if len(found.names) > 2 else "", f"{can}."]
        )
    if all(term.kind == "self" for term in found.group.terms):
        return briefly(first, ["They have no direct effect on each other." if len(found.names) > 1 else ""])
    return briefly(first, ["Their self-limitation outweighs any imbalance in their effects on each other."])


def _spoken(found: Explanation) -> list[str]:
    """“1% more 8” cannot be read."""
    return [f"species {name}" if name.isdigit() else name for name in found.web.names]


def _directed(term: Term) -> tuple[int, int, float, float]:
    """Return who moves whom the more, that effect, and its reverse."""
    (a, b), (on_a, on_b) = term.members, term.effects
    return (b, a, on_a, on_b) if abs(on_a) >= abs(on_b) else (a, b, on_b, on_a)


def _cause(found: Explanation) -> str:
    term = found.group.terms[0]
    names = _spoken(found)
    if term.kind == "self":
        return briefly(
            [f"A rise in {names[term.members[0]]} feeds on itself, with no other species involved."],
            ["Its production rises faster with its biomass than its losses do."],
        )
    mover, moved, strong, weak = _directed(term)
    growth = "growth" if found.system.space.rates.living[moved] else "build-up"
    effect = f"{'speeds' if strong > 0 else 'slows'} the {growth} of {names[moved]}"
    if found.system.space.shock_weights is None:
        first = (
            f"1% more {names[mover]} {effect} by {rounded(abs(strong))}%{_unit(found) or ' per unit time'}"
        )
    else:
        first = f"More {names[mover]} {effect}"
    because, reason = _reasons(found, term)
    if strong * weak > 0:
        second = "The reverse effect has the same sign, so the two add up"
    elif weak:
        second = f"The reverse effect is {rounded(abs(strong / weak))} times weaker"
    else:
        second = "Nothing pushes back"
    wordings = [f"{second}: {reason}."] if reason and strong * weak <= 0 else []
    return briefly([f"{first}{because}.", f"{first}."], [*wordings, f"{second}."])


def _reasons(found: Explanation, term: Term) -> tuple[str, str]:
    """Return why the stronger effect is strong, and why the weaker one is weak."""
    mover, moved, _, _ = _directed(term)
    system = found.system
    rates = system.space.rates
    if term.kind == "shared_predator":
        return ", through a predator that they share", ""
    if term.kind == "stage":
        return ", which is another stage of the same stock", ""
    if term.kind == "supply":
        share = rates.inside[moved] * rates.diet[moved, mover]
        return (f", a pool that gets {_part(share)} of its supply from it" if share else ""), ""
    follows_food = _eats(found, moved, mover)
    consumer, food = (moved, mover) if follows_food else (mover, moved)
    of_diet = rates.inside[consumer] * rates.diet[consumer, food]
    of_production = rates.sigma[food] * rates.loss[consumer, food]
    because = (
        f", as {_part(of_diet)} of the diet"
        if follows_food
        else f", by taking {_part(of_production)} of its production"
    )
    roles = ("the consumer", "its food") if follows_food else ("the food", "its consumer")
    faster = rates.alpha[moved] / rates.alpha[mover]
    shares = of_diet / of_production if follows_food else of_production / of_diet
    if system.space.shock_weights is not None:
        return because, "" if follows_food else "by biomass, the prey loses more than the predator gains"
    # A pinned turnover no longer goes with the biomass that was measured.
    as_measured = all("alpha" not in system.scenario.species[i].pins for i in (consumer, food))
    if (
        follows_food
        and rates.from_flows
        and as_measured
        and (larger := system.biomass[food] / system.biomass[consumer]) >= _CLEARLY
    ):
        if _unit(found):
            because = f", at a turnover of {rounded(rates.alpha[consumer])}"
        return because, f"the food has {rounded(larger)} times the consumer's biomass"
    if max(faster, shares) < _CLEARLY:
        return because, ""
    if faster >= shares:
        return because, f"{roles[0]} turns over {rounded(faster)} times as fast as {roles[1]}"
    if follows_food:
        return because, f"the consumer takes only {_part(of_production)} of the food's production"
    return because, f"the prey is only {_part(of_diet)} of the predator's diet"


def _eats(found: Explanation, one: int, other: int) -> bool:
    """Of two that eat each other, the one that takes the larger part of the other's production."""
    rates = found.system.space.rates
    taken = rates.loss * rates.sigma
    return bool(taken[one, other] > taken[other, one])


def _part(share: float) -> str:
    return percent(share) if share >= 0.1 else f"{rounded(100 * share)}%"


def _effects(found: Explanation) -> str:
    term = next((term for term in found.group.terms if term.kind != "self"), None)
    if term is None:
        return ""
    mover, moved, strong, weak = _directed(term)
    names = found.web.names
    alpha = found.system.space.alpha
    return (
        f"The effect of {names[mover]} on {names[moved]} is {rounded(strong, 3)}{_unit(found)}, "
        f"and the reverse is {rounded(weak, 3)}. "
        f"Their turnovers are {rounded(alpha[mover])} and {rounded(alpha[moved])}."
    )


def label(found: Explanation, term: Term, names: list[str]) -> str:
    """What stands beside a term's bar. ``names`` are those of the whole web."""
    if term.kind == "self":
        return f"{names[term.members[0]]} on itself"
    a, b = term.members
    is_reversed = found.system.space.rates.living[a] if term.kind == "supply" else _eats(found, b, a)
    return _JOINED_BY[term.kind].format(*((names[b], names[a]) if is_reversed else (names[a], names[b])))


def remedy(one: Remedy) -> str:
    if one.factor:
        quantity = "biomass" if one.quantity == "biomass" else "turnover"
        return f"{'Twice' if one.factor > 1 else 'Half'} the {quantity} of {one.species}"
    return f"{MEANINGS[one.quantity].label} of {one.species} at {one.to:g}"
