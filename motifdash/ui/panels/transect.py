"""The Transect tab: the experiments of Barter et al., on any web."""

from typing import Any

import numpy as np
from dash import html

from motifdash.inference.experiment import METHOD_NAMES
from motifdash.scenario.examples import EXAMPLES, PRESET_GROUP
from motifdash.studies import wording
from motifdash.studies.stability_map import MapStudy
from motifdash.studies.transects import Point, TransectStudy
from motifdash.ui import controls as c
from motifdash.ui.cards import Card
from motifdash.ui.figures import landscapes, series, spectra, transects
from motifdash.ui.panels import landscape, long_runs, overview
from motifdash.ui.slots import Ask, Slot, View

MAP = Card(
    "map",
    "Stability map",
    "Where the web is stable (pale) and how it fails elsewhere, with a line for each bifurcation; "
    "drag the blue transect or its ends.",
    290,
    True,
)
LEADING = Card(
    "leading",
    "Analytic against reconstructed",
    "The true leading eigenvalue along the transect, and its reconstruction from simulated series; "
    "click a dot to look inside that run.",
    260,
    True,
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

_PRESETS = {
    "transect-a": "Turing a",
    "transect-b": "Turing b",
    "transect-c": "Hopf c",
    "transect-d": "Hopf d",
}
_PRESETS |= {
    "drift": "Slow drift",
    "four-species": "Four species",
    "rm-hopf": "Rosenzweig Hopf",
    "rm-fold": "Rosenzweig fold",
}
_METHODS = {
    "": "Both, where possible",
    "likelihood": "Likelihood",
    "closed-form": "Closed form (Barter et al.)",
}


def layout() -> list[Any]:
    presets = [
        c.button(_PRESETS[name], "open", "small", x.title, source=f"example:{name}")
        for name, x in EXAMPLES.items()
        if x.group == PRESET_GROUP
    ]
    path = [
        c.fields(
            c.select(f"opt-map_{axis}", label),
            c.number(f"path-{axis}0", "From"),
            c.number(f"path-{axis}1", "To"),
        )
        for axis, label in (("x", "Across"), ("y", "Up"))
    ]
    simulation = c.fold(
        "Simulation and estimators",
        c.fields(
            c.select("set-transect-methods", "Estimator", _METHODS),
            c.select("set-transect-integrator", "Integrator", {"heun": "Heun", "euler": "Euler–Maruyama"}),
            c.whole("set-seed--transect", "Seed"),
        ),
        c.fields(
            c.number("set-transect-noise", "Noise (a)"),
            c.whole("set-transect-samples", "Samples"),
            c.number("set-transect-interval", "Sampling interval", placeholder="automatic"),
            c.whole("set-transect-points", "Points"),
            c.whole("set-transect-repeats", "Repeats"),
        ),
    )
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
    typed = c.fold(
        "Type the transect",
        *path,
        c.button("Choose it automatically", "set", "link", values={"transect.path": None}),
    )
    views = {
        "points": (
            "Transect",
            [MAP.layout(typed, draggable=True), LEADING.layout(), inside, WHOLE.layout(), ERRORS.layout()],
        ),
        "drift": ("Drift", long_runs.drift_layout()),
        "demand": ("Data needed", [long_runs.DEMAND.layout()]),
        "model": ("Model and patches", landscape.layout()),
    }
    return [
        html.Div([html.Span("Presets of Barter et al."), *presets], className="source"),
        simulation,
        c.tabs("opt-transect_view", views, variant="pills", className="subtabs"),
    ]


def _map(ask: Ask, view: View) -> None:
    transect = ask.system.transect
    meanings, ends = transect.family.meanings, transect.path.ends
    picked = [name for name in (ask.option("map_x", str), ask.option("map_y", str)) if name in meanings]
    x, y = list(dict.fromkeys([*picked, *ends, *(name for name, _ in transect.family.destabilising)]))[:2]
    for axis, name in (("x", x), ("y", y)):
        view.set(f"opt-map_{axis}", data=c.choices({key: meaning.label for key, meaning in meanings.items()}))
        view.options[f"map_{axis}"] = name
    shown = {
        name: [round(end, 5) for end in ends.get(name, (transect.family.current[name],) * 2)]
        for name in (x, y)
    }
    view.paint = {"path": shown, "bounds": {name: meanings[name][2:] for name in shown}}
    for axis, name in (("x", x), ("y", y)):
        for end in (0, 1):
            view.set(f"path-{axis}{end}", value=shown[name][end])
    found = view.run(ask.plan(MapStudy.plan, x, y))
    off_map = " The transect also moves a parameter that is not on this map." * (not set(ends) <= {x, y})
    mean = " Values are means over species." * bool(ask.system.space.varies.any())
    view.show(
        MAP,
        landscapes.stability_map(found, transect, x, y),
        "Plain is stable; a colour says how stability is lost. "
        f"Drag the blue line or its ends to set the transect.{mean}{off_map}",
    )


def _points(ask: Ask, view: View) -> None:
    transect = ask.system.transect
    study, points, note = overview.run_transect(ask, view)
    methods = study.methods if study else ()
    picked = next((point for point in points if point.number == ask.option("point", int)), None)
    if study:
        passed = any(not transect.is_stable(position) for position in {point.position for point in points})
        note = " ".join(
            [
                note,
                wording.PARTING * passed,
                wording.why_no_estimate(study, points),
                "Click a dot to look inside its run." * (picked is None),
            ]
        )
    view.show(LEADING, transects.leading(transect, methods, points, picked.number if picked else None), note)
    view.show(WHOLE, transects.whole_spectrum(transect, methods, points))
    if points:
        view.show(
            ERRORS,
            transects.errors(transect, methods, points),
            "One run for each point. Raise Repeats for a steadier curve."
            * (ask.scenario.transect.repeats == 1),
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
    where = wording.point_label(ask.system.transect.path.at(point.position), family.meanings)
    fate = wording.fate_sentence(family.names, point.fate)
    view.set("pattern-section", hidden=family.landscape.patches.count == 1)
    view.paint = {"job": view.status and view.status.id, "run": point.number}
    if not len(point.series):
        view.say("Computing…", RUN, PAIR, PATTERN)
        return
    view.show(
        RUN,
        series.simulated(point.times, point.series, names),
        f"At {where}, first repeat: {len(point.series):,} of {study.scenario.transect.samples:,} samples. "
        f"{fate}",
    )
    truth = study.true_jacobian(point.position)
    matrices = {} if truth is None else {"True": truth}
    matrices |= {
        METHOD_NAMES[m].split(" (")[0]: study.matrix(x)
        for m, x in zip(study.methods, point.entries, strict=True)
        if np.isfinite(x).all()
    }
    if matrices:
        errors = [
            f"{name} {np.linalg.norm(x - truth) / np.linalg.norm(truth):.2g}"
            for name, x in matrices.items()
            if truth is not None and x is not truth
        ]
        view.show(
            PAIR,
            spectra.heat_maps(names, matrices),
            f"Relative error: {', '.join(errors)}." if errors else None,
        )
    else:
        view.say("There is neither a steady state nor an estimate here.", PAIR)
    if family.landscape.patches.count > 1:
        species, biomass = landscapes.pattern_of(point.series, family.names)
        view.show(
            PATTERN,
            landscapes.patch_network(family.landscape.patches, biomass, "Biomass"),
            f"Biomass of {species}.",
        )


_SHOWN = ({"tab": "transect", "transect_view": "points"},)
SLOTS = (
    Slot("map", _map, (MAP,), ("map_x", "map_y"), _SHOWN),
    Slot(
        "points",
        _points,
        (LEADING, WHOLE, ERRORS, RUN, PAIR, PATTERN),
        ("point",),
        _SHOWN,
        clears={"point-section": {"hidden": True}},
    ),
    *long_runs.SLOTS,
    *landscape.SLOTS,
)
