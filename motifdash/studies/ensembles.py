"""The two experiments of Habermann et al.: one web with random parameters, and random niche webs."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from pydantic import Field

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.models.generalized import jacobian
from motifdash.models.parameters import ParameterSpace
from motifdash.motifs import samplers
from motifdash.motifs.ensemble import Draws, Ensemble, measure
from motifdash.motifs.samplers import FAILURES, Sampler, check_seconds
from motifdash.motifs.search import MotifFinder
from motifdash.numerics import cached_property, random_stream
from motifdash.scenario.schema import SamplerChoice, Scenario, Seed
from motifdash.scenario.system import System, system_of
from motifdash.studies.base import CHUNK_SECONDS, Chunk, Chunks, Study, pieces, portion
from motifdash.webs.niche import check_niche, niche_candidate

CHAINS = 4
_WORTH_REJECTING = 0.005  # the least stable fraction at which rejection is chosen
# In steps for each parameter that varies. One effective draw takes 1 to 1.5 of them on published webs.
_THINNING, _BURN_IN = 0.6, 12
_REMEDY = "Choose the strongly self-regulated ranges, or the unconditioned sampler"


def measure_seconds(species: int, links: int) -> float:
    """Roughly what finding the leading motifs of one draw costs."""
    return 3e-5 + 6e-8 * species**2 + 3e-10 * species**3 + 1.5e-9 * links**2


def _combined(done: Chunks, species: int, sampler: Sampler, chains: np.ndarray | None = None) -> Ensemble:
    parts = [done[index] for index in sorted(done)]
    draws = Draws.join([Draws(part["reactivity"], part["values"], part["members"]) for part in parts])
    tried, invalid = (int(sum(part.get(key, 0) for part in parts)) for key in ("tried", "invalid"))
    failures = sum((part.get("failures", 0) for part in parts), np.zeros(len(FAILURES), np.int64))
    return Ensemble(draws, species, sampler, tried, np.asarray(failures), chains, invalid)


class EnsembleStudy(Study):
    """``stable_fraction`` is what a pilot found. It sizes the chunks of the rejection sampler."""

    title: ClassVar[str] = "Ensemble"
    scenario: Scenario
    draws: int = Field(ge=1, le=limits.DRAWS)
    sampler: Sampler
    stable_fraction: float = Field(1, gt=0, le=1)

    @classmethod
    def plan(cls, scenario: Scenario, draws: int, sampler: SamplerChoice = "auto") -> "EnsembleStudy":
        """``auto`` is rejection where that works, else the chain, else (no stable state) unconditioned."""
        space = system_of(scenario).space
        study = cls.parse(
            {"scenario": scenario.bare(state=False), "draws": draws, "sampler": "unconditioned"}
        )
        if sampler == "unconditioned":
            return study
        rng = random_stream(scenario.seed, "pilot")
        budget = min(
            (3 if sampler == "rejection" else 0.15) / check_seconds(len(space.web)),
            1e5 if sampler == "rejection" else 2000,
        )
        pilot = samplers.rejection(space, 20, rng, max(int(budget), 1) if space.varies.any() else 1)
        fraction = len(pilot.states) / pilot.tried
        if fraction and (sampler == "rejection" or (sampler == "auto" and fraction >= _WORTH_REJECTING)):
            return study.changed(sampler="rejection", stable_fraction=fraction)
        if sampler == "rejection":
            raise InvalidInput(
                f"None of {pilot.tried:,} draws was stable, so rejection is hopeless for this web. "
                "Use the chain sampler."
            )
        if fraction or samplers.near_the_corner(space, rng) is not None:
            return study.changed(sampler="chain")
        if sampler == "chain":
            raise InvalidInput(
                f"No stable state was found within these ranges for a chain to start from. {_REMEDY}."
            )
        return study

    @cached_property
    def _system(self) -> System:
        return system_of(self.scenario)

    @cached_property
    def _costs(self) -> tuple[float, float, int]:
        """Seconds for each draw, seconds for a step of the chain, and the steps between its draws."""
        species, step = len(self.scenario.species), check_seconds(len(self.scenario.species)) + 6e-5
        thinning = max(round(_THINNING * self._system.space.varies.sum()), 1)
        finding = {"rejection": check_seconds(species) / self.stable_fraction, "chain": thinning * step}
        return (
            measure_seconds(species, len(self.scenario.links)) + finding.get(self.sampler, 0),
            step,
            thinning,
        )

    @cached_property
    def _legs(self) -> tuple[int, int, int]:
        """For each chain: its steps of burn-in, its steps in all, and the chunks these are cut into."""
        thinning = self._costs[2]
        burn_in = max(round(_BURN_IN / _THINNING) * thinning, 200)
        steps = burn_in + thinning * -(-self.draws // CHAINS)
        return burn_in, steps, pieces(self.seconds() / CHAINS, steps)

    def seconds(self) -> float:
        each, step, thinning = self._costs
        return self.draws * each + (self.sampler == "chain") * CHAINS * _BURN_IN / _THINNING * thinning * step

    def chunks(self) -> int:
        return CHAINS * self._legs[2] if self.sampler == "chain" else pieces(2 * self.seconds(), self.draws)

    def needs(self, index: int) -> Sequence[int]:
        return (index - CHAINS,) if self.sampler == "chain" and index >= CHAINS else ()

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        space, rng = self._system.space, random_stream(self.scenario.seed, self.sampler, index)
        wanted = portion(self.draws, self.chunks(), index)
        if self.sampler == "chain":
            states, more = self._walk(index, before, rng)
        elif self.sampler == "rejection":
            kept = samplers.rejection(space, wanted, rng, int(50 * (wanted + 1) / self.stable_fraction))
            why = samplers.failures(jacobian(space, space.at(kept.rejected)))
            states, more = kept.states, {"tried": np.array(kept.tried), "failures": why}
        else:
            states, more = samplers.unconditioned(space, wanted, rng), {"tried": np.array(wanted)}
        return {**vars(measure(space, states, self._system.finder)), **more}

    def _walk(
        self, index: int, before: Sequence[Chunk], rng: np.random.Generator
    ) -> tuple[np.ndarray, Chunk]:
        space, thinning = self._system.space, self._costs[2]
        burn_in, steps, legs = self._legs
        start = before[0]["state"] if before else samplers.near_the_corner(space, rng)
        state = samplers.stable_state(space, rng) if start is None else start
        if state is None:
            raise InvalidInput(f"A chain found no stable state to start from. {_REMEDY}.")
        subset = float(before[0]["subset"]) if before else 4.0
        at, end = (steps * leg // legs for leg in (index // CHAINS, index // CHAINS + 1))
        last, states = burn_in + thinning * portion(self.draws, CHAINS, index % CHAINS), []
        while at < end:
            goal = burn_in if at < burn_in else at + thinning - (at - burn_in) % thinning
            state, subset, _ = samplers.walk(
                space, state, subset, min(goal, end) - at, rng, tune=at < burn_in
            )
            at = min(goal, end)
            if at == goal and burn_in < at <= last:
                states.append(state)
        return np.array(states).reshape(-1, *state.shape), {"state": state, "subset": np.array(subset)}

    def combine(self, done: Chunks) -> Ensemble:
        sizes = [len(done[index]["reactivity"]) for index in sorted(done)]
        chains = (
            np.repeat(np.array(sorted(done), np.int64) % CHAINS, sizes) if self.sampler == "chain" else None
        )
        return _combined(done, len(self.scenario.species), self.sampler, chains)


class NicheStudy(Study):
    """A new web and new parameters for each draw, kept if stable. Species have no identity across draws."""

    title: ClassVar[str] = "Random niche webs"
    species: int
    connectance: float
    ranges: dict[str, tuple[float, float]]
    draws: int = Field(ge=1, le=limits.DRAWS)
    seed: Seed
    stable_fraction: float = Field(1, gt=0, le=1)

    @classmethod
    def plan(cls, scenario: Scenario, species: int, connectance: float, draws: int) -> "NicheStudy":
        request = {"species": species, "connectance": connectance, "draws": draws}
        study = cls.parse({**request, "ranges": scenario.ranges, "seed": scenario.seed})
        check_niche(study.species, study.connectance)
        pilot = study._draw(
            20, int(CHUNK_SECONDS / study._try_seconds()) + 1, random_stream(study.seed, "pilot")
        )
        tried = int(pilot["tried"] + pilot["invalid"])
        if not len(pilot["reactivity"]):
            raise InvalidInput(
                f"None of {tried:,} random webs of {species} species was connected and stable. "
                "Use fewer species, another connectance, or the strongly self-regulated ranges."
            )
        return study.changed(stable_fraction=len(pilot["reactivity"]) / tried)

    def _try_seconds(self) -> float:
        return 2.2e-4 + 2 * check_seconds(self.species)

    def seconds(self) -> float:
        return self.draws * (self._try_seconds() / self.stable_fraction + 5e-4)

    def chunks(self) -> int:
        return pieces(self.seconds(), self.draws)

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        wanted = portion(self.draws, self.chunks(), index)
        return self._draw(
            wanted, int(50 * (wanted + 1) / self.stable_fraction), random_stream(self.seed, "niche", index)
        )

    def _draw(self, wanted: int, budget: int, rng: np.random.Generator) -> Chunk:
        parts: list[Draws] = []
        rejected, tried, invalid = list[np.ndarray](), 0, 0
        while len(parts) < wanted and tried + invalid < budget:
            web = niche_candidate(self.species, self.connectance, rng)
            if web is None:
                invalid += 1
                continue
            space = ParameterSpace.of(web, self.ranges)
            state, tried = samplers.unconditioned(space, 1, rng), tried + 1
            if samplers.stable_states(space, state)[0]:
                parts.append(measure(space, state, MotifFinder(web.eats)))
            elif len(rejected) < 50:
                rejected.append(jacobian(space, space.at(state[0])))
        counts = {
            "tried": np.array(tried),
            "invalid": np.array(invalid),
            "failures": samplers.failures(np.array(rejected)),
        }
        return {**vars(Draws.join(parts)), **counts}

    def combine(self, done: Chunks) -> Ensemble:
        return _combined(done, self.species, "rejection")


def colouring_study(scenario: Scenario) -> EnsembleStudy:
    """The ensemble that colours the graph: enough draws for colours, few enough to follow a slider."""
    study = EnsembleStudy.plan(scenario, 1000, scenario.ensemble.sampler)
    if study.sampler == "chain":
        return study
    return study.changed(draws=int(np.clip(1000 * 3 / study.seconds(), 200, 1000)))


def preview_study(scenario: Scenario) -> EnsembleStudy:
    """What is shown at once, while stable draws are being found."""
    each = measure_seconds(len(scenario.species), len(scenario.links))
    draws = int(np.clip(max(0.4 / each, min(2.5 / each, 100)), 4, 500))
    return EnsembleStudy.plan(scenario, draws, "unconditioned")
