"""A web that drifts towards the loss of its stability, and the fluctuations that a survey would see."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from motifdash.models.generalized import jacobian
from motifdash.models.parameters import MEANINGS, SAMPLED, SAMPLED_ROWS, STABLE_CORNER, ParameterSpace
from motifdash.models.spectrum import are_stable, without_loners
from motifdash.numerics import Floats

REACH = 0.95  # of the way to the first crossing
NOISE_SPREAD = 0.7  # of the logarithm of a species' noise, around what its turnover suggests
STAGES = 20  # in which the parameters move
# Parts of the way at which a crossing is looked for, each 1.6 times the last.
_SCAN = np.geomspace(1e-3, 1, 16)
_HALVINGS = 6  # which then place it within 1%
# Away from self-regulation: φ and ψ up to their bounds, and γ and μ down.
_BOUNDS = np.where(STABLE_CORNER, *([getattr(MEANINGS[x], end) for x in SAMPLED] for end in ("low", "high")))


class Drift(NamedTuple):
    """The Jacobian at each stage, the variance of each species' noise, and the first covariance."""

    jacobians: Floats
    noise: Floats
    covariance: Floats


def random_drift(space: ParameterSpace, state: Floats, rng: np.random.Generator) -> Drift | None:
    """Move every sensitivity by a random part of the way to its bound. ``None`` if that never ends stability.

    The noise is scaled so that the median living species varies by 1 at first.
    """
    start = space.at(state)
    way = np.zeros(start.shape)
    way[SAMPLED_ROWS] = rng.random(space.acts.shape) * (_BOUNDS[:, None] - start[SAMPLED_ROWS]) * space.acts

    def at(parts: Sequence[float] | Floats) -> Floats:
        return without_loners(jacobian(space, start + np.multiply.outer(parts, way)), space.linked)

    stable = are_stable(at(_SCAN))
    if stable.all():
        return None
    first = int(stable.argmin())
    low, high = _SCAN[first - 1] if first else 0.0, _SCAN[first]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if are_stable(at([middle]))[0] else (low, middle)
    jacobians = at(np.linspace(0, REACH * low, STAGES))
    noise = space.alpha * np.exp(NOISE_SPREAD * rng.standard_normal(len(space.web)))
    covariance = scipy.linalg.solve_continuous_lyapunov(jacobians[0], -np.diag(noise))
    typical = np.median(np.diag(covariance)[space.rates.living & space.linked])
    return Drift(jacobians, noise / typical, covariance / typical)
