"""The Jacobian of a series, with its verdicts, its drivers and how well it fits."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from motifdash.analyses.ensemble import words as headline
from motifdash.analyses.reconstruction import figures
from motifdash.analyses.reconstruction import words as field
from motifdash.analyses.reconstruction.result import ReconstructionResult
from motifdash.analyses.reconstruction.study import FitStudy, posterior_motifs
from motifdash.errors import InvalidInput
from motifdash.figures import shares, spectra
from motifdash.findings.number_words import decimals, eigenvalue
from motifdash.inference.field.result import Reconstruction
from motifdash.models.spectrum import eigenvalues, reactivity
from motifdash.motifs.blame import culprit_kind, involvement
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.overlays import overlay
from motifdash.ui.panels.data import reading, warning
from motifdash.ui.slots import Slot, View
from motifdash.ui.typed import typed_numbers

VERDICT = Card(
    "fit",
    "What the series says",
    "A verdict is given only where the whole 95% interval lies on one side of zero.",
    0,
    progress=True,
    table="driver_effects",
)
EFFECTS = Card(
    "effects",
    "Reconstructed Jacobian",
    "The estimated effect of each column's species on each row's; hover for its 95% interval.",
    340,
    table="effects",
)
SPECTRUM = Card(
    "fit-spectrum",
    "Reconstructed spectrum",
    "The eigenvalues of the estimated Jacobian, with its reactivity.",
    220,
    table="eigenvalues",
)
SHARES = Card(
    "fit-shares",
    "Motif shares in the data",
    "The share of each kind's most reactive motif, in the estimate and over plausible Jacobians. "
    "A negative share means that the motif by itself damps shocks.",
    230,
    table="motifs",
)
FORECASTS = Card(
    "forecasts",
    "Does it predict?",
    "The model is chosen and fitted again on the visits left of the dashed line. Each later visit is then "
    "forecast from those before it.",
    340,
    table="forecasts",
)
GOODNESS = Card(
    "goodness",
    "What the fit misses",
    "Each count beside what the model expected from the counts before it. Runs of residuals on one side mean "
    "that something slow is missing from the model.",
    300,
    table="residuals",
)
_UNASKED_SECONDS = 120


def layout() -> list[Any]:
    variable = c.fields(c.select("opt-fit_variable", "Species shown"))
    return [
        FORECASTS.layout(),
        EFFECTS.layout(),
        GOODNESS.layout(above=variable),
        SPECTRUM.layout(),
        SHARES.layout(),
    ]


def _noise_levels(ask: Ask) -> list[float] | None:
    if ask.option("fit_method", str) != "closed-form":
        return None
    if levels := typed_numbers(ask.option("noise_levels", str, "")):
        return levels
    raise InvalidInput(
        "The closed form needs noise levels. "
        "Type one number, or one for each variable, under Structure and method."
    )


def _truth(ask: Ask, names: tuple[str, ...]) -> Floats | None:
    """The Jacobian behind a simulated series. It is shown beside the estimate and never reaches the fit."""
    known = ask.option("truth", dict[str, dict[str, float]], {})
    if ask.option("transform", str) == "none" or not set(names) <= set(known):
        return None
    return np.array([[known[on].get(of, 0) for of in names] for on in names])


def fitted(ask: Ask, view: View) -> tuple[reading.Prepared, FitStudy, Reconstruction | None]:
    data = reading.prepared(ask)
    study = FitStudy.asked(
        data.series, data.free, reading.model_options(ask), _noise_levels(ask), ask.scenario.seed
    )
    return data, study, view.run(study, _UNASKED_SECONDS)


def _fit(ask: Ask, view: View) -> None:
    data, study, found = fitted(ask, view)
    view.set("fit-text", None)
    if found is None:
        view.say(view.waiting)
        return
    truth = _truth(ask, found.names)
    # A report holds the early warning, which on the page has a card and a job of its own.
    drift = None
    if ask.option("act", str) == "report":
        with suppress(InvalidInput):  # its card says why there is none
            drift = warning.found_so_far(ask, view)
    result = ReconstructionResult(data.file, data.series, study, found, data.eats, drift)
    view.present("", result)
    analysis = result.analysis
    view.set(
        "fit-text",
        [
            _verdicts(found, truth),
            html.P(f"{field.skill_in_brief(found)} {found.model.get('summary', '')}"),
            c.bullets(field.remedies(found, study.visits)),
            c.bullets(found.warnings, "problem"),
            _drivers(found),
            c.fold("How the series was prepared", c.bullets(found.notes, "hint")),
        ],
    )
    view.show(VERDICT)
    _forecasts(ask, view, data, found)
    _goodness(ask, view, data, found)
    matrices = {"Estimate": found.jacobian} | ({} if truth is None else {"Truth": truth})
    view.show(
        EFFECTS,
        spectra.heat_maps(found.names, matrices, found.entry_intervals),
        f"Per {found.unit}. {spectra.heat_map_caption(matrices, found.entry_intervals)}",
    )
    known = None if truth is None else eigenvalues(truth)
    limits = (found.reactivity_interval, found.leading_interval)
    view.show(
        SPECTRUM,
        spectra.spectrum(analysis, known, clickable=False, intervals=limits),
        "Whiskers are 95% intervals.",
    )
    draws = posterior_motifs(found, analysis.finder)
    key = next(key for key in (ask.scenario.motif, "PP", "SP") if key in analysis.motifs)
    label = f"{len(draws):,} {'bootstrap' if study.noise else 'posterior'} draws."
    links = "the open web" if data.eats is not None else "the signs of the estimate"
    note = f"{label} Who eats whom comes from {links}."
    if draws.not_reactive == len(draws):
        wider = (
            "" if found.reactivity_verdict == "not reactive" else " The verdict allows for more than these."
        )
        view.say(f"None of the drawn Jacobians is reactive, so there are no shares.{wider} {note}", SHARES)
    else:
        view.show(SHARES, shares.shares(draws, found.names, analysis.motifs, key, current="Estimate"), note)
    source = (ask.upload("series_file") or ("", ""))[1]
    view.tell(replace(result.account, warnings=()), f"{source}: ")  # the warnings are in the card
    view.paint |= {
        "scene": overlay(
            "Effects reconstructed from your series", found.names, found.jacobian, found.entry_intervals
        ),
        "label": label,
        **_blame(found, draws, key),
    }


def _blame(found: Reconstruction, draws: Ensemble, key: str) -> dict[str, Any]:
    """Colour the species only if the series is reactive, and one kind of motif holds most of that."""
    nobody = {"values": np.zeros(len(found.names)), "members": (), "blamed": False}
    if found.reactivity_verdict != "reactive":
        return nobody | {"title": "The series is not shown to be reactive, so no species is coloured"}
    if (culprit := culprit_kind(draws, key)) is None:
        return nobody | {"title": headline.NOBODY}
    involved = involvement(draws, culprit, found.draws.__getitem__)
    title = headline.kind_legend(involved, blamed=True)
    return {"values": involved.often.round(4), "members": involved.group, "blamed": True, "title": title}


def _drivers(found: Reconstruction) -> Any:
    rows = [
        [
            driver,
            species,
            html.B(decimals(x)) if low * high > 0 else decimals(x),
            f"{decimals(low)} to {decimals(high)}",
        ]
        for driver, species, x, low, high in found.driver_rows()
    ]
    table = c.table(["Driver", "on", f"Growth per {found.unit}, for 1 SD", "95% interval"], rows)
    saving = c.button("Download CSV", "save-plot", "link", card=VERDICT.id, format="csv")
    return c.fold("What the drivers do", table, saving, open=len(rows) <= 8) if rows else None


def _shown_species(ask: Ask, found: Reconstruction) -> int:
    name = ask.option("fit_variable", str)
    return found.names.index(name) if name in found.names else 0


def _forecasts(ask: Ask, view: View, data: reading.Prepared, found: Reconstruction) -> None:
    unseen = found.unseen_forecasts
    if unseen is None:
        view.say(field.skill(found), FORECASTS)
        return
    count = len(found.names)
    shown = np.roll(np.arange(count), -_shown_species(ask, found))[: figures.MOST_FORECASTS]
    times, title = data.file.axis(data.series.times)
    figure = figures.forecasts(data.series, unseen, sorted(shown), times, title)
    part = f" {len(shown)} of {count} species are drawn: choose others below. The CSV has all."
    view.show(FORECASTS, figure, field.skill(found) + (part if len(shown) < count else ""))


def _goodness(ask: Ask, view: View, data: reading.Prepared, found: Reconstruction) -> None:
    view.set("opt-fit_variable", data=list(found.names))
    if found.predicted is None or found.errors is None:
        view.say("This method makes no forecasts to compare with.", GOODNESS)
        return
    i = _shown_species(ask, found)
    view.options["fit_variable"] = found.names[i]
    times, title = data.file.axis(data.series.times)
    observed = data.series.values[:, i]
    predicted = found.predicted[:, i]
    note = "About 95% of the residuals should lie in the band, in no pattern."
    first = data.series.sites == 0
    figure = figures.goodness(times[first], observed[first], predicted[first], found.errors[first, i], title)
    view.show(GOODNESS, figure, note if first.all() else f"{note} The first site is shown.")


def _verdicts(found: Reconstruction, truth: Floats | None) -> html.Div:
    rows = [
        [
            f"Leading eigenvalue, per {found.unit}",
            eigenvalue(found.leading),
            " to ".join(map(decimals, found.leading_interval)),
        ],
        [
            f"Reactivity, per {found.unit}",
            decimals(found.reactivity),
            " to ".join(map(decimals, found.reactivity_interval)),
        ],
        [
            f"Return time, in {found.unit}s",
            f"{found.return_time:.3g}" if found.return_time else "none",
            " to ".join("∞" if x >= 0 else decimals(-1 / x) for x in found.leading_interval),
        ],
    ]
    if truth is not None:
        leading = eigenvalues(truth)[0]
        for row, value in zip(
            rows,
            (
                eigenvalue(leading),
                decimals(float(reactivity(truth))),
                f"{-1 / leading.real:.3g}" if leading.real < 0 else "none",
            ),
            strict=True,
        ):
            row.append(value)
    lead = html.P(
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
        [
            lead,
            c.table(
                ["Quantity", "Estimate", "95% interval", *(["Truth"] if truth is not None else [])], rows
            ),
        ]
    )


FIT = Slot(
    "fit",
    _fit,
    (VERDICT, FORECASTS, EFFECTS, GOODNESS, SPECTRUM, SHARES),
    (*reading.OPTIONS, "fit_method", "noise_levels", "truth", "fit_variable"),
    reading.SHOWN,
    400,
    clears={"fit-text": {"children": None}},
)
