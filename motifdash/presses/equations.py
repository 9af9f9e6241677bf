"""The nonlinear equations of a pressed web, compiled over its links.

With biomasses x relative to the steady state, an effort E, a factor p on production and a mortality ε::

    t_i = Σ_j χ[i,j] x_j^λ_i        f_i = c(x_i, ψ_i) t_i^h / (γ_i/h + (1 − γ_i/h) t_i^h)
    g_i = ((1 − δ_i) p_i c(x_i, φ_i) + δ_i f_i) s(x_before / x_i)
    dx_i/dt = α_i (g_i + ι_i − (1 + ι_i − σ_i − κ_i) x_i^μ_i − (E_i κ_i + ε_i) x_i
                   − σ_i Σ_k β[k,i] x_i^λ_k f_k / t_k) + k_i (x_before − x_i)

The Hill exponent h is 1 if γ ≤ 1, else 2. Three terms have the value and the slopes at x = 1 that leave the
generalized Jacobian as it is, and say what happens far from there:

- Crowding ``c(x, e)`` is ``x / (e + (1 − e) x)`` for e ≤ 1, which is Ecosim's foraging arena (Walters,
  Christensen & Pauly 1997), and ``x^e`` above. Unlike a power, the arena lets a rare species die out.
- A life stage cannot grow without recruits: ``s(r) = 1 − (1 − r)⁴`` below r = 1, and 1 above.
- Without a budget nothing dies but by predation, so there the gain is ``2 √(x g) − x``, which takes upkeep
  from a larger gross gain.

The solver works on ``y = log x``, so that no biomass turns negative and one that dies out does so smoothly.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifdash.models.generalized import rates_at, sensitivities
from motifdash.models.parameters import ParameterSpace
from motifdash.numerics import Bools, Floats, compiled
from motifdash.presses.periods import Period, starving

Links = NDArray[np.uint32]  # unsigned, since compiled code checks a signed index at each use
CEILING = 14.0  # a logarithm: a species that runs away is stopped at about a million times its biomass
_FLOOR = -25.0  # below which a species changes per head as it does there, and its neighbours do not notice it
_NO_FOOD = 1e-100  # keeps f / t finite for a consumer whose prey are all gone
_RECRUITMENT = 4  # the power in s. With half of its recruits, a stage keeps 94% of its gain
_IMMORTAL = 0.05  # a starving group with less than this share of losses left would linger, so it pays upkeep
# The kernels take plain arrays, so the columns of the constants, and the rows of what is worked out, are
# numbered.
_ALPHA, _NATURAL, _LINEAR, _PHI, _GAMMA, _PSI, _MU, _LAMBDA, _FED, _OWN = range(10)
_LEAVING, _ARRIVING, _BEFORE, _UPKEEP, _HELD, _INFLOW = range(10, 16)
_X, _FOOD, _ATTACK, _SATURATION, _EATEN = range(5)


class Equations(NamedTuple):
    """One draw's. ``constants`` has a row for each species. ``links`` holds consumer and food, and
    ``shares`` their χ and σβ.
    """

    constants: Floats
    links: Links
    shares: Floats

    @property
    def held(self) -> Floats:
        return self.constants[:, _HELD]

    @property
    def alpha(self) -> Floats:
        return self.constants[:, _ALPHA]

    def without(self, gone: Bools) -> "Equations":
        constants = self.constants.copy()
        constants[gone, _HELD] = 0.0
        return self._replace(constants=constants)

    def released(self) -> "Equations":
        """The same with no species held, for asking what would move each."""
        constants = self.constants.copy()
        constants[:, _HELD] = np.nan
        return self._replace(constants=constants)


def equations_of(space: ParameterSpace, states: Floats, period: Period) -> list[Equations]:
    values = space.at(states)
    rates = rates_at(space, values)
    linked = space.rates.diet > 0
    without_food = starving(space, period)
    columns = [
        rates.alpha,
        rates.natural,
        period.effort * rates.caught + period.mortality,
        *sensitivities(values),
        space.switching,
        np.where(
            without_food & ~rates.living, 0, rates.inside
        ),  # or recycling alone would feed a web for ever
        (1 - rates.inside) * period.production,
        rates.maturing,
        np.where(without_food, 0, rates.maturing),  # recruits with nothing to eat do not survive
        rates.before,
        (not rates.from_flows) | (without_food & rates.living & (1 - rates.sigma < _IMMORTAL)),
        period.held,
        rates.inflow,
    ]
    constants = np.stack(np.broadcast_arrays(*columns), axis=-1, dtype=float)
    diet = (rates.diet * period.supply)[..., linked]
    taken = (rates.loss * rates.sigma[..., None, :])[..., linked]
    shares = np.broadcast_to(np.stack([diet, taken], axis=-1), (len(states), linked.sum(), 2))
    links = np.ascontiguousarray(np.argwhere(linked), np.uint32)
    return [Equations(own.copy(), links, parts.copy()) for own, parts in zip(constants, shares, strict=True)]


@compiled
def _power(x: float, exponent: float) -> float:
    if exponent == 1.0:
        return x
    return float(np.exp(exponent * np.log(x))) if x > 0.0 else 0.0


@compiled
def _crowding(x: float, exponent: float) -> tuple[float, float]:
    """Return ``c(x, e)``, and its sensitivity to x."""
    if exponent > 1.0:
        return _power(x, exponent), exponent
    arena = max(exponent + (1.0 - exponent) * x, _NO_FOOD)
    return x / arena, exponent / arena


@compiled
def _feeding(logs: Floats, c: Floats, links: Links, shares: Floats) -> Floats:
    """Return each species' x, t, f / t, the sensitivity of f to t, and its loss to predators."""
    work = np.zeros((5, len(logs)))
    for i in range(len(logs)):
        is_free = np.isnan(c[i, _HELD])
        work[_X, i] = np.exp(min(max(logs[i], _FLOOR), CEILING)) if is_free else c[i, _HELD]
    for link in range(len(links)):
        eater = links[link, 0]
        work[_FOOD, eater] += shares[link, 0] * _power(work[_X, links[link, 1]], c[eater, _LAMBDA])
    for i in range(len(logs)):
        food = max(work[_FOOD, i], _NO_FOOD)
        gamma = c[i, _GAMMA]
        lift, half = (food, gamma / 2.0) if gamma > 1.0 else (1.0, gamma)
        handling = half + (1.0 - half) * lift * food
        work[_FOOD, i] = food
        work[_ATTACK, i] = _crowding(work[_X, i], c[i, _PSI])[0] * lift / handling
        work[_SATURATION, i] = gamma / handling
    for link in range(len(links)):
        eater = links[link, 0]
        prey = links[link, 1]
        work[_EATEN, prey] += (
            shares[link, 1] * _power(work[_X, prey], c[eater, _LAMBDA]) * work[_ATTACK, eater]
        )
    return work


@compiled
def _recruitment(ratio: float) -> tuple[float, float]:
    """Return ``s(r)``, and its derivative by the logarithm of r."""
    if ratio >= 1.0:
        return 1.0, 0.0
    return 1.0 - (1.0 - ratio) ** _RECRUITMENT, _RECRUITMENT * ratio * (1.0 - ratio) ** (_RECRUITMENT - 1)


@compiled
def _gains(i: int, c: Floats, work: Floats) -> tuple[float, float, float]:
    """Return a species' own production and its intake, both per head, and ``x_before / x``."""
    x = work[_X, i]
    own = c[i, _OWN] * _crowding(x, c[i, _PHI])[0] / x
    fed = c[i, _FED] * work[_ATTACK, i] * work[_FOOD, i] / x
    return own, fed, work[_X, int(c[i, _BEFORE])] / x


@compiled
def growth(logs: Floats, time: float, c: Floats, links: Links, shares: Floats) -> Floats:
    """Return ``dy/dt``: each species' growth per head."""
    work = _feeding(logs, c, links, shares)
    rates = np.zeros(len(logs))
    for i in range(len(logs)):
        if not np.isnan(c[i, _HELD]):
            continue
        x = work[_X, i]
        own, fed, ratio = _gains(i, c, work)
        gain = (own + fed) * _recruitment(ratio)[0]
        if c[i, _UPKEEP]:
            gain = 2.0 * np.sqrt(gain) - 1.0
        losses = (c[i, _NATURAL] * _power(x, c[i, _MU]) + work[_EATEN, i]) / x + c[i, _LINEAR]
        rates[i] = c[i, _ALPHA] * (
            gain + c[i, _INFLOW] / x - losses + c[i, _ARRIVING] * ratio - c[i, _LEAVING]
        )
        if logs[i] > CEILING and rates[i] > 0.0:
            rates[i] *= CEILING + 1.0 - logs[i]
    return rates


@compiled
def slopes(logs: Floats, time: float, c: Floats, links: Links, shares: Floats) -> Floats:
    """Return the derivatives of ``growth`` (in the row) by each logarithm. At x = 1 that is J."""
    n = len(logs)
    work = _feeding(logs, c, links, shares)
    result = np.zeros((n, n))
    by_food = np.zeros(n)  # the derivative of each species' gain by the logarithm of its t
    for i in range(n):
        if not np.isnan(c[i, _HELD]):
            continue
        x = work[_X, i]
        own, fed, ratio = _gains(i, c, work)
        recruited, by_ratio = _recruitment(ratio)
        net = 1.0 / np.sqrt(max((own + fed) * recruited, _NO_FOOD)) if c[i, _UPKEEP] else 1.0
        crowded = own * (_crowding(x, c[i, _PHI])[1] - 1.0) + fed * (_crowding(x, c[i, _PSI])[1] - 1.0)
        following = net * (own + fed) * by_ratio + c[i, _ARRIVING] * ratio
        dying = c[i, _NATURAL] * (c[i, _MU] - 1.0) * _power(x, c[i, _MU]) / x
        result[i, i] += net * recruited * crowded - following - dying - c[i, _INFLOW] / x
        result[i, int(c[i, _BEFORE])] += following
        by_food[i] = net * recruited * fed * work[_SATURATION, i]
    parts = np.zeros((n, n))  # the derivative of the logarithm of a consumer's t by that of each prey
    for link in range(len(links)):
        eater = links[link, 0]
        prey = links[link, 1]
        seen = _power(work[_X, prey], c[eater, _LAMBDA])
        parts[eater, prey] = shares[link, 0] * seen * c[eater, _LAMBDA] / work[_FOOD, eater]
    for link in range(len(links)):
        eater = links[link, 0]
        prey = links[link, 1]
        result[eater, prey] += by_food[eater] * parts[eater, prey]
        if not np.isnan(c[prey, _HELD]):
            continue
        x = work[_X, prey]
        loss = shares[link, 1] * _power(x, c[eater, _LAMBDA]) * work[_ATTACK, eater] / x
        result[prey, prey] -= loss * (c[eater, _LAMBDA] - 1.0)
        result[prey, eater] -= loss * _crowding(work[_X, eater], c[eater, _PSI])[1]
        relief = loss * (work[_SATURATION, eater] - 1.0)
        for other in range(n):  # a whole row at once is quicker than picking out the eater's other prey
            result[prey, other] -= relief * parts[eater, other]
    for i in range(n):
        result[i] *= c[i, _ALPHA]
    for j in range(n):
        if not (np.isnan(c[j, _HELD]) and _FLOOR < logs[j] < CEILING):
            result[:, j] = 0.0
    rates = growth(np.minimum(logs, CEILING), time, c, links, shares) if logs.max() > CEILING else np.zeros(n)
    for i in range(n):
        if logs[i] > CEILING and rates[i] > 0.0:
            result[i] *= CEILING + 1.0 - logs[i]
            result[i, i] = -rates[i]
    return result
