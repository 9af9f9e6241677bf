"""Reconstruction at the points of the transect, and a look inside each run."""

from typing import Any

import numpy as np
from dash import html

from motifdash.analyses.transect import figures as transects
from motifdash.analyses.transect import landscapes
from motifdash.analyses.transect import words as transect_words
from motifdash.analyses.transect.study import Point, TransectStudy
from motifdash.figures import series, spectra
from motifdash.inference.transect.experiment import METHOD_NAMES
from motifdash.scenario.schema import Scenario
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.panels import overview
from motifdash.ui.panels.transect import stability
from motifdash.ui.slots import Slot, View

_WHAT_IT_IS = "A transect here is a path through parameter values, towards collapse."
LEADING = Card(
    "leading",
    "Analytic against reconstructed",
    "The true leading eigenvalue along the transect, and its reconstruction from simulated series; "
    "click a dot to look inside that run.",
    340,
    progress=True,
    table="points",
)
RUN = Card(
    "run",
    "The series behind a dot",
    "The simulated biomasses that the estimators saw, thinned for the browser.",
    290,
)
PAIR = Card(
    "pair",
    "True and reconstructed Jacobians",
    "The effects between species in the model, beside those recovered from the series.",
    300,
)
PATTERN = Card(
    "pattern",
    "Pattern across patches",
    "The biomass in each patch at the end of the run, for the species that differs most between patches.",
    220,
)
WHOLE = Card(
    "whole",
    "The whole spectrum",
    "The real part of every eigenvalue along the transect, true and reconstructed.",
)
ERRORS = Card(
    "errors",
    "Error near the crossing",
    "How far the reconstructed leading eigenvalue is from the truth; "
    "the line is the root mean square over repeats.",
    210,
)


def layout() -> list[Any]:
    inside = html.Div(
        [
            RUN.layout(
                html.A(
                    "Download the whole series (CSV)",
                    id="run-link",
                    className="button link",
                    download="series.csv",
                )
            ),
            PAIR.layout(),
            html.Div(PATTERN.layout(), id="pattern-section"),
        ],
        id="point-section",
        hidden=True,
    )
    return [
        LEADING.layout(above=html.P(_WHAT_IT_IS, className="hint")),
        inside,
        stability.layout(),
        WHOLE.layout(),
        ERRORS.layout(),
    ]


def _offer_methods(view: View, card: Card, study: TransectStudy | None, scenario: Scenario) -> None:
    """Keep the other kind of run one click away."""
    if study and "regression" in study.methods:
        other = c.button(
            "Run the nonlinear model", "set", "link", values={"transect.methods": ["likelihood"]}
        )
    elif scenario.transect.methods == ("likelihood",):
        other = c.button("Choose the method for me", "set", "link", values={"transect.methods": None})
    else:
        return
    view.props[f"{card.id}-note"]["children"] += [" ", other]


def _points(ask: Ask, view: View) -> None:
    transect = ask.system.transect
    study, points, note = overview.run_transect(ask, view)
    methods = study.methods if study else ()
    picked = next((point for point in points if point.number == ask.option("point", int)), None)
    if study:
        note = f"{note} {transect_words.why_no_estimate(study, points)}"
    view.show(
        LEADING,
        transects.leading(
            transect, methods, points, picked.number if picked else None, overview.baseline_transect(ask)
        ),
        note,
    )
    _offer_methods(view, LEADING, study, ask.scenario)
    view.show(WHOLE, transects.whole_spectrum(transect, methods, points))
    if points:
        view.show(
            ERRORS,
            transects.errors(transect, methods, points),
            (
                "One run for each point. Raise Repeats for a steadier curve."
                if (ask.scenario.transect.repeats == 1)
                else ""
            ),
        )
    else:
        view.say(view.waiting, ERRORS)
    view.set("point-section", hidden=picked is None)
    if study and picked:
        first = next(
            (point for point in points if point.position == picked.position and len(point.series)), picked
        )
        _inside(ask, view, study, first)


def _inside(ask: Ask, view: View, study: TransectStudy, point: Point) -> None:
    family = ask.system.family
    names = family.landscape.variable_names(family.names)
    where = transect_words.point_label(ask.system.transect.path.at(point.position), family.meanings)
    fate = transect_words.fate_sentence(family.names, point.fate)
    view.set("pattern-section", hidden=family.landscape.patches.count == 1)
    view.paint = {"job": view.status and view.status.id, "run": point.number}
    if not len(point.series):
        view.say("Computing…", RUN, PAIR, PATTERN)
        return
    view.show(
        RUN,
        series.simulated(point.times, point.series, names, ask.system.time_unit),
        f"At {where}, first repeat: {len(point.series):,} of {study.scenario.transect.samples:,} samples. "
        f"{fate}",
    )
    truth = study.true_jacobian(point.position)
    matrices = {} if truth is None else {"True": truth}
    matrices |= {
        METHOD_NAMES[m].split(" (")[0]: study.matrix(x)
        for m, x in zip(study.methods, point.entries, strict=True)
        if len(x) and np.isfinite(x).all()
    }
    if matrices:
        errors = [
            f"{name} {np.linalg.norm(x - truth) / np.linalg.norm(truth):.2g}"
            for name, x in matrices.items()
            if truth is not None and x is not truth
        ]
        note = ""
        if errors:
            note = f"Relative error: {', '.join(errors)}."
        elif "regression" in study.methods:
            note = "The regression gives the slow eigenvalues, not the whole Jacobian."
        view.show(PAIR, spectra.heat_maps(names, matrices), note)
    else:
        view.say("There is neither a steady state nor an estimate here.", PAIR)
    if family.landscape.patches.count > 1:
        species, biomass = landscapes.pattern_of(point.series, family.names)
        view.show(
            PATTERN,
            landscapes.patch_network(family.landscape.patches, biomass, "Biomass"),
            f"Biomass of {species}.",
        )
        view.attach(PATTERN, "patch", range(1, len(biomass) + 1), {f"biomass of {species}": biomass})


SLOTS = (
    *stability.SLOTS,
    Slot(
        "points",
        _points,
        (LEADING, WHOLE, ERRORS, RUN, PAIR, PATTERN),
        ("point",),
        stability.SHOWN,
        clears={"point-section": {"hidden": True}},
        extras=("baseline",),
    ),
)
