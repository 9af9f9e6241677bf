"""One long run in which the parameters drift."""

from typing import Any

from motifdash.analyses.transect import figures as transects
from motifdash.analyses.transect import words as transect_words
from motifdash.analyses.transect.drift import DriftStudy
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.slots import Slot, View

DRIFT = Card(
    "drift",
    "Slow drift, seen through a sliding window",
    "The parameters drift along the transect during one long run, "
    "and each estimate uses only the window behind it; dotted lines are a run with no drift.",
    480,
    progress=True,
)


def layout() -> list[Any]:
    window = c.fields(
        c.number("set-transect-window", "Window, as a part of the run"),
        c.select("opt-placement", "Plot each window at its", {"end": "End", "centre": "Centre"}),
    )
    return [window, DRIFT.layout()]


def _drift(ask: Ask, view: View) -> None:
    study: DriftStudy = ask.once(DriftStudy.of)
    centred = ask.option("placement", str) == "centre"
    lag = (
        "A centred window uses later data, which a real warning cannot."
        if centred
        else "A window plotted at its end uses no later data, so it lags the truth."
    )
    omitted = transect_words.omission(study.omitted)
    note = (
        f"{transect_words.crossing_sentence(study.transect)} Each window holds "
        f"{study.scenario.transect.samples:,} "
        f"samples. {transect_words.how_long(study, 'One window')} {lag} {transect_words.PARTING} A "
        f"line ends where a species dies out.{omitted}"
    )
    view.show(DRIFT, transects.drift(study, view.run(study), centred=centred), note)


SLOTS = (Slot("drift", _drift, (DRIFT,), ("placement",), ({"tab": "transect", "transect_view": "drift"},)),)
