"""Fits with independent noise and no drivers: by the exact likelihood, or by the closed form."""

from dataclasses import replace

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.inference.field.cycles import cycle_period
from motifdash.inference.field.fit_checks import ASSUMPTIONS, check_fit
from motifdash.inference.field.forecasts import LinearProcess, filterable_rows, fitted_means, linear_forecasts
from motifdash.inference.field.result import Reconstruction
from motifdash.inference.field.series import SPARE_VALUES, Series
from motifdash.inference.transect.closed_form import Underdetermined, closed_form, why_underdetermined
from motifdash.inference.transect.likelihood import EXACT_CURVATURE, check_size, fit_series
from motifdash.inference.transect.moments import group_steps
from motifdash.numerics import Bools, Floats

_ROWS_PER_VARIABLE = 10  # complete rows, for a covariance that the closed form can invert
_BOOTSTRAP_BLOCKS = 30  # long blocks keep a series' memory, and this many still differ when redrawn
_BOOTSTRAP_DRAWS = 200  # which leaves five beyond each 95% limit


def draw_count(variables: int) -> int:
    """A thousand draws, or as many as fit in about 30 MB."""
    return int(np.clip(4e6 / variables**2, 100, 1000))


def uses_filter(series: Series, *, observation_noise: bool) -> bool:
    return observation_noise or bool(np.isnan(series.values).any())


def check_enough(series: Series, free: Bools, *, observation_noise: bool = False) -> None:
    """Refuse a series that is too short for its unknowns, or too large to fit."""
    have = np.isfinite(series.values).sum(axis=0)
    need = free.sum(axis=1) + SPARE_VALUES
    if (have < need).any():
        short = np.flatnonzero(have < need)
        raise InvalidInput(
            f"Too little data for {join_names([series.names[i] for i in short])}: "
            f"{counted(int(have[short[0]]), 'value')} where {need[short[0]]} are needed. "
            "Choose fewer variables, allow fewer effects, or use a longer series."
        )
    check_size(free)
    filtered = len(series.times) if uses_filter(series, observation_noise=observation_noise) else 0
    check_memory(8 * len(group_steps(series.times, series.sites)[0]) + filtered, len(free))


def check_memory(matrices: int, variables: int) -> None:
    """The filter holds a matrix for each row that it steps through, and eight for each length of step."""
    limits.check(
        matrices * variables**2,
        limits.FIT_NUMBERS,
        "numbers in the filter's working memory",
        "Choose fewer variables or rows, or a stretch without missing cells.",
    )


def evaluation_seconds(series: Series, *, observation_noise: bool) -> float:
    """Roughly what one value of the likelihood costs."""
    n = len(series.names)
    groups = len(group_steps(series.times, series.sites)[0])
    filtering = (
        len(series.times)
        * (1e-6 + 2e-8 * n**2 + 2e-9 * n**3)
        * uses_filter(series, observation_noise=observation_noise)
    )
    return 3e-4 + groups * (3e-6 + 2e-9 * n**3) + 5e-9 * n**3 + filtering


def by_likelihood(
    series: Series, free: Bools, rng: np.random.Generator, *, observation_noise: bool
) -> Reconstruction:
    check_enough(series, free, observation_noise=observation_noise)
    fit = fit_series(series.times, series.values, free, observation_noise=observation_noise)
    start = series.rows(slice(filterable_rows(series)))
    process = LinearProcess(fit.jacobian, fit.noise, fit.observation_variance)
    forecasts = linear_forecasts(process, start, fitted_means(series, start))
    warnings, withheld = check_fit(start, fit.jacobian, forecasts, free, converged=fit.converged)
    if fit.objective.size > EXACT_CURVATURE:
        warnings.append(
            f"With over {EXACT_CURVATURE} unknowns the intervals use a short-step approximation and may be "
            "too narrow. Choose fewer variables, or allow fewer effects."
        )
    found = Reconstruction(
        names=series.names,
        unit=series.unit,
        jacobian=fit.jacobian,
        draws=fit.draws(draw_count(len(free)), rng),
        notes=(*series.notes, ASSUMPTIONS),
        warnings=(*series.warnings, *warnings),
        cycle_period=cycle_period(
            start, fit.jacobian, forecasts.deviations, np.nan_to_num(forecasts.deviations)
        ),
        withheld=tuple(sorted(withheld)),
    )
    if len(start.times) < len(series.times):
        return found
    return replace(
        found,
        predicted=forecasts.predicted,
        errors=forecasts.residuals,
        log_likelihood=forecasts.log_likelihood,
    )


def likelihood_process(series: Series, free: Bools, *, observation_noise: bool) -> LinearProcess:
    fit = fit_series(series.times, series.values, free, observation_noise=observation_noise)
    return LinearProcess(fit.jacobian, fit.noise, fit.observation_variance)


def closed_form_process(series: Series, free: Bools, noise: Floats) -> LinearProcess:
    rows = _complete_rows(series)
    return LinearProcess(closed_form(rows.T @ rows / len(rows), noise**2 / 2, free), noise**2, 0 * noise)


def _complete_rows(series: Series) -> Floats:
    rows = series.values[np.isfinite(series.values).all(axis=1)]
    return np.asarray(rows - rows.sum(axis=0) / max(len(rows), 1))


def by_closed_form(series: Series, free: Bools, noise: Floats, rng: np.random.Generator) -> Reconstruction:
    """``noise`` is each variable's ``a`` in ``dy = … + a dW``. Draws come from a block bootstrap."""
    if reason := why_underdetermined(free):
        raise Underdetermined(
            f"The closed form cannot be used: {reason}. Allow fewer effects, or use the likelihood."
        )
    rows = _complete_rows(series)
    needed = _ROWS_PER_VARIABLE * len(free)
    if len(rows) < needed:
        raise InvalidInput(
            f"The closed form needs complete rows, and has {len(rows)} of the {needed} it needs. "
            "Use the likelihood, which copes with missing cells."
        )
    blocks = np.array_split(rows, min(len(rows) // 5, _BOOTSTRAP_BLOCKS))
    covariances = np.array([block.T @ block / len(block) for block in blocks])
    draws = [
        closed_form(rng.choice(covariances, len(blocks)).mean(axis=0), noise**2 / 2, free)
        for _ in range(_BOOTSTRAP_DRAWS)
    ]
    warning = (
        "The closed form scales with the noise levels you gave and presupposes a stable state, "
        "so its verdict on stability is not a test."
    )
    return Reconstruction(
        names=series.names,
        unit=series.unit,
        jacobian=closed_form_process(series, free, noise).jacobian,
        draws=np.array(draws),
        notes=(*series.notes, ASSUMPTIONS),
        warnings=(*series.warnings, warning),
    )
