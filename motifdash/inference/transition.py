"""The exact step of a linear process, ``y(t+Δ) | y(t) ~ N(F y, Q)``, and its derivatives."""

import numpy as np
import scipy

from motifdash.numerics import Floats

_TERMS = 11  # of the Taylor series of a step that has been halved until it is short
_SHORT_STEP = 0.4  # ‖JΔ‖, at which the first term that is left out is under 1e-11


class Transition:
    """``F = exp(JΔ)`` and ``Q = ∫₀^Δ exp(Js) Σ exp(Jᵀs) ds`` for many Δ. ``noise`` is Σ or its diagonal.

    Scaling and squaring, on a Taylor series that all Δ share. Van Loan's block exponential would hold
    ``exp(−JΔ)``, which overflows across a long gap, and would be repeated for every distinct Δ.
    """

    def __init__(self, jacobian: Floats, noise: Floats, steps: Floats) -> None:
        n = len(jacobian)
        longest = np.abs(jacobian).sum(axis=0).max() * steps.max()
        halvings = int(np.ceil(np.log2(max(longest / _SHORT_STEP, 1))))
        order = np.arange(_TERMS + 1)
        self._weights = (steps[:, None] / 2.0**halvings) ** order / scipy.special.factorial(order)
        self._jacobian = jacobian
        self._diagonal = noise.ndim == 1
        # The k-th derivatives of F and of dQ/dΔ, at Δ = 0.
        self._powers = np.empty((_TERMS, n, n))
        self._spreads = np.empty((_TERMS, n, n))
        self._powers[0] = np.eye(n)
        self._spreads[0] = np.diag(noise) if noise.ndim == 1 else noise
        for k in range(1, _TERMS):
            self._powers[k] = jacobian @ self._powers[k - 1]
            half = jacobian @ self._spreads[k - 1]
            self._spreads[k] = half + half.T
        transition = (self._weights[:, :-1] @ self._powers.reshape(_TERMS, -1)).reshape(-1, n, n)
        process_covariance = (self._weights[:, 1:] @ self._spreads.reshape(_TERMS, -1)).reshape(-1, n, n)
        self._stages = []
        for _ in range(halvings):
            carried = transition @ process_covariance
            self._stages.append((transition, carried))
            process_covariance = process_covariance + carried @ transition.mT  # Q(2Δ) = Q + F Q Fᵀ
            transition = transition @ transition
        self.transition: Floats = transition
        self.process_covariance: Floats = process_covariance

    def pull_back(self, d_transition: Floats, d_process_covariance: Floats) -> tuple[Floats, Floats]:
        """Turn a gradient with respect to ``F`` and (symmetric) ``Q`` into one for ``J`` and ``noise``."""
        for transition, carried in reversed(self._stages):
            d_transition = (
                d_transition @ transition.mT
                + transition.mT @ d_transition
                + 2 * d_process_covariance @ carried
            )
            d_process_covariance = d_process_covariance + transition.mT @ d_process_covariance @ transition
        shape = self._powers.shape
        d_powers = (self._weights[:, :-1].T @ d_transition.reshape(len(d_transition), -1)).reshape(shape)
        d_spreads = (
            self._weights[:, 1:].T @ d_process_covariance.reshape(len(d_process_covariance), -1)
        ).reshape(shape)
        for k in range(_TERMS - 1, 0, -1):
            d_powers[k - 1] += self._jacobian.T @ d_powers[k]
            half = self._jacobian.T @ d_spreads[k]
            d_spreads[k - 1] += half + half.T
        d_jacobian = d_powers[1:] @ self._powers[:-1].mT + 2 * d_spreads[1:] @ self._spreads[:-1]
        return d_jacobian.sum(axis=0), np.diag(d_spreads[0]) if self._diagonal else d_spreads[0]
