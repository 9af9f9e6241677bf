"""The Transect tab's "Drift" and "Data needed" views."""

from typing import Any

import numpy as np

from motifdash.inference.experiment import METHOD_NAMES
from motifdash.studies import wording
from motifdash.studies.demand import Demand, DemandStudy
from motifdash.studies.drift import DriftStudy
from motifdash.ui import controls as c
from motifdash.ui.cards import Card
from motifdash.ui.figures import transects
from motifdash.ui.slots import Ask, Slot, View

DRIFT = Card(
    "drift",
    "Slow drift, seen through a sliding window",
    "The parameters drift along the transect during one long run, "
    "and each estimate uses only the window behind it; dotted lines are a run with no drift.",
    480,
    True,
)
DEMAND = Card(
    "demand",
    "How much data do I need?",
    "Each method's error against the length of the series, at the start of the transect.",
    480,
    True,
)


def drift_layout() -> list[Any]:
    window = c.fields(
        c.number("set-transect-window", "Window, as a part of the run"),
        c.select("opt-placement", "Plot each window at its", {"end": "End", "centre": "Centre"}),
    )
    return [window, DRIFT.layout()]


def _drift(ask: Ask, view: View) -> None:
    study: DriftStudy = ask.plan(DriftStudy.plan)
    centred = ask.option("placement", str) == "centre"
    lag = (
        "A centred window uses later data, which a real warning cannot."
        if centred
        else "A window plotted at its end uses no later data, so it lags the truth."
    )
    omitted = wording.omission(study.omitted)
    note = (
        f"{wording.crossing_sentence(study.transect)} Each window holds {study.scenario.transect.samples:,} "
        f"samples. {lag} {wording.PARTING} A line ends where a species dies out.{omitted}"
    )
    view.show(DRIFT, transects.drift(study, view.run(study), centred), note)


def _demand(ask: Ask, view: View) -> None:
    study: DemandStudy = ask.plan(DemandStudy.comparing, max(ask.scenario.transect.repeats, 5))
    found: Demand = view.run(study)
    if np.isnan(found.errors).all():
        view.say(
            "No run gave an estimate. Lower the noise."
            if view.status and view.status.state == "done"
            else view.waiting
        )
        return
    needs = []
    for column, method in enumerate(study.methods):
        length = found.needed(column)
        amount = (
            f"over {found.lengths[-1]:,}"
            if length is None
            else f"{'at most' if length == found.lengths[0] else 'about'} {float(f'{length:.2g}'):,.0f}"
        )
        needs.append(f"{METHOD_NAMES[method]}: {amount} samples")
    omitted = wording.omission(study.omitted) or " The closed form is told the true noise level."
    note = (
        f"For an error of 20% in J. {'. '.join(needs)}. "
        f"Medians of {study.repeats} runs, sampled every {study.sampling.interval:g} time units.{omitted}"
    )
    view.show(DEMAND, transects.demand(found, study.methods), note)


SLOTS = (
    Slot("drift", _drift, (DRIFT,), ("placement",), ({"tab": "transect", "transect_view": "drift"},)),
    Slot("demand", _demand, (DEMAND,), (), ({"tab": "transect", "transect_view": "demand"},)),
)
