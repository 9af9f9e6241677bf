"""Each step of a survey's fit on its own, on series whose answer is plain."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import chi2, jarque_bera, ttest_1samp

from motifdash.errors import InvalidInput
from motifdash.inference.field import (
    cycles,
    early_warning,
    fit_checks,
    intervals,
    plain_fits,
    scales,
    seasons,
    selection,
)
from motifdash.inference.field.forecast_skill import _gain_p, _last_values, _training_rows
from motifdash.inference.field.forecasts import LinearProcess, linear_forecasts
from motifdash.inference.field.preparation import prepare
from motifdash.inference.field.profile_limits import critical_value, highest_leading, highest_reactivity
from motifdash.inference.field.result import Reconstruction, interval
from motifdash.inference.field.selection import Choice, ModelOptions
from motifdash.inference.field.series import Series
from motifdash.inference.field.series_checks import flaws
from motifdash.inference.field.state_space import Terms, fit_state_space

ALONE = np.ones((1, 1), bool)
NAN = np.nan


def remembering(rng, rows, memory=0.6, species=1):
    return lfilter([1], [1, -memory], rng.normal(size=(rows, species)), axis=0)


def series_of(values, step=1.0, unit="month", sites=1, **more):
    values = np.reshape(values, (len(values), -1)).astype(float)
    rows = len(values) // sites
    places = np.column_stack([np.repeat(np.arange(sites), rows), np.zeros(len(values), int)])
    names = tuple("ABCDEF"[: values.shape[1]])
    return Series(names, step * np.tile(np.arange(rows), sites), values, unit, places=places, **more)


def test_the_relative_scale_of_an_early_warning_uses_the_first_tenth_alone():
    values = np.arange(1.0, 21)[::-1, None]
    assert scales.relative(values, None)[-1] == pytest.approx(1 / 10.5)
    assert scales.relative(values, np.arange(20)[::-1])[-1] == pytest.approx(1 / 2)


@pytest.mark.parametrize(
    ("zeros", "order", "zero"),
    [("half-minimum", None, 1), ("half-minimum", np.arange(4), 4), ("missing", None, NAN)],
)
def test_a_zero_is_half_the_smallest_count_so_far_or_missing(zeros, order, zero):
    notes = []
    logs = scales.logarithms("AB", np.array([[8.0, 1], [0, 1], [2, 1], [5, 1]]), zeros, order, notes)
    assert np.exp(logs[:, 0]) == pytest.approx([8, zero, 2, 5], nan_ok=True)
    assert notes[0].startswith(f"Treated 1 zero (A) as {zeros.split('-')[0]}")


@pytest.mark.parametrize(
    ("least", "logged", "asked", "scale", "warning"),
    [
        (1, "", None, "log", ""),
        (1, "", "relative", "relative", ""),
        (-1, "", None, "none", "There are negative values in A"),
        (-1, "", "none", "none", ""),
        (-1, "A", None, "log", "Took A to hold logarithms"),
        (1, "AB", None, "none", "Took A and B to hold logarithms"),
        (1, "AB", "log", "log", ""),
    ],
)
def test_the_scale_follows_the_values_unless_it_is_asked_for(least, logged, asked, scale, warning):
    warnings = []
    assert scales.chosen("AB", np.array([[least, 2], [3, 4]]), logged, asked, [], warnings) == scale
    assert [said[: len(warning)] for said in warnings] == ([warning] if warning else [])


def test_preparation_counts_the_gaps_and_standardises_a_driver(rng):
    values = np.exp(remembering(rng, 30, species=2))
    values[[3, 4]] = NAN
    values[9, 0] = NAN
    warmth = np.arange(30.0)[:, None]
    warmth[7] = NAN
    plain = prepare(series_of(values))
    assert len(plain.times) == 28
    assert plain.notes[1:] == (
        "Found 2 rows with no value; the gaps keep their length.",
        "1 cell is missing; the rest of those rows is still used.",
    )
    driven = prepare(series_of(values, drivers=("Warmth",), forcing=warmth))
    assert driven.forcing[:, 0] == pytest.approx((np.arange(30) - np.nanmean(warmth)) / np.nanstd(warmth))
    assert "Interpolated 1 missing value of the driver Warmth." in driven.notes
    assert len(prepare(series_of(values[10:], drivers=("Warmth",), forcing=warmth[10:])).notes) == 1
    assert prepare(series_of(values, drivers=("Flat",), forcing=np.full((30, 1), 1e6))).drivers == ()


@pytest.mark.parametrize(("counted", "kept"), [(8, "ABC"), (9, "ABCD")])
def test_a_variable_needs_five_values_more_than_it_has_effects(counted, kept, rng):
    values = np.exp(remembering(rng, 40, species=4))
    values[counted:, 3] = NAN
    assert prepare(series_of(values)).names == tuple(kept)


@pytest.mark.parametrize(("shared", "rows"), [(0, 120), (3, 60)])
def test_replicates_are_averaged_only_if_they_move_together(shared, rows, rng):
    logs = np.tile(shared * remembering(rng, 60), (2, 1)) + rng.normal(size=(120, 1))
    raw = series_of(np.exp(logs), sites=2)
    ready = prepare(replace(raw, places=raw.places[:, ::-1]))
    assert ready.values[:, 0] == pytest.approx(logs.reshape(-1, rows).mean(axis=0))


def test_many_rows_of_one_time_are_a_warning_and_a_few_a_note(rng):
    raw = series_of(np.exp(remembering(rng, 40)))
    many = prepare(replace(raw, times=raw.times // 2))
    few = prepare(replace(raw, times=np.minimum(raw.times, 36)))
    assert many.warnings[0].startswith("Averaged 20 rows")
    assert few.warnings == ()
    assert "Averaged 3 rows with an earlier row of the same time." in few.notes


def test_a_straight_stretch_is_a_filled_gap_unless_the_series_is_full_of_ties(rng):
    honest = 10 + rng.random(60)
    filled = np.concatenate([honest[:20], np.linspace(10.2, 10.9, 5), honest[25:]])
    short = np.concatenate([honest[:20], np.linspace(10.2, 10.9, 4), honest[24:]])
    coarse = np.repeat(rng.integers(1, 4, 12), 5)
    zeros = np.where(np.arange(60) < 9, 0, honest)
    said = flaws("ABCDE", np.column_stack([honest, 1e3 * filled, short, coarse, zeros]))
    assert [sentence.split(",")[0] for sentence in said] == [
        "Over a tenth of the values of E are zeros",
        "There is a stretch of constant or evenly rising values in B",
    ]


def seasonal(rng, rows=96, period=12, **more):
    return series_of(
        2 * np.sin(2 * np.pi * np.arange(rows) / period) + remembering(rng, rows, 0.3)[:, 0], **more
    )


def test_a_season_needs_a_calendar_two_cycles_and_a_signal(rng):
    assert seasons.likely_season(seasonal(rng)) == (12, 1)
    assert seasons.likely_season(seasonal(rng, step=1 / 12, unit="year"))[0] == 1
    assert seasons.likely_season(seasonal(rng, 20)) is None
    assert seasons.likely_season(series_of(remembering(rng, 96))) is None
    assert seasons.likely_season(series_of(remembering(rng, 96)), 7)[0] == 7
    suspected = [seasons.suspected_season(seasonal(rng, unit=x)) for x in ("sample", "month", "generation")]
    assert suspected == [12, None, None]
    assert [seasons.most_harmonics(series_of(np.zeros(9), 2), x) for x in (3, 4, 8, 99)] == [0, 1, 2, 3]


def test_what_is_removed_beforehand_is_named(rng):
    series = seasonal(rng)
    assert seasons.without_cycles(series, None, trend=False) is series
    assert seasons.without_cycles(series, 12, trend=False).notes == (
        "Removed a cycle of 12 months from each variable.",
    )
    assert "Removed a linear trend from" in seasons.without_cycles(series, 0, trend=True).notes[0]
    with pytest.raises(InvalidInput, match="A is nothing but trend"):
        seasons.without_cycles(series_of(1e9 * np.arange(30)), None, trend=True)


def test_autocorrelation_is_by_time_and_within_sites():
    wave = np.cos(2 * np.pi * np.arange(240) / 12)
    series = series_of(5 + 3 * wave, step=7)
    found = [cycles.autocorrelation(series, series.values, 7 * lag)[0] for lag in (2, 3, 6, 12)]
    assert found == pytest.approx([0.5, 0, -1, 1], abs=0.02)
    apart = series_of([1] * 10 + [-1] * 10, sites=2, step=7)
    assert cycles.autocorrelation(apart, apart.values, 7 * 4) == pytest.approx(1)
    assert np.isnan(cycles.autocorrelation(apart, apart.values, 7 * 8))


def turning(period, decay):
    return np.array([[-decay, -2 * np.pi / period], [2 * np.pi / period, -decay]])


@pytest.mark.parametrize("step", [0.01, 30])
def test_a_cycle_is_named_if_it_recurs_or_keeps_its_amplitude(step, rng):
    def period_of(seen, states, period, decay):
        jacobian = turning(period * step, decay / step)
        found = cycles.cycle_period(series_of(seen, step), jacobian, seen, states)
        return found and found / step

    phase = 2 * np.pi * np.arange(200) / 10
    circle = 5 + np.column_stack([np.cos(phase), np.sin(phase)])
    noise = remembering(rng, 200, species=2)
    assert period_of(circle + 0.4 * noise, noise, 10, decay=0.5) == pytest.approx(10)
    assert period_of(circle + 0.4 * noise, noise, 11.2, decay=0.5) == pytest.approx(11.2)
    assert period_of(circle + 3 * noise, noise, 10, decay=0.5) is None
    assert period_of(noise, noise, 10, decay=0.1) is None
    assert period_of(noise, circle, 10, decay=0.1) == pytest.approx(10)
    assert period_of(noise, circle, 10, decay=0.5) is None
    assert period_of(circle[:14], circle[:14], 10, decay=0.1) is None


def test_the_tests_of_residuals_are_the_textbooks(rng):
    errors = 7 + 3 * remembering(rng, 40, 0.3)[:, 0]
    scaled = (errors - errors.mean()) / errors.std()
    statistic = sum((scaled[lag:] @ scaled[:-lag]) ** 2 / (40 - lag) for lag in range(1, 9))
    assert fit_checks._memory_p(errors) == pytest.approx(chi2.sf(statistic, 8))
    skewed = rng.exponential(size=30) ** 1.5
    p = jarque_bera(skewed).pvalue
    assert (fit_checks._heavy_tailed(skewed, 1.01 * p), fit_checks._heavy_tailed(skewed, 0.99 * p)) == (
        True,
        False,
    )
    assert _gain_p(errors - 6.5) == pytest.approx(ttest_1samp(errors, 6.5, alternative="greater").pvalue)
    two_levels = np.tile([0, 5], 20) + 0.1 * rng.normal(size=40)
    found = [fit_checks._two_states(x) for x in (two_levels, two_levels[:18], np.tile([0.0, 5], 20), errors)]
    assert found == [True, False, False, False]


@pytest.mark.parametrize(
    ("jacobian", "flagged"),
    [
        (np.diag([-0.1, -0.3]), [0, 1]),
        (np.diag([-0.1, -0.15]), [0, 0]),
        (turning(20, 0.01) * [[1], [1.01]], [0, 1]),
    ],
)
def test_sampling_is_too_slow_for_what_fades_or_turns_within_a_step(jacobian, flagged):
    series = series_of(np.tile([[0, 0], [1, 1]], (5, 1)), step=10)
    assert fit_checks._too_fast(series, jacobian).tolist() == flagged


def test_a_quick_cycle_is_no_lack_of_memory_and_a_short_series_is_said_to_be_short(rng):
    quarter_turns = np.tile([1, 0, -1, 0], 50) + 0.1 * rng.normal(size=200)
    values = np.column_stack([quarter_turns, rng.normal(size=200), remembering(rng, 200)])
    assert fit_checks._without_memory(series_of(values, 7), values).tolist() == [False, True, False]
    short = remembering(rng, 25, 0.9, 3)
    forecasts = SimpleNamespace(deviations=short, residuals=rng.normal(size=short.shape))
    free = np.array([[1, 1, 1], [1, 1, 0], [0, 0, 1]], bool)
    found = fit_checks.check_fit(series_of(short), -0.1 * np.eye(3), forecasts, free, converged=True)
    assert any("under ten values for each effect on A, so" in warning for warning in found.warnings)


def test_each_site_is_split_and_remembered_on_its_own():
    series = series_of([1, 2, NAN, 4, 5, 6, 7, 8, 9, 10], sites=2)
    assert _training_rows(series).tolist() == [1, 1, 0, 0, 0, 1, 1, 1, 0, 0]
    assert _last_values(series, np.zeros((10, 1)))[:, 0].tolist() == [0, 1, 2, 2, 4, 0, 6, 7, 8, 9]


def test_forecasts_are_in_the_units_of_the_series(rng):
    series = series_of([10, 1000] * remembering(rng, 30, species=2) + 50, step=2)
    process = LinearProcess(np.array([[-0.5, 0], [20, -0.5]]), np.array([100, 1e6]), np.zeros(2))
    found = linear_forecasts(process, series, np.full((30, 2), 50))
    one_step = np.exp(-1) * np.array([[1, 0], [40, 1]])
    assert found.predicted[1:] == pytest.approx(50 + (series.values[:-1] - 50) @ one_step.T)
    error = np.sqrt(100 * (1 - np.exp(-2)))
    assert found.residuals[1:, 0] == pytest.approx((series.values - found.predicted)[1:, 0] / error)


def fit_of(aicc, leading=-1.0, **terms):
    return SimpleNamespace(
        aicc=aicc, jacobian=np.array([[leading]]), model=SimpleNamespace(terms=Terms(**terms))
    )


def test_each_further_term_must_pay_and_a_hidden_driver_twice():
    assert selection.penalised_aicc(fit_of(10, period=12, observation_error=True, factors=3)) == 20
    assert selection.penalised_aicc(fit_of(10, hidden_driver=True)) == 14


@pytest.mark.parametrize(
    ("other", "is_rival"),
    [
        (fit_of(11.9), True),
        (fit_of(12.1, leading=-9), False),
        (fit_of(17, leading=-0.8, hidden_driver=True), True),
        (fit_of(17, leading=-0.5, hidden_driver=True), False),
        (fit_of(19, leading=-0.8, hidden_driver=True), False),
    ],
)
def test_a_rival_is_nearly_as_good_or_confounded_with_a_slow_driver(other, is_rival):
    best = fit_of(10, leading=-0.4)
    assert selection._is_a_rival(other, best) == is_rival
    assert not selection._is_a_rival(best, best)


def test_the_search_tries_one_change_at_a_time_within_what_was_asked():
    def tried(terms, species, **asked):
        found = selection._neighbours(terms, species, ModelOptions(**asked))
        return [(x.observation_error, x.factors, x.hidden_driver) for x in found]

    assert tried(Terms(), 1) == [(1, 0, 0)]
    assert tried(Terms(), 4, observation_noise=False, shared_noise=False) == []
    assert tried(Terms(), 2) == [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
    assert tried(Terms(factors=1), 2, observation_noise=False) == [(0, 0, 0), (0, 1, 1), (0, 0, 1)]
    assert tried(Terms(factors=1), 3, observation_noise=False, shared_noise=True) == [(0, 2, 0), (0, 1, 1)]
    most = [max(x[1] for x in tried(Terms(factors=2), species)) for species in (3, 4, 5, 9)]
    assert most == [2, 2, 3, 3]


def test_the_model_says_why_it_was_chosen(rng):
    series = series_of(remembering(rng, 40, species=2), sites=2)
    rivalled = Choice(None, [fit_of(1)], None, gain=12.4)
    alone = replace(rivalled, rivals=[])
    decided = ModelOptions(0, observation_noise=True, shared_noise=False)

    def said(options, terms, choice):
        return selection.model_facts(series, options, terms, choice)["summary"].removeprefix("The model has ")

    assert said(ModelOptions(), Terms(), None) == "independent noise and nothing else."
    assert said(ModelOptions(), Terms(), alone).endswith(
        "else, since no further term improves the fit enough."
    )
    assert said(decided, Terms(observation_error=True), alone) == "observation error, as asked."
    assert said(ModelOptions(), Terms(12, 1, trend=True), rivalled) == (
        "a season of 12 months and a linear trend, since that fits best (Akaike's criterion falls by 12). "
        "The intervals also span models that fit about as well."
    )
    facts = selection.model_facts(series, decided, Terms(factors=1))
    assert (facts["sites"], facts["noise"]) == (2, "correlated")
    shared = ModelOptions(shared_noise=True)
    assert (shared.least(series).factors, shared.least(series_of(np.zeros(9))).factors) == (1, 0)


def test_a_long_series_is_searched_on_its_start_and_says_so():
    long = series_of(np.zeros((9000, 6)))
    assert selection.searched_rows(long) == 3000
    facts = selection.model_facts(long, ModelOptions(), Terms(), Choice(None, [], None, 0))
    assert "chosen on the first 3,000 of 9,000 rows" in facts["summary"]


@pytest.mark.parametrize(
    ("best", "rival", "warning"),
    [
        ({"hidden_driver": True}, fit_of(0), "shows in the residuals"),
        ({}, fit_of(0, -0.4, hidden_driver=True), "may be at work"),
        ({}, fit_of(0, -0.25, hidden_driver=True), None),
        ({}, fit_of(0, -0.4), None),
    ],
)
def test_a_hidden_driver_is_warned_of_where_it_would_change_the_answer(best, rival, warning):
    said = intervals._hidden_driver_warning(Choice(fit_of(0, **best), [rival], None, 0), np.array([[-0.2]]))
    assert said == [] if warning is None else warning in said[0]


def test_the_interval_of_a_maximum_reaches_further_down():
    assert interval(1, np.linspace(0.9, 1.9, 1001)) == pytest.approx((0.125, 1.875))
    assert intervals._widest([np.arange(1001.0), np.arange(1001.0) + 5]) == pytest.approx([25, 980])


@pytest.mark.parametrize(
    ("ends", "period", "widened", "doubt"),
    [
        ((-3, -1), None, (-3, -1), None),
        ((-3, 1), None, (-3, 1), "random walk"),
        ((-3, -1), 9, (-3, np.nan), "9 months"),
    ],
)
def test_a_cycle_or_a_walk_leaves_stability_undecided(ends, period, widened, doubt, rng):
    limits = {"leading": np.array(ends), "reactivity": np.array([-3, -0.5])}
    found = Reconstruction(("A",), "month", -2 * np.eye(1), None, (), (), limits=limits, cycle_period=period)
    doubted = intervals._with_doubts_on_stability(found, series_of(remembering(rng, 30)), ModelOptions())
    np.testing.assert_equal(doubted.leading_interval, widened)
    np.testing.assert_equal(doubted.reactivity_interval, (-3, np.maximum(-0.5, widened[1])))
    assert doubted.warnings == () if doubt is None else doubt in doubted.warnings[0]


@pytest.mark.parametrize("step", [0.01, 50])
def test_upper_limits_lie_so_many_standard_errors_out_in_any_unit_of_time(step, rng):
    """For one species the standard error of the rate is √((1 − ρ²) / n) / ρ per step."""
    series = series_of(remembering(rng, 600, 0.8), step)
    fit = fit_state_space(series, ALONE, Terms())
    rate = fit.jacobian[0, 0] * step
    error = np.sqrt((1 - np.exp(2 * rate)) / 600) / np.exp(rate)
    assert highest_reactivity(fit) * step == pytest.approx(rate + 1.96 * error, abs=0.15 * error)
    critical = critical_value(-highest_leading(fit) * series.span)
    assert (highest_leading(fit) - highest_reactivity(fit)) * step == pytest.approx(
        (critical - 1.96) * error, rel=0.2
    )
    plain = plain_fits.by_likelihood(series, ALONE, np.random.default_rng(0), observation_noise=False)
    assert plain.draws.std() * step == pytest.approx(error, rel=0.1)
    low, high = plain.leading_interval
    stretched = intervals._plain(series, ALONE, ModelOptions(), np.random.default_rng(0)).leading_interval
    stretch = critical_value(-high * series.span) / 1.96
    assert stretched == pytest.approx((low, plain.leading.real + stretch * (high - plain.leading.real)))


def test_the_plain_fit_forecasts_with_its_season_put_back(rng):
    series = seasonal(rng)
    found = intervals._plain(series, ALONE, ModelOptions(season=12), rng)
    assert np.nanstd(series.values - found.predicted) == pytest.approx(1, abs=0.2)


def test_the_closed_forms_draws_surround_its_estimate(rng):
    series = series_of(40 + remembering(rng, 3000, 0.5))
    found = plain_fits.by_closed_form(series, ALONE, np.array([3.0]), rng)
    assert found.jacobian[0, 0] == pytest.approx(-9 / 2 / series.values.var())
    assert found.draws.mean() == pytest.approx(found.jacobian[0, 0], rel=0.02)
    with pytest.raises(InvalidInput, match="has 9 of the 10"):
        plain_fits.by_closed_form(series.rows(slice(9)), ALONE, np.ones(1), rng)


def test_a_window_with_too_little_gives_no_fit_and_a_trend_passes_over_it(rng):
    def fits(values):
        return early_warning.fit_window(series_of(values), ALONE, observation_noise=False) is not None

    assert [fits(remembering(rng, 6)), fits(remembering(rng, 5)), fits(1e6 + 1e-9 * np.arange(9))] == [
        1,
        0,
        0,
    ]
    rises = np.array([[0, 4], [NAN, NAN], [2, 2], [3, 1], [4, 0]])
    assert early_warning.trend(rises) == pytest.approx([4, -4])
    assert np.isnan(early_warning.trend(rises[:3])).all()


def test_a_surrogate_of_an_unstable_fit_is_just_stable_and_starts_in_its_spread(rng):
    like = series_of(rng.normal(size=11), step=10)
    process = LinearProcess(np.array([[0.3]]), np.array([2.0]), np.zeros(1))
    made = np.array([early_warning.surrogate(like, process, rng).values[:, 0] for _ in range(300)])
    assert made[:, [0, -1]].var(axis=0) == pytest.approx(2 / (2 * 0.01), rel=0.25)


@pytest.mark.parametrize(("counted", "kept"), [(9, 7), (11, 8)])
def test_a_short_variable_is_dropped_only_beside_much_longer_ones(counted, kept, rng):
    values = np.exp(rng.normal(size=(13, 8)))
    values[counted:, 7] = NAN
    assert len(prepare(Series(tuple("ABCDEFGH"), np.arange(13.0), values)).names) == kept


def test_a_windows_season_is_taken_out(rng):
    raw = seasonal(rng)
    (window,) = early_warning.windows(raw, 0.5, [12], trend=False)
    assert raw.values.var() > 2.5
    assert window.values.var() == pytest.approx(1, abs=0.4)


@pytest.mark.parametrize(
    ("unit", "step", "period"), [("hour", 2, 24), ("hour", 730.5, 8766), ("minute", 120, 1440)]
)
def test_a_day_and_a_year_are_found_in_short_units(unit, step, period, rng):
    assert seasons.likely_season(seasonal(rng, step=step, unit=unit))[0] == period


@pytest.mark.parametrize(("causal", "zero"), [(True, 2), (False, 0.5)])
def test_only_an_early_warning_sets_a_zero_without_the_later_counts(causal, zero):
    counts = [4, 8, 0, 6, 9, 5, 7, 1, 3, 8, 4, 6]
    assert np.exp(prepare(series_of(np.array(counts, float)), causal=causal).values[2, 0]) == pytest.approx(
        zero
    )


def test_the_closed_form_says_how_many_rows_it_needs(rng):
    with pytest.raises(InvalidInput, match=f"has 6 of the {3 * plain_fits._ROWS_PER_VARIABLE} it needs"):
        plain_fits.by_closed_form(series_of(rng.normal(size=(6, 3))), np.eye(3, dtype=bool), np.ones(3), rng)


def test_the_error_of_a_recurrence_comes_from_each_lag_up_to_half_a_turn(monkeypatch, rng):
    asked = []
    monkeypatch.setattr(cycles, "autocorrelation", lambda _, __, lag: asked.append(lag) or np.zeros(1))
    values = remembering(rng, 50)
    cycles._recurs(series_of(values, 7), values, 70)
    assert asked == pytest.approx([7, 14, 21, 28, 35, 35, 63, 70])


def test_a_constant_stretch_is_no_filled_gap_where_half_of_all_steps_are_ties(rng):
    pairs = np.repeat(1 + rng.random(30), 2)
    stretch = np.concatenate([pairs[:30], np.full(6, 1.5), pairs[30:]])
    assert flaws("A", stretch[:, None]) == []


def test_a_forecast_scales_with_the_unit_of_a_series_that_has_observation_error(rng):
    def forecasts(unit):
        process = LinearProcess(np.array([[-0.5]]), np.array([unit**2]), np.array([unit**2]))
        return linear_forecasts(process, series_of(unit * values), np.zeros(values.shape)).predicted / unit

    values = remembering(rng, 30)
    assert forecasts(100.0) == pytest.approx(forecasts(1.0), nan_ok=True)
