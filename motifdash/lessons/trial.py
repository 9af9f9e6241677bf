"""Doing a lesson as its solutions say, to check its claims and to fill in its key."""

from pathlib import Path
from typing import NamedTuple

from motifdash.errors import MotifdashError
from motifdash.lessons.lesson import VIEWS, Claim, Lesson, Step, Values
from motifdash.lessons.situation import Picks, Situation
from motifdash.scenario.schema import Scenario
from motifdash.studies.base import RunStudy

_TAB_OF = {"experiment": "ensemble", "response_view": "response", "transect_view": "transect"}


class Trial(NamedTuple):
    """A step's readings ``before`` and ``after`` its solution, and what is wrong with it."""

    before: Values
    after: Values
    faults: list[str]


def try_lesson(lesson: Lesson, run: RunStudy, library: Path | None = None) -> list[Trial]:
    return [try_step(step, run, library) for step in lesson.steps]


def try_step(step: Step, run: RunStudy, library: Path | None = None) -> Trial:
    part = "start"
    try:
        start = Situation(step.start.applied(Scenario(), library), step.start.picked(Picks()), run)
        before = step.read(start)
        is_done_at_once = step.is_done(start, before)
        part = "solution"
        solved = step.solution.applied(start.scenario, library)
        after = step.read(Situation(solved, step.solution.picked(start.picks), run))
    except MotifdashError as error:
        return Trial({}, {}, [f"Its {part} cannot be run. {error}"])
    faults = [_failure(claim, after) for claim in step.claims if not claim.holds(after)]
    if is_done_at_once:
        faults.append(
            f"All its claims ({', '.join(step.expect)}) hold at the start, so the outcome would show "
            "before the task is done. Add one that the task makes true."
        )
    faults += [
        f"The reading “{name}” has no value, before or after. Give the step what it is about, "
        f"or leave it out."
        for name in step.readings
        if before[name] is None and after[name] is None
    ]
    return Trial(before, after, [*faults, *_unknown_views(step), *_hidden_views(step)])


def _failure(claim: Claim, values: Values) -> str:
    found = [
        f"{x} is {'undefined' if values[x] is None else format(values[x], '.4g')}" for x in claim.readings
    ]
    return f"The claim “{claim}” fails after the solution: {' and '.join(found)}. Change one of the two."


def _unknown_views(step: Step) -> list[str]:
    return [
        f"The page has no view {name} = “{value}”. Choose from {', '.join(VIEWS.get(name, VIEWS))}."
        for name, value in step.view.items()
        if value not in VIEWS.get(name, ())
    ]


def _hidden_views(step: Step) -> list[str]:
    return [
        f"Its {name} is not on its tab. Set tab = “{tab}”."
        for name, tab in _TAB_OF.items()
        if name in step.view and step.view.get("tab") != tab
    ]
