"""Cycles that the populations make themselves.

A linear fit describes a sustained cycle as a damped one that noise keeps exciting, so it would call it
stable. But a sustained cycle surrounds an unstable state. Where a cycle shows, stability is left undecided.
"""

import numpy as np

from motifdash.inference.field.series import Series
from motifdash.numerics import TINY, Floats

_FEWEST_TURNS = 1.5  # fewer cannot be told from one excursion
# E|z|⁴ / (E|z|²)² of the amplitude is 2 for a damped oscillation kept up by noise, and 1 for a limit cycle.
_STEADY_AMPLITUDE = 1.5
_STEADY_TURNS = 6  # over fewer, an amplitude has had no time to vary
# A cycle shows if a species is like itself one turn later, and unlike itself after half a turn. A correlation
# of 0.2 over a whole turn is a damping ratio of 0.25; faster damping leaves no second peak to see.
_LEAST_RECURRENCE = 0.2
# The fit picks the period that suits the data, so some hundred pairs of a species and a period are in effect
# tried. Chance takes one of them 3.7 errors far once in a hundred series, and the error is itself estimated.
_STANDARD_ERRORS = 4
_NEARLY_ONE = 0.99  # a correlation from some of the pairs can exceed 1
_MOST_LAGS = 200  # bounds the work on a very dense series
_SLOW_DAMPING = 0.5  # decay over frequency, below which a twentieth of the amplitude survives a turn
_FEWEST_PAIRS = 5  # of visits, for a correlation


def cycle_period(series: Series, jacobian: Floats, deviations: Floats, states: Floats) -> float | None:
    """Return the period of the least damped oscillation of ``jacobian`` that shows in the data.

    ``deviations`` are the values less their fitted means; ``states`` are the same without gaps, and
    without observation error where that is known.
    """
    values, vectors = np.linalg.eig(jacobian)
    power = np.abs((states - states.mean(axis=0)) @ np.linalg.pinv(vectors).T) ** 2
    for mode in np.argsort(-values.real):
        if values[mode].imag * series.span < 2 * np.pi * _FEWEST_TURNS:
            continue
        period = float(2 * np.pi / values[mode].imag)
        slowly_damped = -values[mode].real < _SLOW_DAMPING * values[mode].imag
        steady = np.mean(power[:, mode] ** 2) < _STEADY_AMPLITUDE * np.mean(power[:, mode]) ** 2
        if (slowly_damped and steady and series.span > _STEADY_TURNS * period) or _recurs(
            series, deviations, period
        ):
            return period
    return None


def _recurs(series: Series, deviations: Floats, period: float) -> bool:
    if period < 3 * series.step:  # half a turn could not be told from a whole one
        return False
    lags = series.step * np.arange(1, min(period / series.step / 2, _MOST_LAGS) + 1)
    nearer = np.array([autocorrelation(series, deviations, lag) for lag in lags])
    # Bartlett's standard error of a correlation, if there were no cycle and it only fell to zero.
    falling = np.cumprod(nearer > 0, axis=0)
    error = np.sqrt((1 + 2 * np.nansum((nearer * falling) ** 2, axis=0)) / series.visited.sum())
    half_turn = autocorrelation(series, deviations, period / 2)
    # A damped fit overestimates the period of a cycle whose length varies, so a tenth less is tried too.
    whole_turn = np.fmax(*(autocorrelation(series, deviations, x * period) for x in (0.9, 1)))
    # On Fisher's scale, where a strong correlation has the same error as a weak one.
    high, low = np.arctanh(np.clip([whole_turn, half_turn], -_NEARLY_ONE, _NEARLY_ONE))
    beyond_chance = high - low > _STANDARD_ERRORS * np.sqrt(2) * error
    return bool(((half_turn < 0) & (whole_turn > _LEAST_RECURRENCE) & beyond_chance).any())


def autocorrelation(series: Series, deviations: Floats, lag: float) -> Floats:
    """Correlate each species with itself about ``lag`` later; NaN with too few such pairs of visits."""
    times = series.times + series.sites * 3 * np.ptp(series.times)  # no pair joins two sites
    later = np.searchsorted(times, times + lag - series.step / 2).clip(max=len(times) - 1)
    paired = (np.abs(times[later] - times - lag) <= series.step / 2) & (later > np.arange(len(times)))
    centred = deviations - np.nanmean(deviations, axis=0)
    products = centred[paired] * centred[later[paired]]
    counts = np.isfinite(products).sum(axis=0)
    variance = np.maximum(np.nanvar(deviations, axis=0), TINY)
    return np.asarray(
        np.nansum(products, axis=0) / np.where(counts >= _FEWEST_PAIRS, counts, np.nan) / variance
    )
