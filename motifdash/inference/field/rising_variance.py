"""Whether counts vary ever more, which they do as a web nears the loss of its stability.

With y the counts less their trend, season and drivers, and t from −1 to 1, the statistic is the mean over
species of ``Σ t y² / Σ y²``. It is tested against series with the same spectrum and no change: their Fourier
phases are shifted at random, alike for all species (Prichard & Theiler 1994).
"""

import numpy as np
import scipy

from motifdash.inference.field.seasons import regressed_out
from motifdash.inference.field.series import FEWEST_VALUES
from motifdash.numerics import SIGNIFICANT, TINY, Floats

SURROGATES = 999  # for a real series, so that p has two digits
_OUTLYING = 3.0  # standard deviations, at which a count is capped: one late outlier is no rise
_BATCHES = 5  # of surrogates, after any of which a series that plainly does not rise is done with
_PHASES = np.exp(2j * np.pi * np.arange(64) / 64).astype(np.complex64)  # so many are as good as any angle


def p_value(
    times: Floats, residuals: Floats, rng: np.random.Generator, surrogates: int = SURROGATES
) -> float:
    """Return the chance of a rise this steep with no change. ``residuals`` is ``(visits, species)``.

    Visits are shifted as if they were evenly spaced. A missing cell is bridged for that, and then left out.
    The test stops once p must be over twice the usual level (Besag & Clifford 1991).
    """
    seen = np.isfinite(residuals).T
    visits = np.arange(len(times))
    series = np.array([np.interp(visits, visits[x], y[x]) for x, y in zip(seen, residuals.T, strict=True)])
    spread = np.maximum(series.std(axis=1, keepdims=True), TINY)
    series = np.clip(series / spread, -_OUTLYING, _OUTLYING).astype(np.float32)
    clock = 2 * (times - times[0]) / np.ptp(times) - 1
    centred = clock - (seen @ clock / seen.sum(axis=1))[:, None]  # a species counted only late has no rise
    weights = np.stack([centred * seen, seen], axis=-1).astype(np.float32)

    def rise(values: Floats) -> Floats:
        """``values`` is ``(species, series, visits)``."""
        sums = values**2 @ weights
        return np.asarray((sums[..., 0] / (sums[..., 1] + 1e-30)).mean(axis=0))

    observed = rise(series[:, None])
    spectrum = scipy.fft.rfft(series)[:, None]
    tried = as_steep = 0
    for batch in np.array_split(np.arange(surrogates), _BATCHES):
        shifts = _PHASES[rng.integers(len(_PHASES), size=(len(batch), spectrum.shape[-1]))]
        as_steep += int((rise(scipy.fft.irfft(spectrum * shifts, len(times))) >= observed).sum())
        tried += len(batch)
        if as_steep > 2 * SIGNIFICANT * surrogates:
            break
    return (1 + as_steep) / (1 + tried)


def detrended(times: Floats, values: Floats) -> Floats:
    """Take each column's straight line away."""
    return regressed_out(values, np.column_stack([np.ones(len(times)), times - times.mean()]))[0]


def variance_and_autocorrelation(times: Floats, values: Floats) -> Floats:
    """Return the two usual indicators of a window, as means over species. The lag is one visit."""
    if (np.isfinite(values).sum(axis=0) < FEWEST_VALUES).any():
        return np.full(2, np.nan)
    left = np.ma.masked_invalid(detrended(times, values))
    variance = (left**2).mean(axis=0)
    return np.ma.filled(
        np.ma.array([variance.mean(), ((left[1:] * left[:-1]).mean(axis=0) / variance).mean()]), np.nan
    )
