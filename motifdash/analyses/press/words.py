"""A press in words."""

from collections.abc import Sequence

import numpy as np

from motifdash.analyses.press import plan_words
from motifdash.analyses.press.finding import COLLAPSE, SURE, PressFinding
from motifdash.errors import counted, join_names
from motifdash.findings import draw_words
from motifdash.findings.account import Account, Fact, briefly
from motifdash.findings.doubts import POOL_DOUBT, doubtful_numbers
from motifdash.findings.number_words import of_draws, per, percent, rounded, signed, some_of, span, unsigned
from motifdash.findings.spread import Spread
from motifdash.models.parameters import MEANINGS
from motifdash.numerics import Bools
from motifdash.presses.course import RUNAWAY, Fate
from motifdash.presses.risk import SAFE
from motifdash.presses.sensitivity import Sensitivity
from motifdash.scenario.plans import FISHING, removes
from motifdash.scenario.schema import Change
from motifdash.scenario.system import System

MODEL = "A model's answer: it comes from equations like Ecosim's, and is no forecast."
STAGED = (
    "Life stages are approximated: on Rpath's example the directions agree with its age structure, but the "
    "sizes are off by about a third after ten years, and by over half after a century."
)
_NOT_FISHING = ("mortality", "lower", "gone", "production")  # kinds of change
_WORTH_NAMING = 0.05  # the share of draws from which a collapse is mentioned
_MINOR = 0.1  # of the largest change: a smaller one does not belong in a headline
_MATTERS = 0.001  # a smaller change is near the error of a course, and no survey would see it
_MOST_NAMED = 2  # that rise, and as many that fall
_MOST_COLLAPSES = 12  # that are named, which is three lines
# Ecosim's answer differs much if it is half or twice ours, and at least two points of biomass away.
_MUCH = 2.0
_NOTICEABLE = 0.02
_QUESTIONS = {
    "phi": "how the growth of {} slows as it crowds",
    "gamma": "how the feeding of {} responds to more food",
    "psi": "how the feeding of {} slows as it crowds",
    "mu": "how the mortality of {} rises as it crowds",
}


def account(finding: PressFinding) -> Account:
    draws = draws_used(finding)
    effects = [_effects(finding, most) for most in (_MOST_NAMED, 1)]
    first = [*(f"{subject(finding)} {words}" for words in effects), f"This plan {effects[-1]}"]
    rates = finding.assumptions.brief()
    risk = risk_fact(finding)
    catch = _catch(finding)
    is_risky = (finding.all_above(throughout=True) or 0) < SAFE
    second = [
        _gone(finding),
        _collapses(finding, 3),
        _collapses(finding, 1),
        risk.said if is_risky else "",
        catch.said,
    ]
    facts = [
        Fact("Largest changes", first[0]),
        Fact("The target", _own_change(finding)),
        risk,
        Fact("Collapses", _collapses(finding, _MOST_COLLAPSES)),
        catch,
        Fact("Landings", landed(finding)),
        Fact("In the long run", _afterwards(finding)),
        Fact("How soon", _half_way(finding)),
        Fact("Rates", rates, rates.removesuffix(".") if finding.assumptions.overrides() else ""),
        Fact("Draws", f"From {draws}."),
    ]
    return Account(
        verdict=briefly(first, second),
        facts=facts,
        caveats=[*caveats(finding), MODEL],
        warnings=_warnings(finding),
        notes=[method(finding)],
        methods=[f"{_what_we_did(finding)} We used {draws}. {method(finding)}"],
    )


def draws_used(finding: PressFinding) -> str:
    draws = draw_words.count(finding.ensemble)
    if finding.draws == len(finding.ensemble):
        return draws
    return "one state" if finding.draws == 1 else f"the first {finding.draws:,} of {draws}"


def subject(finding: PressFinding) -> str:
    question = finding.question
    return plan_words.subject(question.plan, finding.assumptions.time_unit, sized=question.sized)


def when(finding: PressFinding) -> str:
    """When the answer is read."""
    horizon = finding.question.horizon
    return (
        "in the end"
        if horizon is None
        else f"after {plan_words.length(horizon, finding.assumptions.time_unit)}"
    )


def _effects(finding: PressFinding, most: int) -> str:
    """What follows the subject: so many of the largest gains, and as many losses."""
    named = largest(finding)
    effects = []
    for verb, sign in (("raises", 1), ("lowers", -1)):
        if moved := [i for i in named if sign * finding.response.median[i] > 0][:most]:
            words = " and ".join(_effect(finding, i) for i in moved)
            effects.append((named.index(moved[0]), f"{verb} {words}"))
    done = ", and ".join(words for _, words in sorted(effects))
    then = "" if finding.question.horizon is None else f", {when(finding)}"
    return f"{done or f'changes no other species by as much as {_MATTERS:.1%}'}{then}."


def _own_change(finding: PressFinding) -> str:
    if len(finding.targets) != 1 or not finding.nonlinear or not finding.period.free[finding.targets[0]]:
        return ""
    (target,) = finding.targets
    change = finding.response.median[target]
    if abs(change) < _MATTERS:
        return f"{finding.names[target]} itself hardly changes."
    return f"The change in {finding.names[target]} is {signed(change)}{_how_sure(finding, target)}."


def risk_fact(finding: PressFinding) -> Fact:
    """The joint chance, which is far below what the medians suggest."""
    brief_changes = finding.question.horizon is not None
    share = finding.all_above(throughout=brief_changes)
    if share is None:
        return Fact("Risk", "")
    who = "all groups" if finding.period.free.all() else "all other groups"
    floor = f"{100 * finding.question.floor:g}%"
    stay = f"stay above {floor} of today's biomass" + (" throughout" if brief_changes else "")
    if finding.draws == 1:
        return Fact(
            "Risk",
            f"{who.capitalize() if share else f'Not {who}'} {stay}.",
            f"{'All' if share else 'Not all'} above {floor}",
        )
    draws = of_draws(share)
    return Fact("Risk", f"In {draws}, {who} {stay}.", f"All above {floor} in {draws}")


def landed(finding: PressFinding) -> str:
    """The total, and the fleet that loses the largest part of its own."""
    if finding.landings is None or not finding.nonlinear or not finding.system.fishery.landings.any():
        return ""
    fishery = finding.system.fishery
    today = fishery.landings.sum(axis=1)
    now = np.median(finding.landings, axis=0)
    unit = f"{per(finding.assumptions.time_unit)}, in the model's units"
    said = f"Landings go from {rounded(today.sum(), 3)} to {rounded(now[-1], 3)}{unit}."
    is_real = np.array([name not in finding.system.hardly_fishing for name in fishery.fleets]) & (today > 0)
    changes = np.divide(now[:-1], today, out=np.ones(len(today)), where=is_real) - 1
    if len(today) < 2 or changes.min() > -_MATTERS:
        return said
    return (
        f"{said} The fleet that loses most is {fishery.fleets[changes.argmin()]} ({signed(changes.min())})."
    )


def largest(finding: PressFinding) -> list[int]:
    """Return the species that a headline names, targets included. One that is held is in its subject.

    Pools are left to the table: that discards end with their fishery is no news.
    """
    median = finding.response.median
    sizes = np.where(_of_interest(finding), np.abs(median), 0)
    # A rise has no limit, so it counts by its factor: doubling is as large as halving.
    sizes = np.where(median > 0, sizes / (1 + sizes), sizes) if finding.question.sized else sizes
    least = max(_MINOR * sizes.max(), _MATTERS if finding.question.sized else 0)
    order = [int(i) for i in np.argsort(-sizes, kind="stable") if sizes[i] > least]
    rising = [i for i in order if median[i] > 0][:_MOST_NAMED]
    falling = [i for i in order if median[i] < 0][:_MOST_NAMED]
    return [i for i in order if i in rising or i in falling]


def _of_interest(finding: PressFinding) -> Bools:
    return finding.period.free & finding.system.space.rates.living


def _effect(finding: PressFinding, species: int) -> str:
    name = finding.names[species]
    if not finding.nonlinear:  # first order has the direction right more often than the size
        return name if finding.draws == 1 else f"{name} in {percent(finding.agreement[species])} of draws"
    change = finding.response.median[species]
    size = "without bound" if change > RUNAWAY else f"by {unsigned(change)}"
    return f"{name} {size}{_how_sure(finding, species)}"


def _how_sure(finding: PressFinding, species: int) -> str:
    share = finding.agreement[species]
    return f" (in only {percent(share)} of draws)" if share < SURE else ""


def _half_way(finding: PressFinding) -> str:
    if finding.half_time is None or finding.question.horizon is not None:
        return ""
    unit = finding.assumptions.time_unit
    each = [
        f"{finding.names[i]} in {span(finding.half_time[i], unit)}"
        for i in largest(finding)
        if finding.half_time[i] > 0
    ]
    return f"Half way there: {join_names(each)}." if each else ""


def _collapses(finding: PressFinding, most: int) -> str:
    """Name those that fall below a tenth at any time, even if they recover."""
    if finding.lowest is None:
        return ""
    shares = (finding.lowest < COLLAPSE).mean(axis=0)
    order = np.argsort(-shares, kind="stable")
    falling = order[(shares[order] >= _WORTH_NAMING) & _of_interest(finding)[order]]
    if not len(falling):
        return ""
    each = [
        finding.names[i] + (f" ({percent(shares[i])} of draws)" if finding.draws > 1 else "") for i in falling
    ]
    return f"Below a tenth at some time: {join_names(each, most)}."


def with_discards(finding: PressFinding) -> str:
    """To follow “the catch”, where that is more than the landings."""
    fishery = finding.system.fishery
    return " with discards" if fishery.catch.sum() > (1 + _MATTERS) * fishery.landings.sum() else ""


def _catch(finding: PressFinding) -> Fact:
    if finding.catch is None or not finding.nonlinear:
        return Fact("Catch", "")
    so_far = finding.mean_catch is not None
    changes = finding.catch[:, -1] if finding.mean_catch is None else finding.mean_catch
    median, low, high = Spread.of(changes)
    if high == -1:
        return Fact("Catch", f"Nothing is caught{' until then' if so_far else ''}.")
    what = ("The catch until then" if so_far else "The total catch") + with_discards(finding)
    if abs(median) < _MATTERS:
        return Fact("Catch", f"{what} {'hardly changes' if median else 'stays as it is'}.")
    limits = "" if signed(low) == signed(high) else f" ({signed(low)} to {signed(high)})"
    said = f"{what} {'rises' if median > 0 else 'falls'} by {unsigned(median)}{limits}."
    return Fact("Catch", said, f"Catch{with_discards(finding)} {signed(median)}")


def _gone(finding: PressFinding) -> str:
    """Name those that a brief change wipes out in most draws."""
    if finding.question.horizon is None or not finding.nonlinear:
        return ""
    gone = (finding.in_the_end.response.median == -1) & _of_interest(finding.in_the_end)
    names = finding.system.web.named(np.flatnonzero(gone))
    mostly = ", in most draws" if finding.draws > 1 else ""
    return f"Gone for good{mostly}: {join_names(names)}." if names else ""


def _afterwards(finding: PressFinding) -> str:
    if finding.question.horizon is None or not finding.nonlinear:
        return ""
    median = finding.in_the_end.response.median
    most = int(np.abs(median * finding.system.space.rates.living).argmax())
    lost = (finding.in_the_end.changes == -1).any(axis=1).mean()
    if abs(median[most]) >= 0.01:
        return (
            _gone(finding)
            or f"In the long run the largest change is in {finding.names[most]}, {signed(median[most])}."
        )
    if lost >= _WORTH_NAMING:
        return f"In the long run most draws recover, but in {some_of(lost)} a species is gone for good."
    return "In the long run every species is back within 1%."


def method(finding: PressFinding) -> str:
    """Which equations gave the answer, and what became of the draws that did not settle."""
    if not finding.question.sized:
        return "Changes are in percent for an extra mortality of 1% of turnover, and first order."
    if finding.arrays is None:
        return "The changes are first order: they hold for a small press, and no loss is shown beyond 100%."
    outcomes = {
        Fate.CYCLES: "The web keeps cycling{}, and there the long-run mean is taken.",
        Fate.RUNS_AWAY: "A species grows without bound{}, and there it is stopped at a millionfold.",
        Fate.UNKNOWN: "The solver could not follow the web{}, which are left out.",
    }
    said = ["Changes are from the nonlinear equations."]
    for fate, words in outcomes.items():
        if count := int((finding.arrays["fates"] == fate).sum()):
            said.append(
                words.format("" if finding.draws == 1 else f" in {count:,} of {finding.draws:,} draws")
            )
    return " ".join(said)


def _what_we_did(finding: PressFinding) -> str:
    question = finding.question
    plan = plan_words.in_full(question.plan, finding.assumptions.time_unit)
    if not question.sized:
        plan = plan.replace("by 100% of turnover", "by 1% of turnover")
    change = f"We modelled {plan}{f' (“{question.plan.name}”)' if question.plan.name else ''}"
    if not finding.nonlinear:
        return f"{change}, and found the new steady state of each draw to first order, from its Jacobian."
    return (
        f"{change}, and followed each draw through time in the nonlinear equations, whose growth, "
        "feeding and "
        f"mortality have the draw's sensitivities. We report medians over the draws, {when(finding)}."
    )


def _warnings(finding: PressFinding) -> list[str]:
    """Those that leave a twentieth of the draws without a true answer reach the limits of an interval."""
    doubtful = (finding.share(Fate.RUNS_AWAY) or 0) + (finding.share(Fate.UNKNOWN) or 0)
    idle = placeholders(finding.system, finding.question.plan.changes)
    return idle + ([method(finding)] if doubtful >= _WORTH_NAMING else [])


def placeholders(system: System, changes: Sequence[Change]) -> list[str]:
    """Modellers enter a tiny catch to keep a fleet in a model, and pressing that looks harmless."""
    named = {x for change in changes if change.kind in FISHING for x in change.targets}
    if idle := [name for name in system.hardly_fishing if name in named]:
        return [
            f"The catch of {join_names(idle)} is only a placeholder in this model, so changing it does "
            "nothing. Enter the real landings."
        ]
    return []


def caveats(finding: PressFinding) -> list[str]:
    if finding.preview:
        return ["Preview: this is to first order."]
    said = [] if finding.nonlinear else ["First order only."]
    for fate, words in (
        (Fate.CYCLES, "cycle"),
        (Fate.RUNS_AWAY, "run away"),
        (Fate.UNKNOWN, "could not be followed"),
    ):
        if share := finding.share(fate):
            mean = ": their long-run mean is given" if fate == Fate.CYCLES else ""
            said.append(f"{_so_many(share)} draws {words}{mean}.")
    if finding.system.space.rates.maturing.any():
        said.append(STAGED)
    doubts = {i: why for i, why in doubtful_numbers(finding.system).items() if why != POOL_DOUBT}
    said += [f"Check {finding.names[i]}: {doubts[i]}." for i in largest(finding) if i in doubts][:1]
    return [*said, *_not_back(finding), *_imports(finding), *_at_ecosims_values(finding)]


def _so_many(share: float) -> str:
    if share == 1:
        return "All"
    return "Under 1% of" if share < 0.01 else f"{some_of(share)} of"


def _not_back(finding: PressFinding) -> list[str]:
    plan = finding.question.plan
    for_a_while = {name for x in plan.changes if removes(x) and x.until is not None for name in x.targets}
    still_gone = np.flatnonzero(plan.periods(finding.system)[-1].held == 0)
    gone = for_a_while & set(finding.system.web.named(still_gone))
    return [f"Nothing is left to grow back from: {join_names(sorted(gone))}."] if gone else []


def _imports(finding: PressFinding) -> list[str]:
    """A web that lives partly on food from outside outlives its own producers."""
    system = finding.system
    living = system.space.rates.living
    if not (living & ~system.web.consumers)[finding.targets].any():
        return []
    outside = np.where(living & system.web.consumers, 1 - system.space.rates.inside, 0)
    most = int(outside.argmax())
    if outside[most] < _MINOR:
        return []
    share = f"up to {percent(outside[most])} of a diet ({finding.names[most]})"
    return [f"Food from outside the web stays as it is: {share}."]


def _at_ecosims_values(finding: PressFinding) -> list[str]:
    theirs = finding.at_ecosims_values
    if theirs is None:
        return []
    ours = finding.response.median
    candidates = dict.fromkeys([*largest(finding), int(np.abs(theirs * _of_interest(finding)).argmax())])
    differing = [
        i
        for i in candidates
        if abs(theirs[i] - ours[i]) > _NOTICEABLE
        and not (ours[i] and 1 / _MUCH < theirs[i] / ours[i] < _MUCH)
    ]
    if not differing:
        return []
    listed = join_names(
        [f"{finding.names[i]} {signed(theirs[i])} (here {signed(ours[i])})" for i in differing[:2]]
    )
    return [f"At Ecosim's own sensitivities the answer differs much: {listed}."]


def how_soon(finding: PressFinding) -> str:
    """The caption of the time course."""
    assert finding.half_time is not None
    assert finding.courses is not None
    said = []
    if (half := finding.half_time[finding.watched]) > 0:
        after = span(half, finding.assumptions.time_unit)
        said.append(f"The change in {finding.names[finding.watched]} is half complete after {after}.")
    if finding.draws > 1:
        said.append(f"Bands hold 95% of {counted(len(finding.courses), 'draw')}.")
    return " ".join(said)


def why(finding: PressFinding) -> str:
    """Name the neighbour that pushes the watched species hardest in the direction that it moves."""
    species = finding.watched
    name = finding.names[species]
    change = finding.response.median[species]
    if not change:
        return f"There is no change in {name}."
    moves = f"The {'rise' if change > 0 else 'fall'} in {name} ({signed(change)})"
    fishing_explains = (1 - finding.period.effort[species]) * change > 0
    if fishing_explains or species in finding.question.plan.species(finding.system, _NOT_FISHING):
        return (
            f"{moves} comes with a change made to it directly. "
            "These neighbours add to that or work against it."
        )
    main = next((cause for cause in finding.causes if cause.push * change > 0), None)
    if main is None:
        return f"{moves} is explained by no one neighbour in most draws."
    way = "rise" if main.change > 0 else "fall"
    return f"{moves} comes above all from the {way} in {finding.names[main.place]} ({main.role})."


def sensitivity_words(names: Sequence[str], sensitivity: Sensitivity) -> str:
    question = _QUESTIONS[sensitivity.parameter].format(names[sensitivity.species])
    return f"{question[0].upper()}{question[1:]} ({MEANINGS[sensitivity.parameter].symbol})"
