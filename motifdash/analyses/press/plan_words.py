"""A plan itself in words: what is changed, by how much and when."""

from motifdash.errors import counted, join_names
from motifdash.findings.number_words import span
from motifdash.scenario.plans import ALL, Plan, removes
from motifdash.scenario.schema import Change

_MOST_SPELT_OUT = 3  # changes in a sentence's subject
_EVERY = {"effort": "all fleets", "catch": "every fished species", "production": "all producers"}


def subject(plan: Plan, unit: str | None, *, sized: bool = True) -> str:
    """The plan, to begin a sentence."""
    if not sized:
        return f"Extra mortality on {who(plan.changes[0], 3)}"
    if plan.name:
        return f"The plan “{plan.name}”"
    if len(plan.changes) > _MOST_SPELT_OUT:
        return f"This plan of {counted(len(plan.changes), 'change')}"
    words = " while ".join(_doing(change, 3) + _when(change, unit) for change in plan.changes)
    return words[0].upper() + words[1:] + ("," if words.endswith("turnover") else "")


def in_full(plan: Plan, unit: str | None) -> str:
    """Every change, for a methods section."""
    return "; ".join(_doing(change, 30) + _when(change, unit) for change in plan.changes)


def who(change: Change, most: int) -> str:
    return (
        _EVERY[change.kind]
        if ALL in change.targets and change.kind in _EVERY
        else join_names(change.targets, most)
    )


def _doing(change: Change, most: int) -> str:
    whom = who(change, most)
    size = f"{100 * abs(change.amount):g}%"
    up = change.amount > 0
    if removes(change):
        return f"losing {whom}"
    if change.kind == "effort" and change.amount == -1:
        return f"closing {whom}"
    if change.kind == "catch" and change.amount == -1:
        return "ending all fishing" if ALL in change.targets else f"ending the fishing of {whom}"
    return {
        "lower": f"holding {whom} {size} lower",
        "catch": f"fishing {whom} {size} {'more' if up else 'less'}",
        "effort": f"{'raising' if up else 'cutting'} the effort of {whom} by {size}",
        "production": f"{'raising' if up else 'cutting'} the production of {whom} by {size}",
        "mortality": f"{'extra' if up else 'less'} mortality on {whom}, by {size} of turnover",
    }[change.kind]


def _when(change: Change, unit: str | None) -> str:
    start = f" after {length(change.start, unit)}" if change.start else ""
    if change.until is None:
        return start
    return f" for {length(change.until - change.start, unit)}{start}"


def length(time: float, unit: str | None) -> str:
    """A time that the user gave, with its own digits."""
    if unit is None or " " in unit:
        return span(time, unit)
    return f"{time:g} {unit}{'' if time == 1 else 's'}"
