"""Plan a survey: would it warn, and could it measure the red group?"""

from typing import Any

import numpy as np
from dash import html

from motifdash.analyses.explanation.finding import usual_group
from motifdash.analyses.survey import figures, words
from motifdash.analyses.survey.finding import (
    USUAL_ERROR,
    USUAL_VARIATION,
    USUAL_VISITS,
    Design,
    design_for,
    find_programme,
)
from motifdash.analyses.survey.question import SurveyOptions
from motifdash.analyses.survey.result import SurveyResult
from motifdash.findings.number_words import rounded, units_or_none
from motifdash.scenario.assumptions import Assumptions
from motifdash.studies.given_draws import check_stable
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.draws import colouring_of, draws, finding_of
from motifdash.ui.picking import offer_species, picked
from motifdash.ui.slots import Slot, View

POWER = Card(
    "power",
    "Would it warn?",
    "The share of simulated surveys whose variance rises beyond chance, "
    "while the web drifts towards instability. "
    "It is the test that the Data tab runs on your own series.",
    250,
    progress=True,
    table="by_visits",
)
READING = Card(
    "reading",
    "Could it measure the group?",
    "A survey sees a group move together with all that it does not count, and so misreads its reactivity, "
    "however long and exact it is. Counting a few neighbours mends that.",
    170,
    table="group",
)
OPTIONS = ("counted", "survey_every", "survey_visits", "survey_error", "survey_variation")


def layout() -> list[Any]:
    counting = c.several("opt-counted", "Count these: type names, or click on the graph")
    design = c.fields(
        c.number("opt-survey_every", "Every"),
        c.number("opt-survey_visits", "Visits", USUAL_VISITS),
        c.number("opt-survey_error", "Counting error", USUAL_ERROR),
        c.number("opt-survey_variation", "Variation", USUAL_VARIATION),
    )
    trying = c.button(
        "Open a simulated survey", "simulate-design", "small", "In the Data tab, with its drift"
    )
    return [
        c.fields(html.Div(counting, className="broad")),
        design,
        POWER.layout(html.Div(trying, className="source")),
        READING.layout(),
    ]


def design_of(ask: Ask) -> Design:
    return design_for(
        ask.system,
        picked(ask, "counted") or (),
        ask.option("survey_every", float),
        ask.option("survey_visits", int, USUAL_VISITS),
        ask.option("survey_error", float, USUAL_ERROR),
        ask.option("survey_variation", float, USUAL_VARIATION),
    )


def _survey(ask: Ask, view: View) -> None:
    system = ask.system
    usual = design_for(system)
    counted = picked(ask, "counted")
    unit = units_or_none(Assumptions.of(system).time_unit)
    view.set("opt-survey_every", label=f"Every ({unit})", placeholder=rounded(usual.every, 3))
    offer_species(ask, view, "counted", usual.counted if counted is None else counted)
    if counted == []:
        view.say("Pick the species to count, here or on the graph.")
        return
    design = design_of(ask)
    check_stable(colouring_of(ask.subject, ask.scenario.motif).sampler)
    found = draws(ask.subject, view)[0]
    members = counted or picked(ask, "group")
    members = members or usual_group(system, found, finding_of(ask.subject, found, ask.scenario.motif))
    finding = find_programme(system, found, design, members, view.run) if view.is_final else None
    if finding is None:
        view.say(view.waiting)
        return
    result = SurveyResult(finding)
    view.tell(result.account)
    asked = SurveyOptions(
        count=result.counted,
        every=design.every,
        visits=design.visits,
        counting_error=design.error,
        variation=design.variation,
        group=result.group["species"],
        draws=len(finding.study.states),
    )
    view.present("A planned survey", result, asked)
    view.show(POWER, figures.power(finding), figures.POWER_KEY)
    view.show(READING, figures.readings(finding), words.group(finding))
    speeds = np.log(system.space.alpha)
    view.paint["layer"] = {
        "values": ((speeds - speeds.min()) / max(np.ptp(speeds), 1e-9)).round(3),
        "readings": [rounded(alpha) for alpha in system.space.alpha],
        "ends": ["slow", "fast"],
        "title": "Turnover: fast species warn best",
        "outline": "counted",
    }


SLOTS = (
    Slot(
        "survey",
        _survey,
        (POWER, READING),
        (*OPTIONS, "group"),
        ({"tab": "transect", "transect_view": "survey"},),
    ),
)
