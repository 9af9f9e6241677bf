"""The forecast check of each way to fit a series."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from motifdash.inference.field.forecast_skill import Forecaster, forecast_skill
from motifdash.inference.field.forecasts import LinearProcess, filterable_rows, fitted_means, linear_forecasts
from motifdash.inference.field.intervals import MOST_SPECIES
from motifdash.inference.field.plain_fits import closed_form_process, likelihood_process
from motifdash.inference.field.result import Reconstruction
from motifdash.inference.field.selection import ModelOptions, choose, searched_rows
from motifdash.inference.field.series import Series
from motifdash.inference.field.state_space import fit_state_space
from motifdash.numerics import Bools, Floats


def with_skill(
    found: Reconstruction, series: Series, free: Bools, options: ModelOptions, noise: Floats | None = None
) -> Reconstruction:
    """Add the forecast check. With ``noise`` it is that of the closed form."""
    forecaster: Forecaster
    if noise is not None:
        forecaster = partial(_linear, partial(closed_form_process, noise=noise), free, options)
    elif len(free) > MOST_SPECIES:
        estimator = partial(likelihood_process, observation_noise=bool(options.observation_noise))
        forecaster = partial(_linear, estimator, free, options)
    else:
        forecaster = partial(_state_space, free, options)
    rows = filterable_rows(series) if len(free) > MOST_SPECIES else 2 * searched_rows(series)
    checked = forecast_skill(series.rows(slice(rows)), free, forecaster)
    if checked is None:
        return found
    notes = found.notes
    if rows < len(series.times):
        notes += (f"To keep it quick, the forecast check uses the first {rows:,} rows only.",)
    return replace(found, skill=checked[0], unseen_forecasts=checked[1], notes=notes)


def _state_space(
    free: Bools, options: ModelOptions, training: Series, series: Series
) -> tuple[Floats, Floats]:
    """The rival chooses its own terms. Else links would get the credit for standing in for shared weather."""
    searched = training.rows(slice(searched_rows(training)))

    def forecasts(allowed: Bools) -> Floats:
        fit = choose(searched, allowed, options).best
        if len(searched.times) < len(training.times):
            fit = fit_state_space(training, allowed, fit.model.terms, fit.parameters)
        return fit.forecasts(series).predicted

    linked = forecasts(free)
    has_links = free.sum() > len(free)
    return linked, forecasts(np.eye(len(free), dtype=bool)) if has_links else linked


def _linear(
    estimator: Callable[[Series, Bools], LinearProcess],
    free: Bools,
    options: ModelOptions,
    training: Series,
    series: Series,
) -> tuple[Floats, Floats]:
    terms = options.least(training)
    means_at = partial(
        fitted_means, training, trend=terms.trend, period=terms.period, harmonics=terms.harmonics
    )
    adjusted = replace(training, values=training.values - means_at(training))
    linked, unlinked = (
        linear_forecasts(estimator(adjusted, allowed), series, means_at(series)).predicted
        for allowed in (free, np.eye(len(free), dtype=bool))
    )
    return linked, unlinked
