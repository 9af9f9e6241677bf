"""How much a set of Markov chains is worth (Vehtari et al. 2021, Bayesian Analysis 16: 667)."""

import numpy as np
import scipy

from motifdash.numerics import Floats

AGREEMENT = 1.05  # the largest R-hat that counts as chains agreeing
ENOUGH = 100  # the fewest effective draws that count as converged
_SHORTEST_HALF = 4  # draws, which give two pairs of lags


def diagnose(chains: Floats) -> tuple[float, float]:
    """Return the effective number of draws and split R-hat of one quantity, shape ``(chains, draws)``.

    Each chain is cut in two, so that one that drifts disagrees with itself. With W the variance within the
    halves and V that of all draws, ``R-hat = √(V / W)`` and the correlation at lag t is
    ``ρ_t = 1 − (W − autocovariance_t) / V``. The effective number is ``draws / (1 + 2 Σ_t ρ_t)``.
    """
    half = chains.shape[1] // 2
    if half < _SHORTEST_HALF:
        return 0.0, np.inf
    if np.ptp(chains) <= 1e-12:  # every parameter is fixed
        return float(chains.size), 1.0
    scores = _normal_scores(np.concatenate([chains[:, :half], chains[:, -half:]]))
    centred = scores - scores.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(centred, 2 * half)) ** 2
    autocovariance = np.fft.irfft(power)[:, :half].mean(axis=0) / (half - 1)
    within = max(autocovariance[0], 1e-12)
    pooled = within * (half - 1) / half + scores.mean(axis=1).var(ddof=1)
    correlation = 1 - (within - autocovariance) / pooled
    # Long lags are noise. Sums of two lags are kept only while they are positive and falling (Geyer 1992).
    pairs = correlation[: half // 2 * 2].reshape(-1, 2).sum(axis=1)
    memory = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
    return float(scores.size / max(memory, 1)), float(np.sqrt(pooled / within))


def _normal_scores(values: Floats) -> Floats:
    """Replace values by the normal quantiles of their ranks (Blom 1958), so that heavy tails do no harm."""
    _, place, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[place].reshape(values.shape)
    return np.asarray(scipy.special.ndtri((ranks - 3 / 8) / (values.size + 1 / 4)))
