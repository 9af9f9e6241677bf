"""What all views of the Transect tab share: the presets, and how a run is made."""

from typing import Any

from dash import html

from motifdash.analyses.transect.simulated import default_methods
from motifdash.scenario.examples import EXAMPLES, PRESET_GROUP
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.slots import Slot, View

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
        html.P(id="transect-idle", className="hint"),
        id="transect-settings",
    )
    return [c.fold("The experiments of Barter et al.", html.Div(presets, className="source")), simulation]


def _idle(ask: Ask, shown: str) -> tuple[tuple[str, ...], str]:
    """Return the settings that cannot change this view, and why."""
    if shown == "drift":
        return ("points", "repeats"), (
            "A drift is one nonlinear run, so it has no points or repeats. In place of the regression "
            "it uses the nonlinear estimators."
        )
    if shown == "demand":
        return ("methods", "points"), (
            "This view compares all the nonlinear estimators at the start of the transect, "
            "in at least five repeats."
        )
    if default_methods(ask.scenario) == ("regression",):
        return ("noise", "integrator"), (
            "The regression samples the linearised web exactly, "
            "so it needs no integrator and cannot show what "
            "strong noise does. Choose the likelihood to try that."
        )
    return (), ""


def _settings(ask: Ask, view: View) -> None:
    shown = ask.option("transect_view", str, "points")
    view.set("transect-settings", hidden=shown in ("model", "survey"))
    idle, why = _idle(ask, shown)
    for name in ("methods", "integrator", "noise", "points", "repeats"):
        view.set(f"set-transect-{name}", disabled=name in idle)
    methods = [x | {"disabled": x["value"] == "regression" and shown == "drift"} for x in c.choices(_METHODS)]
    view.set("set-transect-methods", data=methods)
    view.set("transect-idle", why)


SLOT = Slot("transect-settings", _settings, options=("transect_view",), when=({"tab": "transect"},), delay=0)
