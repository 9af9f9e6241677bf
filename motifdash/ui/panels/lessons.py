"""The lesson drawer."""

from typing import Any

from dash import html

from motifdash.errors import InvalidInput, MotifdashError
from motifdash.lessons.lesson import Lesson, Step, lesson_files, load_lesson
from motifdash.lessons.readings import READINGS
from motifdash.scenario.system import system_of
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.slots import Slot, View

_OF_DRAWS = {"stable_fraction", "pressed", "response", "agreement", "reactivity_higher"}


def layout() -> html.Aside:
    spoken: dict[str, Any] = {"aria-label": "Lessons"}
    heading = html.Header(
        [
            html.H2("Lessons"),
            c.button("Leave", "leave-lessons", "small", "Close, and go back to your own scenario"),
        ]
    )
    return html.Aside([heading, html.Div(id="lesson-body")], id="lessons", className="card", **spoken)


def step_of(name: str, number: int) -> tuple[Lesson, Step]:
    lesson = load_lesson(name)
    if not 0 <= number < len(lesson.steps):
        raise InvalidInput("The lesson has no such step. Start it again from the list.")
    return lesson, lesson.steps[number]


def _list() -> list[Any]:
    entries = []
    for name in lesson_files():
        try:
            lesson = load_lesson(name)
            entries.append(
                html.Li(
                    [
                        c.button(lesson.title, "lesson", "link", name=name, step=0),
                        html.P(lesson.summary, className="hint"),
                    ]
                )
            )
        except MotifdashError as error:
            entries.append(html.Li(str(error), className="problem"))
    return [
        html.Ol(entries),
        html.P(
            "Your own scenario comes back when you leave, and what you change here is kept under Recent.",
            className="hint",
        ),
    ]


def _experiment(ask: Ask, step: Step, guess: int, name: str, number: int) -> list[Any]:
    parts = [
        html.H4("Try it"),
        html.P([step.task, " ", c.button("Do it for me", "lesson-solve", "link", name=name, step=number)]),
    ]
    try:
        system = system_of(ask.scenario)
        values = [(READINGS[key], READINGS[key].read(system)) for key in step.readings]
        done = step.holds(system)
    except MotifdashError as error:
        return [*parts, html.P(str(error), className="problem")]
    rows = [
        [x.label, "–" if value is None else format(value, x.format).replace("-", "−")] for x, value in values
    ]
    parts.append(c.table(["Computed now", "Value"], rows))
    if done:
        judged = (
            "As you predicted." if guess == step.answer else f"The answer: {step.choices[step.answer - 1]}."
        )
        parts.append(html.P([html.Strong(judged), " ", step.outcome], id="lesson-outcome", role="status"))
    return parts


def _needs(step: Step) -> list[str]:
    """The groups of controls that a step's task uses, going by its solution. The others are put away.

    So is the headline about all draws, unless the step reads them.
    """
    change = step.solution
    needs = {
        "ranges": any(key.startswith("ranges") for key in change.set),
        "presets": "ranges" in change.set,
        "motif": "motif" in change.set,
        "draws": not _OF_DRAWS.isdisjoint(step.readings),
        "tools": change.link or change.unlink or change.remove or change.pin,
    }
    return [name for name in needs if needs[name]]


def _lesson(ask: Ask, view: View) -> None:
    place = ask.option("lesson", tuple[str, int])
    if place is None:
        view.set("lesson-body", _list())
        return
    name, number = place
    lesson, step = step_of(name, number)
    guess = ask.option("prediction", int)
    view.paint = {"needs": _needs(step)}
    picks = [
        c.button(choice, "options", "choice chosen" if i == guess else "choice", prediction=i)
        for i, choice in enumerate(step.choices, 1)
    ]
    last = number + 1 == len(lesson.steps)
    moves = [
        c.button("Back", "lesson", "small", name=name, step=number - 1) if number else None,
        c.button("Restart step", "lesson", "small", name=name, step=number),
        c.button("All lessons", "options", "small primary" if last else "small", lesson=None),
        None if last else c.button("Next", "lesson", "small primary", name=name, step=number + 1),
    ]
    view.set(
        "lesson-body",
        [
            html.H3(lesson.title),
            html.P(
                [
                    f"Step {number + 1} of {len(lesson.steps)} · ",
                    c.button("Link to this lesson", "lesson-link", "link", name=name),
                ],
                className="hint",
            ),
            html.P(step.text),
            html.H4("Predict"),
            html.P(step.question),
            *picks,
            *(_experiment(ask, step, guess, name, number) if guess else []),
            html.Div(moves, className="actions moves"),
        ],
    )


SLOTS = (
    Slot(
        "lesson",
        _lesson,
        options=("lesson", "prediction"),
        when=({"lessons": True},),
        delay=60,
        error_goes_to="lesson-body",
        extras=("baseline", "press"),
    ),
)
