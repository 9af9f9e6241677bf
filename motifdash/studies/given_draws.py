"""Work that is done draw by draw, on the stable draws of an ensemble."""

import base64
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.models.parameters import ParameterSpace
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats, cached_property
from motifdash.sampling.samplers import batch_size
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.base import Chunk, Chunks, Study
from motifdash.studies.ensembles import as_if_sampled

_MOST_FOLLOWED = 100  # draws, which place a median within about a tenth
_FEWEST_FOLLOWED = 8  # however large the web, since a median of fewer is a guess
_FOLLOWING_SECONDS = 2.0  # what following draws through time may add to a study


def check_stable(sampler: str) -> None:
    if sampler == "unconditioned":
        raise InvalidInput(
            "An unstable or marginal state has no press response, since the web would not settle again, and "
            "these draws are not stable ones. Choose ranges with stable states, "
            "and a sampler that keeps them."
        )


class GivenDraws(Study):
    """The draws travel in the request, as singles in base 64, since a chain can take minutes to find them."""

    scenario: Scenario
    packed: str

    @classmethod
    def of_states(cls, scenario: Scenario, states: Floats, **more: Any) -> Self:
        packed = base64.b64encode(states.astype("<f4").tobytes()).decode()
        return cls.parse({"scenario": scenario.bare(state=False), "packed": packed, **more})

    @cached_property
    def space(self) -> ParameterSpace:
        return system_of(self.scenario).space

    @cached_property
    def states(self) -> Floats:
        singles = np.frombuffer(base64.b64decode(self.packed), "<f4")
        return singles.reshape(-1, *self.space.varies.shape).astype(float)


class DrawsStudy(GivenDraws):
    """Every draw gets a cheap answer, and the first few, which are ``followed``, a fuller one."""

    @classmethod
    def of(cls, scenario: Scenario, found: Ensemble, seconds: float = np.inf, **more: Any) -> Self:
        """Take as many of the draws as fit in so many ``seconds``. Where all are alike, one will do."""
        check_stable(found.sampler)
        one = cls.of_states(scenario, found.kept_states[:1], **more)
        if not one.space.varies.any():
            return one
        count = as_if_sampled(np.clip(seconds / one.draw_seconds(), _MOST_FOLLOWED, limits.DRAWS))
        return cls.of_states(scenario, found.kept_states[found.evenly(count)], **more)

    @abstractmethod
    def draw_seconds(self) -> float:
        """Roughly what the cheap answer for one draw costs."""

    @abstractmethod
    def following_seconds(self) -> float:
        """Roughly what following one draw costs. Results depend on this, so it changes with no estimate."""

    @abstractmethod
    def answer(self, states: Floats, followed: int) -> Chunk:
        """Return arrays with the draws first, for a batch whose first few are ``followed``."""

    @property
    def followed(self) -> int:
        affordable = _FOLLOWING_SECONDS / self.following_seconds()
        return min(int(np.clip(affordable, _FEWEST_FOLLOWED, _MOST_FOLLOWED)), len(self.states))

    def _seconds_by_draw(self) -> Floats:
        is_followed = np.arange(len(self.states)) < self.followed
        return self.draw_seconds() + np.where(is_followed, self.following_seconds(), 0)

    def seconds(self) -> float:
        return float(self._seconds_by_draw().sum())

    def divisible(self) -> tuple[float, float]:
        return self.seconds(), len(self.states)

    def chunks(self) -> int:
        return self.pieces

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        """A chunk takes every so-manyth draw, so that each has its share of the costly ones."""
        draws = np.arange(index, len(self.states), self.pieces)
        size = batch_size(len(self.scenario.species))
        batches = [draws[start : start + size] for start in range(0, len(draws), size)]
        parts = [self.answer(self.states[batch], int((batch < self.followed).sum())) for batch in batches]
        return {"draws": draws, **{key: np.concatenate([part[key] for part in parts]) for key in parts[0]}}

    def combine(self, done: Chunks) -> Chunk | None:
        return self.in_order(done) if len(done) >= self.chunks() else None

    def in_order(self, done: Chunks) -> Chunk:
        """Join the arrays of these chunks, in the order of the draws."""
        parts = list(done.values())
        joined = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
        draws = joined["draws"]
        orders = {len(some): np.argsort(some) for some in (draws, draws[draws < self.followed])}
        return {key: values[orders[len(values)]] for key, values in joined.items()}
