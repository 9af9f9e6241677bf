"""Slow drift along a transect, watched through a sliding window (Barter et al., Fig. 5 to 7)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from motifdash.analyses.transect.simulated import SimulatedStudy, last_state
from motifdash.inference.transect.experiment import Run, samples_at
from motifdash.inference.transect.moments import pairs_of
from motifdash.numerics import TINY, Floats, stream_position
from motifdash.studies.base import Chunk, Chunks, portion, stream_after

SEGMENTS = 50  # of a run, so that a window moves in steps of 2%
_STEPS = 10  # parameter changes within a segment, so that a run has 500


@dataclass(frozen=True, eq=False)
class Track:
    """By window: its end (0 to 1), each method's leading real part, and the classic indicators."""

    ends: Floats
    leading: Floats
    variance: Floats
    autocorrelation: Floats


class DriftStudy(SimulatedStudy):
    """Two runs, one drifting and one held at the start. A window holds ``samples`` samples.

    Each segment is summed once. A window adds up the segments behind its end, so it never sees later data
    and no sample is stored.
    """

    title: ClassVar[str] = "Slow drift"

    @property
    def width(self) -> int:
        """Segments in a window."""
        return round(self.scenario.transect.window * SEGMENTS)

    def _samples(self, segment: int, step: int | None = None) -> int:
        """Return those of a segment, or of a step in it. Any window's segments add up to ``samples``."""
        whole = portion(self.scenario.transect.samples, self.width, segment % self.width)
        return whole if step is None else portion(whole, _STEPS, step)

    def divisible(self) -> tuple[float, float]:
        return self.seconds() / 2, SEGMENTS

    @property
    def _group(self) -> int:
        """Segments in a chunk."""
        return max(SEGMENTS // self.pieces, 1)

    def seconds(self) -> float:
        return 2 * SEGMENTS * (self.cost(self._samples(0)) + self.estimate_cost + 0.005)

    def chunks(self) -> int:
        return 2 * math.ceil(SEGMENTS / self._group)

    def needs(self, index: int) -> Sequence[int]:
        """Even chunks drift and odd ones are the control. Each needs its last window's worth."""
        spanned = math.ceil(self.width / self._group)
        return [index - 2 * back for back in range(1, spanned + 1) if 2 * back <= index]

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        group, control = divmod(index, 2)
        start = Run.starting(self.transect, 0)
        rng = stream_after(before, self.scenario.seed, "drift", control)
        settling = samples_at(self.transect, 0, start.state, self._samples(0), self.sampling, rng)
        state = before[0]["state"] if before else last_state(settling, start.state)
        earlier = [sums for chunk in reversed(before) for sums in chunk["sums"]]
        sums = []
        rows = []
        for segment in range(group * self._group, min((group + 1) * self._group, SEGMENTS)):
            run = Run(start.origin, state, start.sums)
            for step in range(_STEPS):
                clock = (segment + step / _STEPS) / SEGMENTS
                position = 0.0 if control else clock + 0.5 / (_STEPS * SEGMENTS)
                if count := self._samples(segment, step):
                    blocks = samples_at(self.transect, position, run.state, count, self.sampling, rng)
                    run = run.absorb(blocks, clock, 1 / (count * _STEPS * SEGMENTS))
            state = run.state
            sums.append(run.sums)
            if segment + 1 >= self.width:
                window = Run(start.origin, state, np.sum((earlier + sums)[-self.width :], axis=0))
                rows.append([(segment + 1) / SEGMENTS, *self._indicators(window)])
        return {
            "state": state,
            "stream": stream_position(rng),
            "sums": np.array(sums),
            "rows": np.array(rows).reshape(-1, 3 + len(self.methods)),
        }

    def _indicators(self, window: Run) -> list[float]:
        detrend = self.transect.family.steady_state_moves
        pairs = pairs_of(window.sums, self.sampling.interval, detrend=detrend)
        spread = np.nan if window.fate.any() else max(float(np.trace(pairs.xx[0])), TINY)
        leading = self.estimates(window, detrend=detrend)["spectra"].real.max(axis=1)
        return [spread / pairs.counts[0] / len(window.state), 1 + np.trace(pairs.dx[0]) / spread, *leading]

    def combine(self, done: Chunks) -> tuple[Track, Track]:
        """Return the drifting run and the control."""
        empty = np.empty((0, 3 + len(self.methods)))
        drifting, control = (
            np.concatenate([empty, *(done[i]["rows"] for i in sorted(done) if i % 2 == side)])
            for side in (0, 1)
        )
        return _track(drifting), _track(control)


def _track(rows: Floats) -> Track:
    return Track(rows[:, 0], rows[:, 3:], rows[:, 1], rows[:, 2])
