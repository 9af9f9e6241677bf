"""Eigenvalues: whether a shock dies out, and whether it grows first."""

from typing import Literal

import numpy as np

from motifdash.numerics import Bools, Complexes, Floats, compiled, spares_kernels

Stability = Literal["stable", "marginal", "unstable"]
_SLOWEST_ZERO = 1e-8  # of the slowest row: a repeated eigenvalue is only known to the root of the precision
_FASTEST_ZERO = 1e-13  # of the fastest row: a few hundred roundings
_PIVOT = 0.31  # of a typical eigenvalue's size. Any value gives the same verdict, sooner or later
_MOST_SQUARINGS = 52  # as many as a double has bits


def round_off(jacobian: Floats) -> Floats:
    """Return the size below which a rate counts as zero, for each matrix in ``(..., n, n)``.

    It is relative to the slowest row, but never under the precision that the fastest leaves. So the unit
    of time cannot change a verdict.
    """
    rows = np.abs(jacobian).max(axis=-1)
    return np.asarray(np.maximum(_SLOWEST_ZERO * rows.min(axis=-1), _FASTEST_ZERO * rows.max(axis=-1)))


def spectra(jacobians: Floats) -> Complexes:
    """Return the eigenvalues of each matrix, unordered. A part within round-off of zero is exactly zero."""
    values = np.linalg.eigvals(jacobians).astype(complex)
    small = round_off(jacobians)[..., None]
    values.real[np.abs(values.real) <= small] = 0
    values.imag[np.abs(values.imag) <= small] = 0
    return values


def eigenvalues(jacobian: Floats) -> Complexes:
    """Return the spectrum, leading eigenvalue first (of a pair, the one above the real axis)."""
    values = spectra(jacobian).ravel()
    return values[leading_order(values)]


def leading_order(values: Complexes) -> np.ndarray:
    return np.lexsort((-values.imag, -values.real))


def leading_real_part(jacobian: Floats) -> Floats:
    """Return the largest real part of each matrix in ``(..., n, n)``."""
    return np.asarray(spectra(jacobian).real.max(axis=-1))


def leading_slope(jacobian: Floats) -> Floats:
    """Return the derivative of the leading real part with respect to each entry.

    ``∂λ/∂J[i,j] = u_i v_j``, for left and right eigenvectors with ``u · v = 1``.
    """
    values, right = np.linalg.eig(jacobian)
    leading = values.real.argmax()
    return np.asarray(np.outer(np.linalg.pinv(right)[leading], right[:, leading]).real)


def stability(leading: float) -> Stability:
    """Name a leading real part from ``spectra``. Within round-off of zero is marginal, never stable."""
    if leading < 0:
        return "stable"
    return "unstable" if leading > 0 else "marginal"


def without_loners(jacobian: Floats, linked: Bools | None) -> Floats:
    """Keep the groups that are not ``linked`` from deciding anything, in matrices ``(..., n, n)``.

    Such a group's eigenvalue is its own diagonal entry. It takes the lowest entry of the linked groups,
    which neither their leading eigenvalue nor their reactivity can be below.
    """
    if linked is None or linked.all():
        return jacobian
    loners = np.flatnonzero(~linked)
    result = jacobian.copy()
    result[..., loners, loners] = np.einsum("...ii->...i", jacobian)[..., linked].min(axis=-1, keepdims=True)
    return result


def within(jacobian: Floats, watched: Bools | None) -> Floats:
    """Keep the block of the ``watched`` species, in matrices ``(..., n, n)``. The others are cut loose."""
    if watched is None:
        return jacobian
    return without_loners(np.where(np.outer(watched, watched), jacobian, 0.0), watched)


def weighted(jacobian: Floats, weights: Floats | None) -> Floats:
    """Return ``W J W⁻¹``: the same dynamics, with each species' deviation counted ``weights`` times."""
    if weights is None:
        return jacobian
    return jacobian * weights[:, None] / weights


def symmetric_part(jacobian: Floats) -> Floats:
    return np.ascontiguousarray(jacobian + np.swapaxes(jacobian, -1, -2)) / 2


def reactivity(jacobian: Floats) -> Floats:
    """Return the fastest initial growth of a shock: the largest eigenvalue of ``(J + Jᵀ)/2``.

    Neubert & Caswell (1997), Ecology 78: 653.
    """
    largest = np.linalg.eigvalsh(symmetric_part(jacobian))[..., -1]
    return np.where(np.abs(largest) > round_off(jacobian), largest, 0.0)


def share(part: Floats | float, whole: Floats | float) -> Floats:
    """Return a motif's share of the system's reactivity; NaN where the system is not reactive."""
    return np.asarray(part / np.where(np.asarray(whole) > 0, whole, np.nan))


def are_stable(jacobians: Floats) -> Bools:
    """Decide stability of ``(draws, n, n)`` without eigenvalues, several times faster.

    The Cayley transform ``C = (pI − J)⁻¹ (pI + J)`` maps the left half-plane into the unit disc.
    Squaring it repeatedly ends in ``‖Cᵏ‖ < 1``, which proves stability, or ``|tr Cᵏ| > n``, which
    disproves it.
    """
    n = jacobians.shape[-1]
    if spares_kernels(n):
        return leading_real_part(jacobians) < 0
    shifted = jacobians + round_off(jacobians)[:, None, None] * np.eye(n)
    # An odd number of positive eigenvalues, the commonest failure, shows in the determinant's sign.
    stable = np.linalg.slogdet(-shifted)[0] > 0
    rest = shifted[stable]
    pivot = _PIVOT * np.sqrt(np.einsum("dij,dij->d", rest, rest) / n)[:, None, None]
    cayley = 2 * pivot * np.linalg.inv(pivot * np.eye(n) - rest) - np.eye(n)
    stable[stable.copy()] = _powers_vanish(np.ascontiguousarray(cayley))
    return stable


@compiled
def _powers_vanish(matrices: Floats) -> Bools:
    """Both tests keep a margin for rounding. A NaN fails the first, as an overflow should."""
    n = matrices.shape[1]
    vanish = np.zeros(len(matrices), np.bool_)
    spare = np.empty((n, n))
    for draw in range(len(matrices)):
        power = matrices[draw]
        square = spare
        for _ in range(_MOST_SQUARINGS):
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
