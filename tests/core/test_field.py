from dataclasses import replace

import numpy as np
import pytest

from motifdash.analyses.reconstruction.structure import match_species, structure_from
from motifdash.analyses.reconstruction.study import FitStudy
from motifdash.analyses.reconstruction.warning_study import WarningStudy
from motifdash.errors import InvalidInput
from motifdash.inference.field import early_warning
from motifdash.inference.field.preparation import prepare
from motifdash.inference.field.seasons import without_cycles
from motifdash.inference.field.series import Series
from motifdash.scenario.examples import example
from motifdash.scenario.measured import web_of
from motifdash.studies.base import run_here
from motifdash.studies.simulated_survey import simulate_survey


def fit(series, free=None, **more):
    return run_here(
        FitStudy.of(series, np.ones((len(series.names),) * 2, bool) if free is None else free, **more)
    )


def autoregression(rng, memory):
    values = np.zeros(len(memory))
    for t in range(1, len(memory)):
        values[t] = memory[t] * values[t - 1] + 0.1 * rng.standard_normal()
    return Series(("Vole",), np.arange(len(memory), dtype=float), values[:, None])


def test_a_simulated_survey_is_recovered_within_its_intervals():
    scenario = example("kelp-forest")
    survey, truth = simulate_survey(scenario)
    free, _ = structure_from(web_of(scenario), survey.names, survey.names)
    found = fit(prepare(survey), free)
    low, high = found.entry_intervals
    assert np.mean(((low <= truth) & (truth <= high))[free]) > 0.85
    assert not found.jacobian[~free].any()
    assert (found.stability_verdict, found.reactivity_verdict) == ("stable", "reactive")


def test_on_the_log_scale_units_change_nothing():
    survey = simulate_survey(example("motif-tc"), 300)[0]
    survey.values[5, 1] = 0
    first, second = (
        fit(prepare(replace(survey, values=survey.values * unit))) for unit in (1, [1e6, 1e-3, 7])
    )
    assert first.jacobian == pytest.approx(second.jacobian, abs=1e-6)
    assert first.reactivity_interval == pytest.approx(second.reactivity_interval, abs=1e-4)


def test_verdicts_have_three_values(rng):
    verdicts = [
        fit(autoregression(rng, np.full(200, memory))).stability_verdict for memory in (0.5, 1.0, 1.04)
    ]
    assert verdicts == ["stable", "undecided", "unstable"]


def test_preparation_says_what_it_did(rng):
    good = rng.lognormal(size=30)
    values = np.column_stack(
        [good, np.full(30, 4), 3 * good, np.where(np.arange(30) < 3, good, np.nan), rng.poisson(1, 30)]
    )
    ready = prepare(Series(("Hare", "Flat", "Copy", "Rare", "Zeros"), np.array([5.0, *range(29)]), values))
    assert ready.names == ("Hare", "Zeros")
    assert len(ready.times) == 29
    for words in (
        "sorted",
        "Averaged 1 row",
        "Flat is constant",
        "Copy duplicates Hare",
        "Rare has only 3",
        "half the column's smallest",
    ):
        assert words in " ".join(ready.notes)


def test_trend_and_season_are_removed(rng):
    times, noise = np.arange(240.0), 0.1 * rng.standard_normal(240)
    raw = Series(("Alga",), times, np.exp(0.02 * times + np.sin(2 * np.pi * times / 12) + noise)[:, None])
    assert np.corrcoef(without_cycles(prepare(raw), 12, trend=True).values[:, 0], noise)[0, 1] > 0.95


def test_doubts_name_the_species(rng):
    times = np.arange(400.0)
    cycle = np.sin(times / 2) + 0.05 * rng.standard_normal(400)
    found = " ".join(
        fit(Series(("Midge", "Moth"), times, np.column_stack([rng.standard_normal(400), cycle]))).warnings
    )
    assert "too slow for Midge" in found
    assert "poor for Moth" in found
    assert "Moth gather at two levels" in found
    with pytest.raises(InvalidInput, match="Too little data for a"):
        fit(Series(tuple("abcdef"), times[:9], rng.random((9, 6))))
    with pytest.raises(InvalidInput, match="negative values in Moth"):
        prepare(Series(("Moth",), times, cycle[:, None]), "log")


def test_the_closed_form_needs_noise_levels_and_zeros(rng):
    series = autoregression(rng, np.full(5000, 0.95))
    assert fit(series, noise=[0.1]).leading.real == pytest.approx(np.log(0.95), rel=0.25)
    with pytest.raises(InvalidInput, match="too few structural zeros"):
        fit(prepare(simulate_survey(example("motif-tc"), 200)[0]), noise=[0.1])


def test_the_warning_fires_on_drift_and_not_without(rng):
    drifting, steady = (
        run_here(WarningStudy.of(autoregression(rng, memory), np.ones((1, 1), bool)))
        for memory in (np.linspace(0.3, 0.95, 600), np.full(600, 0.7))
    )
    assert drifting.p_values[0] <= 0.05 < steady.p_values[0]
    assert drifting.surrogates == 59
    assert (drifting.bands[:, 0, 0] < drifting.values[:, 0]).all()
    assert (drifting.values[:, 0] < drifting.bands[:, 0, 1]).all()


def test_windows_end_where_they_are_plotted(rng):
    parts = early_warning.windows(autoregression(rng, np.full(100, 0.5)), 0.4, [None] * 4, trend=False)
    assert [(part.times[0], part.times[-1]) for part in parts] == [(0, 39), (20, 59), (40, 79), (60, 99)]


def test_columns_are_matched_to_species_by_name():
    assert match_species(["sea_otter (n/km)", "Orca", "Temp"], ["Orca", "Sea otter"]) == [
        "Sea otter",
        "Orca",
        None,
    ]
    with pytest.raises(InvalidInput, match="matches Temp"):
        structure_from(web_of(example("kelp-forest")), ["Temp"], [None])
