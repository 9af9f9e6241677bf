"""Each species' influence, exposure and recovery time, over the stable draws of an ensemble."""

from typing import ClassVar

import numpy as np

from motifdash.models.generalized import deciding_jacobian
from motifdash.numerics import Floats
from motifdash.presses.first_order import per_turnover
from motifdash.presses.ranking import influence_and_exposure, recovery_times
from motifdash.studies.base import Chunk
from motifdash.studies.given_draws import DrawsStudy


class RankingStudy(DrawsStudy):
    title: ClassVar[str] = "Species"

    def draw_seconds(self) -> float:
        species = len(self.scenario.species)
        return 1e-5 + 5e-8 * species**2 + 2e-10 * species**3

    def following_seconds(self) -> float:
        species = len(self.scenario.species)
        return 3e-4 + 1e-6 * species**2 + 2e-9 * species**3

    def answer(self, states: Floats, followed: int) -> Chunk:
        responses = np.concatenate([np.linalg.inv(batch) for batch in per_turnover(self.space, states)])
        influence, exposure = influence_and_exposure(responses.astype(float), self.space.rates.living)
        recovery = [recovery_times(matrix) for matrix in deciding_jacobian(self.space, states[:followed])]
        return {
            "influence": influence,
            "exposure": exposure,
            "recovery_time": np.reshape(recovery, (followed, len(self.space.web))),
        }
