"""Lessons, and a simulated survey to practise on."""

from motifdash import limits
from motifdash.formats import export
from motifdash.scenario.schema import Scenario
from motifdash.studies.simulated_survey import simulate_survey
from motifdash.ui.actions.registry import Outcome, action
from motifdash.ui.asking import Ask
from motifdash.ui.panels import lessons


@action
def _simulate(ask: Ask) -> Outcome:
    limits.check(len(ask.scenario.species), 60, "species in a simulated survey", "Open a smaller web.")
    series, truth = simulate_survey(ask.scenario)
    # A long table, so that no species' name can be mistaken for a heading.
    rows = [
        (round(float(t), 6), name, float(f"{x:.6g}"))
        for t, row in zip(series.times, series.values, strict=True)
        for name, x in zip(series.names, row, strict=True)
    ]
    upload = ask.queue.store.add_upload(export.table_csv([("time", "species", "abundance"), *rows]).encode())
    known = {
        on: dict(zip(series.names, row, strict=True))
        for on, row in zip(series.names, truth.tolist(), strict=True)
    }
    return {
        "options": {
            "series_file": [upload, f"Simulated survey of {ask.scenario.title}"],
            "variables": series.names,
            "drivers": [],
            "structure": "web",
            "truth": known,
        }
    }


@action
def _lesson(ask: Ask) -> Outcome:
    place = ask.given("name", str), ask.given("step", int)
    step = lessons.step_of(*place)[1]
    views = {
        name: value
        for name, value in step.view.items()
        if name in ("tab", "experiment", "response_view", "transect_view")
    }
    options = {
        **views,
        "lessons": True,
        "lesson": place,
        "prediction": None,
        "matrix_file": None,
        "dialog": None,
    }
    return {
        "scenario": step.start.applied(Scenario()),
        "fresh": True,
        "borrowed": True,
        "scripted": True,
        "options": options,
    }


@action
def _lesson_solve(ask: Ask) -> Outcome:
    step = lessons.step_of(ask.given("name", str), ask.given("step", int))[1]
    return {"scenario": step.solution.applied(ask.scenario), "fit": True, "scripted": True}
