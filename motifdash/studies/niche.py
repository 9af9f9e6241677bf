"""Random niche webs: the second experiment of Habermann et al."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from pydantic import Field

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.models.generalized import jacobian
from motifdash.models.parameters import ParameterSpace
from motifdash.motifs.ensemble import Ensemble, Leading, measure
from motifdash.motifs.search import MotifFinder
from motifdash.numerics import random_stream
from motifdash.sampling import samplers
from motifdash.scenario.schema import Scenario, Seed
from motifdash.studies.base import Chunk, Chunks, Study
from motifdash.studies.ensembles import combined
from motifdash.webs.niche import check_niche, niche_candidate

_EXAMINED = 200  # the draws for which the cause of the first rejection is looked up


class NicheStudy(Study):
    """A new web and new parameters for each draw, kept if stable. Species have no identity across draws.

    Large webs are never stable by chance, and for them ``conditioned`` is off.
    """

    title: ClassVar[str] = "Random niche webs"
    species: int
    connectance: float
    ranges: dict[str, tuple[float, float]]
    draws: int = Field(ge=1, le=limits.DRAWS)
    seed: Seed
    stable_fraction: float = Field(1, gt=0, le=1)
    conditioned: bool = True

    @classmethod
    def of(cls, scenario: Scenario, species: int, connectance: float, draws: int) -> "NicheStudy":
        request = {"species": species, "connectance": connectance, "draws": draws}
        study = cls.parse({**request, "ranges": scenario.ranges, "seed": scenario.seed})
        check_niche(study.species, study.connectance)
        budget = int(np.clip(samplers.allowance(study.species, 0.3), 30, 2000))
        for trial in (study, study.changed(conditioned=False)):
            wanted = 10 if trial.conditioned else 1  # enough to estimate the cost of the whole
            pilot = trial._draw(wanted, budget, random_stream(study.seed, "pilot"))
            if found := len(pilot["reactivity"]):
                return trial.changed(stable_fraction=found / int(pilot["tried"] + pilot["invalid"]))
        raise InvalidInput(
            f"None of {budget:,} random webs of {species} species was connected. Raise the connectance."
        )

    def seconds(self) -> float:
        check = samplers.check_seconds(self.species)
        return self.draws * ((2.2e-4 + 2 * check) / self.stable_fraction + 5e-4 + 10 * check)

    def divisible(self) -> tuple[float, float]:
        return self.seconds(), self.draws

    def chunks(self) -> int:
        return self.pieces

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        numbers = range(self.draws * index // self.pieces, self.draws * (index + 1) // self.pieces)
        parts = [
            self._draw(
                1,
                int(100 / self.stable_fraction),
                random_stream(self.seed, "niche", i),
                examine=i < _EXAMINED,
            )
            for i in numbers
        ]
        found = combined(dict(enumerate(parts)), self.species, "rejection")
        counts = {"tried": found.tried, "invalid": found.invalid_webs, "failures": found.failures}
        return {**vars(found.leading), **{key: np.array(count) for key, count in counts.items()}}

    def _draw(self, wanted: int, budget: int, rng: np.random.Generator, *, examine: bool = False) -> Chunk:
        parts: list[Leading] = []
        rejected = list[np.ndarray]()
        tried = 0
        invalid = 0
        while len(parts) < wanted and tried + invalid < budget:
            web = niche_candidate(self.species, self.connectance, rng)
            if web is None:
                invalid += 1
                continue
            space = ParameterSpace.of(web, self.ranges)
            state = samplers.unconditioned(space, 1, rng)
            tried += 1
            if not self.conditioned or samplers.stable_states(space, state)[0]:
                parts.append(measure(space, state, MotifFinder(web.eats)))
            elif examine and not rejected:
                rejected.append(jacobian(space, space.at(state[0])))
        counts = {
            "tried": np.array(tried),
            "invalid": np.array(invalid),
            "failures": samplers.failures(np.array(rejected)),
        }
        return {**vars(Leading.join(parts)), **counts}

    def combine(self, done: Chunks) -> Ensemble:
        return combined(done, self.species, "rejection" if self.conditioned else "unconditioned")
