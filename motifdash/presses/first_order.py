"""What a small lasting press does: ``R = J⁻¹ diag(α)`` (Bender et al. 1984, Ecology 65: 1; Yodzis 1988).

An extra mortality on ``k``, as a share ε of its turnover, moves the steady state by ``ε R[:, k]`` in
relative biomass. That is first order, and it has heavy tails near a bifurcation, so no mean is ever taken.
"""

from collections.abc import Iterator

import numpy as np

from motifdash.models.generalized import jacobian, rates_at
from motifdash.models.parameters import ParameterSpace
from motifdash.numerics import Floats
from motifdash.presses.periods import Period
from motifdash.sampling.samplers import batch_size

_ROUND_OFF = 1e-11  # of the largest change: below it a species has not moved, and its sign means nothing


def per_turnover(space: ParameterSpace, states: Floats) -> Iterator[Floats]:
    """Yield ``diag(α)⁻¹ J``, the inverse of R, in batches.

    It is as well conditioned for a stiff web as any.
    """
    size = batch_size(len(space.web))
    loners = np.flatnonzero(~space.linked)
    for start in range(0, len(states), size):
        values = space.at(states[start : start + size].astype(float))
        matrices = jacobian(space, values) / rates_at(space, values).alpha[..., None]
        # A group with no link may be marginal in a stable draw, which would make the matrix singular.
        own = matrices[:, loners, loners]
        matrices[:, loners, loners] = np.where(own < 0, own, -1)
        yield matrices


def first_order(space: ParameterSpace, states: Floats, period: Period) -> Floats:
    """Return the changes in relative biomass, shape ``(draws, species)``. A loss can exceed the whole."""
    held = np.flatnonzero(~period.free)
    size = batch_size(len(space.web))
    parts = []
    for start, matrices in zip(range(0, len(states), size), per_turnover(space, states), strict=True):
        rates = rates_at(space, space.at(states[start : start + size].astype(float)))
        gains = (1 - rates.inside) * (period.production - 1)
        gains = gains + rates.inside * (rates.diet * (period.supply - 1)).sum(axis=-1)
        losses = period.mortality + (period.effort - 1) * rates.caught
        matrices[:, held] = np.eye(len(space.web))[held]
        wanted = np.where(period.free, losses - gains, period.held - 1)
        parts.append(np.linalg.solve(matrices, wanted[..., None])[..., 0])
    changes = np.concatenate(parts, dtype=float)
    changes[np.abs(changes) < _ROUND_OFF * np.abs(changes).max(axis=1, keepdims=True)] = 0
    return changes
