"""Asking for a press, or a plan of several changes, in the user's terms."""

from collections.abc import Sequence
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput, join_names
from motifdash.formats.plans import read_plans
from motifdash.scenario.plans import (
    ALL,
    FISHING,
    NO_CATCH,
    Plan,
    check_amount,
    grouped,
    is_possible,
    possible_targets,
    targets_of,
    ungrouped,
)
from motifdash.scenario.schema import Change, PressKind, Scenario
from motifdash.scenario.system import System
from motifdash.ui import controls as c
from motifdash.ui.actions.registry import Outcome, action
from motifdash.ui.asking import Ask, checked

# The size that each kind starts at.
_USUAL = {"catch": 0.2, "effort": 0.2, "production": -0.1, "mortality": 0.1, "lower": 0.2, "gone": 1.0}
_SHOWN = {"tab": "response", "response_view": "press", "matrix_file": None, "selected": None}
_FIRST_NAMES = ("A", "B", "C", "D", "E", "F", "G", "H", "I")


def _of_kind(system: System, change: Change, kind: PressKind) -> Change:
    """A size that was typed is carried over, and so are targets, where the new kind can have them."""
    if kind == change.kind:
        return change
    possible = possible_targets(system, kind)
    if kind in FISHING and not possible:
        raise InvalidInput(NO_CATCH)
    kept = [name for name in change.targets if name in possible]
    if not kept and (kind in ("effort", "production") or (kind == "catch" and ALL in change.targets)):
        kept = [ALL]
    keeps_size = change.amount != _USUAL[change.kind] and is_possible(kind, change.amount)
    return change.changed(kind=kind, amount=change.amount if keeps_size else _USUAL[kind], targets=kept)


def _on(system: System, change: Change, targets: Sequence[str]) -> Change:
    """A first press on species that are fished is a change in that fishing.

    Nothing that was set is replaced.
    """
    fished = bool(targets) and set(targets) <= set(possible_targets(system, "catch"))
    if fished and change == Change():
        change = _of_kind(system, change, "catch")
    if ALL in targets and len(targets) > 1 and ALL not in possible_targets(system, change.kind):
        # “All” and single targets replace each other.
        targets = [name for name in targets if name != ALL] if ALL in change.targets else [ALL]
    change = change.changed(targets=targets)
    targets_of(system, change)
    return change


def _with_field(ask: Ask, change: Change, field: str, value: Any) -> Change:
    if field == "targets":
        return _on(ask.system, change, checked(value, list[str], "targets"))
    if field == "kind":
        return _of_kind(ask.system, change, checked(value, PressKind, "kind"))
    if field == "amount":
        if (size := ask.number(value, percent=True)) is None:
            raise InvalidInput("A change needs a size. Type a percentage, such as 20.")
        check_amount(change.kind, size / 100, percent=True)
        return change.changed(amount=size / 100)
    time = ask.number(value)
    return change.changed(**{field: time or 0 if field == "start" else time})


def _with_changes(ask: Ask, changes: Sequence[Change], **options: Any) -> Outcome:
    return {
        "scenario": ask.scenario.changed(press=ask.scenario.press.with_changes(changes)),
        "options": options,
    }


def _row(ask: Ask) -> int:
    row = ask.option("row", int, 0)
    if not 0 <= row <= len(ask.scenario.press.more):
        raise InvalidInput("That change is no longer in the plan. Choose another.")
    return row


@action
def _press(ask: Ask) -> Outcome:
    """Set one ``field`` of the change in a ``row``, the floor, or who is watched."""
    field = ask.given("field", str)
    value = ask.request.options.get("value")
    if field == "watch":
        return {"scenario": ask.scenario.changed(press=ask.scenario.press.changed(watch=value))}
    if field == "floor":
        floor = ask.number(value, percent=True)
        if floor is None or not 0 < floor <= 100:
            raise InvalidInput(
                "A floor is a percentage of today's biomass, above 0 and up to 100. Type one, such as 40."
            )
        return {"scenario": ask.scenario.changed(press=ask.scenario.press.changed(floor=floor / 100))}
    changes = ask.scenario.press.changes
    old = changes[_row(ask)]
    changes[_row(ask)] = new = _with_field(ask, old, field, value)
    return _with_changes(ask, changes) | {"notes": _not_carried(old, new) if field == "kind" else []}


def _not_carried(old: Change, new: Change) -> list[str]:
    notes = []
    if old.amount not in (new.amount, _USUAL[old.kind]):
        notes.append(
            f"This kind of change cannot be {100 * old.amount:g}%, so it starts at {100 * new.amount:g}%."
        )
    if lost := [name for name in old.targets if name not in (*new.targets, ALL)]:
        notes.append(f"This kind of change cannot apply to {join_names(lost)}. Check its target.")
    return notes


def _asking_also(scenario: Scenario, change: Change, name: str) -> Outcome:
    """A plain press gives way to the new one. A plan that was built stays, and the new one joins it."""
    changes = [one for one in scenario.press.changes if one.targets]
    if len(changes) < 2 and not any(one.plan or one.start or one.until for one in changes):
        return {"scenario": scenario.changed(press=scenario.press.with_changes([change])), "options": _SHOWN}
    changes = [one.changed(plan=one.plan or _FIRST_NAMES[0]) for one in changes]
    name = name[: limits.NAME_LENGTH]
    if all(one.plan != name for one in changes):
        changes.append(change.changed(plan=name))
    limits.check(len({one.plan for one in changes}), limits.PLANS, "plans", "Remove one first.")
    press = scenario.press.with_changes(changes)
    return {"scenario": scenario.changed(press=press), "options": _SHOWN | {"plan_shown": name}}


@action
def _press_species(ask: Ask) -> Outcome:
    """Turn to the press, with one species as its target."""
    name = ask.given("name", str)
    first = ask.scenario.press.changes[0].changed(start=0, until=None, plan="")
    if ask.scenario.press.more or name not in possible_targets(ask.system, first.kind):
        first = Change()
    return _asking_also(ask.scenario, _on(ask.system, first, [name]), f"Press on {name}")


@action
def _ask_press(ask: Ask) -> Outcome:
    """Turn to the press with a whole ``change``, which was on offer."""
    change = Change.parse(ask.given("change", dict))
    targets_of(ask.system, change)
    plans = grouped(ask.scenario.press.changes)
    same = [plan.name for plan in plans if [x.changed(plan="") for x in plan.changes] == [change]]
    return _asking_also(ask.scenario, change, same[0] if same else _free_name(plans))


def _free_name(plans: list[Plan]) -> str:
    """A letter, which stays true whatever is edited. A plan with no name is the first letter."""
    taken = {plan.name or _FIRST_NAMES[0] for plan in plans}
    return next((name for name in _FIRST_NAMES if name not in taken), "Another")


def _plan_named(ask: Ask, plans: list[Plan]) -> int:
    """Return the place of the ``plan`` that is meant, by default the last."""
    names = [plan.name for plan in plans]
    name = ask.option("plan", str, names[-1])
    if name not in names:
        raise InvalidInput("That plan is no longer there. Choose another.")
    return names.index(name)


def _with_plans(ask: Ask, plans: list[Plan], **options: Any) -> Outcome:
    if len(plans) == 1 and plans[0].name in _FIRST_NAMES:  # a lone plan is better told by what it does
        plans = [Plan("", plans[0].changes)]
    limits.check(len(plans), limits.PLANS, "plans", "Remove one first.")
    return _with_changes(ask, ungrouped(plans), **options)


@action
def _add_change(ask: Ask) -> Outcome:
    plans = grouped(ask.scenario.press.changes)
    place = _plan_named(ask, plans)
    kind: PressKind = "effort" if ask.system.fishery.fleets else "mortality"
    plans[place] = Plan(plans[place].name, (*plans[place].changes, Change(kind=kind, amount=_USUAL[kind])))
    return _with_changes(ask, ungrouped(plans))


@action
def _add_plan(ask: Ask) -> Outcome:
    """The new plan starts as a whole copy of the last."""
    plans = [Plan(x.name or _FIRST_NAMES[0], x.changes) for x in grouped(ask.scenario.press.changes)]
    return _with_plans(ask, [*plans, Plan(_free_name(plans), plans[-1].changes)])


@action
def _rename_plan(ask: Ask) -> Outcome:
    plans = grouped(ask.scenario.press.changes)
    place = _plan_named(ask, plans)
    name = (ask.option("name", str) or "").strip()
    if not name and len(plans) > 1:
        raise InvalidInput("A plan that is compared needs a name. Type one.")
    if any(name == plan.name for plan in plans if plan is not plans[place]):
        raise InvalidInput(f"There is already a plan called “{name}”. Choose another name.")
    plans[place] = Plan(name, plans[place].changes)
    return _with_changes(ask, ungrouped(plans), plan_shown=name)


@action
def _remove_plan(ask: Ask) -> Outcome:
    plans = grouped(ask.scenario.press.changes)
    del plans[_plan_named(ask, plans)]
    return _with_plans(ask, plans)


@action
def _remove_change(ask: Ask) -> Outcome:
    changes = ask.scenario.press.changes
    del changes[_row(ask)]
    return _with_plans(ask, grouped(changes))


@action
def _open_plan(ask: Ask) -> Outcome:
    upload, name = ask.given("plan_file", tuple[str, str])
    percent = ask.option("percent", bool)
    plans, doubt = read_plans(ask.system, (name, ask.queue.store.upload(upload)), percent=percent)
    if doubt:
        answers = [
            c.button("Its amounts are percentages", "open-plan", "small", percent=True),
            c.button("They are shares: 1 is 100%", "open-plan", "small", percent=False),
        ]
        return {"props": {"plan-question": {"children": [doubt, *answers]}}}
    changes = [change for plan in plans for change in plan.changes]
    return _with_changes(ask, changes) | {"props": {"plan-question": {"children": None}}}


@action
def _press_instead(ask: Ask) -> Outcome:
    """Put the deleted species back, and ask what their loss does."""
    before = Scenario.parse(ask.given("before", dict))
    gone = tuple(name for name in before.names if name not in ask.scenario.names)
    return _asking_also(before, Change(targets=gone, kind="gone", amount=1), f"Without {join_names(gone, 2)}")
