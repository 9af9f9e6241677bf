"""The slow eigenvalues of a series, by regressing each sample on the one before, with no structure."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve, eig

from motifdash.numerics import NORMAL_95, Complexes, Floats

_MODES = 12  # the slowest, which are redrawn for the error bar; a faster one could not come to lead
_DRAWS = 200  # which leaves five beyond each 95% limit
_LEAST_MEMORY = 0.05  # what must be left of a mode at the next sample, for it to be reported


@dataclass(frozen=True, eq=False)
class SlowModes:
    """The eigenvalues that the sampling resolves, corrected for bias, and 95% limits of the leading one."""

    values: Complexes
    low: float
    high: float


def lagged_sums(blocks: Iterable[Floats]) -> Floats:
    """Return the sums of ``x xᵀ`` and of ``x' xᵀ``, where ``x'`` follows ``x`` and each has a 1 appended."""
    sums = np.zeros(())
    origin = None
    last = list[Floats]()
    for block in blocks:
        origin = block[0] if origin is None else origin
        rows = np.vstack([*last, np.column_stack([block - origin, np.ones(len(block))])])
        sums = sums + np.array([rows[:-1].T @ rows[:-1], rows[1:].T @ rows[:-1]])
        last = [rows[-1]]
    return sums


def _regress(sums: Floats) -> tuple[Floats, Floats]:
    """Return ``F = cov(x', x) cov(x, x)⁻¹`` and the samples' covariance, for variables of unit variance."""
    count = sums[0, -1, -1]
    same, lagged = sums[:, :-1, :-1] / count - sums[:, :-1, -1:] * sums[0, -1:, :-1] / count**2
    size = np.sqrt(np.diag(same))
    same = same / np.outer(size, size) + 1e-12 * np.eye(len(size))
    lagged = lagged / np.outer(size, size)
    return cho_solve(cho_factor(same), lagged.T).T, same


def slow_modes(sums: Floats, interval: float, rng: np.random.Generator) -> SlowModes:
    """Estimate ``log|largest eigenvalue of F| / Δ``.

    The block of ``F`` that holds its slowest modes is redrawn with the error that their left and right
    vectors imply. That gives the error bar, and shows how far the largest of several noisy eigenvalues lies
    too high. The draws overstate that bias, so half of it is taken off, up to 0.3 standard errors.
    """
    count = sums[0, -1, -1]
    flow, covariance = _regress(sums)
    values, left, right = eig(flow, left=True, check_finite=False)
    order = np.argsort(-np.abs(values))
    slow = order[np.abs(values[order]) >= np.abs(values[order[:_MODES]]).min()]
    largest = np.abs(values[order[0]])
    left = left[:, slow].conj().T
    right = right[:, slow]
    left = np.linalg.solve(left @ right, left)
    variances, axes = np.linalg.eigh(covariance - flow @ covariance @ flow.T)
    residual = axes * np.sqrt(np.maximum(variances, 0))
    pushes = _reduced(left @ residual)
    pulls = _reduced(np.linalg.solve(np.linalg.cholesky(covariance), right).T)
    errors = (
        pushes @ rng.standard_normal((_DRAWS, pushes.shape[1], pulls.shape[1])) @ pulls.T / np.sqrt(count)
    )
    drawn = np.abs(np.linalg.eigvals(np.diag(values[slow]) + errors)).max(axis=1)
    error = float(drawn.std())
    corrected = largest - np.clip((drawn.mean() - largest) / 2, 0, 0.3 * error)
    # Modes that have faded by the next sample are lost in a disc of noise of about this radius.
    radius = max(2 * np.sqrt(len(flow) / count), _LEAST_MEMORY)
    resolved = values[np.abs(values) >= min(radius, largest)]
    low, high = np.log(np.maximum(corrected + np.array([-NORMAL_95, NORMAL_95]) * error, 1e-3)) / interval
    return SlowModes(np.log(resolved * corrected / largest) / interval, float(low), float(high))


def _reduced(mixing: Complexes) -> Complexes:
    """Return a narrow matrix that mixes standard normal numbers to the same effect."""
    stacked = np.linalg.qr(np.vstack([mixing.real, mixing.imag]).T).R.T
    return np.asarray(stacked[: len(mixing)] + 1j * stacked[len(mixing) :])
