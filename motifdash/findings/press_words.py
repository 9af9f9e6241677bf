"""A press in words."""

from collections.abc import Sequence

import numpy as np

from motifdash.errors import counted, join_names
from motifdash.findings import draw_words
from motifdash.findings.account import Account
from motifdash.findings.number_words import percent, signed, some_of, span
from motifdash.findings.press import SURE, PressFinding
from motifdash.models.parameters import MEANINGS
from motifdash.presses.sensitivity import Sensitivity

MODEL = (
    "This is a model's answer: consumers feed in Ecosim's foraging arena, and their intake levels off with "
    "more food. It is no forecast."
)
_FIRST_ORDER = "first order: they hold for a small press, and no loss is shown beyond 100%"
_WORTH_NAMING = 0.05  # the share of draws from which a collapse is mentioned
_QUESTIONS = {
    "phi": "how the growth of {} slows as it crowds",
    "gamma": "how the feeding of {} responds to more food",
    "psi": "how the feeding of {} slows as it crowds",
    "mu": "how the mortality of {} rises as it crowds",
}


def account(finding: PressFinding) -> Account:
    fell_back = finding.settled is not None and not finding.nonlinear
    notes = [] if fell_back else [method(finding)]
    if finding.nonlinear:
        notes.append(MODEL)
    draws = draw_words.count(finding.ensemble)
    if finding.draws < len(finding.ensemble):
        draws = "one state" if finding.draws == 1 else f"the first {finding.draws:,} of {draws}"
    return Account(
        headline=[*headline(finding), "This is a model's answer.", finding.assumptions.brief()],
        caveats=[_caveat(finding)],
        basis=f"From {draws}.",
        warnings=[method(finding)] if fell_back else [],
        notes=notes,
        methods=[_what_we_did(finding), f"We used {draws}.", method(finding)],
    )


def subject(finding: PressFinding) -> str:
    """The press itself, to begin a sentence."""
    question = finding.question
    who = join_names([finding.names[i] for i in question.targets], 3)
    if question.amount is None:
        return f"Extra mortality on {who}"
    size = f"{100 * abs(question.amount):g}%"
    if question.removes:
        return f"Losing {who}"
    if question.kind == "lower":
        return f"Holding {who} {size} lower"
    if question.kind == "catch":
        return f"Fishing {who} {size} {'more' if question.amount > 0 else 'less'}"
    return f"{'Extra' if question.amount > 0 else 'Less'} mortality on {who}, by {size} of turnover,"


def headline(finding: PressFinding) -> list[str]:
    """The greatest gain and loss among the others, then what befalls the target, then collapses."""
    effects = []
    for verb, sign in (("raises", 1), ("lowers", -1)):
        if moved := [i for i in finding.most_affected if sign * finding.response.median[i] > 0]:
            effects.append(f"{verb} {_effect(finding, moved[0])}")
    said = [f"{subject(finding)} {', and '.join(effects) or 'changes no other species'}."]
    first, *others = finding.question.targets
    if not others and finding.nonlinear and finding.question.kind in ("mortality", "catch"):
        change = signed(finding.response.median[first])
        said.append(f"The change in {finding.names[first]} is {change}{_details(finding, first)}.")
    return [*said, *_collapses(finding)]


def _effect(finding: PressFinding, species: int) -> str:
    name = finding.names[species]
    if not finding.nonlinear:  # first order has the direction right more often than the size
        return name if finding.draws == 1 else f"{name} in {percent(finding.agreement[species])} of draws"
    return f"{name} {_size(finding, species)}{_details(finding, species)}"


def _size(finding: PressFinding, species: int) -> str:
    return "by " + signed(finding.response.median[species]).replace("+", "").replace("−", "")


def _details(finding: PressFinding, species: int) -> str:
    details = []
    if finding.agreement[species] < SURE:
        details.append(f"in only {percent(finding.agreement[species])} of draws")
    if finding.half_time is not None and finding.half_time[species] > 0:
        details.append(f"half way in {span(finding.half_time[species], finding.assumptions.time_unit)}")
    return f" ({'; '.join(details)})" if details else ""


def _collapses(finding: PressFinding) -> list[str]:
    if finding.collapse is None:
        return []
    held = finding.question.targets if finding.question.kind in ("lower", "gone") else ()
    order = np.argsort(-finding.collapse, kind="stable")
    falling = [i for i in order if finding.collapse[i] >= _WORTH_NAMING and i not in held]
    if not falling:
        return []
    if finding.draws == 1:
        return [f"Below a tenth of their biomass: {join_names([finding.names[i] for i in falling], 3)}."]
    listed = join_names([f"{finding.names[i]} ({percent(finding.collapse[i])})" for i in falling], 3)
    return [f"Below a tenth of their biomass, by share of draws: {listed}."]


def method(finding: PressFinding) -> str:
    """Which equations gave the answer, and what became of the draws that did not settle."""
    if finding.question.amount is None:
        return "Changes are in percent for an extra mortality of 1% of turnover, and first order."
    if finding.settled is None:
        return f"The changes are {_FIRST_ORDER}."
    unsettled = round((1 - finding.settled) * finding.draws)
    where = "" if finding.draws == 1 else f" in {unsettled:,} of {finding.draws:,} draws"
    if not finding.nonlinear:
        return f"The web does not settle{where}: it cycles or runs away. So the changes are {_FIRST_ORDER}."
    said = ["End states are from the nonlinear equations."]
    if unsettled:
        said.append(f"The web cycles or runs away{where}, which are left out.")
    if finding.draws > 1:
        said.append(f"Times are from the first {counted(finding.followed, 'draw')}.")
    return " ".join(said)


def _what_we_did(finding: PressFinding) -> str:
    question = finding.question
    who = join_names([finding.names[i] for i in question.targets], 30)
    amount = 0.01 if question.amount is None else question.amount
    size = f"{100 * abs(amount):g}%"
    moved = "raised" if amount > 0 else "lowered"
    if question.removes:
        change = f"We removed {who}"
    elif question.kind == "lower":
        change = f"We held {who} {size} lower"
    elif question.kind == "catch":
        change = f"We {moved} the fishing effort on {who} by {size}"
    else:
        change = f"We {moved} the losses of {who} by {size} of turnover"
    if not finding.nonlinear:
        return f"{change}, and found the new steady state of each draw to first order, from its Jacobian."
    return (
        f"{change}, and followed each draw to its new steady state in the nonlinear equations, whose growth, "
        "feeding and mortality have the draw's sensitivities. We report medians over the draws that settle."
    )


def _caveat(finding: PressFinding) -> str:
    if finding.preview:
        return "Preview, to first order."
    if finding.settled is None:
        return "First order only."
    if not finding.nonlinear:
        return "Most draws do not settle, so this is first order only."
    return f"{some_of(1 - finding.settled)} of draws do not settle." if finding.settled < 1 else ""


def how_soon(finding: PressFinding) -> str:
    """The caption of the time course."""
    assert finding.half_time is not None
    said = []
    if (half := finding.half_time[finding.watched]) > 0:
        when = span(half, finding.assumptions.time_unit)
        said.append(f"The change in {finding.names[finding.watched]} is half complete after {when}.")
    if finding.draws > 1:
        said.append(
            f"Bands hold 95% of the first {finding.followed:,} draws, whose medians can differ a little "
            "from those of all."
        )
    return " ".join(said)


def why(finding: PressFinding) -> str:
    """Name the neighbour that pushes the watched species hardest in the direction that it moves."""
    species = finding.watched
    name = finding.names[species]
    change = finding.response.median[species]
    if not change:
        return f"There is no change in {name}."
    moves = f"The {'rise' if change > 0 else 'fall'} in {name} ({signed(change)})"
    if species in finding.question.targets:
        return f"{moves} comes from the press itself. These neighbours add to it or soften it."
    main = next((cause for cause in finding.causes if cause.push * change > 0), None)
    if main is None:
        return f"{moves} is explained by no one neighbour in most draws."
    way = "rise" if main.change > 0 else "fall"
    return f"{moves} comes above all from the {way} in {finding.names[main.place]} ({main.role})."


def sensitivity_words(names: Sequence[str], sensitivity: Sensitivity) -> str:
    question = _QUESTIONS[sensitivity.parameter].format(names[sensitivity.species])
    return f"{question[0].upper()}{question[1:]} ({MEANINGS[sensitivity.parameter].symbol})"
