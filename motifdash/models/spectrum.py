"""Eigenvalues: whether a shock dies out, and whether it grows first."""

from typing import Literal

import numpy as np

from motifdash.numerics import Bools, Complexes, Floats, compiled

ROUND_OFF = 1e-9
Stability = Literal["stable", "marginal", "unstable"]


def eigenvalues(jacobian: Floats) -> Complexes:
    """Return the spectrum, leading eigenvalue first (of a pair, the one above the real axis)."""
    values = np.linalg.eigvals(jacobian).astype(complex).ravel()
    return values[leading_order(values)]


def leading_order(values: Complexes) -> np.ndarray:
    return np.lexsort((-values.imag, -values.real))


def leading_real_part(jacobian: Floats) -> Floats:
    """Return the largest real part of each matrix in ``(..., n, n)``."""
    return np.linalg.eigvals(jacobian).real.max(axis=-1)


def stability(leading: float) -> Stability:
    """Name a leading real part. Within round-off of zero is marginal, never stable."""
    return "stable" if leading < -ROUND_OFF else "unstable" if leading > ROUND_OFF else "marginal"


def symmetric_part(jacobian: Floats) -> Floats:
    return np.ascontiguousarray(jacobian + np.swapaxes(jacobian, -1, -2)) / 2


def reactivity(jacobian: Floats) -> Floats:
    """Return the fastest initial growth of a shock: the largest eigenvalue of ``(J + Jᵀ)/2``."""
    return np.asarray(np.linalg.eigvalsh(symmetric_part(jacobian))[..., -1], float)


def share(part: Floats | float, whole: Floats | float) -> Floats:
    """Return a motif's share of the system's reactivity; NaN where the system is not reactive."""
    return np.asarray(part / np.where(np.asarray(whole) > ROUND_OFF, whole, np.nan))


def are_stable(jacobians: Floats) -> Bools:
    """Decide stability of ``(draws, n, n)`` without eigenvalues, several times faster.

    The Cayley transform ``C = (pI − J)⁻¹ (pI + J)`` maps the left half-plane into the unit disc.
    Squaring it repeatedly ends in ``‖Cᵏ‖ < 1``, which proves stability, or ``|tr Cᵏ| > n``, which
    disproves it.
    """
    n = jacobians.shape[-1]
    shifted = jacobians + ROUND_OFF * np.eye(n)
    # An odd number of positive eigenvalues, the commonest failure, shows in the determinant's sign.
    stable = np.linalg.slogdet(-shifted)[0] > 0
    rest = shifted[stable]
    pivot = 0.31 * np.sqrt(np.einsum("dij,dij->d", rest, rest) / n)[:, None, None]
    cayley = 2 * pivot * np.linalg.inv(pivot * np.eye(n) - rest) - np.eye(n)
    stable[stable.copy()] = _powers_vanish(np.ascontiguousarray(cayley))
    return stable


@compiled
def _powers_vanish(matrices: Floats) -> Bools:
    n = matrices.shape[1]
    vanish = np.zeros(len(matrices), np.bool_)
    spare = np.empty((n, n))
    for draw in range(len(matrices)):
        power, square = matrices[draw], spare
        for _ in range(52):
            np.dot(power, power, square)
            power, square = square, power
            trace = 0.0
            for i in range(n):
                trace += power[i, i]
            if not abs(trace) <= n + 1e-6:
                break
            flat = power.reshape(n * n)
            if np.dot(flat, flat) < 0.99:
                vanish[draw] = True
                break
    return vanish
