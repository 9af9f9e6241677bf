"""How right the estimators are, on simulated truth. Seeded, so the figures repeat."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.timing import on_all_cores, target
from motifdash.analyses.reconstruction.study import FitStudy
from motifdash.analyses.transect.sample_size import SampleSizeStudy
from motifdash.analyses.transect.study import TransectStudy
from motifdash.inference.field.preparation import prepare
from motifdash.inference.field.selection import ModelOptions
from motifdash.models.generalized import free_entries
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
    held = [np.nan if np.isnan([a, b]).any() else a <= value <= b for (a, b), value in wholes]
    return [np.mean(((low <= truth) & (truth <= high))[free]), *held]


def coverage() -> Iterator[str]:
    """The default fit, on nonlinear runs of random webs with missing cells and missed visits."""
    for species, rows, known in ((3, 200, False), (7, 1000, False), (7, 1000, True)):
        held = on_all_cores(partial(_held, known=known), [(species, rows, seed) for seed in range(100)])
        rates = np.nanmean(held, axis=0)
        unknown = np.isnan(held).sum(axis=0)
        yield (
            f"{species} species, {rows:,} rows, {'known' if known else 'free'} structure, 100 series: "
            f"entries {rates[0]:.1%}, leading eigenvalue {rates[1]:.0%}, reactivity {rates[2]:.0%} "
            f"({unknown[1]} and {unknown[2]} with a limit unknown are left out) "
            f"{target('90-98%', ((rates >= 0.9) & (rates <= 0.98)).all())}"
        )
