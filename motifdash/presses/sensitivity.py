"""Which parameters carry the uncertainty of an answer (Aufderheide et al., doi:10.1098/rspb.2013.2355)."""

from dataclasses import dataclass

import numpy as np

from motifdash.models.parameters import SAMPLED, SAMPLED_ROWS, ParameterSpace
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import SIGNIFICANT, Floats, Ints

_FEWEST_DRAWS = 10  # below which the χ² approximation is poor
_MOST_LISTED = 5  # parameters, which is more than a field season would measure


@dataclass(frozen=True)
class Sensitivity:
    """One species' parameter, the ``share`` of the answer's variation that it explains, and its median."""

    species: int
    parameter: str
    share: float
    typical: float


def sensitivities(
    space: ParameterSpace, states: Floats, answers: Floats, effective_draws: float
) -> list[Sensitivity]:
    """Return the parameters on which the ``answers``, one for each of the ``states``, depend most.

    A parameter's share is the R² of a parabola through the ranks of the answers against its own ranks. For a
    parameter with no effect, ``draws · R²`` is χ² with two degrees of freedom, and exceeds x with probability
    ``exp(−x / 2)``. So the best of k such parameters passes ``2 ln(k / 0.05) / draws`` in one ensemble of
    twenty, and only shares above that are kept.
    """
    rows, species = np.nonzero(space.varies[SAMPLED_ROWS])
    constant = np.ptp(answers) <= 1e-9 * np.abs(answers).max()
    if not len(rows) or len(answers) < _FEWEST_DRAWS or constant:
        return []
    parameters = _standardised(_ranks(states[:, rows, species]))
    answer = _standardised(_ranks(answers))
    straight = answer @ parameters / len(answer)
    curved = answer @ _standardised(parameters**2) / len(answer)
    shares = straight**2 + curved**2
    chance = 2 * np.log(len(rows) / SIGNIFICANT) / np.clip(effective_draws, 1, len(answer))
    medians = np.median(space.at(states[:, SAMPLED_ROWS]), axis=0)[rows, species]
    return [
        Sensitivity(int(species[p]), SAMPLED[rows[p]], float(shares[p]), float(medians[p]))
        for p in np.argsort(-shares)[:_MOST_LISTED]
        if shares[p] > chance
    ]


def of_reactivity(space: ParameterSpace, ensemble: Ensemble) -> list[Sensitivity]:
    return sensitivities(space, ensemble.kept_states, ensemble.leading.reactivity, ensemble.effective_draws)


def _ranks(values: Floats) -> Ints:
    return values.argsort(axis=0).argsort(axis=0)


def _standardised(values: np.ndarray) -> Floats:
    return np.asarray((values - values.mean(axis=0)) / values.std(axis=0))
