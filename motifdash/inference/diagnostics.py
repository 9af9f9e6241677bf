"""Where the data disagree with the fitted model. Each warning names the species and a remedy."""

import numpy as np
from scipy.special import chdtrc

from motifdash.errors import join_names
from motifdash.inference.kalman import kalman
from motifdash.inference.likelihood import Fit
from motifdash.inference.moments import group_steps
from motifdash.inference.series import Series
from motifdash.inference.transition import Transition
from motifdash.motifs.localisation import modes
from motifdash.numerics import Bools, Floats

ASSUMPTIONS = (
    "The method assumes small fluctuations around one steady state. "
    "Species or drivers that were not observed can bias the effects."
)


def residuals(series: Series, fit: Fit) -> Floats:
    """Return standardised one-step errors for the start of the series; NaN for a missing cell."""
    rows = max(200, 5_000_000 // len(fit.unit) ** 2)
    values = (series.values - np.nanmean(series.values, axis=0))[:rows] / fit.unit
    steps, group = group_steps(series.times[:rows])
    step = Transition(fit.jacobian * np.outer(1 / fit.unit, fit.unit), fit.noise / fit.unit**2, steps)
    return kalman(values, group, step.flow, step.spread, fit.blur / fit.unit**2).errors[1:]


def diagnose(
    series: Series, jacobian: Floats, errors: Floats, free: Bools, converged: bool, left: Floats | None = None
) -> list[str]:
    """Check the amount of data, the sampling rate and the standardised one-step ``errors``.

    ``left`` holds the values without the means and the season that were fitted.
    """
    unit = np.nanstd(series.values, axis=0)
    level = 0.01 / len(free)
    spectrum = modes(jacobian * np.outer(1 / unit, unit))
    blurred = (-spectrum.values.real * series.step > 2) | (np.abs(spectrum.values.imag) * series.step > 2.5)
    checks = [
        (
            np.isfinite(series.values).sum(axis=0) < 10 * free.sum(axis=1),
            "There are under ten values for each effect on {}, so those effects are loosely fixed. "
            "Allow fewer effects, or use a longer series.",
        ),
        (
            np.isin(np.arange(len(free)), spectrum.weights[blurred].argmax(axis=1)),
            "Sampling is too slow for {}: a deviation has gone before the next sample, so those effects and "
            "the reactivity are unreliable. Sample more often.",
        ),
        (
            [_memory_p(column) < level for column in errors.T],
            "The fit is poor for {}: its errors are correlated in time. A slow driver or a species may be "
            "missing. Add it, or remove a trend or a cycle.",
        ),
        (
            [_heavy_tailed(column, level) for column in errors.T],
            "The errors of {} have outliers or heavy tails, so the intervals are too narrow. "
            "Check those values, the scale and the rule for zeros.",
        ),
        (
            [_two_states(column) for column in (series.values if left is None else left).T],
            "The values of {} gather at two levels, as in a cycle or a shift between states, and not around "
            "one steady state. Read this Jacobian as an average, or split the file by regime.",
        ),
    ]
    warnings = [
        message.format(join_names([name for name, flag in zip(series.names, flags, strict=True) if flag]))
        for flags, message in checks
        if any(flags)
    ]
    if not converged:
        warnings.insert(0, "The fit did not converge. Choose fewer variables, or allow fewer effects.")
    return warnings


def _memory_p(errors: Floats) -> float:
    """A portmanteau test of autocorrelation that skips missing cells."""
    lags = int(np.clip(np.isfinite(errors).sum() // 5, 1, 13))
    scaled = (errors - np.nanmean(errors)) / np.nanstd(errors)
    products = [scaled[lag:] * scaled[:-lag] for lag in range(1, lags + 1)]
    statistic = sum(np.nansum(p) ** 2 / max(np.isfinite(p).sum(), 1) for p in products)
    return float(chdtrc(lags, statistic))


def _heavy_tailed(errors: Floats, level: float) -> bool:
    seen = errors[np.isfinite(errors)]
    skew, kurtosis = _shape(seen)
    return (
        len(seen) >= 20
        and kurtosis > 4.5
        and bool(chdtrc(2, len(seen) / 6 * (skew**2 + (kurtosis - 3) ** 2 / 4)) < level)
    )


def _shape(values: Floats) -> tuple[float, float]:
    """Return the skewness and the kurtosis, which is 3 for a normal."""
    scaled = (values - values.mean()) / max(values.std(), 1e-300)
    return float(np.mean(scaled**3)), float(np.mean(scaled**4))


def _two_states(values: Floats) -> bool:
    """Sarle's bimodality coefficient is 1/3 for a normal and 2/3 for a sine wave."""
    seen = values[np.isfinite(values)]
    at_the_floor = np.mean(seen == seen.min()) > 0.05  # zeros, which have a warning of their own
    return len(seen) >= 20 and not at_the_floor and _shape(seen)[0] ** 2 + 1 > 0.6 * _shape(seen)[1]
