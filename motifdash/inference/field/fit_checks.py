"""Where the data disagree with the fitted model. Each warning names the species and a remedy."""

from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtrc

from motifdash.errors import join_names
from motifdash.inference.field.cycles import autocorrelation
from motifdash.inference.field.forecasts import Forecasts
from motifdash.inference.field.series import Series
from motifdash.motifs.localisation import modes
from motifdash.numerics import TINY, Bools, Floats

ASSUMPTIONS = (
    "The method assumes small fluctuations around one steady state. "
    "Species or drivers that were not observed can bias the effects."
)
_NO_MEMORY = (
    "There is no memory in {} from one visit to the next, as in pure noise. That can fake reactivity, so "
    "reactivity is undecided. Leave it out, make it a driver, or sample more often."
)
_SCARCE = (
    "There are under ten values for each effect on {}, so those effects are loosely fixed. "
    "Allow fewer effects, or use a longer series."
)
_TOO_SLOW = (
    "Sampling is too slow for {}: a deviation has gone before the next sample, so those effects are "
    "unreliable and reactivity is undecided. Sample more often."
)
_CORRELATED = (
    "The fit is poor for {}: its errors are correlated in time. A slow driver or a species may be "
    "missing. Add it, or remove a trend or a cycle."
)
_OUTLIERS = (
    "The errors of {} have outliers or heavy tails, so the intervals are too narrow. "
    "Check those values, the scale and the rule for zeros."
)
_TWO_LEVELS = (
    "The values of {} gather at two levels, as in a cycle or a shift between states, and not around "
    "one steady state. Read this Jacobian as an average, or split the file by regime."
)

_FALSE_ALARMS = 0.01  # the chance that a test of residuals warns about a right model, over all its species
_VALUES_PER_EFFECT = 10  # the usual rule for a regression
_FASTEST_DECAY = 2.0  # per step: under 14% of a deviation is left at the next visit
_FASTEST_TURN = 2.5  # radians per step: at π a cycle cannot be told from a slower one
_BEYOND_CHANCE = 3.1  # standard errors of a correlation, which pure noise exceeds once in a thousand
_CLEAR_MEMORY = 0.3  # a correlation between visits that counts as memory, however short the series
_MOST_LAGS = 13  # which takes in a year of monthly visits
_FEWEST_FOR_SHAPE = 20  # values, below which skewness and kurtosis are mostly chance
_HEAVY_KURTOSIS = 4.5  # that of Student's t with eight degrees of freedom
_TWO_STATES = 0.6  # Sarle's coefficient, a little above the 5/9 of a flat distribution


class Checks(NamedTuple):
    """``withheld`` names the measures, "leading" or "reactivity", on which this fit has earned no verdict."""

    warnings: list[str]
    withheld: set[str]


def check_fit(
    series: Series, jacobian: Floats, forecasts: Forecasts, free: Bools, *, converged: bool
) -> Checks:
    """Check the amount of data, the sampling rate and the residuals."""
    level = _FALSE_ALARMS / len(free)
    forgetful = _without_memory(series, forecasts.deviations)
    too_fast = _too_fast(series, jacobian)
    scarce = np.isfinite(series.values).sum(axis=0) < _VALUES_PER_EFFECT * free.sum(axis=1)
    flagged: dict[str, Any] = {
        _NO_MEMORY: forgetful,
        _SCARCE: scarce,
        _TOO_SLOW: too_fast,
        _CORRELATED: [_memory_p(column) < level for column in forecasts.residuals.T],
        _OUTLIERS: [_heavy_tailed(column, level) for column in forecasts.residuals.T],
        _TWO_LEVELS: [_two_states(column) for column in forecasts.deviations.T],
    }
    warnings = [
        message.format(join_names(list(compress(series.names, flags))))
        for message, flags in flagged.items()
        if np.any(flags)
    ]
    if not converged:
        failure = (
            "The fit did not converge, so it gives no verdict. "
            "Choose fewer variables, or allow fewer effects."
        )
        return Checks([failure, *warnings], {"leading", "reactivity"})
    return Checks(warnings, {"reactivity"} if forgetful.any() or too_fast.any() else set())


def _without_memory(series: Series, deviations: Floats) -> Bools:
    """The fit explains pure noise by very fast rates, and the effects that go with those are huge."""
    threshold = np.minimum(_BEYOND_CHANCE / np.sqrt(np.isfinite(deviations).sum(axis=0)), _CLEAR_MEMORY)
    next_visit = autocorrelation(series, deviations, series.step)
    cycles_quickly = autocorrelation(series, deviations, 2 * series.step) < -threshold
    return np.asarray((next_visit < threshold) & ~cycles_quickly)


def _too_fast(series: Series, jacobian: Floats) -> Bools:
    unit = np.nanstd(series.values, axis=0)
    spectrum = modes(jacobian * np.outer(1 / unit, unit))
    per_step = spectrum.values * series.step
    unseen = (-per_step.real > _FASTEST_DECAY) | (np.abs(per_step.imag) > _FASTEST_TURN)
    return np.isin(np.arange(len(unit)), spectrum.weights[unseen].argmax(axis=1))


def _memory_p(errors: Floats) -> float:
    """The test of Box & Pierce (1970): ``Σ n r²`` over the lags is χ². Missing cells are skipped."""
    lags = int(np.clip(np.isfinite(errors).sum() // 5, 1, _MOST_LAGS))
    scaled = (errors - np.nanmean(errors)) / np.nanstd(errors)
    products = [scaled[lag:] * scaled[:-lag] for lag in range(1, lags + 1)]
    statistic = sum(np.nansum(p) ** 2 / max(np.isfinite(p).sum(), 1) for p in products)
    return float(chdtrc(lags, statistic))


def _heavy_tailed(errors: Floats, level: float) -> bool:
    """The test of Jarque & Bera (1980), where the kurtosis is high enough to matter."""
    seen = errors[np.isfinite(errors)]
    if len(seen) < _FEWEST_FOR_SHAPE:
        return False
    skew, kurtosis = _shape(seen)
    statistic = len(seen) / 6 * (skew**2 + (kurtosis - 3) ** 2 / 4)
    return kurtosis > _HEAVY_KURTOSIS and bool(chdtrc(2, statistic) < level)


def _shape(values: Floats) -> tuple[float, float]:
    """Return the skewness and the kurtosis, which is 3 for a normal."""
    scaled = (values - values.mean()) / max(values.std(), TINY)
    return float(np.mean(scaled**3)), float(np.mean(scaled**4))


def _two_states(values: Floats) -> bool:
    """Sarle's coefficient, ``(skewness² + 1) / kurtosis``, is 1/3 for a normal and 2/3 for a sine wave."""
    seen = values[np.isfinite(values)]
    at_the_floor = np.mean(seen == seen.min()) > 0.05  # zeros, which have a warning of their own
    if len(seen) < _FEWEST_FOR_SHAPE or at_the_floor:
        return False
    skew, kurtosis = _shape(seen)
    return skew**2 + 1 > _TWO_STATES * kurtosis
