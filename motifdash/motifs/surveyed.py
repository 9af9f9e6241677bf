"""What a perfect survey of a few species would read of their group.

The bound of Habermann et al. is for the block J[F,F], which an experiment measures. A survey that only
watches F sees ``(J Γ)[F,F] Γ[F,F]⁻¹``, with Γ the covariance of the whole web, because the others move with
it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from motifdash.models.generalized import deciding_jacobian
from motifdash.models.parameters import ParameterSpace
from motifdash.models.spectrum import reactivity, weighted
from motifdash.numerics import Floats

CLOSE = 0.05  # of the web's reactivity: an error that is smaller than a survey's own would be
_MOST_ADDED = 4  # species


class Addition(NamedTuple):
    """With this species counted too, and those before it: the error that is left, and the reading."""

    place: int
    error: float
    reading: float


class Surveyed(NamedTuple):
    """Medians over draws. An ``error`` is that of the group's block, as a share of the web's reactivity."""

    members: list[int]
    own: float
    reading: float
    error: float
    additions: list[Addition]


def surveyed(space: ParameterSpace, states: Floats, members: Sequence[int]) -> Surveyed:
    """Each species' noise has a variance equal to its turnover. Add those that most lower the error."""
    members = list(members)
    jacobians = deciding_jacobian(space, states)
    noise = -np.diag(space.alpha)
    covariance = np.array([scipy.linalg.solve_continuous_lyapunov(one, noise) for one in jacobians])
    moved = jacobians @ covariance
    weights = None if space.shock_weights is None else space.shock_weights[members]
    true = weighted(jacobians[:, members][:, :, members], weights)
    whole = np.abs(reactivity(weighted(jacobians, space.shock_weights)))

    def seen(others: list[int]) -> tuple[float, float]:
        counted = members + others
        block = np.linalg.solve(covariance[:, counted][:, :, counted], moved[:, members][:, :, counted].mT).mT
        block = weighted(block[:, :, : len(members)], weights)
        errors = np.linalg.norm(block - true, axis=(1, 2)) / whole
        return float(np.median(errors)), float(np.median(reactivity(block)))

    error, reading = seen([])
    additions: list[Addition] = []
    left = [i for i in np.flatnonzero(space.linked).tolist() if i not in members]
    while left and len(additions) < _MOST_ADDED and (additions[-1].error if additions else error) > CLOSE:
        added = [one.place for one in additions]
        additions.append(min((Addition(i, *seen([*added, i])) for i in left), key=lambda one: one.error))
        left.remove(additions[-1].place)
    return Surveyed(members, float(np.median(reactivity(true))), reading, error, additions)
