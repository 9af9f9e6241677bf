"""Exact samples of a linearised web. Their cost does not depend on how stiff it is."""

from collections.abc import Iterator

import numpy as np

from motifdash.inference.transition import Transition
from motifdash.models.simulation import CEILING
from motifdash.numerics import Floats

# A block of samples is so many stretches of this length, which are advanced side by side.
_LANES = 50
_LENGTH = 40


def linear_samples(
    jacobian: Floats, steady: Floats, noise: float, interval: float, count: int, rng: np.random.Generator
) -> Iterator[Floats]:
    """Yield blocks of biomasses from ``y(t+Δ) = F y(t) + N(0, Q)``, after one block that is thrown away.

    ``noise`` is per sampling interval, so that no unit of time makes the deviations large. Where one grows
    as large as the biomass itself, the series ends in an extinction or a blow-up.
    """
    with np.errstate(all="ignore"):
        step = Transition(jacobian, noise**2 * steady / interval, np.array([interval]))
        flow = step.transition[0]
        spread = step.process_covariance[0]
        leap = np.linalg.matrix_power(flow, _LENGTH)
    if not np.isfinite(spread).all():
        yield np.full((1, len(steady)), CEILING)
        return
    size = np.sqrt(np.diag(spread))
    root = size[:, None] * np.linalg.cholesky(spread / np.outer(size, size) + 1e-10 * np.eye(len(size)))
    state = np.zeros(len(steady))
    for done in range(-_LANES * _LENGTH, count, _LANES * _LENGTH):
        with np.errstate(all="ignore"):
            block = _advance(flow, leap, state, rng.standard_normal((_LANES * _LENGTH, len(state))) @ root.T)
        state = block[-1]
        wild = ~(np.abs(block) < steady)
        if wild.any():
            row = int(wild.any(axis=1).argmax())
            fate = np.where(block[row] > 0, CEILING, 0)
            yield np.vstack([steady + block[:row], np.where(wild[row], fate, steady + block[row])])
            return
        if done >= 0:
            yield steady + block[: count - done]


def _advance(flow: Floats, leap: Floats, state: Floats, shocks: Floats) -> Floats:
    """Run the recursion by matrix products: find where each stretch starts, then run all from there."""
    shocks = shocks.reshape(_LENGTH, _LANES, -1)
    ends = np.zeros(shocks.shape[1:])
    for shock in shocks:
        ends = ends @ flow.T + shock
    starts = np.empty_like(ends)
    for lane, end in enumerate(ends):
        starts[lane] = state
        state = leap @ state + end
    for shock in shocks:
        shock += starts @ flow.T
        starts = shock
    return shocks.swapaxes(0, 1).reshape(_LANES * _LENGTH, -1)
