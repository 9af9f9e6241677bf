"""What all views of the Transect tab share: the presets, and how a run is made."""

from typing import Any

from dash import html

from motifdash.scenario.examples import EXAMPLES, PRESET_GROUP
from motifdash.ui import controls as c

_PRESETS = {
    "transect-a": "Turing a",
    "transect-b": "Turing b",
    "transect-c": "Hopf c",
    "transect-d": "Hopf d",
    "drift": "Slow drift",
    "four-species": "Four species",
    "rm-hopf": "Rosenzweig Hopf",
    "rm-fold": "Rosenzweig fold",
}
_METHODS = {
    "": "Automatic",
    "likelihood,closed-form": "Both nonlinear ones, where possible",
    "likelihood": "Likelihood",
    "closed-form": "Closed form (Barter et al.)",
    "regression": "Regression (linearised web)",
}


def layout() -> list[Any]:
    presets = [
        c.button(_PRESETS[name], "open", "small", x.title, source=f"example:{name}")
        for name, x in EXAMPLES.items()
        if x.group == PRESET_GROUP
    ]
    simulation = c.fold(
        "Simulation and estimators",
        c.fields(
            c.select("set-transect-methods", "Estimator", _METHODS),
            c.select("set-transect-integrator", "Integrator", {"heun": "Heun", "euler": "Euler–Maruyama"}),
            c.number("set-seed--transect", "Seed"),
        ),
        c.fields(
            c.number("set-transect-noise", "Noise (a)"),
            c.number("set-transect-samples", "Samples"),
            c.number("set-transect-interval", "Sampling interval", placeholder="automatic"),
            c.number("set-transect-points", "Points"),
            c.number("set-transect-repeats", "Repeats"),
        ),
    )
    return [c.fold("The experiments of Barter et al.", html.Div(presets, className="source")), simulation]
