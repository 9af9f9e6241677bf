"""Is it more than any web of this shape would show? Motif counts and reactivity against rewired webs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from pydantic import Field

from motifdash.models.generalized import jacobian
from motifdash.models.parameters import ParameterSpace
from motifdash.models.spectrum import reactivity
from motifdash.motifs.catalogue import KEYS
from motifdash.motifs.search import MotifFinder
from motifdash.numerics import LIMITS_95, Floats, random_stream
from motifdash.sampling import samplers
from motifdash.scenario.measured import with_rates
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.base import Chunk, Chunks, Study
from motifdash.webs.foodweb import FoodWeb
from motifdash.webs.rewiring import rewired


@dataclass(frozen=True)
class NullComparison:
    """Where a web's own value falls among rewired webs. ``low`` to ``high`` holds 95% of them."""

    observed: float
    median: float
    low: float
    high: float
    p: float

    @classmethod
    def of(cls, observed: float, others: Floats) -> "NullComparison":
        """``p`` is two-sided. It counts the web among the rewired ones, and ties against a finding."""
        slack = 1e-9 * abs(observed)
        tail = min((others <= observed + slack).sum(), (others >= observed - slack).sum())
        median, low, high = np.percentile(others, [50, *LIMITS_95]).tolist()
        return cls(float(observed), median, low, high, min(2 * (1 + int(tail)) / (1 + len(others)), 1.0))


@dataclass(frozen=True)
class NullTest:
    webs: int
    motifs: dict[str, NullComparison]
    reactivity: NullComparison


class NullModelStudy(Study):
    """Web 0 is the web itself, and each other has a random stream of its own."""

    title: ClassVar[str] = "Against chance"
    scenario: Scenario
    webs: int = Field(ge=1, le=10_000)

    @classmethod
    def of(cls, scenario: Scenario, webs: int) -> "NullModelStudy":
        generic = with_rates(scenario, "generic").changed(
            use_weights=False, rosenzweig=None, transect={}, among={}
        )
        system_of(generic).space  # noqa: B018  (a half-built web is refused by its own names)
        return cls.parse({"scenario": generic.bare(state=False), "webs": webs})

    @property
    def _draws(self) -> int:
        return int(np.clip(samplers.allowance(len(self.scenario.species), 0.03), 5, 60))

    def seconds(self) -> float:
        species = len(self.scenario.species)
        links = len(self.scenario.links)
        each = 3e-3 + 6e-7 * species**2 + 2e-9 * links * (links / species) ** 3
        return (self.webs + 1) * (each + self._draws * samplers.check_seconds(species))

    def divisible(self) -> tuple[float, float]:
        return self.seconds(), self.webs + 1

    def chunks(self) -> int:
        return self.pieces

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        own = system_of(self.scenario).web
        total = self.webs + 1
        numbers = range(total * index // self.pieces, total * (index + 1) // self.pieces)
        webs = (rewired(own, random_stream(self.scenario.seed, "rewire", i)) if i else own for i in numbers)
        return {"rows": np.array([self._row(web) for web in webs])}

    def _row(self, web: FoodWeb) -> list[float]:
        pins = {i: species.pins for i, species in enumerate(self.scenario.species)}
        space = ParameterSpace.of(web, self.scenario.ranges, pins)
        states = samplers.unconditioned(space, self._draws, random_stream(self.scenario.seed, "null states"))
        typical = np.median(reactivity(jacobian(space, space.at(states))))
        return [*MotifFinder(web.eats).counts.values(), float(typical)]

    def combine(self, done: Chunks) -> NullTest | None:
        if 0 not in done or len(rows := np.concatenate([done[i]["rows"] for i in sorted(done)])) < 2:
            return None
        *counts, reactive = (NullComparison.of(column[0], column[1:]) for column in rows.T)
        return NullTest(len(rows) - 1, dict(zip(KEYS, counts, strict=True)), reactive)
