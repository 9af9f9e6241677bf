"""An early warning from sliding windows, tested against surrogates in which nothing changes.

Overlapping windows share most of their data, so their estimates drift smoothly even when the system does
not. A trend counts only if it is steeper than those of series simulated from one constant fit.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from motifdash.inference.field.forecasts import LinearProcess
from motifdash.inference.field.result import interval
from motifdash.inference.field.seasons import likely_season, mean_terms, most_harmonics, regressed_out
from motifdash.inference.field.series import SPARE_VALUES, Series
from motifdash.inference.transect.likelihood import Fit, fit_series
from motifdash.inference.transect.moments import group_steps
from motifdash.inference.transition import Transition
from motifdash.models.spectrum import leading_real_part, reactivity
from motifdash.numerics import Bools, Floats

INDICATORS = (leading_real_part, reactivity)
_MEMORIES = (0.0, 0.7)  # what is left of a driver's effect after a visit: the last visit, and the last few
_BAND_DRAWS = 300  # which leaves seven beyond each 95% limit


def window_ends(series: Series, fraction: float, count: int) -> tuple[int, list[int]]:
    """Return the rows in a window, and after how many rows each of ``count`` evenly spread windows ends."""
    width = max(round(fraction * len(series.times)), 3)
    return width, np.linspace(width, len(series.times), count).round().astype(int).tolist()


def past_seasons(series: Series, fraction: float, count: int, season: float | None) -> list[float | None]:
    """Return the season of each window: the given one, or what the rows up to its end show."""
    if season is not None:
        return [season or None] * count
    found = (likely_season(series.rows(slice(end))) for end in window_ends(series, fraction, count)[1])
    return [one[0] if one else None for one in found]


def windows(series: Series, fraction: float, seasons: Sequence[float | None], *, trend: bool) -> list[Series]:
    """Cut a window for each of ``seasons``. Nothing after a window's end has any effect on it.

    A window is too short for a season, a trend or drivers of its own, so they are fitted to all rows up to
    its end.
    """
    width, ends = window_ends(series, fraction, len(seasons))
    cut = []
    for end, period in zip(ends, seasons, strict=True):
        past = series.rows(slice(end))
        if np.isfinite(past.values[end - width :]).any(axis=0).all():
            past = unexplained(past, period, trend=trend)
        cut.append(past.rows(slice(end - width, end)))
    return cut


def unexplained(series: Series, period: float | None, *, trend: bool) -> Series:
    """Take away each species' season, trend and response to the drivers.

    A species lags behind a driver by its own return time, so each driver enters with several memories.
    """
    from scipy.signal import lfilter  # slow to import, and seldom needed

    if not (trend or period or series.drivers):
        return series
    terms = [mean_terms(series, period, most_harmonics(series, period or 0), trend=trend), series.forcing]
    since_start = series.forcing - series.forcing[0]
    terms += [lfilter([0, 1 - kept], [1, -kept], since_start, axis=0) for kept in _MEMORIES]
    return replace(series, values=regressed_out(series.values, np.hstack(terms))[0])


def fit_window(window: Series, free: Bools, *, observation_noise: bool) -> Fit | None:
    """Fit one window from its own rows alone; ``None`` if a variable is too scarce or constant in it."""
    if (np.isfinite(window.values).sum(axis=0) < free.sum(axis=1) + SPARE_VALUES).any():
        return None
    if not (np.nanstd(window.values, axis=0) > 1e-12 * np.nanmax(np.abs(window.values), axis=0)).all():
        return None
    return fit_series(window.times, window.values, free, observation_noise=observation_noise)


def indicators(fit: Fit | None) -> Floats:
    """Return the leading real part and the reactivity."""
    return np.array([np.nan if fit is None else float(measure(fit.jacobian)) for measure in INDICATORS])


def bands(fit: Fit | None, rng: np.random.Generator) -> Floats:
    """Return each indicator's 95% interval, shape ``(2, 2)``."""
    if fit is None:
        return np.full((2, 2), np.nan)
    draws = fit.draws(_BAND_DRAWS, rng)
    return np.array([interval(float(measure(fit.jacobian)), measure(draws)) for measure in INDICATORS])


def surrogate(series: Series, process: LinearProcess, rng: np.random.Generator) -> Series:
    """Simulate a constant linear process at the series' own times, with its own missing cells."""
    jacobian, noise, observation_variance = process
    n = len(jacobian)
    slowest = -1 / np.ptp(series.times)
    # "No change" needs a steady state, so a fit that is not stable is shifted until it just is.
    stable = jacobian - max(float(leading_real_part(jacobian)) - slowest, 0) * np.eye(n)
    unit = np.nanstd(series.values, axis=0)
    steps, group = group_steps(series.times)
    forever = -10 / slowest  # one more step, so long that it gives the spread to start from
    step = Transition(stable * np.outer(1 / unit, unit), noise / unit**2, np.append(steps, forever))
    roots = np.linalg.cholesky(step.process_covariance + 1e-12 * np.eye(n))
    values = rng.standard_normal(series.values.shape)
    values[0] = roots[-1] @ values[0]
    for t, g in enumerate(group):
        values[t + 1] = step.transition[g] @ values[t] + roots[g] @ values[t + 1]
    values = values * unit + np.sqrt(observation_variance) * rng.standard_normal(values.shape)
    return replace(series, values=np.where(np.isfinite(series.values), values, np.nan))


def trend(values: Floats) -> Floats:
    """Return each column's least-squares rise from the first window to the last; NaN from under 3 windows."""
    seen = np.isfinite(values).all(axis=1)
    if seen.sum() < 3:
        return np.full(values.shape[1], np.nan)
    return np.asarray(np.polyfit(np.linspace(0, 1, len(values))[seen], values[seen], 1)[0])


def p_values(observed: Floats, surrogates: Floats) -> Floats:
    """Return the one-sided chance of a rise this steep with no change; NaN where there is no trend.

    The series itself counts as one more surrogate, so p is never 0 (Phipson & Smyth 2010).
    """
    chance = (1 + (~(surrogates < observed)).sum(axis=0)) / (1 + len(surrogates))
    return np.where(np.isfinite(observed), chance, np.nan)
