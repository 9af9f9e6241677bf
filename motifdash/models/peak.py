"""How large the worst shock gets, and when: the maximum of ``‖exp(Jt)‖₂`` over all times.

Reactivity is that curve's slope at the first instant (Neubert & Caswell 1997, Ecology 78: 653).
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm

from motifdash.numerics import Floats, Ints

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


def peaks(jacobians: Floats) -> Peaks:
    """Find the peak of each stable matrix in ``(draws, n, n)``."""
    count = len(jacobians)
    found = Peaks(size=np.ones(count), time=np.zeros(count), hit=np.full(count, -1))
    reactive = np.linalg.eigvalsh(jacobians + jacobians.swapaxes(1, 2))[:, -1] > 0
    if reactive.any():
        size, time, shock = _top_of_hump(jacobians[reactive], *_highest_hump(jacobians[reactive]))
        found.size[reactive] = size
        found.time[reactive] = time
        found.hit[reactive] = np.where((shock**2).max(axis=1) > 0.5, (shock**2).argmax(axis=1), -1)
    return found


def _stretch(flows: Floats) -> Floats:
    """Return ``‖F‖₂`` for each matrix in ``(..., n, n)``."""
    return np.sqrt(np.maximum(np.linalg.eigvalsh(flows.mT @ flows)[..., -1], 0))


def _highest_hump(jacobians: Floats) -> tuple[Floats, Floats]:
    """Return the times on either side of each curve's highest sample.

    Once ``‖exp(JT)‖ < 1`` no later time can beat the earlier ones, so that draw is done.
    """
    step = _FIRST_STEP / np.abs(jacobians).max(axis=(1, 2))
    flows = expm(jacobians * step[:, None, None])
    highest = _stretch(flows)
    best = np.ones(len(jacobians))
    rising = np.arange(len(jacobians))
    for doubling in range(_MOST_DOUBLINGS):
        doubled = flows @ flows
        for multiple, sizes in zip((2, 3), _stretch(np.array([doubled, doubled @ flows])), strict=True):
            higher = sizes > highest[rising]
            highest[rising[higher]] = sizes[higher]
            best[rising[higher]] = multiple * 2.0**doubling
        rising = rising[sizes >= 1]
        flows = doubled[sizes >= 1]
        if not len(rising):
            break
    # From the third sample on, neighbours are at most a factor of 1.5 apart.
    before = np.where(best > 2, best / 1.5, best - 1)
    after = np.maximum(1.5 * best, 2)
    return before * step, after * step


def _top_of_hump(jacobians: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the size, the time and the shock at the top of a parabola through the highest samples."""
    gap = (end - start) / (_FINE_STEPS - 1)
    one_step = expm(jacobians * gap[:, None, None])
    steps = [expm(jacobians * start[:, None, None])]
    while len(steps) < _FINE_STEPS:
        steps.append(steps[-1] @ one_step)
    samples = _stretch(np.array(steps))
    middle = np.clip(np.argmax(samples, axis=0), 1, _FINE_STEPS - 2)
    before, at, after = (samples[middle + side, np.arange(len(gap))] for side in (-1, 0, 1))
    shift = (after - before) / np.maximum(2 * (2 * at - before - after), 1e-12)
    time = start + gap * (middle + np.clip(shift, -1, 1))
    flows = expm(jacobians * time[:, None, None])
    squares, shocks = np.linalg.eigh(flows.swapaxes(1, 2) @ flows)
    return np.maximum(np.sqrt(squares[:, -1]), np.max(samples, axis=0).clip(1)), time, shocks[..., -1]
