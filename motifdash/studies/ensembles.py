"""One web with random parameters: the first experiment of Habermann et al."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple, cast

import numpy as np
from pydantic import Field

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.memo import remembered
from motifdash.models.generalized import deciding_jacobian
from motifdash.models.peak import Peaks, peaks_of
from motifdash.motifs.catalogue import KEYS, MOTIFS
from motifdash.motifs.ensemble import Ensemble, Leading, measure
from motifdash.numerics import Ints, cached_property, random_stream
from motifdash.sampling import samplers
from motifdash.sampling.chain import Chain
from motifdash.sampling.samplers import FAILURES, Sampler, check_seconds
from motifdash.scenario.schema import SamplerChoice, Scenario
from motifdash.scenario.system import System, system_of
from motifdash.studies.base import Chunk, Chunks, Study, portion, run_here

CHAINS = 4  # as Vehtari et al. (2021) advise for judging convergence
DENSE = 5000  # links, from which only the small motifs and the chosen one are looked for in every draw
_WORTH_REJECTING = 0.005  # the least stable fraction at which rejection is chosen
# Rounds between a chain's draws, for each parameter that varies; an effective draw takes 0.3 or more.
_THINNING = 0.15
_BURN_IN = 20  # draws' worth of rounds that a chain throws away
_LEAST_BURN_IN = 200  # rounds, however few parameters vary
_FIRST_SUBSET = 8.0  # parameters that a chain redraws in a round, until burn-in has tuned that
_PILOT_DRAWS = 20  # stable ones, which give their share to about a quarter
_PATIENCE = 200  # times the expected number of tries, after which rejection gives up
_COLOURING_DRAWS = 1000  # which fix a share of draws to about 3 points
_FIRST_DRAWS = 250  # one lane, so that they are the start of the thousand
_MOST_PEAKS = 100  # draws, which place a median within about a tenth
_PEAK_WORK = 1.5e8  # multiplications that the peaks may add to an ensemble: a second or two
_FEWEST_PEAKS = 4  # one for each chain, however large the web
_SMALL_RESULT_BYTES = 1_000_000  # as for the first draws of 40 species
_REMEDY = "Choose the strongly self-regulated ranges, or the unconditioned sampler"


def measure_seconds(species: int, links: int, kinds: Sequence[str] = KEYS) -> float:
    """Roughly what finding the leading motifs of one draw costs."""
    search = sum(max(links / species, 1) ** (MOTIFS[key].size - 2) for key in kinds) * links
    return (
        3e-5 + 6e-8 * species**2 + 3e-10 * species**3 + min(1e-8 * search, 3e-9 * links**2) + 2e-10 * search
    )


def combined(done: Chunks, species: int, sampler: Sampler, **more: Any) -> Ensemble:
    parts = [done[index] for index in sorted(done)]
    draws = Leading.join([Leading(part["reactivity"], part["values"], part["members"]) for part in parts])
    tried, invalid = (int(sum(part.get(key, 0) for part in parts)) for key in ("tried", "invalid"))
    failures = sum((part.get("failures", 0) for part in parts), np.zeros(len(FAILURES), np.int64))
    states = np.concatenate([part["states"] for part in parts]) if parts and "states" in parts[0] else None
    return Ensemble(
        draws,
        species,
        sampler,
        tried,
        np.asarray(failures),
        invalid_webs=invalid,
        states=states,
        peaks=_joined_peaks(parts),
        peaked=_peaked(parts),
        **more,
    )


def _joined_peaks(parts: Sequence[Chunk]) -> Peaks | None:
    followed = [part for part in parts if "size" in part]
    if not followed:
        return None
    return Peaks(**{key: np.concatenate([part[key] for part in followed]) for key in ("size", "time", "hit")})


def _peaked(parts: Sequence[Chunk]) -> Ints:
    """The peaks of a chunk are those of its first draws."""
    flags = [np.arange(len(part["reactivity"])) < len(part.get("size", ())) for part in parts]
    return np.flatnonzero(np.concatenate([np.empty(0, bool), *flags]))


def as_if_sampled(count: float) -> int:
    """Round down to the draws of a smaller ensemble: whole lanes, or as many from each chain."""
    step = _FIRST_DRAWS if count >= _FIRST_DRAWS else CHAINS
    return int(count // step * step)


def _peak_work(species: int) -> int:
    return 20_000 + 200 * species**2 + species**3


def peak_seconds(species: int) -> float:
    """Roughly what the peak of one draw costs."""
    return 1e-8 * _peak_work(species)


def peak_draws(species: int, work: float = _PEAK_WORK) -> int:
    """How many draws are followed to their peak. Results depend on this, so it depends on no timing."""
    return min(int(work / _peak_work(species)), _MOST_PEAKS)


class Schedule(NamedTuple):
    """A chain's rounds in a segment; and its segments between draws, in burn-in, and in all."""

    rounds: int
    between: int
    burn_in: int
    segments: int


class EnsembleStudy(Study):
    """Draws come in *lanes*, each with a random stream of its own, and each cut into legs.

    A chain is a lane. Otherwise the number of lanes follows from the web's size alone. ``pilot`` and
    ``stable_fraction`` are what a short trial of plain draws found. ``followed`` draws, the first of each
    of the first lanes, are followed to the peak of their worst shock.
    """

    title: ClassVar[str] = "Ensemble"
    scenario: Scenario
    draws: int = Field(ge=1, le=limits.DRAWS)
    sampler: Sampler
    stable_fraction: float = Field(1, gt=0, le=1)
    pilot: tuple[int, int] = (0, 0)
    kinds: tuple[str, ...] = KEYS
    keep_states: bool = False
    followed: int = 0

    @classmethod
    def of(
        cls, scenario: Scenario, draws: int, sampler: SamplerChoice = "auto", **more: Any
    ) -> "EnsembleStudy":
        """``auto`` is rejection where that works, else the chain, else (no stable state) unconditioned."""
        space = system_of(scenario).space
        study = cls.parse(
            {"scenario": scenario.bare(state=False), "draws": draws, "sampler": "unconditioned", **more}
        )
        if sampler == "unconditioned":
            return study
        rng = random_stream(scenario.seed, "pilot")
        thorough = sampler == "rejection"
        if thorough:
            budget = min(samplers.allowance(len(space.web), 3), 100_000)
        else:  # quick enough for a slider, and ten times what ``_WORTH_REJECTING`` needs to show
            budget = min(samplers.allowance(len(space.web), 0.15), 2000)
        pilot = samplers.rejection(space, _PILOT_DRAWS, rng, max(int(budget), 1) if space.varies.any() else 1)
        fraction = len(pilot.states) / pilot.tried
        study = study.changed(pilot=(len(pilot.states), pilot.tried))
        if fraction and (thorough or (sampler == "auto" and fraction >= _WORTH_REJECTING)):
            return study.changed(sampler="rejection", stable_fraction=fraction)
        if thorough:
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
    def _chain(self) -> Chain:
        return Chain(self._system.space)

    @property
    def _lanes(self) -> int:
        size = 10_000 if len(self.scenario.species) <= 16 else _FIRST_DRAWS  # a small web's draws are quick
        return CHAINS if self.sampler == "chain" else math.ceil(self.draws / size)

    @cached_property
    def _segments(self) -> Schedule:
        species = len(self.scenario.species)
        sluggish = np.clip(species / 120, 1, 1.5)  # large webs mix more slowly, even for their size
        thinning = max(round(_THINNING * sluggish * self._system.space.varies.sum()), 1)
        most_rounds = int(np.clip(2e9 / species**3, 4, 100))  # so that a segment fits in a chunk
        between = math.ceil(thinning / most_rounds)
        burn_in = between * max(_BURN_IN, math.ceil(_LEAST_BURN_IN / thinning))
        segments = burn_in + between * math.ceil(self.draws / CHAINS)
        return Schedule(math.ceil(thinning / between), between, burn_in, segments)

    def seconds(self) -> float:
        species = len(self.scenario.species)
        measuring = self.draws * measure_seconds(species, len(self.scenario.links), self.kinds)
        measuring += self.followed * peak_seconds(species)
        if self.sampler == "chain":
            rounds, _, _, segments = self._segments
            return measuring + CHAINS * segments * (rounds + 2) * (1.3e-4 + check_seconds(species))
        if self.sampler == "rejection":
            return measuring + self.draws * 1.5 * check_seconds(species) / self.stable_fraction
        return measuring

    def divisible(self) -> tuple[float, float]:
        steps = self._segments.segments if self.sampler == "chain" else self.draws // self._lanes
        return self.seconds() / self._lanes, steps

    def chunks(self) -> int:
        return self._lanes * self.pieces

    def needs(self, index: int) -> Sequence[int]:
        return (index - self._lanes,) if index >= self._lanes else ()

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        leg, lane = divmod(index, self._lanes)
        states, more = (self._walk if self.sampler == "chain" else self._draw)(lane, leg, before)
        kept = {"states": states.astype(np.float32)} if self.keep_states else {}
        draws = measure(self._system.space, states, self._system.finder, self.kinds)
        return {**vars(draws), **more, **kept, **self._follow(lane, states, before)}

    def _follow(self, lane: int, states: np.ndarray, before: Sequence[Chunk]) -> Chunk:
        """Return the peaks of those ``states`` that are among the first of their lane."""
        lanes = min(self._lanes, CHAINS)
        if not self.followed or lane >= lanes or self.sampler == "unconditioned":
            return {}
        left = int(before[0]["to_follow"]) if before else portion(self.followed, lanes, lane)
        first = states[:left]
        found = vars(peaks_of(self._system.space, first)) if len(first) else {}
        return {**found, "to_follow": np.array(left - len(first))}

    def _draw(self, lane: int, leg: int, before: Sequence[Chunk]) -> tuple[np.ndarray, Chunk]:
        """Each leg takes up the lane's stream at the first candidate that the last one did not use."""
        space = self._system.space
        rng = random_stream(self.scenario.seed, self.sampler, lane)
        used, examined = (int(x) for x in before[0]["progress"]) if before else (0, 0)
        cast(np.random.PCG64, rng.bit_generator).advance(used * space.varies.size)
        wanted = portion(portion(self.draws, self._lanes, lane), self.pieces, leg)
        if self.sampler == "rejection":
            kept = samplers.rejection(
                space, wanted, rng, int(_PATIENCE * (wanted + 1) / self.stable_fraction)
            )
        else:
            states = samplers.unconditioned(space, wanted, rng)
            kept = samplers.Kept(states, wanted, states[:0])
        rejected = kept.rejected[: samplers.EXAMINED - examined]
        return kept.states, {
            "tried": np.array(kept.tried),
            "failures": samplers.failures(deciding_jacobian(space, rejected)),
            "progress": np.array([used + kept.tried, examined + len(rejected)]),
        }

    def _walk(self, lane: int, leg: int, before: Sequence[Chunk]) -> tuple[np.ndarray, Chunk]:
        space = self._system.space
        seed = self.scenario.seed
        rounds, between, burn_in, segments = self._segments
        rng = random_stream(seed, "chain", lane)
        start = before[0]["state"] if before else samplers.near_the_corner(space, rng)
        state = samplers.stable_state(space, rng) if start is None else start
        if state is None:
            raise InvalidInput(f"A chain found no stable state to start from. {_REMEDY}.")
        subset = float(before[0]["subset"]) if before else _FIRST_SUBSET
        states = []
        last = burn_in + between * portion(self.draws, CHAINS, lane)
        for at in range(segments * leg // self.pieces, min(segments * (leg + 1) // self.pieces, last)):
            rng = random_stream(seed, "chain", lane, at)
            state, subset = self._chain.advance(state, subset, rounds, rng, tune=at < burn_in)
            if at >= burn_in and (at + 1 - burn_in) % between == 0:
                states.append(state)
        return np.array(states).reshape(-1, *state.shape), {"state": state, "subset": np.array(subset)}

    def combine(self, done: Chunks) -> Ensemble:
        """Draws are put in the order of their lanes, which no cut changes."""
        order = sorted(done, key=lambda index: (index % self._lanes, index))
        sizes = [len(done[index]["reactivity"]) for index in order]
        chains = np.repeat(np.array(order, np.int64) % CHAINS, sizes) if self.sampler == "chain" else None
        parts = {place: done[index] for place, index in enumerate(order)}
        return combined(parts, len(self.scenario.species), self.sampler, chains=chains, pilot=self.pilot)


def live_kinds(scenario: Scenario, chosen: str) -> tuple[str, ...]:
    dense = len(scenario.links) > DENSE
    return tuple(key for key in KEYS if not dense or MOTIFS[key].size <= 3 or key == chosen)


def finding_study(
    scenario: Scenario, draws: int, sampler: SamplerChoice = "auto", kinds: tuple[str, ...] = KEYS
) -> EnsembleStudy:
    """An ensemble with all that a finding needs: its states, and the peaks of its first draws."""
    followed = max(peak_draws(len(scenario.species)), _FEWEST_PEAKS)
    if not system_of(scenario).space.varies.any():
        followed = 1
    return EnsembleStudy.of(scenario, draws, sampler, kinds=kinds, keep_states=True, followed=followed)


def colouring_study(scenario: Scenario, kinds: tuple[str, ...] | None = None) -> EnsembleStudy:
    """The ensemble that colours the graph: enough draws for colours, few enough to follow a slider."""
    kinds = kinds or live_kinds(scenario, scenario.motif)
    study = finding_study(scenario, _COLOURING_DRAWS, scenario.ensemble.sampler, kinds)
    if study.sampler == "chain":
        return study
    affordable = samplers.allowance(len(scenario.species), 1.5) * study.stable_fraction
    lanes = int(np.clip(affordable // _FIRST_DRAWS, 1, _COLOURING_DRAWS // _FIRST_DRAWS))
    return study.changed(draws=lanes * _FIRST_DRAWS)


def first_draws(study: EnsembleStudy) -> EnsembleStudy:
    """What can be shown at once: the start of an ensemble or, if that is slow, unconditioned draws."""
    species = len(study.scenario.species)
    links = len(study.scenario.links)
    if links > 3 * DENSE:  # even the chosen kind has to wait
        study = study.changed(kinds=live_kinds(study.scenario, "SP"))
    # A tenth of the peaks keeps a slider light, and a fifth of a second keeps a large web's opening quick.
    study = study.changed(followed=min(study.followed, _MOST_PEAKS // 10, peak_draws(species, 2e7)))
    affordable = samplers.allowance(species, 0.06) * study.stable_fraction
    if study.sampler == "rejection" and affordable >= _FIRST_DRAWS:
        return study.changed(draws=_FIRST_DRAWS)
    quick = study.sampler == "rejection" and study.stable_fraction > 0.5
    searchable = 1e8 / max(links, 1) ** 2  # the search for motifs grows with the square of the links
    draws = int(np.clip(min(samplers.allowance(species, 0.12), searchable), 8, _FIRST_DRAWS))
    return study.changed(draws=draws, sampler="rejection" if quick else "unconditioned")


def at_once(study: Study) -> Any:
    """Run a small study in this thread, once."""
    return remembered(study.digest(), lambda: run_here(study), lambda _: _SMALL_RESULT_BYTES)
