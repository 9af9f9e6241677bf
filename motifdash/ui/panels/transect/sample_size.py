"""How much data each method needs."""

from typing import Any

import numpy as np

from motifdash.analyses.transect import figures as transects
from motifdash.analyses.transect import words as transect_words
from motifdash.analyses.transect.sample_size import SampleSizes, SampleSizeStudy
from motifdash.findings.number_words import span
from motifdash.inference.transect.experiment import METHOD_NAMES
from motifdash.scenario.assumptions import Assumptions
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.slots import Slot, View

DEMAND = Card(
    "demand",
    "How much data do I need?",
    "Each method's error against the length of the series, at the start of the transect.",
    480,
    progress=True,
)


def layout() -> list[Any]:
    return [DEMAND.layout()]


def _demand(ask: Ask, view: View) -> None:
    study: SampleSizeStudy = ask.once(SampleSizeStudy.comparing, max(ask.scenario.transect.repeats, 5))
    found: SampleSizes = view.run(study)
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
        if length is None:
            amount = f"over {found.lengths[-1]:,}"
        else:
            rounded = float(f"{length:.2g}")
            amount = f"{'at most' if length == found.lengths[0] else 'about'} {rounded:,.0f}"
        time = span(
            (length or found.lengths[-1]) * study.sampling.interval, Assumptions.of(ask.system).time_unit
        )
        needs.append(f"{METHOD_NAMES[method]}: {amount} samples, which take {time} to collect")
    omitted = transect_words.omission(study.omitted) or " The closed form is told the true noise level."
    note = f"For an error of 20% in J. {'. '.join(needs)}. Medians of {study.repeats} runs.{omitted}"
    view.show(DEMAND, transects.demand(found, study.methods), note)


SLOTS = (Slot("demand", _demand, (DEMAND,), (), ({"tab": "transect", "transect_view": "demand"},)),)
