"""How large the worst shock gets, and when: the maximum of ``‖exp(Jt)‖₂`` over all times.

Reactivity is that curve's slope at the first instant (Neubert & Caswell 1997, Ecology 78: 653).
Among some species F it is ``‖exp(Jt)[F, F]‖₂``: the whole web responds, and only F is shocked and watched.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm

from motifdash.models.generalized import weighted_jacobian
from motifdash.models.parameters import ParameterSpace
from motifdash.numerics import Bools, Floats, Ints

# The curve can have several humps, so it is sampled at 1, 2, 3, 4, 6, 8, 12, 16 … first steps.
_MOST_DOUBLINGS = 60  # more than double precision can tell from an eigenvalue of zero
_FIRST_STEP = 0.25  # of the fastest time scale, within which the curve has no room for a hump
_FINE_STEPS = 7  # times across the highest hump, which place its top to about 1%


@dataclass(frozen=True, eq=False)
class Peaks:
    """For each draw: how many times the worst shock grows, when it is largest, and whom it hits.

    ``hit`` is the species that takes most of that shock, or −1 if none takes half. Where no shock grows,
    the size is 1 and the time 0.
    """

    size: Floats
    time: Floats
    hit: Ints


def peaks_of(space: ParameterSpace, states: Floats) -> Peaks:
    return peaks(weighted_jacobian(space, states), space.watched)


def peaks(jacobians: Floats, watched: Bools | None = None) -> Peaks:
    """Find the peak of each stable matrix in ``(draws, n, n)``."""
    count = len(jacobians)
    found = Peaks(size=np.ones(count), time=np.zeros(count), hit=np.full(count, -1))
    reactive = np.linalg.eigvalsh(jacobians + jacobians.swapaxes(1, 2))[:, -1] > 0
    if reactive.any():
        places = np.arange(jacobians.shape[1]) if watched is None else np.flatnonzero(watched)
        growing = jacobians[reactive]
        size, time, shock = _top_of_hump(growing, places, *_highest_hump(growing, places))
        found.size[reactive] = size
        found.time[reactive] = np.where(size > 1, time, 0)
        mostly_one = ((shock**2).max(axis=1) > 0.5) & (size > 1)
        found.hit[reactive] = np.where(mostly_one, places[(shock**2).argmax(axis=1)], -1)
    return found


def _block(flows: Floats, places: Ints) -> Floats:
    return flows if len(places) == flows.shape[-1] else flows[..., places[:, None], places]


def _stretch(flows: Floats, places: Ints) -> Floats:
    """Return the 2-norm of some species' block, for each matrix in ``(..., n, n)``."""
    block = _block(flows, places)
    return np.sqrt(np.maximum(np.linalg.eigvalsh(block.mT @ block)[..., -1], 0))


def _highest_hump(jacobians: Floats, places: Ints) -> tuple[Floats, Floats]:
    """Return the times on either side of each curve's highest sample.

    Once ``‖exp(JT)‖ < 1`` no later time can beat the earlier ones, so that draw is done. A shock can
    leave a block and come back, so there the whole web's must be too small to regain the block's highest.
    """
    step = _FIRST_STEP / np.abs(jacobians).max(axis=(1, 2))
    flows = expm(jacobians * step[:, None, None])
    highest = _stretch(flows, places)
    whole_highest = np.ones(len(jacobians))
    best = np.ones(len(jacobians))
    rising = np.arange(len(jacobians))
    for doubling in range(_MOST_DOUBLINGS):
        doubled = flows @ flows
        for multiple, sizes in zip(
            (2, 3), _stretch(np.array([doubled, doubled @ flows]), places), strict=True
        ):
            higher = sizes > highest[rising]
            highest[rising[higher]] = sizes[higher]
            best[rising[higher]] = multiple * 2.0**doubling
        goes_on = sizes >= 1
        if len(places) < jacobians.shape[1]:
            whole = np.linalg.norm(doubled, axis=(1, 2))  # Frobenius, which is no less than the 2-norm
            whole_highest[rising] = np.maximum(whole_highest[rising], whole)
            goes_on = whole * whole_highest[rising] >= np.maximum(highest[rising], 1)
        rising = rising[goes_on]
        flows = doubled[goes_on]
        if not len(rising):
            break
    # From the third sample on, neighbours are at most a factor of 1.5 apart.
    before = np.where(best > 2, best / 1.5, best - 1)
    after = np.maximum(1.5 * best, 2)
    return before * step, after * step


def _top_of_hump(
    jacobians: Floats, places: Ints, start: Floats, end: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the size, the time and the shock at the top of a parabola through the highest samples."""
    gap = (end - start) / (_FINE_STEPS - 1)
    one_step = expm(jacobians * gap[:, None, None])
    steps = [expm(jacobians * start[:, None, None])]
    while len(steps) < _FINE_STEPS:
        steps.append(steps[-1] @ one_step)
    samples = _stretch(np.array(steps), places)
    middle = np.clip(np.argmax(samples, axis=0), 1, _FINE_STEPS - 2)
    before, at, after = (samples[middle + side, np.arange(len(gap))] for side in (-1, 0, 1))
    shift = (after - before) / np.maximum(2 * (2 * at - before - after), 1e-12)
    time = start + gap * (middle + np.clip(shift, -1, 1))
    flows = _block(expm(jacobians * time[:, None, None]), places)
    squares, shocks = np.linalg.eigh(flows.swapaxes(1, 2) @ flows)
    return np.maximum(np.sqrt(squares[:, -1]), np.max(samples, axis=0).clip(1)), time, shocks[..., -1]
