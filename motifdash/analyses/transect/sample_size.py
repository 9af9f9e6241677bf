"""How much data do I need? Each method's error against series length, at the start of the transect."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from pydantic import Field

from motifdash.analyses.transect.simulated import SimulatedStudy, last_state
from motifdash.errors import InvalidInput
from motifdash.inference.transect.experiment import Run, samples_at
from motifdash.models.spectrum import reactivity
from motifdash.numerics import Floats, Ints, cached_property, stream_position
from motifdash.scenario.schema import Scenario
from motifdash.studies.base import Chunk, Chunks, portion, stream_after

MEASURES = ("Eigenvalue error", "Reactivity error", "Relative error in J")
ERROR_IN_J = MEASURES.index("Relative error in J")
_SHORTEST = 100  # samples, or a quarter of the longest
_LENGTHS_PER_DECADE = 2.5  # enough for a straight line on log axes
_MOST_SETTLING = 20_000  # samples that are thrown away, if two return times would be more


@dataclass(frozen=True, eq=False)
class SampleSizes:
    """``errors`` has shape ``(repeats, lengths, methods, measures)``; NaN where there is no estimate."""

    lengths: Ints
    errors: Floats

    @property
    def typical(self) -> Floats:
        """The median over repeats, shape ``(lengths, methods, measures)``."""
        return np.asarray(np.ma.median(np.ma.masked_invalid(self.errors), axis=0).filled(np.nan))

    def needed(self, method: int, error: float = 0.2) -> float | None:
        """Return the length from which the relative error of J stays under ``error``, if it was reached."""
        curve = self.typical[:, method, ERROR_IN_J]
        over = np.flatnonzero(~(curve <= error))
        if not len(over):
            return float(self.lengths[0])
        i = over[-1]
        if i + 1 == len(curve):
            return None
        if np.isnan(curve[i]):
            return float(self.lengths[i + 1])
        return float(
            np.exp(np.interp(np.log(error), np.log(curve[[i + 1, i]]), np.log(self.lengths[[i + 1, i]])))
        )


class SampleSizeStudy(SimulatedStudy):
    """Each repeat is one run, estimated whenever it has grown to the next length."""

    title: ClassVar[str] = "Data demand"
    repeats: int = Field(5, ge=1, le=50)

    @classmethod
    def comparing(cls, scenario: Scenario, repeats: int) -> "SampleSizeStudy":
        """Plan every usable method, whichever the scenario has chosen for its transect."""
        return cls.of(scenario.changed(transect=scenario.transect.changed(methods=None)), repeats=repeats)

    @cached_property
    def lengths(self) -> Ints:
        longest = self.scenario.transect.samples
        shortest = min(_SHORTEST, longest // 4)
        count = round(_LENGTHS_PER_DECADE * np.log10(longest / shortest)) + 1
        return np.geomspace(shortest, longest, count).round().astype(np.int64)

    def divisible(self) -> tuple[float, float]:
        return self.cost(self.lengths[-1] - self.lengths[-2]), 200

    @cached_property
    def _legs(self) -> list[tuple[int, int]]:
        """Each leg's samples, and the index of the length that it completes, or -1."""
        legs = []
        for index, growth in enumerate(np.diff(self.lengths, prepend=0).tolist()):
            parts = math.ceil(self.pieces * growth / (self.lengths[-1] - self.lengths[-2]))
            legs += [(portion(growth, parts, p), index if p == parts - 1 else -1) for p in range(parts)]
        return legs

    def check(self) -> None:
        super().check()
        if not self.transect.is_stable(0):
            raise InvalidInput(
                "The start of the transect is not stable, so it has no steady series. Move the start."
            )

    def chunks(self) -> int:
        return self.repeats * len(self._legs)

    def seconds(self) -> float:
        return self.repeats * (self.cost(self.lengths[-1]) + len(self.lengths) * 2 * self.estimate_cost)

    def needs(self, index: int) -> Sequence[int]:
        return (index - 1,) if index % len(self._legs) else ()

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        count, completes = self._legs[index % len(self._legs)]
        repeat, leg = divmod(index, len(self._legs))
        length = sum(earlier >= 0 for _, earlier in self._legs[:leg])  # each length has a stream of its own
        goes_on = leg > 0 and self._legs[leg - 1][1] < 0
        rng = stream_after(
            before if goes_on else (), self.scenario.seed, "demand", repeat * len(self.lengths) + length
        )
        if before:
            run = Run(*(before[0][key] for key in ("origin", "state", "sums")))
        else:
            run = Run.starting(self.transect, 0)
            settling = int(min(2 / -self.transect.leading(0) / self.sampling.interval, _MOST_SETTLING))
            blocks = samples_at(self.transect, 0, run.state, settling, self.sampling, rng)
            run = Run(run.origin, last_state(blocks, run.state), run.sums)
        run = run.absorb(samples_at(self.transect, 0, run.state, count, self.sampling, rng))
        return {
            **vars(run),
            "stream": stream_position(rng),
            **({} if completes < 0 else {"errors": self._errors(run)}),
        }

    def _errors(self, run: Run) -> Floats:
        found = self.estimates(run)
        truth = self.true_jacobian(0)
        assert truth is not None, "a transect starts at a steady state"
        errors = np.full((len(self.methods), len(MEASURES)), np.nan)
        for row in np.flatnonzero(np.isfinite(found["entries"]).all(axis=1)):
            matrix = self.matrix(found["entries"][row])
            errors[row] = (
                abs(found["spectra"][row].real.max() - self.transect.leading(0)),
                abs(reactivity(matrix) - reactivity(truth)),
                np.linalg.norm(matrix - truth) / np.linalg.norm(truth),
            )
        return errors

    def combine(self, done: Chunks) -> SampleSizes:
        errors = np.full((self.repeats, len(self.lengths), len(self.methods), len(MEASURES)), np.nan)
        for index, chunk in done.items():
            if "errors" in chunk:
                repeat, leg = divmod(index, len(self._legs))
                errors[repeat, self._legs[leg][1]] = chunk["errors"]
        return SampleSizes(self.lengths, errors)
