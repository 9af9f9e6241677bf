"""The closed form of Barter et al. (2021): solve ``J Γ + Γ Jᵀ = −2 D`` for the free entries of ``J``."""

import numpy as np
from scipy.linalg import (
    LinAlgError,
    cho_factor,
    cho_solve,
    expm,
    solve_continuous_lyapunov,
    solve_discrete_lyapunov,
)
from scipy.linalg.lapack import dpocon

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.models.spectrum import leading_slope
from motifdash.numerics import Bools, Floats

Factor = tuple[tuple[Floats, bool], Floats, float]


class Underdetermined(InvalidInput):
    """The covariance does not fix the Jacobian."""


def closed_form(covariance: Floats, fluctuation: Floats, free: Bools) -> Floats:
    """Return the least-squares ``J`` that is zero outside ``free``. ``fluctuation`` is ``diag(D)``."""
    return _solved(covariance, fluctuation, free)[0]


def closed_form_with_error(
    covariance: Floats, fluctuation: Floats, free: Bools, interval: float, count: float
) -> tuple[Floats, float]:
    """Return ``J`` and the standard error of its leading real part, from ``count`` samples.

    To first order that eigenvalue moves by ``tr(W δΓ)``. For a Gaussian series with ``C_k = Fᵏ Γ``,
    Bartlett's formula gives this the variance ``2 Σ_k tr(W C_k W C_kᵀ) / count``, over all lags.
    """
    jacobian, (cholesky, scale, _) = _solved(covariance, fluctuation, free)
    pull = np.zeros(free.shape)
    pull[free] = scale * cho_solve(cholesky, scale * leading_slope(jacobian)[free], check_finite=False)
    half = jacobian.T @ (pull @ covariance + covariance @ pull.T)
    weight = (half + half.T) / 2
    # A mode that the estimate leaves unstable has still decayed once in the course of the series.
    excess = max(np.linalg.eigvals(jacobian).real.max() + 1 / (interval * count), 0)
    flow = expm((jacobian - excess * np.eye(len(free))) * interval)
    spread = covariance @ weight @ covariance
    lags = solve_discrete_lyapunov(flow, spread)
    return jacobian, float(np.sqrt(abs(2 * (weight * (2 * lags - spread)).sum()) / count))


def _solved(covariance: Floats, fluctuation: Floats, free: Bools) -> tuple[Floats, Factor]:
    """Solve the normal equations, written down directly so that nothing of size n² × n² is built.

    Squaring the condition number costs digits, which refinement against the true residual wins back.
    """
    factor = _factor(covariance, free)
    if factor is None:
        raise Underdetermined(
            "The covariance is too close to singular for the closed form. Use the likelihood method."
        )
    cholesky, scale, condition = factor
    jacobian = np.zeros(free.shape)
    for _ in range(2 if condition < 1e8 else 4):
        product = jacobian @ covariance
        residual = -2 * np.diag(fluctuation) - product - product.T
        jacobian[free] += scale * cho_solve(
            cholesky, scale * (residual @ covariance)[free], check_finite=False
        )
    return jacobian, factor


def why_underdetermined(free: Bools) -> str | None:
    """Say why no covariance can fix a Jacobian of this structure, or return ``None`` if one can.

    Counting zeros is not enough (Dettling et al., arXiv:2209.03835), and sampling noise hides a rank
    defect. So the rank is checked on the exact covariance of a random matrix with this structure.
    """
    n = len(free)
    unknowns = int(free.sum())
    equations = n * (n + 1) // 2
    if unknowns > equations:
        return f"too few structural zeros: {unknowns:,} unknown effects for {equations:,} equations"
    if unknowns > limits.CLOSED_FORM_ENTRIES:
        return f"{unknowns:,} unknown effects are over its limit of {limits.CLOSED_FORM_ENTRIES:,}"
    rng = np.random.default_rng(0)
    for _ in range(2):  # one unlucky matrix must not condemn the structure
        # Links of random size, mostly of opposite signs as in a food web, and then shifted to be stable.
        probe = free * rng.uniform(0.5, 1.5, free.shape) * rng.choice([-1, 1], free.shape)
        probe = probe - 0.8 * probe.T * free
        probe -= (np.linalg.eigvals(probe).real.max() + 0.3) * np.eye(n)
        if _factor(solve_continuous_lyapunov(probe, -np.diag(rng.uniform(0.3, 3, n))), free) is not None:
            return None
    return f"too few structural zeros in places: its equations do not fix all {unknowns:,} unknown effects"


def _factor(covariance: Floats, free: Bools) -> Factor | None:
    """Factor ``G[(i,j),(k,l)] = δ_ik (Γ²)_jl + Γ_jk Γ_li``, scaled to a unit diagonal."""
    rows, columns = np.nonzero(free)
    crossed = covariance[columns][:, rows]
    normal = crossed * crossed.T
    squared = covariance @ covariance
    start = 0
    for count in free.sum(axis=1):
        own = slice(start, start + count)
        normal[own, own] += squared[columns[own]][:, columns[own]]
        start += count
    if not (np.diag(normal) > 0).all():
        return None
    scale = 1 / np.sqrt(np.diag(normal))
    normal *= scale
    normal *= scale[:, None]
    size = np.abs(normal).sum(axis=0).max()
    try:
        cholesky = cho_factor(normal.T, overwrite_a=True, check_finite=False)
    except LinAlgError:
        return None
    reciprocal = dpocon(cholesky[0], size)[0]
    return (cholesky, scale, 1 / reciprocal) if reciprocal > 1e-15 else None
