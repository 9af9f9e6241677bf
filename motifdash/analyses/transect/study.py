"""Reconstruction at fixed points along a transect (Barter et al., Fig. 3, 4, 6 and 7)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from motifdash.analyses.transect.simulated import (
    BURN_IN,
    SimulatedStudy,
    default_methods,
    last_state,
    settled,
    thinned,
)
from motifdash.errors import InvalidInput
from motifdash.inference.transect.experiment import Run, samples_at
from motifdash.inference.transect.linear import linear_samples
from motifdash.inference.transect.regression import lagged_sums, slow_modes
from motifdash.numerics import Complexes, Floats, random_stream, stream_position
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.base import Chunk, Chunks, portion, stream_after

_SHOWN_NUMBERS = 12_000  # of each point's series, kept for the browser
_LINEAR_NOISE = 1e-4  # so small that no stable web is driven extinct; the regression does not depend on it


@dataclass(frozen=True, eq=False)
class Point:
    """One run.

    ``entries``, ``spectra`` and ``bars`` (95%) have a row for each method; ``fate`` is as in ``Run``.
    """

    number: int
    position: float
    entries: Floats
    spectra: Complexes
    bars: Floats
    fate: Floats
    times: Floats
    series: Floats

    @property
    def leading(self) -> Floats:
        return np.asarray(np.fmax.reduce(self.spectra.real, axis=1))


class TransectStudy(SimulatedStudy):
    """Run ``r`` is at point ``r % points``. A long run is cut into legs, each continuing the last."""

    title: ClassVar[str] = "Transect"

    @property
    def positions(self) -> Floats:
        return self.transect.points(self.scenario.transect.points)

    @property
    def runs(self) -> int:
        return self.scenario.transect.points * self.scenario.transect.repeats

    def divisible(self) -> tuple[float, float]:
        return self.cost(self.scenario.transect.samples), 100

    @property
    def _every(self) -> int:
        rows = int(np.clip(_SHOWN_NUMBERS // self.transect.family.variables, 100, 1000))
        return math.ceil(self.scenario.transect.samples / rows)

    def chunks(self) -> int:
        return self.runs * self.pieces

    def seconds(self) -> float:
        return self.runs * (self.cost(self.scenario.transect.samples * (1 + BURN_IN)) + self.estimate_cost)

    def needs(self, index: int) -> Sequence[int]:
        return (index - 1,) if index % self.pieces else ()

    def _position(self, number: int) -> float:
        return float(self.positions[number % len(self.positions)])

    def _shown(self, number: int, kept: list[Floats]) -> Floats:
        """Only the first repeat at each point keeps its thinned series, for the browser."""
        series = np.concatenate(kept)
        return series if number < len(self.positions) else series[:0]

    def _start(self, number: int) -> Run:
        position = self._position(number)
        run = Run.starting(self.transect, position)
        rng = random_stream(self.scenario.seed, "settle", number)
        count = int(self.scenario.transect.samples * BURN_IN)
        state = last_state(
            samples_at(self.transect, position, run.state, count, self.sampling, rng), run.state
        )
        return Run(run.origin, state, run.sums)

    def _samples(self, number: int, state: Floats, count: int, rng: np.random.Generator) -> Iterator[Floats]:
        return samples_at(self.transect, self._position(number), state, count, self.sampling, rng)

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        number, leg = divmod(index, self.pieces)
        rng = stream_after(before, self.scenario.seed, "transect", number, 0)
        run = Run(*(before[0][key] for key in ("origin", "state", "sums"))) if before else self._start(number)
        kept = [before[0]["series"]] if before else []
        offset = self.scenario.transect.samples * leg // self.pieces
        blocks = self._samples(
            number, run.state, portion(self.scenario.transect.samples, self.pieces, leg), rng
        )
        run = run.absorb(thinned(blocks, self._every, offset, kept))
        series = self._shown(number, kept)
        if leg < self.pieces - 1:
            return {"series": series, "stream": stream_position(rng), **vars(run)}
        return {"series": series, **self.estimates(run, bars=True)}

    def combine(self, done: Chunks) -> list[Point]:
        points = []
        for index, chunk in sorted(done.items()):
            if "fate" in chunk:
                number = index // self.pieces
                times = (
                    1 + self._every * np.arange(len(chunk["series"]), dtype=float)
                ) * self.sampling.interval
                points.append(Point(number, self._position(number), times=times, **chunk))
        return points

    def whole_series(self, number: int) -> Iterator[Floats]:
        """Simulate one run again, exactly, yielding blocks whose first column is time."""
        row = 1
        for block in self._whole(number):
            yield np.column_stack([(row + np.arange(len(block))) * self.sampling.interval, block])
            row += len(block)

    def _whole(self, number: int) -> Iterator[Floats]:
        rng = random_stream(self.scenario.seed, "transect", number, 0)
        return self._samples(number, self._start(number).state, self.scenario.transect.samples, rng)


class RegressionStudy(TransectStudy):
    """The same experiment on exact samples of the linearised web, for webs that are large or stiff."""

    @classmethod
    def of(cls, scenario: Scenario, **more: Any) -> Self:
        line = system_of(scenario).transect
        settings = scenario.transect
        if settings.samples < (least := 5 * line.family.variables):
            raise InvalidInput(f"The regression needs {least:,} samples or more for this web. Ask for more.")
        slowest = max(-line.leading(0), -np.nan_to_num(line.leading(1)), 0) or abs(line.leading(0)) or 1.0
        interval = settings.interval or float(f"{1 / slowest:.2g}")
        return cls.parse(
            {"scenario": settled(scenario, methods=["regression"], interval=interval), "substeps": 1}
        )

    def divisible(self) -> tuple[float, float]:
        return 0, 1

    def seconds(self) -> float:
        n = self.transect.family.variables
        return self.runs * (
            0.02 + self.scenario.transect.samples * (2.5e-8 * n + 3.5e-10 * n**2) + 6e-9 * n**3
        )

    def _whole(self, number: int) -> Iterator[Floats]:
        position = self._position(number)
        settings = self.scenario.transect
        steady = Run.starting(self.transect, position).origin
        jacobian = self.true_jacobian(position)
        if jacobian is None:  # past a fold there is no steady state to stay near
            return iter([np.zeros((1, len(steady)))])
        rng = random_stream(self.scenario.seed, "linear", number)
        return linear_samples(jacobian, steady, _LINEAR_NOISE, self.sampling.interval, settings.samples, rng)

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        kept = list[Floats]()
        ends = list[Floats]()

        def watched() -> Iterator[Floats]:
            for block in thinned(self._whole(index), self._every, 0, kept):
                ends.append(block[-1].copy())
                yield block

        sums = lagged_sums(watched())
        start = Run.starting(self.transect, self._position(index))
        fate = Run(start.origin, ends[-1], start.sums).fate
        spectra = np.full((1, len(fate)), np.nan, complex)
        bars = np.full((1, 2), np.nan)
        if not fate.any():
            found = slow_modes(sums, self.sampling.interval, random_stream(self.scenario.seed, "bars", index))
            spectra[0, : len(found.values)] = found.values
            bars[0] = (found.low, found.high)
        series = self._shown(index, kept)
        return {"series": series, "entries": np.empty((1, 0)), "spectra": spectra, "bars": bars, "fate": fate}


def transect_study(scenario: Scenario) -> TransectStudy:
    """Plan the scenario's transect by its own methods, or by those that suit its web."""
    return (RegressionStudy if default_methods(scenario) == ("regression",) else TransectStudy).of(scenario)
