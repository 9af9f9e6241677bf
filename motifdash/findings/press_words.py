"""A press in words."""

from collections.abc import Sequence

import numpy as np

from motifdash.errors import counted, join_names
from motifdash.findings import draw_words, plan_words
from motifdash.findings.account import Account
from motifdash.findings.doubts import POOL_DOUBT, doubtful_numbers
from motifdash.findings.number_words import percent, signed, some_of, span, unsigned
from motifdash.findings.press import COLLAPSE, SURE, PressFinding
from motifdash.findings.spread import Spread
from motifdash.models.parameters import MEANINGS
from motifdash.numerics import Bools, Floats
from motifdash.presses.course import RUNAWAY, Fate
from motifdash.presses.sensitivity import Sensitivity
from motifdash.scenario.plans import removes

MODEL = "This is a model's answer, from equations like Ecosim's. It is no forecast."
STAGED = (
    "Life stages are approximated: on Rpath's example the directions agree with its age structure, but the "
    "sizes are off by about a third after ten years, and by over half after a century."
)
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
    notes = [method(finding), MODEL] if finding.nonlinear else [method(finding)]
    draws = draws_used(finding)
    return Account(
        headline=[*headline(finding), "This is a model's answer.", finding.assumptions.brief()],
        caveats=caveats(finding),
        basis=f"From {draws}.",
        warnings=_warnings(finding),
        notes=notes,
        methods=[_what_we_did(finding), f"We used {draws}.", method(finding)],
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


def headline(finding: PressFinding) -> list[str]:
    """The largest gains and losses, a lone target's own change, every collapse, the catch, and what lasts."""
    named = largest(finding)
    effects = []
    for verb, sign in (("raises", 1), ("lowers", -1)):
        if moved := [i for i in named if sign * finding.response.median[i] > 0]:
            words = [_effect(finding, i, detailed=i == moved[0]) for i in moved]
            effects.append((named.index(moved[0]), f"{verb} {' and '.join(words)}"))
    done = (
        ", and ".join(words for _, words in sorted(effects))
        or f"changes no other species by as much as {_MATTERS:.1%}"
    )
    then = "" if finding.question.horizon is None else f", {when(finding)}"
    said = [f"{subject(finding)} {done}{then}."]
    if len(finding.targets) == 1 and finding.nonlinear:
        (target,) = finding.targets
        if finding.period.free[target] and target not in named:
            change = signed(finding.response.median[target])
            said.append(f"The change in {finding.names[target]} is {change}{_details(finding, target)}.")
    return [*said, *_collapses(finding), *_catch(finding), *_afterwards(finding)]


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


def _effect(finding: PressFinding, species: int, *, detailed: bool) -> str:
    name = finding.names[species]
    if not finding.nonlinear:  # first order has the direction right more often than the size
        return name if finding.draws == 1 else f"{name} in {percent(finding.agreement[species])} of draws"
    change = finding.response.median[species]
    size = "without bound" if change > RUNAWAY else f"by {unsigned(change)}"
    return f"{name} {size}{_details(finding, species, timed=detailed)}"


def _details(finding: PressFinding, species: int, *, timed: bool = True) -> str:
    details = []
    if finding.agreement[species] < SURE:
        details.append(f"in only {percent(finding.agreement[species])} of draws")
    if (
        timed
        and finding.question.horizon is None
        and finding.half_time is not None
        and finding.half_time[species] > 0
    ):
        details.append(f"half way in {span(finding.half_time[species], finding.assumptions.time_unit)}")
    return f" ({'; '.join(details)})" if details else ""


def _collapses(finding: PressFinding) -> list[str]:
    """Name those that fall below a tenth at any time, even if they recover."""
    if finding.lowest is None:
        return []
    shares = (finding.lowest < COLLAPSE).mean(axis=0)
    order = np.argsort(-shares, kind="stable")
    falling = order[(shares[order] >= _WORTH_NAMING) & _of_interest(finding)[order]]
    if not len(falling):
        return []
    each = [
        finding.names[i] + (f" ({percent(shares[i])} of draws)" if finding.draws > 1 else "") for i in falling
    ]
    return [f"Below a tenth of their biomass at some time: {join_names(each, _MOST_COLLAPSES)}."]


def with_limits(changes: Floats) -> str:
    median, low, high = map(signed, Spread.of(changes))
    return median if low == high else f"{median} ({low} to {high})"


def _catch(finding: PressFinding) -> list[str]:
    if finding.catch is None or not finding.nonlinear:
        return []
    so_far = finding.mean_catch is not None
    changes = finding.catch[:, -1] if finding.mean_catch is None else finding.mean_catch
    median, low, high = Spread.of(changes)
    if high == -1:
        return [f"Nothing is caught{' until then' if so_far else ''}."]
    what = "The catch until then" if so_far else "The total catch"
    if abs(median) < _MATTERS:
        return [f"{what} {'hardly changes' if median else 'stays as it is'}."]
    limits = "" if signed(low) == signed(high) else f" ({signed(low)} to {signed(high)})"
    return [f"{what} {'rises' if median > 0 else 'falls'} by {unsigned(median)}{limits}."]


def _afterwards(finding: PressFinding) -> list[str]:
    if finding.question.horizon is None or not finding.nonlinear:
        return []
    median = finding.in_the_end.response.median
    if gone := finding.system.web.named(np.flatnonzero((median == -1) & finding.system.space.rates.living)):
        return [f"Gone for good: {join_names(gone)}."]
    most = int(np.abs(median * finding.system.space.rates.living).argmax())
    if abs(median[most]) < 0.01:
        return ["In the long run every species is back within 1%."]
    return [f"In the long run the largest change is in {finding.names[most]}, {signed(median[most])}."]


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
    return _placeholders(finding) + ([method(finding)] if doubtful >= _WORTH_NAMING else [])


def _placeholders(finding: PressFinding) -> list[str]:
    """Modellers enter a tiny catch to keep a fleet in a model, and pressing that looks harmless."""
    named = {
        x
        for change in finding.question.plan.changes
        if change.kind in ("catch", "effort")
        for x in change.targets
    }
    if idle := [name for name in finding.system.hardly_fishing if name in named]:
        return [
            f"The catch of {join_names(idle)} is only a placeholder in this model, so changing it does "
            "nothing. Enter the real landings."
        ]
    return []


def caveats(finding: PressFinding) -> list[str]:
    if finding.preview:
        return ["Preview, to first order."]
    said = [] if finding.nonlinear else ["First order only."]
    for fate, words in (
        (Fate.CYCLES, "cycle"),
        (Fate.RUNS_AWAY, "run away"),
        (Fate.UNKNOWN, "could not be followed"),
    ):
        if share := finding.share(fate):
            mean = "; their long-run mean is given" if fate == Fate.CYCLES else ""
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
    if species in finding.targets or finding.period.effort[species] != 1:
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
