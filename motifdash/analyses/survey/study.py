"""Surveys of a drifting web, simulated for all species at once, so that any choice among them is cheap."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from pydantic import Field

from motifdash import limits
from motifdash.errors import LimitExceeded
from motifdash.inference.transition import Transition
from motifdash.models.drifting import STAGES, Drift, random_drift
from motifdash.numerics import Floats, random_stream
from motifdash.studies.base import Chunk, Chunks
from motifdash.studies.given_draws import GivenDraws

FEWEST_VISITS = STAGES  # one for each stage of the drift
_LENGTHS = (0.25, 0.5, 1, 2, 3)  # times the survey's own, for the curve
_LONGEST_CURVE = 720  # visits, which is sixty years of months
_MOST_NUMBERS = 150_000_000  # that are kept of all runs: 300 MB
_LARGEST = 6e4  # that half precision holds


class SurveyStudy(GivenDraws):
    """A run for each draw. It gives the log deviations, in units of the usual variation, of a survey of each
    of the ``lengths`` and of one in which nothing changes. A drift always takes the whole of its survey.
    """

    title: ClassVar[str] = "Survey"

    every: float = Field(gt=0)
    visits: int = Field(ge=FEWEST_VISITS, le=limits.SERIES_ROWS)

    @property
    def lengths(self) -> list[int]:
        others = (round(factor * self.visits) for factor in _LENGTHS)
        return sorted({self.visits, *(x for x in others if FEWEST_VISITS <= x <= _LONGEST_CURVE)})

    def check(self) -> None:
        if len(self.states) * (sum(self.lengths) + self.visits) * len(self.scenario.species) > _MOST_NUMBERS:
            raise LimitExceeded(
                "So many simulated visits do not fit in memory. Ask for fewer visits or draws."
            )
        super().check()

    def seconds(self) -> float:
        species = len(self.scenario.species)
        visits = sum(self.lengths) + self.visits
        return len(self.states) * (5e-3 + 3e-6 * species**2 + 6e-8 * species**3 + 3e-6 * visits)

    def divisible(self) -> tuple[float, float]:
        return self.seconds(), len(self.states)

    def chunks(self) -> int:
        return self.pieces

    def simulated(self, run: int) -> dict[str, Floats] | None:
        """Return the ``steady`` series and one for each length, or ``None`` if the web would not give way."""
        rng = random_stream(self.scenario.seed, "survey", run)
        drift = random_drift(self.space, self.states[run], rng)
        if drift is None:
            return None
        steps = [_step(jacobian, drift.noise, self.every) for jacobian in drift.jacobians]
        # Each length has a stream of its own, so that it is the same on any curve.
        series = {
            str(length): _series(
                drift, steps, length, random_stream(self.scenario.seed, "visits", run, length)
            )
            for length in self.lengths
        }
        return {"steady": _series(drift, steps[:1], self.visits, rng), **series}

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        runs = {run: self.simulated(run) for run in range(index, len(self.states), self.pieces)}
        kept = {run: series for run, series in runs.items() if series is not None}
        chunk: Chunk = {"tried": np.array(list(runs)), "runs": np.array(list(kept), int)}
        for key in next(iter(kept.values()), ()):
            chunk[key] = np.clip([series[key] for series in kept.values()], -_LARGEST, _LARGEST).astype(
                np.float16
            )
        return chunk

    def combine(self, done: Chunks) -> list[Chunk]:
        return [done[index] for index in sorted(done)]


def _root(covariance: Floats) -> Floats:
    size = np.sqrt(np.diag(covariance))
    return np.asarray(
        size[:, None] * np.linalg.cholesky(covariance / np.outer(size, size) + 1e-8 * np.eye(len(size)))
    )


def _step(jacobian: Floats, noise: Floats, interval: float) -> tuple[Floats, Floats]:
    step = Transition(jacobian, noise, np.array([interval]))
    return step.transition[0], _root(step.process_covariance[0])


def _series(
    drift: Drift, steps: Sequence[tuple[Floats, Floats]], visits: int, rng: np.random.Generator
) -> Floats:
    """Sample the linearised web exactly, spending an equal part of the visits in each of the ``steps``."""
    state = _root(drift.covariance) @ rng.standard_normal(len(drift.noise))
    series = rng.standard_normal((visits, len(state)))
    for (flow, root), stage in zip(steps, np.array_split(np.arange(visits), len(steps)), strict=True):
        for visit, shock in zip(stage, series[stage] @ root.T, strict=True):
            series[visit] = state = flow @ state + shock
    return series
