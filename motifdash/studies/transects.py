"""Reconstruction at fixed points along a transect (Barter et al., Fig. 3, 4, 6 and 7)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from motifdash.inference.experiment import Run, samples_at
from motifdash.numerics import Complexes, Floats, cached_property, random_stream
from motifdash.studies.base import Chunk, Chunks, pieces, portion
from motifdash.studies.simulated import BURN_IN, SimulatedStudy, last_state, thinned

_SHOWN_NUMBERS = 12_000  # of each point's series, kept for the browser


@dataclass(frozen=True, eq=False)
class Point:
    """One run. ``entries`` and ``spectra`` have a row for each method; ``fate`` is as in ``Run``."""

    number: int
    position: float
    entries: Floats
    spectra: Complexes
    fate: Floats
    times: Floats
    series: Floats

    @property
    def leading(self) -> Floats:
        return np.asarray(self.spectra.real.max(axis=1))


class TransectStudy(SimulatedStudy):
    """Run ``r`` is at point ``r % points``. A long run is cut into legs, each continuing the last."""

    title: ClassVar[str] = "Transect"

    @property
    def positions(self) -> Floats:
        return np.linspace(0, 1, self.scenario.transect.points)

    @property
    def runs(self) -> int:
        return self.scenario.transect.points * self.scenario.transect.repeats

    @cached_property
    def _legs(self) -> int:
        return pieces(self.cost(self.scenario.transect.samples), 200)

    @property
    def _every(self) -> int:
        rows = int(np.clip(_SHOWN_NUMBERS // self.transect.family.variables, 100, 1000))
        return -(-self.scenario.transect.samples // rows)

    def chunks(self) -> int:
        return self.runs * self._legs

    def seconds(self) -> float:
        return self.runs * (self.cost(self.scenario.transect.samples * (1 + BURN_IN)) + self.estimate_cost)

    def needs(self, index: int) -> Sequence[int]:
        return (index - 1,) if index % self._legs else ()

    def _position(self, number: int) -> float:
        return float(self.positions[number % len(self.positions)])

    def _start(self, number: int) -> Run:
        position = self._position(number)
        run, rng = Run.starting(self.transect, position), random_stream(self.scenario.seed, "settle", number)
        count = int(self.scenario.transect.samples * BURN_IN)
        state = last_state(
            samples_at(self.transect, position, run.state, count, self.sampling, rng), run.state
        )
        return Run(run.origin, state, run.sums)

    def _samples(self, number: int, leg: int, state: Floats) -> Iterator[Floats]:
        count = portion(self.scenario.transect.samples, self._legs, leg)
        rng = random_stream(self.scenario.seed, "transect", number, leg)
        return samples_at(self.transect, self._position(number), state, count, self.sampling, rng)

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        number, leg = divmod(index, self._legs)
        run = Run(*(before[0][key] for key in ("origin", "state", "sums"))) if before else self._start(number)
        kept = [before[0]["series"]] if before else []
        offset = self.scenario.transect.samples * leg // self._legs
        run = run.absorb(thinned(self._samples(number, leg, run.state), self._every, offset, kept))
        series = np.concatenate(kept)[: None if number < len(self.positions) else 0]
        return {"series": series, **(self.estimates(run) if leg == self._legs - 1 else vars(run))}

    def combine(self, done: Chunks) -> list[Point]:
        points = []
        for index, chunk in sorted(done.items()):
            if "fate" in chunk:
                number = index // self._legs
                times = (
                    1 + self._every * np.arange(len(chunk["series"]), dtype=float)
                ) * self.sampling.interval
                points.append(Point(number, self._position(number), times=times, **chunk))
        return points

    def whole_series(self, number: int) -> Iterator[Floats]:
        """Simulate one run again, exactly, yielding blocks whose first column is time."""
        state, row = self._start(number).state, 1
        for leg in range(self._legs):
            for block in self._samples(number, leg, state):
                yield np.column_stack([(row + np.arange(len(block))) * self.sampling.interval, block])
                state, row = block[-1], row + len(block)
