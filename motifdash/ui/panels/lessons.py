"""The lesson drawer: predict, try, explain."""

from functools import partial
from typing import Any

from dash import html

from motifdash.errors import InvalidInput, MotifdashError
from motifdash.lessons.lesson import Lesson, Step, Values, lesson_files, load_lesson
from motifdash.lessons.readings import READINGS
from motifdash.lessons.sheet import html_sheet
from motifdash.lessons.situation import Picks, Situation
from motifdash.lessons.trial import try_lesson
from motifdash.studies.base import Study
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.picking import picked
from motifdash.ui.slots import Slot, View

# The page's options that hold each of a step's picks.
PICKED_SPECIES = ("group", "counted")
PICKED_VALUES = {
    "every": ("survey_every", float),
    "visits": ("survey_visits", int),
    "counting_error": ("survey_error", float),
    "variation": ("survey_variation", float),
    "variables": ("variables", list[str]),
}


class _StillComputing(Exception):
    """Ends a reading whose job is running. The browser asks again as the job goes on."""


def layout() -> html.Aside:
    """What a student types is made by ``assets/page/answers.js``, and never sent."""
    heading = html.Header(
        [
            html.H2("Lessons"),
            c.button("Leave", "leave-lessons", "small", "Close, and go back to your own scenario"),
        ]
    )
    parts = [
        html.Div(id="lesson-body"),
        html.Div(id="lesson-job", className="job"),
        html.Div(id="lesson-words"),
        c.fold("Hand in", html.Div(id="lesson-hand-in")),
        html.Div(id="lesson-teaching"),
        html.Div(id="key-job", className="job"),
        html.Div(id="lesson-moves", className="actions moves"),
    ]
    return html.Aside([heading, *parts], id="lessons", className="card", **c.aria(label="Lessons"))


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
            opening = c.button(lesson.title, "lesson", "link", name=name, step=0)
            entries.append(html.Li([opening, html.P(lesson.summary, className="hint")]))
        except MotifdashError as error:
            entries.append(html.Li(str(error), className="problem"))
    kept = "Your own scenario comes back when you leave, and what you build here is kept under Recent."
    return [html.Ol(entries), html.P(kept, className="hint")]


def _whole(view: View, study: Study) -> Any:
    found = view.run(study)
    if not view.is_final:
        raise _StillComputing
    return found


def _picks(ask: Ask, step: Step) -> Picks:
    names = ask.scenario.names
    species = {option: [names[i] for i in picked(ask, option) or ()] for option in PICKED_SPECIES}
    values = {field: ask.option(*option) for field, option in PICKED_VALUES.items()}
    given = {field: value for field, value in values.items() if value is not None}
    return Picks.parse({**species, **given, "series": step.solution.pick.series or step.start.pick.series})


def _read(ask: Ask, view: View, step: Step) -> tuple[Values | None, bool]:
    """Return the readings, once they are in, and whether the task is done."""
    now = Situation(ask.scenario, _picks(ask, step), partial(_whole, view))
    try:
        values = step.read(now)
    except _StillComputing:
        return None, False
    return values, step.is_done(now, values)


def _predicting(step: Step) -> list[Any]:
    picks = [c.button(choice, "options", "choice", prediction=i) for i, choice in enumerate(step.choices, 1)]
    return [html.P(step.text), html.H4("Predict"), html.P(step.question), *picks]


def _trying(ask: Ask, view: View, step: Step, guess: int, solving: html.Button) -> list[Any]:
    """The question is folded away, so that the task is in view on any screen."""
    predicted = step.choices[guess - 1]
    changing = c.button("Change my prediction", "options", "link", prediction=None)
    parts = [
        c.fold(f"You predict: {predicted}", html.P(step.text), html.P([step.question, " ", changing])),
        html.P([html.Strong("Try it. "), step.task, " ", solving], id="lesson-task"),
    ]
    view.paint["answer"] = {"question": step.question, "prediction": predicted, "task": step.task}
    try:
        values, done = _read(ask, view, step)
    except MotifdashError as error:
        return [*parts, html.P(str(error), className="problem")]
    rows = [
        [READINGS[x].label, "…" if values is None else READINGS[x].shown(values[x])] for x in step.readings
    ]
    parts.append(c.table([], rows))
    if values is None:
        return parts
    view.paint["answer"] |= {"readings": rows, "done": done}
    if done:
        right = step.choices[step.answer - 1]
        judged = "As you predicted." if guess == step.answer else f"The answer: {right}."
        parts.append(html.P([html.Strong(judged), " ", step.outcome], id="lesson-outcome", role="status"))
    return parts


def _needs(step: Step) -> list[str]:
    """The groups of controls that a step's task uses, going by its solution. The others are put away.

    So is the headline about all draws, unless the step reads them.
    """
    change = step.solution
    has_levers = step.view.get("response_view") == "explain"
    needs = {
        "ranges": any(key.startswith("ranges") for key in change.set),
        "presets": "ranges" in change.set,
        "motif": "motif" in change.set,
        "draws": any(READINGS[name].of_draws for name in step.readings),
        "tools": change.link or change.unlink or change.remove or (change.pin and not has_levers),
    }
    return [name for name in needs if needs[name]]


def _moves(name: str, number: int, *, last: bool, done: bool) -> list[Any]:
    """The way on stands out only once the experiment is done."""
    onward = "small primary" if done else "small"
    return [
        c.button("Back", "lesson", "small", name=name, step=number - 1) if number else None,
        c.button("Restart", "lesson", "small", name=name, step=number),
        c.button("All lessons", "options", onward if last else "small", lesson=None),
        None if last else c.button("Next", "lesson", onward, name=name, step=number + 1),
    ]


def _for_teachers(name: str) -> html.Details:
    offers = [
        c.button("Link to this lesson", "lesson-link", "small", name=name),
        c.button("Worksheet", "lesson-sheet", "small", "To print", name=name),
        c.button("Key", "options", "small", "The answers and the readings, to print", lesson_key=name),
    ]
    return c.fold("For teachers", html.Div(offers, className="source"))


def _lesson(ask: Ask, view: View) -> None:
    view.set("lesson-moves", None)
    view.set("lesson-teaching", None)
    place = ask.option("lesson", tuple[str, int])
    if place is None:
        view.set("lesson-body", _list())
        return
    name, number = place
    lesson, step = step_of(name, number)
    view.paint = {
        "needs": _needs(step),
        "place": {"name": name, "title": lesson.title, "step": number + 1},
        "settings": [path.split(".")[0] for path in step.solution.set],
    }
    guess = ask.option("prediction", int, 0)
    if 1 <= guess <= len(step.choices):
        solving = c.button("Do it for me", "lesson-solve", "link", name=name, step=number)
        parts = _trying(ask, view, step, guess, solving)
    else:
        parts = _predicting(step)
    where = html.Span(f"Step {number + 1} of {len(lesson.steps)}", className="hint")
    view.set("lesson-body", [html.H3([lesson.title, " ", where]), *parts])
    done = view.paint.get("answer", {}).get("done", False)
    view.set("lesson-moves", _moves(name, number, last=number + 1 == len(lesson.steps), done=done))
    view.set("lesson-teaching", _for_teachers(name))


def _key(ask: Ask, view: View) -> None:
    """A key's readings can take half a minute, so they are jobs like any other."""
    name = ask.given("lesson_key", str)
    lesson = load_lesson(name)
    try:
        trials = try_lesson(lesson, partial(_whole, view))
    except _StillComputing:
        return
    view.paint = {"name": f"{name}-key.html", "text": html_sheet(lesson, worksheet=False, key=trials)}


SLOTS = (
    Slot(
        "lesson",
        _lesson,
        options=("lesson", "prediction", *PICKED_SPECIES, *(option for option, _ in PICKED_VALUES.values())),
        when=({"lessons": True},),
        delay=60,
        error_goes_to="lesson-body",
        extras=("baseline", "press"),
        progress_at="lesson",
    ),
    Slot(
        "key",
        _key,
        options=("lesson_key",),
        when=({"lesson_key": "*"},),
        delay=0,
        uses_scenario=False,
        error_goes_to="lesson-teaching",
        progress_at="key",
    ),
)
