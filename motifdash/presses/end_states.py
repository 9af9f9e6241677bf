"""Where a pressed web comes to rest, found without its course.

Each step solves ``(D − J) Δ = g`` for the logarithms of the biomasses, with g their growth per head. That is
an implicit step in time whose length grows as the web nears its rest, and so ends as Newton's method
(pseudo-transient continuation: Kelley & Keyes 1998). A species that dies out has no root, and D lets it sink.
"""

from collections.abc import Sequence

import numpy as np

from motifdash.models.spectrum import are_stable
from motifdash.numerics import Bools, Floats
from motifdash.presses.course import GONE
from motifdash.presses.equations import Equations, growth, slopes

_MOST_STEPS = 40  # most draws take four, and a species that dies out about ten
_STILL = 1e-3  # a last step in log biomass; Newton's method then leaves an error of about its square
_SUNK = np.log(GONE) - 2  # a species below this is lost, and need not come to rest
_DEEPEST = -24.0  # just above where the equations stop following a species
_HIGHEST = 9.0  # a species past this is running away


def come_to_rest(webs: Sequence[Equations], start: Floats) -> tuple[Floats, Bools]:
    """Return each draw's biomasses, and whether they are a stable rest. ``start`` is ``(draws, species)``."""
    held = webs[0].held
    free = np.isnan(held)
    own = np.arange(len(held))
    logs = np.log(np.maximum(start, np.exp(_DEEPEST)))
    matrices = np.zeros((len(webs), len(held), len(held)))
    rests = np.zeros(len(webs), bool)
    moving = np.arange(len(webs))
    for _ in range(_MOST_STEPS):
        rates = np.array([growth(logs[i], 0.0, *webs[i]) for i in moving.tolist()])
        matrices[moving] = [slopes(logs[i], 0.0, *webs[i]) for i in moving.tolist()]
        reach = 1 + np.abs(logs[moving]) / 2  # a rare species may move by many factors of e in a step
        system = -matrices[moving]
        system[:, own, own] += np.abs(rates) / reach + ~free
        try:
            steps = np.linalg.solve(system, rates[..., None])[..., 0]
        except np.linalg.LinAlgError:  # a marginal draw, which has no one rest
            break
        logs[moving] = np.maximum(logs[moving] + np.clip(steps, -reach, reach), _DEEPEST)
        is_lost = (logs[moving] < _SUNK) & (steps < 0)
        rests[moving] = ((np.abs(steps) < _STILL) | is_lost).all(axis=1)
        moving = moving[~rests[moving] & (logs[moving] < _HIGHEST).all(axis=1)]
        if not len(moving):
            break
    biomass = np.where(free, np.exp(logs), held)
    rests[rests] = are_stable(_among(matrices[rests], free & (biomass[rests] > GONE)))
    return np.where(biomass < GONE, 0, biomass), rests


def _among(matrices: Floats, present: Bools) -> Floats:
    """Cut the other species off, and let them decay at the web's typical rate."""
    own = np.arange(matrices.shape[-1])
    typical = np.abs(matrices[:, own, own]).mean(axis=1, keepdims=True)
    kept = matrices * (present[:, :, None] & present[:, None, :])
    kept[:, own, own] -= ~present * typical
    return np.asarray(kept)
