"""How often a monitoring programme would warn, and what it would read of a group."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from motifdash import limits
from motifdash.analyses.survey.study import FEWEST_VISITS, SurveyStudy
from motifdash.errors import InvalidInput, MotifdashError, join_names
from motifdash.inference.field import rising_variance
from motifdash.inference.field.series import Series
from motifdash.memo import remembered
from motifdash.motifs.ensemble import Ensemble, wilson_interval
from motifdash.motifs.surveyed import Surveyed, surveyed
from motifdash.numerics import DAYS, SIGNIFICANT, Floats, cached_property, random_stream
from motifdash.scenario.system import System
from motifdash.studies.base import Chunk, RunStudy
from motifdash.studies.given_draws import check_stable

RUNS = 240  # which fix a chance to about 6 points
USUAL_VISITS = 120  # ten years of months
USUAL_ERROR = 0.2  # of a count, as the standard deviation of its logarithm
USUAL_VARIATION = 0.3  # of the median species, likewise
_USUALLY_COUNTED = 3  # a search among species was hardly better than the three fastest
_SURROGATES = 99  # for each simulated survey, whose own chance errors average out
_SURVEYED_NUMBERS = 200_000  # entries of the matrices from which a group's reading is taken: about 0.2 s
_FEWEST_SURVEYED = 5  # draws, for a median
_MOST_SURVEYED = 100
_LARGEST_SPREAD = 3.0  # of a logarithm, which is a factor of twenty


@dataclass(frozen=True, kw_only=True)
class Design:
    """The species that are ``counted``, ``every`` so often. ``error`` and ``variation`` are in log units."""

    counted: tuple[int, ...]
    every: float
    visits: int
    error: float
    variation: float


def design_for(
    system: System,
    counted: Sequence[int] = (),
    every: float | None = None,
    visits: int = USUAL_VISITS,
    error: float = USUAL_ERROR,
    variation: float = USUAL_VARIATION,
) -> Design:
    """By default the three fastest living species are counted monthly, or every two of their turnovers."""
    space = system.space
    order = np.argsort(-space.alpha, kind="stable").tolist()
    fastest = [i for i in order if space.rates.living[i] and space.linked[i]][:_USUALLY_COUNTED]
    if every is None:
        unit = system.time_unit
        every = DAYS["month"] / DAYS[unit] if unit in DAYS else float(f"{2 / space.alpha[fastest[-1]]:.1g}")
    if loners := [i for i in counted if not space.linked[i]]:
        raise InvalidInput(f"No link joins {join_names(system.web.named(loners))} to the web. Count others.")
    if not 1e-9 <= every <= 1e9:
        raise InvalidInput(f"Visits cannot be {every:g} apart. Give a time above 0, in the model's unit.")
    if not FEWEST_VISITS <= visits <= limits.SERIES_ROWS:
        raise InvalidInput(
            f"A rise cannot be tested in {visits:,} visits. "
            f"Give from {FEWEST_VISITS} to {limits.SERIES_ROWS:,}."
        )
    if not (0 <= error <= _LARGEST_SPREAD and 0 < variation <= _LARGEST_SPREAD):
        raise InvalidInput(
            "The counting error and the variation are standard deviations of logarithms: 0.2 is about 20%. "
            f"Give up to {_LARGEST_SPREAD:g} for each, and more than 0 for the variation."
        )
    counted = tuple(dict.fromkeys(counted or fastest))
    return Design(counted=counted, every=every, visits=visits, error=error, variation=variation)


@dataclass(frozen=True, eq=False)
class Programme:
    """A design, and the simulated runs that are in so far. ``members`` are the group to be measured."""

    system: System
    ensemble: Ensemble
    design: Design
    study: SurveyStudy
    chunks: list[Chunk]
    members: tuple[int, ...]

    @property
    def preview(self) -> bool:
        return len(self.chunks) < self.study.chunks()

    @property
    def runs(self) -> int:
        return sum(len(chunk["runs"]) for chunk in self.chunks)

    @property
    def tried(self) -> int:
        return sum(len(chunk["tried"]) for chunk in self.chunks)

    @cached_property
    def by_visits(self) -> dict[int, float]:
        return {length: self._warning_rate(str(length)) for length in self.study.lengths}

    @property
    def power(self) -> float:
        return self.by_visits[self.design.visits]

    @cached_property
    def false_alarms(self) -> float:
        return self._warning_rate("steady")

    def limits_of(self, chance: float) -> tuple[float, float]:
        return wilson_interval(chance, self.runs)

    def _warning_rate(self, key: str) -> float:
        """The page asks again with each step of progress, so each chunk's count is remembered."""

        def warnings(chunk: Chunk) -> int:
            runs = zip(chunk["runs"].tolist(), chunk.get(key, ()), strict=True)
            return sum(self._warns(run, series) for run, series in runs)

        asked = "warnings", self.study.digest(), self.design, key
        counts = [remembered((asked, x["tried"][0]), partial(warnings, x)) for x in self.chunks]
        return sum(counts) / self.runs

    def _warns(self, run: int, deviations: Floats) -> bool:
        """The estimator sees the counts alone, as ``reconstruct`` would."""
        logs = self._counts(run, deviations)
        times = np.arange(float(len(logs)))
        rng = random_stream(self.system.scenario.seed, "test", run)
        return (
            rising_variance.p_value(times, rising_variance.detrended(times, logs), rng, _SURROGATES)
            <= SIGNIFICANT
        )

    def _counts(self, run: int, deviations: Floats) -> Floats:
        """Return the log counts. A species has the same errors whoever else is counted."""
        design = self.design
        counted = list(design.counted)
        errors = random_stream(self.system.scenario.seed, "counting", run).standard_normal(deviations.shape)
        return design.variation * deviations[:, counted].astype(float) + design.error * errors[:, counted]

    def example(self, number: int = 0) -> Series:
        """One of the drifting surveys, in percent of each species' usual abundance."""
        by_run = {run: (chunk, i) for chunk in self.chunks for i, run in enumerate(chunk["runs"].tolist())}
        run = sorted(by_run)[number]
        chunk, place = by_run[run]
        counts = 100 * np.exp(self._counts(run, chunk[str(self.design.visits)][place]).clip(-100, 100))
        times = self.design.every * np.arange(len(counts), dtype=float)
        return Series(tuple(self.system.web.named(self.design.counted)), times, counts)

    @property
    def surveyed_states(self) -> Floats:
        space = self.system.space
        count = int(np.clip(_SURVEYED_NUMBERS // len(space.web) ** 2, _FEWEST_SURVEYED, _MOST_SURVEYED))
        return self.study.states[: count if space.varies.any() else 1]

    @cached_property
    def group(self) -> Surveyed:
        states = self.surveyed_states
        key = "surveyed", self.study.scenario.digest(), states.tobytes(), self.members
        return remembered(key, lambda: surveyed(self.system.space, states, self.members))


def find_programme(
    system: System,
    ensemble: Ensemble,
    design: Design,
    members: Sequence[int],
    run: RunStudy,
    runs: int = RUNS,
) -> Programme | None:
    """Return ``None`` until the first runs are in."""
    check_stable(ensemble.sampler)
    states = ensemble.kept_states[ensemble.evenly(runs)]
    study = SurveyStudy.of_states(system.scenario, states, every=design.every, visits=design.visits)
    found = Programme(system, ensemble, design, study, run(study) or [], tuple(members))
    if found.runs:
        return found
    if found.preview:
        return None
    raise MotifdashError(
        "None of the simulated drifts made this web unstable, so there is nothing to warn of. "
        "To see what a pressure would do to it, try a sweep."
    )
