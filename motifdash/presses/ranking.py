"""Three more ways in which a species can matter, each for many draws.

``H[i, k] = R[i, k] / R[k, k]`` is how far i moves, in percent, when k is held 1% lower.
"""

import numpy as np

from motifdash.numerics import Bools, Floats

_RECOVERED = 0.1  # of a kick to the species itself
_TIMES_PER_DECADE = 60  # interpolation then errs by about 0.1%, or a few % in a long oscillation
_NUDGE = 1e-10  # parts equal eigenvalues, whose vectors could not otherwise be inverted


def influence_and_exposure(responses: Floats, living: Bools) -> tuple[Floats, Floats]:
    """Return ``√Σ_i H[i,k]²`` and ``√Σ_k H[i,k]²`` over the other living groups, from R ``(draws, n, n)``."""
    own = np.einsum("dkk->dk", responses)
    with np.errstate(divide="ignore", invalid="ignore"):
        squares = (responses / own[:, None, :]) ** 2
    counted = np.outer(living, living) & ~np.eye(len(living), dtype=bool)
    squares = np.where(counted & (responses != 0), squares, 0)
    return np.sqrt(squares.sum(axis=1)), np.sqrt(squares.sum(axis=2))


def recovery_times(jacobian: Floats) -> Floats:
    """Return for each species the last time at which ``|exp(Jt)[i, i]|`` exceeds a tenth. J is stable.

    With eigenvalues λ and eigenvectors V, that entry is ``Σ_m V[i,m] V⁻¹[m,i] exp(λ_m t)``. It is sampled on
    a log scale, up to a time at which even the sum of the terms' sizes has fallen below a tenth.
    """
    rows = np.abs(jacobian).max(axis=1, keepdims=True)
    rates, vectors = np.linalg.eig(
        jacobian + _NUDGE * rows * np.random.default_rng(0).normal(size=jacobian.shape)
    )
    parts = vectors * np.linalg.inv(vectors).T  # of each mode, in each species' return
    slowest = max(-rates.real.max(), _NUDGE * rows.min())
    first = 0.1 / np.abs(rates).max()
    last = 1.1 * np.log(np.abs(parts).sum(axis=1).max() / _RECOVERED) / slowest
    times = np.geomspace(first, last, int(_TIMES_PER_DECADE * np.log10(last / first)) + 2)
    left = np.abs((parts @ np.exp(np.outer(rates, times))).real)
    last_above = len(times) - 1 - (left[:, ::-1] > _RECOVERED).argmax(axis=1)
    before = np.minimum(last_above, len(times) - 2)
    species = np.arange(len(left))
    above = left[species, before]
    below = left[species, before + 1]
    part = np.clip((above - _RECOVERED) / np.maximum(above - below, _NUDGE), 0, 1)
    return np.asarray(times[before] + part * (times[before + 1] - times[before]))
