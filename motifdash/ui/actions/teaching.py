"""Lessons, and a simulated survey to practise on."""

from typing import Any

from motifdash import limits
from motifdash.analyses.survey.finding import find_programme
from motifdash.formats import export
from motifdash.formats.names import find_species
from motifdash.formats.series.examples import example_series
from motifdash.inference.field.series import Series
from motifdash.lessons.lesson import VIEWS, load_lesson
from motifdash.lessons.sheet import html_sheet
from motifdash.lessons.situation import Picks
from motifdash.numerics import DAYS
from motifdash.scenario.schema import Scenario
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import at_once, first_draws
from motifdash.studies.simulated_survey import simulate_survey
from motifdash.ui.actions.registry import Outcome, action
from motifdash.ui.asking import Ask
from motifdash.ui.draws import colouring_of
from motifdash.ui.panels import lessons
from motifdash.ui.panels.transect import survey

_FEW_RUNS = 3  # of which one nearly always reaches instability


@action
def _simulate(ask: Ask) -> Outcome:
    limits.check(len(ask.scenario.species), 60, "species in a simulated survey", "Open a smaller web.")
    series, truth = simulate_survey(ask.scenario)
    known = {
        on: dict(zip(series.names, row, strict=True))
        for on, row in zip(series.names, truth.tolist(), strict=True)
    }
    return {"options": _opened(ask, series, "Simulated survey") | {"structure": "web", "truth": known}}


@action
def _simulate_design(ask: Ask) -> Outcome:
    """The first of the planner's runs in which the web would give way."""
    design = survey.design_of(ask)
    limits.check(len(design.counted), limits.SERIES_VARIABLES, "species in a fit", "Count fewer.")
    found = at_once(first_draws(colouring_of(ask.subject, ask.scenario.motif)))
    programme = find_programme(ask.system, found, design, (), run_here, _FEW_RUNS)
    assert programme is not None
    return {"options": _opened(ask, programme.example(), "Simulated drift") | {"tab": "data"}}


def _opened(ask: Ask, series: Series, what: str) -> dict[str, Any]:
    """Upload it as a long table, so that no species' name can be mistaken for a heading."""
    rows = [
        (float(f"{t:.9g}"), name, float(f"{x:.6g}"))
        for t, row in zip(series.times, series.values, strict=True)
        for name, x in zip(series.names, row, strict=True)
    ]
    unit = ask.system.time_unit
    header = (f"time ({unit}s)" if unit in DAYS else "time", "species", "abundance")
    upload = ask.queue.store.add_upload(export.table_csv([header, *rows]).encode())
    return {
        "series_file": [upload, f"{what} of {ask.scenario.title}"],
        "variables": series.names,
        "drivers": [],
    }


def _as_options(ask: Ask, pick: Picks, scenario: Scenario) -> dict[str, Any]:
    """Return the page's options for what a step picks. No species leaves the choice to the page."""
    given = pick.model_dump(exclude_unset=True)
    options = {option: given[field] for field, (option, _) in lessons.PICKED_VALUES.items() if field in given}
    for option in given.keys() & lessons.PICKED_SPECIES:
        places = [find_species(scenario.names, name) for name in given[option]]
        options[option] = [str(scenario.species[place].id) for place in places] or None
    if pick.series:
        example = example_series(pick.series)
        options["series_file"] = [ask.queue.store.add_upload(example.as_file()), example.title]
    return options


@action
def _lesson(ask: Ask) -> Outcome:
    place = ask.given("name", str), ask.given("step", int)
    step = lessons.step_of(*place)[1]
    scenario = step.start.applied(Scenario())
    options = {
        **{name: value for name, value in step.view.items() if name in VIEWS},
        **_as_options(ask, step.start.pick, scenario),
        "lessons": True,
        "lesson": place,
    }
    return {"scenario": scenario, "fresh": True, "borrowed": True, "scripted": True, "options": options}


@action
def _lesson_solve(ask: Ask) -> Outcome:
    step = lessons.step_of(ask.given("name", str), ask.given("step", int))[1]
    scenario = step.solution.applied(ask.scenario)
    options = _as_options(ask, step.solution.pick, scenario)
    return {"scenario": scenario, "fit": True, "scripted": True, "options": options}


@action
def _lesson_sheet(ask: Ask) -> Outcome:
    name = ask.given("name", str)
    return {"download": {"name": f"{name}-worksheet.html", "text": html_sheet(load_lesson(name))}}
