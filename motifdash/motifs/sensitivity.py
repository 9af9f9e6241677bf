"""Which parameters carry the uncertainty of an answer (Aufderheide et al., doi:10.1098/rspb.2013.2355)."""

from dataclasses import dataclass

import numpy as np

from motifdash.models.parameters import SAMPLED, SAMPLED_ROWS, ParameterSpace
from motifdash.numerics import Floats


@dataclass(frozen=True)
class Sensitivity:
    """One species' parameter, the ``share`` of the answer's variation that it explains, and its median."""

    species: int
    parameter: str
    share: float
    typical: float


def sensitivities(
    space: ParameterSpace, states: Floats, answers: Floats, effective: float, most: int = 5
) -> list[Sensitivity]:
    """Rank the parameters by the R² of a parabola through ranks, and keep those above chance.

    Chance is what the best of so many idle parameters would reach in one ensemble of twenty, where
    ``effective · R²`` is χ² with two degrees of freedom.
    """
    rows, species = np.nonzero(space.varies[SAMPLED_ROWS])
    if not len(rows) or len(answers) < 10 or np.ptp(answers) <= 1e-9 * np.abs(answers).max():
        return []
    drawn = states[:, rows, species]
    ranks = _standard(drawn.argsort(axis=0).argsort(axis=0))
    answer = _standard(answers.argsort().argsort())
    shares = ((answer @ ranks) ** 2 + (answer @ _standard(ranks**2)) ** 2) / len(answer) ** 2
    chance = 2 * np.log(len(rows) / 0.05) / max(min(effective, len(answer)), 1)
    values = np.median(space.at(states[:, :4]), axis=0)
    return [
        Sensitivity(int(species[p]), SAMPLED[rows[p]], float(shares[p]), float(values[rows[p], species[p]]))
        for p in np.argsort(-shares)[:most]
        if shares[p] > chance
    ]


def _standard(values: np.ndarray) -> Floats:
    return np.asarray((values - values.mean(axis=0)) / values.std(axis=0))
