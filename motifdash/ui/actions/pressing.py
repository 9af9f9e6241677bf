"""Asking for a press in the user's terms."""

from collections.abc import Sequence
from typing import Any

from motifdash.scenario.schema import PressSettings, Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.pressing import catch_shares, check_amount
from motifdash.ui.actions.registry import Outcome, action
from motifdash.ui.asking import Ask, checked

_USUAL = {"catch": 0.2, "mortality": 0.1, "lower": 0.2, "gone": 1.0}  # the size that each kind starts at
_SHOWN = {"tab": "response", "response_view": "press", "matrix_file": None, "selected": None}


def _of_kind(press: PressSettings, kind: Any) -> PressSettings:
    """Each kind measures its size in its own way, so a size is not carried over."""
    changed = press.changed(kind=kind)
    return press if kind == press.kind else changed.changed(amount=_USUAL[changed.kind])


def _on(scenario: Scenario, targets: Sequence[str]) -> PressSettings:
    """A first press on species that are fished is a change in that fishing.

    Others have no fishing to change.
    """
    shares = dict(zip(scenario.names, catch_shares(system_of(scenario)), strict=True))
    fished = bool(targets) and all(shares.get(name) for name in targets)
    press = scenario.press.changed(targets=targets)
    if (
        fished
        and scenario.press.changed(targets=(), watch="") == PressSettings()
        and not scenario.press.targets
    ):
        return _of_kind(press, "catch")
    if targets and not fished and press.kind == "catch":
        return _of_kind(press, "mortality")
    return press


@action
def _press(ask: Ask) -> Outcome:
    """Change one ``field`` of the press. With ``show``, also turn to it."""
    field = ask.given("field", str)
    value = ask.request.options.get("value")
    if field == "targets":
        press = _on(ask.scenario, ask.given("value", list[str]))
    elif field == "kind":
        press = _of_kind(ask.scenario.press, value)
    elif field == "amount":
        press = ask.scenario.press.changed(
            amount=checked(ask.number(value, percent=True), float, "size") / 100
        )
    else:
        press = ask.scenario.press.changed(**{field: value})
    check_amount(press.kind, press.amount)
    return {
        "scenario": ask.scenario.changed(press=press),
        "options": _SHOWN if ask.option("show", bool) else {},
    }


@action
def _press_instead(ask: Ask) -> Outcome:
    """Put the deleted species back, and ask what their loss does."""
    before = Scenario.parse(ask.given("before", dict))
    gone = [name for name in before.names if name not in ask.scenario.names]
    return {
        "scenario": before.changed(press=_of_kind(before.press.changed(targets=gone), "gone")),
        "options": _SHOWN,
    }
