"""The nonlinear equations of a web under a lasting press, for many draws at once.

With biomasses x relative to the steady state, and an extra mortality ε::

    t_i = Σ_j χ[i,j] x_j^λ_i        f_i = c(x_i, ψ_i) t_i^h / (γ_i/h + (1 − γ_i/h) t_i^h)
    dx_i/dt = α_i ((1 − δ_i) c(x_i, φ_i) + δ_i f_i − (1 − σ_i) x_i^μ_i
                   − σ_i Σ_k β[k,i] x_i^λ_k f_k / t_k − ε_i x_i)

The Hill exponent h is 1 if γ ≤ 1, else 2. Crowding ``c(x, e)`` is ``x / (e + (1 − e) x)`` for e ≤ 1, which is
Ecosim's foraging arena (Walters, Christensen & Pauly 1997), and ``x^e`` above. Both have the value 1 and the
slope e at x = 1, so the Jacobian is the generalized one. Unlike a power, the arena lets a rare species die
out.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from motifdash.models.generalized import rates_at, sensitivities
from motifdash.models.parameters import ParameterSpace
from motifdash.numerics import Bools, Floats

_NO_FOOD = 1e-100  # keeps f / t finite for a consumer whose prey are all gone


@dataclass(frozen=True, eq=False)
class Press:
    """``mortality`` is each species' ε.

    ``held`` is the relative biomass it is kept at, or NaN if it is free.
    """

    mortality: Floats
    held: Floats

    @property
    def free(self) -> Bools:
        return np.isnan(self.held)

    @property
    def targets(self) -> list[int]:
        return np.flatnonzero((self.mortality != 0) | ~self.free).tolist()


@dataclass(frozen=True, eq=False)
class PressedWeb:
    """Arrays have the draws first. ``diet`` is χ and ``taken`` is σβ, both with the consumer in the row."""

    alpha: Floats
    sigma: Floats
    inside: Floats
    phi: Floats
    gamma: Floats
    psi: Floats
    mu: Floats
    diet: Floats
    taken: Floats
    switching: Floats
    press: Press

    @classmethod
    def of(cls, space: ParameterSpace, states: Floats, press: Press) -> Self:
        values = space.at(states)
        rates = rates_at(space, values)
        phi, gamma, psi, mu = sensitivities(values)
        return cls(
            alpha=np.broadcast_to(rates.alpha, phi.shape),
            sigma=np.broadcast_to(rates.sigma, phi.shape),
            inside=np.broadcast_to(rates.inside, phi.shape),
            phi=phi,
            gamma=gamma,
            psi=psi,
            mu=mu,
            diet=rates.diet,
            taken=rates.loss * rates.sigma[..., None, :],
            switching=space.switching,
            press=press,
        )

    def of_draws(self, draws: Any) -> Self:
        """Keep some draws. Without measurement error they all share one χ and one σβ."""
        own = ["alpha", "sigma", "inside", "phi", "gamma", "psi", "mu"]
        if self.diet.ndim == 3:
            own += ["diet", "taken"]
        return replace(self, **{name: getattr(self, name)[draws] for name in own})

    def change(self, x: Floats) -> Floats:
        """Return ``dx/dt`` over α, for biomasses of shape ``(draws, species)``."""
        return self._flows(x)[0]

    def change_and_slopes(self, x: Floats) -> tuple[Floats, Floats]:
        """Also return ``slopes[d, i, j]``, the derivative of the change of i by the logarithm of ``x_j``."""
        change, prey, food, attack, saturation = self._flows(x)
        growth, growth_slope = _crowding(x, self.phi)
        feeding_slope = _crowding(x, self.psi)[1]
        gain = self.inside * attack * food
        losses = (self.taken * prey * attack[..., None]).swapaxes(-1, -2)  # of the row, to the column
        food_slopes = self.diet * prey * (self.switching / food)[..., None]
        slopes = (gain * saturation)[..., None] * food_slopes
        slopes -= (losses * (saturation - 1)[..., None, :]) @ food_slopes
        slopes -= losses * feeding_slope[..., None, :]
        own = np.arange(x.shape[-1])
        slopes[..., own, own] += (
            (1 - self.inside) * growth * growth_slope
            + gain * feeding_slope
            - (1 - self.sigma) * self.mu * x**self.mu
            - losses @ self.switching
            - self.press.mortality * x
        )
        return change, slopes

    def _flows(self, x: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Return the change, each prey as its consumers see it, t, f / t, and the sensitivity of f to t."""
        prey = x[..., None, :]
        if (self.switching != 1).any():
            prey = np.where(prey > 0, prey ** self.switching[:, None], 0)
        food = np.maximum(_row_sums(self.diet, prey), _NO_FOOD)
        hill = np.where(self.gamma > 1, 2.0, 1.0)
        half = self.gamma / hill
        lift = np.where(self.gamma > 1, food, 1.0)  # t^(h − 1)
        handling = half + (1 - half) * lift * food
        attack = _crowding(x, self.psi)[0] * lift / handling
        if prey.shape[-2] == 1:
            eaten = x * (attack[..., None, :] @ self.taken)[..., 0, :]
        else:
            eaten = (self.taken * prey * attack[..., None]).sum(axis=-2)
        change = (1 - self.inside) * _crowding(x, self.phi)[0] + self.inside * attack * food
        change -= (1 - self.sigma) * x**self.mu + eaten + self.press.mortality * x
        return change, prey, food, attack, self.gamma / handling


def _row_sums(matrix: Floats, prey: Floats) -> Floats:
    if prey.shape[-2] == 1:
        return (matrix @ prey.swapaxes(-1, -2))[..., 0]
    return np.asarray((matrix * prey).sum(axis=-1))


def _crowding(x: Floats, exponent: Floats) -> tuple[Floats, Floats]:
    """Return ``c(x, e)``, and its sensitivity to x."""
    arena = np.maximum(exponent + (1 - exponent) * x, _NO_FOOD)
    gentle = exponent <= 1
    return np.where(gentle, x / arena, x**exponent), np.where(gentle, exponent / arena, exponent)
