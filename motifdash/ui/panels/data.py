"""The Data tab: from a field series to its Jacobian, its motifs and a warning."""

import re
from typing import Any

import numpy as np
from dash import html

from motifdash.errors import InvalidInput, join_names
from motifdash.inference.field import Reconstruction
from motifdash.models.spectrum import eigenvalues, reactivity
from motifdash.motifs.analysis import Analysis
from motifdash.motifs.catalogue import MOTIFS
from motifdash.numerics import Floats
from motifdash.studies import wording
from motifdash.studies.fieldwork import SURROGATES, EarlyWarning, FitStudy, WarningStudy, posterior_motifs
from motifdash.ui import controls as c
from motifdash.ui.cards import Card
from motifdash.ui.figures import series, shares, spectra
from motifdash.ui.panels import data_input
from motifdash.ui.scenes import scene
from motifdash.ui.slots import Ask, Slot, View

VERDICT = Card(
    "fit",
    "What the series says",
    "A verdict is given only where the whole 95% interval lies on one side of zero.",
    0,
    True,
)
EFFECTS = Card(
    "effects",
    "Reconstructed Jacobian",
    "The estimated effect of each column's species on each row's; hover for its 95% interval.",
    340,
)
SPECTRUM = Card(
    "fit-spectrum",
    "Reconstructed spectrum",
    "The eigenvalues of the estimated Jacobian, with its reactivity.",
    220,
)
SHARES = Card(
    "fit-shares",
    "Motif shares in the data",
    "The share of each kind's most reactive motif, in the estimate and over plausible Jacobians.",
    230,
)
WARNING = Card(
    "warning",
    "Is it drifting towards instability?",
    "Estimates from a sliding window with 95% bands, "
    "and whether they rise more than in simulated series where nothing changes.",
    330,
    True,
)


def layout() -> list[Any]:
    source = [
        c.button("Choose a series", "choose", "small primary", option="series_file"),
        c.button(
            "Try with simulated data",
            "simulate",
            "small",
            "Simulate a survey of the open web, and compare with the truth",
        ),
        html.Span(id="series-name"),
    ]
    intro = html.Div(
        [
            html.H2("From a time series to its Jacobian"),
            html.P(
                "Choose, drop or paste a table of abundances over time: CSV, text or Excel, with one "
                "column for each species or one row for each count. Gaps and missing cells are fine."
            ),
            html.P(
                "You get the effects between species with their intervals, a verdict on stability and "
                "reactivity, the most reactive motif, and a test for drift towards collapse."
            ),
        ],
        id="data-intro",
        className="card intro",
    )
    window = c.fields(c.number("opt-warning_window", "Window, as a part of the series", value=0.4))
    results = [
        VERDICT.layout(html.Div(id="fit-text")),
        EFFECTS.layout(),
        SPECTRUM.layout(),
        SHARES.layout(),
        WARNING.layout(above=window),
    ]
    return [
        html.Div(source, className="source"),
        intro,
        html.Div([*data_input.layout(), *results], id="data-body", hidden=True),
    ]


def _noise_levels(ask: Ask) -> list[float] | None:
    if ask.option("fit_method", str) != "closed-form":
        return None
    try:
        return [float(part) for part in re.split(r"[,;\s]+", ask.option("noise_levels", str, "").strip())]
    except ValueError:
        raise InvalidInput(
            "The closed form needs noise levels. "
            "Type one number, or one for each variable, under Structure and method."
        ) from None


def _truth(ask: Ask, names: tuple[str, ...]) -> Floats | None:
    """The Jacobian behind a simulated series. It is shown beside the estimate and never reaches the fit."""
    known = ask.option("truth", dict[str, dict[str, float]], {})
    if ask.option("transform", str) == "none" or not set(names) <= set(known):
        return None
    return np.array([[known[on].get(of, 0) for of in names] for on in names])


def _fit(ask: Ask, view: View) -> None:
    data = data_input.prepared(ask)
    study = FitStudy.plan(
        data.series,
        data.free,
        observation_noise=ask.option("observation_noise", bool, False),
        noise=_noise_levels(ask),
        seed=ask.scenario.seed,
    )
    found: Reconstruction | None = view.run(study)
    view.set("fit-text", None)
    if found is None:
        view.say(view.waiting)
        return
    truth, analysis = _truth(ask, found.names), Analysis.of_matrix(found.names, found.jacobian, data.eats)
    view.set(
        "fit-text",
        [
            _verdicts(found, truth),
            c.bullets(found.warnings, "problem"),
            c.bullets(found.notes[len(data.file.series.notes) :], "hint"),
        ],
    )
    view.show(VERDICT)
    matrices = {"Estimate": found.jacobian} | ({} if truth is None else {"Truth": truth})
    view.show(
        EFFECTS,
        spectra.heat_maps(found.names, matrices, found.entry_intervals),
        f"Per {found.unit}.",
    )
    view.show(SPECTRUM, spectra.spectrum(analysis, False, None if truth is None else eigenvalues(truth)))
    draws = posterior_motifs(found, analysis.finder)
    key = next(key for key in (ask.scenario.motif, "PP", "SP") if key in analysis.motifs)
    label = f"{len(draws):,} {'bootstrap' if study.noise else 'posterior'} draws."
    links = "the open web" if data.eats is not None else "the signs of the estimate"
    leader = join_names([found.names[i] for i in analysis.motifs[key].members])
    note = f"{MOTIFS[key].name}: {leader}. {label} Who eats whom comes from {links}."
    if draws.not_reactive == len(draws):
        view.say(f"No plausible Jacobian is reactive, so there are no shares. {note}", SHARES)
    else:
        view.show(SHARES, shares.shares(draws, analysis, key, current="Estimate"), note)
    source = (ask.upload("series_file") or ("", ""))[1]
    view.prose = [f"The series {source}", wording.field_verdict(found), *found.warnings, *found.notes]
    view.prose.append(
        f"Jacobian by the {'closed form' if study.noise else 'exact likelihood'}, "
        f"with {data.free.sum()} free entries; intervals from {label}"
    )
    view.paint = {
        "verdict": f"{source}. Stability: {found.stability_verdict} ({wording.figure(found.leading.real)}). "
        f"Reactivity: {found.reactivity_verdict} ({wording.figure(found.reactivity)}).",
        "scene": scene(
            "Effects reconstructed from your series", found.names, found.jacobian, found.entry_intervals
        ),
        "values": draws.participation(key).round(4),
        "title": f"How often in the most reactive {MOTIFS[key].name.lower()} motif",
        "label": label,
        "members": analysis.motifs[key].members,
    }


def _verdicts(found: Reconstruction, truth: Floats | None) -> html.Div:
    rows = [
        [
            f"Leading eigenvalue, per {found.unit}",
            wording.eigenvalue(found.leading),
            " to ".join(map(wording.figure, found.leading_interval)),
        ],
        [
            f"Reactivity, per {found.unit}",
            wording.figure(found.reactivity),
            " to ".join(map(wording.figure, found.reactivity_interval)),
        ],
        [
            f"Return time, in {found.unit}s",
            f"{found.return_time:.3g}" if found.return_time else "none",
            " to ".join(f"{-1 / x:.3g}" if x < 0 else "∞" for x in found.leading_interval),
        ],
    ]
    if truth is not None:
        leading = eigenvalues(truth)[0]
        for row, value in zip(
            rows,
            (
                wording.eigenvalue(leading),
                wording.figure(float(reactivity(truth))),
                f"{-1 / leading.real:.3g}" if leading.real < 0 else "none",
            ),
            strict=True,
        ):
            row.append(value)
    headline = html.P(
        [
            "Stability: ",
            html.Strong(found.stability_verdict),
            ". Reactivity: ",
            html.Strong(found.reactivity_verdict),
            ".",
        ],
        className="headline",
    )
    return html.Div(
        [headline, c.table(["Quantity", "Estimate", "95% interval", *["Truth"] * (truth is not None)], rows)]
    )


def _warning(ask: Ask, view: View) -> None:
    data = data_input.prepared(ask)
    study = WarningStudy.plan(
        data.series,
        data.free,
        observation_noise=ask.option("observation_noise", bool, False),
        window=ask.option("warning_window", float, 0.4),
        seed=ask.scenario.seed,
    )
    found: EarlyWarning | None = view.run(study)
    if found is None:
        view.say(view.waiting)
    elif np.isnan(found.rise).any():
        view.say(
            "Too few windows hold enough values of every variable. "
            "Widen the window, or leave out the scarcest variables."
        )
    else:
        tests = [
            f"{name}: {'rising' if p <= 0.05 else 'no rise beyond chance'} (p = {p:.2g})."
            for name, p in zip(("Leading eigenvalue", "Reactivity"), found.p_values, strict=True)
        ]
        note = (
            f"{' '.join(tests)} By the likelihood, against {SURROGATES} series with no change, "
            "since overlapping windows fake trends."
        )
        waiting = f"The trend test has {found.surrogates} of its {SURROGATES} no-change series."
        view.show(
            WARNING,
            series.early_warning(found, *data_input.axis_of(data.file, found.ends)),
            note if found.surrogates == SURROGATES else waiting,
        )


_SHOWN = ({"tab": "data", "series_file": "*"},)
SLOTS = (
    *data_input.SLOTS,
    Slot(
        "fit",
        _fit,
        (VERDICT, EFFECTS, SPECTRUM, SHARES),
        (*data_input.OPTIONS, "observation_noise", "fit_method", "noise_levels", "truth"),
        _SHOWN,
        400,
        clears={"fit-text": {"children": None}},
    ),
    Slot(
        "warning",
        _warning,
        (WARNING,),
        (*data_input.OPTIONS, "observation_noise", "warning_window"),
        _SHOWN,
        800,
    ),
)
