"""How much a set of Markov chains is worth (Vehtari et al. 2021, Bayesian Analysis 16: 667)."""

import numpy as np
import scipy

from motifdash.numerics import Floats

AGREEMENT = 1.05  # the largest R-hat that counts as chains agreeing
ENOUGH = 100  # the fewest effective draws that count as converged


def diagnose(chains: Floats) -> tuple[float, float]:
    """Return the effective number of draws and split R-hat of one quantity, shape ``(chains, draws)``."""
    half = chains.shape[1] // 2
    if half < 4:
        return 0.0, np.inf
    if np.ptp(chains) <= 1e-12:
        return float(chains.size), 1.0
    split = np.concatenate([chains[:, :half], chains[:, -half:]])
    _, place, ties = np.unique(split, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[place]
    scores = scipy.special.ndtri((ranks.reshape(split.shape) - 0.375) / (split.size + 0.25))
    centred = scores - scores.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(centred, 2 * half)) ** 2
    covariance = np.fft.irfft(power)[:, :half].mean(axis=0) / (half - 1)
    within = max(covariance[0], 1e-12)
    pooled = within * (half - 1) / half + scores.mean(axis=1).var(ddof=1)
    correlation = 1 - (within - covariance) / pooled
    pairs = correlation[: half // 2 * 2].reshape(-1, 2).sum(axis=1)
    memory = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
    return float(split.size / max(memory, 1)), float(np.sqrt(pooled / within))
