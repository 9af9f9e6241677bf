"""How right the estimators are, on simulated truth. Seeded, so the figures repeat."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.linalg import expm

from benchmarks.timing import on_all_cores, target
from motifdash.analyses.reconstruction.study import FitStudy
from motifdash.analyses.reconstruction.warning_study import WarningStudy
from motifdash.analyses.transect.sample_size import SampleSizeStudy
from motifdash.analyses.transect.study import TransectStudy
from motifdash.inference.field.preparation import prepare
from motifdash.inference.field.selection import ModelOptions
from motifdash.inference.field.series import Series
from motifdash.inference.transect.experiment import samples_at
from motifdash.models.generalized import free_entries
from motifdash.models.simulation import Sampling
from motifdash.models.spectrum import leading_real_part, reactivity
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.studies.simulated_survey import simulate_survey


def transects() -> Iterator[str]:
    for name in "abcd":
        scenario = example(f"transect-{name}")
        settings = scenario.transect.changed(methods=["closed-form", "likelihood"], repeats=5)
        study = TransectStudy.of(scenario.changed(transect=settings))
        errors = [
            x.leading - truth for x in run_here(study) if (truth := study.transect.leading(x.position)) < 0
        ]
        closed, likelihood = np.sqrt(np.mean(np.square(errors), axis=0))
        yield (
            f"{name}: RMS error over {len(errors)} stable runs, closed form {closed:.3f}, "
            f"likelihood {likelihood:.3f} {target('under 0.1, and lower', likelihood < closed < 0.1)}"
        )


def demand() -> Iterator[str]:
    """A method that never reaches the error counts as needing the longest series, which flatters it."""
    needs = []
    for seed in range(1, 25):
        scenario = edits.draw_state(example("paper"), seed)
        study = SampleSizeStudy.of(
            scenario.changed(transect={"samples": 400_000, "interval": 1.0}), repeats=3
        )
        found = run_here(study)
        needs.append([found.needed(method) or np.inf for method in (0, 1)])
    likelihood, closed = np.minimum(needs, 400_000).T
    ratio = np.median(closed / likelihood)
    yield f"samples for an error of 0.2 in J over {len(needs)} stable draws, interval 1 (quartiles)"
    yield (
        f"likelihood {np.percentile(likelihood, [25, 50, 75]).round()}, "
        f"closed form {np.percentile(closed, [25, 50, 75]).round()}"
    )
    yield (
        f"not reached by 400,000: {np.isinf(needs).sum(axis=0)}; ratio: "
        f"least {min(closed / likelihood):.0f}x, median {ratio:.0f}x {target('10x', ratio >= 10)}"
    )


def _held(species: int, rows: int, seed: int, *, known: bool) -> list[float]:
    scenario = edits.draw_state(edits.sample_niche(species, 0.25, seed))
    survey, truth = simulate_survey(scenario, rows)
    free = free_entries(system_of(scenario).web) if known else np.ones(truth.shape, bool)
    fit = run_here(FitStudy.asked(prepare(survey), free, ModelOptions(), None, seed))
    low, high = fit.entry_intervals
    wholes = (fit.leading_interval, leading_real_part(truth)), (fit.reactivity_interval, reactivity(truth))
    return [np.mean(((low <= truth) & (truth <= high))[free]), *(a <= value <= b for (a, b), value in wholes)]


def coverage() -> Iterator[str]:
    """The default fit, on nonlinear runs of random webs with missing cells and missed visits."""
    for species, rows, known in ((3, 200, False), (7, 1000, False), (7, 1000, True)):
        rates = np.mean(
            on_all_cores(partial(_held, known=known), [(species, rows, seed) for seed in range(100)]), axis=0
        )
        yield (
            f"{species} species, {rows:,} rows, {'known' if known else 'free'} structure, 100 series: "
            f"entries {rates[0]:.1%}, leading eigenvalue {rates[1]:.0%}, reactivity {rates[2]:.0%} "
            f"{target('90-98%', ((rates >= 0.9) & (rates <= 0.98)).all())}"
        )


def _drifting(seed: int, reach: float, rows: int = 600) -> Series:
    """A random three-species web that goes ``reach`` of the way to its crossing."""
    transect = system_of(edits.draw_state(edits.sample_niche(3, 0.25, seed))).transect
    rng = np.random.default_rng(seed)
    state = np.ones(3)
    blocks = []
    sampling = Sampling(0.003, 1 / np.abs(transect.spectrum(0)).max(), 8)
    end = reach * (transect.crossing.position if transect.crossing else 1)
    for position in [0] * 10 + list(np.linspace(0, end, rows // 10)):
        blocks += samples_at(transect, position, state, 10, sampling, rng)
        state = blocks[-1][-1]
    values = np.concatenate(blocks)[100:]
    values[rng.random(values.shape) < 0.03] = np.nan
    series = Series(("1", "2", "3"), sampling.interval * np.arange(rows), values)
    visited = rng.random(rows) > 0.02
    return replace(series, times=series.times[visited], values=values[visited])


def _warming(seed: int, rows: int = 180) -> Series:
    """A constant predator and prey, counted monthly, whose growth follows a temperature that rises."""
    rng = np.random.default_rng(seed)
    months = np.arange(rows)
    temperature = 10 + 4 * (months / rows) ** 2 + rng.normal(0, 0.3, rows)
    step = expm(np.array([[-0.6, -0.4], [0.3, -0.5]]))
    logs = np.zeros((rows, 2))
    for t in months[1:]:
        logs[t] = (
            step @ logs[t - 1] + np.array([0.3, 0.1]) * (temperature[t - 1] - 10) + rng.normal(0, 0.1, 2)
        )
    counts = 100 * np.exp(logs)
    return Series(
        ("Algae", "Daphnia"), 1.0 * months, counts, drivers=("Temperature",), forcing=temperature[:, None]
    )


def _warming_alarms(seed: int) -> np.ndarray:
    study = WarningStudy.asked(
        prepare(_warming(seed), causal=True), np.ones((2, 2), bool), ModelOptions(), 0.4, seed
    )
    return run_here(study).p_values <= 0.05


def warning() -> Iterator[str]:
    rates = np.mean(on_all_cores(_warming_alarms, zip(range(100))), axis=0)
    yield (
        f"false alarms under a warming driver: leading eigenvalue {rates[0]:.1%}, reactivity {rates[1]:.1%}, "
        f"of 100 series {target('7.5%', rates.max() <= 0.075)}"
    )
    for reach, runs in ((0.0, 200), (0.95, 60)):
        studies = (
            WarningStudy.of(prepare(_drifting(seed, reach)), np.ones((3, 3), bool), seed=seed)
            for seed in range(runs)
        )
        rates = np.mean([run_here(study).p_values <= 0.05 for study in studies], axis=0)
        words = f"leading eigenvalue {rates[0]:.1%}, reactivity {rates[1]:.1%}, of {runs} series of 600 rows"
        yield (
            f"detections on drifting 95% of the way to the crossing: {words}"
            if reach
            else f"false alarms: {words} {target('7%', rates.max() <= 0.07)}"
        )
