"""Paths, time axes, drawings and the studies' bookkeeping."""

from dataclasses import replace

import numpy as np
import pytest

from motifdash.analyses.ensemble.null_study import NullComparison
from motifdash.analyses.reconstruction.study import FitStudy
from motifdash.analyses.reconstruction.warning_study import WINDOWS, WarningStudy
from motifdash.analyses.transect import drift
from motifdash.analyses.transect.simulated import default_methods, thinned
from motifdash.analyses.transect.stability_map import MapStudy
from motifdash.analyses.transect.study import transect_study
from motifdash.errors import InvalidInput, LimitExceeded
from motifdash.inference.field.selection import ModelOptions
from motifdash.inference.field.series import Series
from motifdash.inference.transect.experiment import Run
from motifdash.models.bifurcation import Transect, default_path
from motifdash.models.families import Path
from motifdash.models.peak import peaks
from motifdash.models.response import envelope
from motifdash.motifs.ladder import _grown, ladder
from motifdash.numerics import random_stream
from motifdash.presses.course import half_times
from motifdash.presses.first_order import per_turnover
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.studies.niche import NicheStudy
from motifdash.studies.simulated_survey import simulate_survey
from motifdash.webs.foodweb import FoodWeb
from motifdash.webs.layout import HEIGHT, WIDTH, clutter, trophic_layout
from motifdash.webs.patches import geometric_patches


def test_a_parameter_is_its_mean_over_the_species_it_acts_on_and_moves_them_all_alike():
    system = system_of(example("paper"))
    family = system.family
    producers = ~system.web.consumers
    phi = system.values[0]
    assert family.current["phi"] == pytest.approx(phi[producers].mean())
    halfway_to_two = {"phi": (family.current["phi"] + 2) / 2}
    assert family._moved(halfway_to_two)[0] == pytest.approx((phi + 2) / 2)
    assert family._moved({"phi": family.current["phi"] / 4})[0] == pytest.approx(phi / 4)


def test_the_estimators_are_allowed_every_effect_that_a_measured_web_has():
    system = system_of(example("measured-bay"))
    assert system.family.structure[system.analysis.jacobian != 0].all()


def test_the_default_path_runs_a_little_past_the_crossing_or_comes_in_from_the_stable_side():
    family = system_of(example("transect-c")).family
    path = default_path(family)
    assert Transect(family, path).crossing.position == pytest.approx(1 / 1.22)
    unstable = type(family)(family.space, family._moved({"phi": 1.1}), family.landscape)
    back = Transect(unstable, default_path(unstable))
    assert (back.path.at(1), back.crossing.position) == (pytest.approx({"phi": 1.1}), pytest.approx(0.5))


def test_a_larger_web_has_fewer_places_on_its_curve():
    family = system_of(example("paper")).family
    counts = []
    for species in (100, 400, 401):
        larger = type(family)(family.space, family.values, family.landscape)
        larger.names = ("x",) * species
        counts.append(len(Transect(larger, Path({})).positions))
    assert counts == [41, 13, 5]


@pytest.mark.parametrize("speed", [1e-3, 1e3])
def test_a_kicks_time_axis_shows_the_peak_and_the_return_in_any_unit(speed):
    jacobian = speed * np.array([[-1.0, 12], [0, -3]])
    even = envelope(jacobian)
    assert 3 < even.times[-1] / even.peak_time < 25
    assert even.amplification[-1] < 0.6 * even.peak
    logarithmic = envelope(jacobian, logarithmic=True)
    assert logarithmic.times[1] * speed == pytest.approx(0.02 / 12 / 6)
    assert 4 <= logarithmic.times[-1] * speed < 4.7
    assert logarithmic.peak == pytest.approx(even.peak, rel=1e-4)
    assert 30 < envelope(speed * np.eye(2)).amplification[-1] < 30**2


def test_half_times_are_interpolated_from_the_start_and_missing_where_never_reached():
    course = np.array([[1.8, 0.95, 1.1, 1], [2, 0.85, 1.2, 1], [2, 0.8, 1.3, 1]])
    found = half_times(np.array([2.0, 4, 8]), course, np.array([2, 0.8, 2, 1]))
    assert found == pytest.approx([1.25, 3, np.nan, np.nan], nan_ok=True)


def test_the_ladder_grows_by_the_species_that_gains_most_and_not_the_largest_elsewhere():
    symmetric = -np.eye(70)
    symmetric[0, 1] = symmetric[1, 0] = 5
    symmetric[0, 60] = symmetric[60, 0] = -4
    symmetric[10:30, 10:30] += 0.5  # the whole web's leading shock is here
    rungs = ladder(symmetric)
    assert (rungs[2].members, rungs[2].exact) == ((0, 1, 60), False)
    assert rungs[2].value == pytest.approx(np.hypot(5, 4) - 1)
    assert [len(rung.members) for rung in (rungs[11], rungs[-1])] == [12, 70]
    assert len(rungs) < 30


def test_a_drawing_has_its_levels_in_order_and_its_layers_spread_over_the_width():
    chains = FoodWeb.from_links("abcdef", [(2, 1, 1), (3, 0, 1), (4, 3, 1), (5, 2, 1)])
    x, y = trophic_layout(chains).T
    assert y == pytest.approx(HEIGHT * np.array([1, 1, 0.5, 0.5, 0, 0]))
    assert np.sort(x[:2]) == pytest.approx([WIDTH / 4, 3 * WIDTH / 4])
    assert clutter(chains, x, y) == 0
    x, y = trophic_layout(system_of(example("paper")).web).T
    assert 0 < x.min() < WIDTH / 5 < 4 * WIDTH / 5 < x.max() < WIDTH
    assert np.hypot(x - x[:, None], y - y[:, None])[~np.eye(15, dtype=bool)].min() > 80


def test_a_crowded_level_is_staggered_around_its_height():
    meadow = FoodWeb.from_links([str(i) for i in range(21)], [(20, plant, 1) for plant in range(20)])
    heights = np.unique(trophic_layout(meadow)[:20, 1])
    assert heights == pytest.approx(HEIGHT * (1 + np.array([-0.1, 0, 0.1]) / 1.5), abs=0.1)


def test_a_landscape_is_refused_by_its_expected_number_of_routes(rng, monkeypatch):
    routes = len(geometric_patches(100, 0.3, rng).links)
    monkeypatch.setattr("motifdash.limits.LINKS", int(1.1 * routes))
    assert geometric_patches(100, 0.3, rng).count == 100
    monkeypatch.setattr("motifdash.limits.LINKS", int(0.8 * routes))
    with pytest.raises(LimitExceeded):
        geometric_patches(100, 0.3, rng)


def test_a_p_value_against_rewired_webs_is_two_sided_and_counts_ties_against_a_finding():
    others = np.arange(99.0)
    assert [NullComparison.of(x, others).p for x in (-1, 0, 49, 97, 200)] == [0.02, 0.04, 1, 0.06, 0.02]


def test_the_pilot_knows_the_stable_share_and_the_sampler_follows_from_it():
    fragile = edits.sample_niche(25, 0.15, 0)
    auto = EnsembleStudy.of(fragile, 10)
    assert (auto.sampler, auto.pilot[1]) == ("chain", 2000)
    paper = EnsembleStudy.of(example("paper"), 400)
    assert paper.stable_fraction == 20 / paper.pilot[1]
    assert paper.stable_fraction == pytest.approx(400 / run_here(paper).tried, abs=0.2)
    niche = NicheStudy.of(example("paper"), 8, 0.15, 60)
    pilot = niche._draw(10, 2000, random_stream(niche.seed, "pilot"))
    assert niche.stable_fraction == 10 / (pilot["tried"] + pilot["invalid"])


@pytest.mark.parametrize("method", ["closed-form", "regression"])
def test_only_the_first_repeat_keeps_a_thinned_series_with_its_times(method):
    settings = {"path": {"phi": (0.1, 0.2)}, "samples": 1500, "points": 2, "repeats": 2, "methods": [method]}
    study = transect_study(example("transect-c").changed(transect=settings))
    points = run_here(study)
    assert [(point.position, len(point.series)) for point in points] == [(0, 750), (1, 750), (0, 0), (1, 0)]
    whole = np.concatenate(list(study.whole_series(1)))[::2]
    assert points[1].times == pytest.approx(whole[:, 0])
    assert points[1].series == pytest.approx(whole[:, 1:])
    assert (points[0].bars[0, 0] < points[0].leading[0] < points[0].bars[0, 1]).all()


def test_thinning_keeps_its_rhythm_across_blocks():
    kept = []
    list(thinned(np.split(np.arange(2, 20), [4, 5, 11]), 3, 2, kept))
    assert np.concatenate(kept).tolist() == [3, 6, 9, 12, 15, 18]


def test_a_large_or_stiff_web_gets_the_regression_unless_the_nonlinear_model_is_asked_for():
    both = ("likelihood", "closed-form")
    large = edits.sample_niche(40, 0.05, 0)
    assert [default_methods(x) for x in (example("paper"), large, example("measured-bay"))] == [
        both,
        ("regression",),
        ("regression",),
    ]
    assert default_methods(large.changed(transect={"methods": ["regression"]}), nonlinear=True) == both


def test_a_drift_crosses_its_path_in_even_steps_and_the_control_stays_at_the_start(monkeypatch):
    visited = []
    simulate = drift.samples_at
    monkeypatch.setattr(
        drift, "samples_at", lambda line, at, *more: visited.append(at) or simulate(line, at, *more)
    )
    settings = {"path": {"phi": (0.1, 0.2)}, "samples": 1000, "methods": ["likelihood"], "window": 0.5}
    study = drift.DriftStudy.of(example("motif-pp").changed(transect=settings)).changed(cut=1)
    track = run_here(study)[0]
    assert [x for x in visited if x] == pytest.approx((np.arange(500) + 0.5) / 500)
    assert track.ends == pytest.approx(np.arange(25, 51) / 50)


@pytest.mark.parametrize("noise", [[0.1, 0.1, 0.1], [0.1, 0]])
def test_the_closed_form_needs_one_positive_noise_level_or_one_for_each_variable(noise, rng):
    series = Series(("Hare", "Lynx"), np.arange(50.0), rng.normal(size=(50, 2)))
    with pytest.raises(InvalidInput, match="one for each of Hare and Lynx"):
        run_here(FitStudy.asked(series, np.eye(2, dtype=bool), ModelOptions(), noise, 0))


def test_a_series_reaches_a_worker_whole(rng):
    places = np.repeat([[0, 0], [1, 0]], 20, axis=0)
    series = Series(("Hare",), np.tile(np.arange(20.0), 2), rng.normal(size=(40, 1)), places=places)
    series = replace(series, drivers=("Snow", "Rain"), forcing=rng.normal(size=(40, 2)))
    arrived = FitStudy.asked(series, np.ones((1, 1), bool), ModelOptions(), None, 0).series
    for part in ("times", "values", "forcing", "places"):
        assert getattr(arrived, part).tolist() == getattr(series, part).tolist()


def test_a_simulated_survey_fluctuates_by_a_few_percent_and_has_gaps():
    series = simulate_survey(example("rm-hopf"), 2000)[0]
    assert np.nanstd(np.log(series.values), axis=0).max() == pytest.approx(0.06, rel=0.25)
    assert np.isnan(series.values).mean() == pytest.approx(0.03, abs=0.01)
    assert len(series.times) == pytest.approx(1960, abs=20)


def test_a_crossing_within_the_path_is_not_the_end_of_the_steady_state(monkeypatch):
    fold = system_of(example("rm-fold"))
    transect = Transect(fold.family, fold.transect.path)
    halfway = transect.branch_end / 2
    monkeypatch.setattr(Transect, "leading", lambda _, position: position - halfway)
    monkeypatch.setattr(Transect, "is_stable", lambda _, position: position < halfway)
    assert transect.crossing.position == pytest.approx(halfway)
    assert not transect.crossing.branch_ends


def test_variables_on_patches_are_named_patch_by_patch():
    assert system_of(example("motif-pp")).landscape.variable_names(("Hare", "Lynx")) == ["Hare", "Lynx"]
    names = system_of(example("rm-fold")).landscape.variable_names(("Hare", "Lynx"))
    assert names[:3] == ["Hare, patch 1", "Lynx, patch 1", "Hare, patch 2"]


def test_extra_deaths_lower_a_species_that_has_no_link_and_does_not_limit_itself():
    neutral = {"phi": (1, 1), "mu": (1, 1)}
    space = system_of(edits.build("abc", [(0, 1, 1)], ranges=Scenario().ranges | neutral)).space
    (matrices,) = per_turnover(space, np.full((1, 4, 3), 0.5))
    assert matrices[0, 2].tolist() == [0, 0, -1]


def test_the_clock_of_a_drift_runs_on_evenly_from_block_to_block(monkeypatch):
    times = []
    absorb = Run.absorb

    def note(run, blocks, start, tick):
        blocks = list(blocks)
        times.extend(start + tick * np.arange(sum(map(len, blocks))))
        return absorb(run, blocks, start, tick)

    monkeypatch.setattr(Run, "absorb", note)
    settings = {"path": {"phi": (0.1, 0.2)}, "samples": 1000, "methods": ["likelihood"], "window": 0.5}
    drift.DriftStudy.of(example("motif-pp").changed(transect=settings)).changed(cut=1).run(0, [])
    assert times == pytest.approx(np.arange(2000) / 2000)


def test_an_early_warning_waits_for_its_last_window(rng):
    series = Series(("a", "b"), np.arange(60.0), rng.normal(size=(60, 2)))
    study = WarningStudy.asked(series, np.ones((2, 2), bool), ModelOptions(), 0.5, 0)
    assert study.combine({index: {} for index in range(WINDOWS)}) is None


def test_the_map_is_stable_only_where_every_spatial_pattern_is():
    found = run_here(MapStudy.of(example("transect-a"), "phi", "gamma"))
    worst = found.leading.max(axis=2)
    clear = np.abs(worst) > 1e-9
    assert ((found.kind == -1) == (worst < 0))[clear].all()


def test_the_ladder_finds_a_strong_group_that_does_not_hold_the_best_pair():
    sym = -np.eye(40)
    sym[0, 1] = sym[1, 0] = 2.5
    sym[10:13, 10:13] += 2 * (1 - np.eye(3))
    pair, triple = ladder(sym)[1:3]
    assert (pair.members, triple.members, triple.exact) == ((0, 1), (10, 11, 12), False)


def test_in_a_large_web_the_ladder_finds_the_best_pair_and_the_best_addition_to_it(rng):
    sym = rng.normal(size=(130, 130)) + np.diag(rng.normal(-2, 2, 130))
    sym = (sym + sym.T) / 2

    def reactivities(sets):
        return np.linalg.eigvalsh(sym[sets[:, :, None], sets[:, None, :]])[:, -1]

    pair, triple = ladder(sym)[1:3]
    assert pair.value == pytest.approx(reactivities(np.transpose(np.triu_indices(130, 1))).max())
    grown = np.array([[*pair.members, other] for other in range(130) if other not in pair.members])
    assert triple.value >= reactivities(grown).max() - 1e-12


def test_a_set_grows_by_what_adds_most_to_its_leading_shock():
    sym = np.diag([5.0, 1, 1, 4.9, -9, 0])
    sym[0, 3] = sym[3, 0] = 1  # adds 0.95
    sym[0, 4] = sym[4, 0] = 3.5  # adds 0.83
    sym[0, 5] = sym[5, 0] = 2.5  # adds 1.04
    assert [grown[-1] for grown in _grown(sym, [0, 1, 2], 4)] == [5, 3, 4]


def test_a_worst_shock_that_is_spread_over_many_hits_no_one_species():
    matrix = -np.eye(4)
    matrix[0, 1:] = 5
    assert peaks(matrix[None]).hit.tolist() == [-1]


def test_a_branch_ends_where_the_predator_can_no_longer_live():
    family = system_of(example("rm-hopf")).family
    path = Path({"K": (family.current["K"], 1e-3)})
    end = family.branch_end(path)
    assert family.steady(path.at(end - 1e-6)) is not None
    assert family.steady(path.at(end + 1e-6)) is None


def test_a_regression_samples_once_in_a_return_time_of_the_stable_end():
    settings = {"path": {"phi": (0.1, 0.2)}, "methods": ["regression"]}
    study = transect_study(example("motif-pp").changed(transect=settings))
    slowest = -max(study.transect.leading(0), study.transect.leading(1), key=abs)
    assert study.sampling.interval == pytest.approx(1 / slowest, rel=0.05)
