from functools import partial

import numpy as np
import pytest
from scipy.linalg import solve_continuous_lyapunov

from motifdash.analyses.transect import words as transect_words
from motifdash.analyses.transect.drift import DriftStudy
from motifdash.analyses.transect.sample_size import SampleSizeStudy
from motifdash.analyses.transect.stability_map import MapStudy
from motifdash.analyses.transect.study import TransectStudy, transect_study
from motifdash.errors import InvalidInput
from motifdash.formats.patches import read_patches
from motifdash.formats.sources import open_source
from motifdash.inference.transect.experiment import Run, samples_at
from motifdash.inference.transect.linear import linear_samples
from motifdash.scenario import edits
from motifdash.scenario.examples import example, patches_of
from motifdash.scenario.system import System
from motifdash.studies import base
from motifdash.studies.base import run_here
from tests.support import needs_data, peak_bytes, published


def scenario(name, **settings):
    return example(name).changed(transect=example(name).transect.changed(**settings))


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(x, marks=pytest.mark.slow) for x in range(4, 20))]
)
def test_reconstruction_tracks_the_analytic_curve_on_sampled_webs(seed):
    study = TransectStudy.of(
        edits.draw_state(edits.sample_niche(15, 0.15, seed)).changed(transect={"points": 5})
    )
    assert study.methods[0] == "likelihood"
    assert study.transect.crossing
    stable = [
        (point.leading[0], truth)
        for point in run_here(study)
        if (truth := study.transect.leading(point.position)) < 0
    ]
    assert len(stable) >= 3
    for found, truth in stable:
        assert found == pytest.approx(truth, abs=0.004 + 0.15 * abs(truth))


@pytest.mark.parametrize("name", "abcd")
def test_on_the_papers_transects_the_closed_form_is_within_a_tenth(name):
    """One run per point separates the methods in the entries of J. In the leading eigenvalue that takes
    repeats, which the ``transects`` benchmark has."""
    study = TransectStudy.of(scenario(f"transect-{name}", methods=["closed-form", "likelihood"]))
    stable = [i for i, position in enumerate(study.positions) if study.transect.is_stable(position)]
    points = study.combine({i: study.run(i, []) for i in stable})
    errors = [point.leading - study.transect.leading(point.position) for point in points]
    assert len(points) >= 6
    assert (np.sqrt(np.mean(np.square(errors), axis=0)) < 0.1).all()
    for point in points:
        truth = study.true_jacobian(point.position)
        closed, likelihood = (np.linalg.norm(study.matrix(entries) - truth) for entries in point.entries)
        assert likelihood < closed


def test_an_underdetermined_closed_form_is_explained_and_gives_no_estimate():
    dense = edits.draw_state(edits.sample_niche(15, 0.3, 1))
    study = TransectStudy.of(dense)
    assert study.methods == ("likelihood",)
    assert "too few structural zeros" in study.omitted
    with pytest.raises(InvalidInput, match="Use the likelihood"):
        TransectStudy.of(dense.changed(transect={"methods": ["closed-form"]}))


def test_extinction_past_the_crossing_is_named():
    study = TransectStudy.of(scenario("paper", points=2, samples=5000, path={"phi": (0.5, 1.3)}))
    first, last = points = run_here(study)
    assert np.isfinite(first.leading).all()
    assert np.isnan(last.leading).all()
    assert "died out" in transect_words.fate_sentence(example("paper").names, last.fate)
    assert "past the crossing" in transect_words.why_no_estimate(study, points)


def test_the_whole_series_is_the_one_that_the_estimator_saw(monkeypatch):
    monkeypatch.setattr(base, "CHUNK_SECONDS", 0.003)
    study = TransectStudy.of(scenario("transect-a", points=2, samples=9001))
    point, whole = run_here(study)[1], np.concatenate(list(study.whole_series(1)))
    assert study.chunks() > 2
    assert len(whole) == 9001
    assert np.array_equal(whole[::10, 1:], point.series)
    assert whole[::10, 0] == pytest.approx(point.times)


def test_a_window_never_uses_later_data(monkeypatch):
    """Change the world after half-time: every window that has ended by then must stay as it was."""
    from motifdash.analyses.transect import drift

    study = DriftStudy.of(scenario("drift", samples=5000, methods=["closed-form", "likelihood"]))
    before = run_here(study)[0]
    monkeypatch.setattr(drift, "samples_at", lambda line, at, *rest: samples_at(line, at * (at < 0.5), *rest))
    after = run_here(study)[0]
    early = before.ends <= 0.5
    assert early.sum() > 10
    assert np.array_equal(before.leading[early], after.leading[early], equal_nan=True)
    assert np.array_equal(before.variance[early], after.variance[early])
    assert (before.variance[~early] != after.variance[~early]).all()


def test_drift_raises_every_indicator_and_the_control_stays_put(monkeypatch):
    monkeypatch.setattr(base, "CHUNK_SECONDS", 0.1)
    study = DriftStudy.of(example("drift"))
    moving, control = run_here(study)
    near = np.argmin(np.abs(moving.ends - study.transect.crossing.position))
    assert len(moving.ends) == 41
    assert moving.leading[near, 0] > moving.leading[0, 0] + 0.2
    assert moving.variance[near] > control.variance.max()
    assert moving.autocorrelation[near] > control.autocorrelation.max()
    assert control.leading.mean() == pytest.approx(-0.575, abs=0.15)


def absorb(transect, sampling, samples):
    start = Run.starting(transect, 0)
    start.absorb(samples_at(transect, 0, start.state, samples, sampling, np.random.default_rng(20)))


def test_memory_does_not_grow_with_the_length_of_a_run():
    study = TransectStudy.of(example("transect-a"))
    short, long = peak_bytes(partial(absorb, study.transect, study.sampling), 20_000, 2_000_000)
    assert long < 1.1 * short


def test_the_likelihood_needs_less_data():
    found = run_here(SampleSizeStudy.of(example("paper"), repeats=3))
    assert (np.diff(found.typical[:, 0, 2]) < 0).all()
    assert 5 * found.needed(0) < found.needed(1)


def test_the_stability_map_has_the_papers_lines():
    found = run_here(MapStudy.of(example("transect-a"), "phi", "gamma"))
    phi, gamma = np.meshgrid(found.x, found.y)
    margin = gamma - np.maximum((5 * phi - 1) / 9, (10 * phi - 5) / 9)
    clear = np.abs(margin) > 1e-6
    assert ((found.leading[..., 0] < 0) == (margin > 0))[clear].all()
    assert set(found.kind[clear & (margin > 0)]) == {-1, 2}
    assert set(found.kind[clear & (margin < 0)]) == {
        0,
        1,
    }


@pytest.mark.parametrize("method", ["likelihood", "closed-form", "regression"])
def test_error_bars_hold_the_truth_and_are_not_idle(method):
    """Of 24 runs, 19 or more are covered with a chance of 99.9% if the bars are right."""
    study = transect_study(
        scenario("paper", methods=[method], points=2, repeats=12, path={"phi": (0.3, 0.7)})
    )
    points = run_here(study)
    truth, bars = (
        np.array([study.transect.leading(x.position) for x in points]),
        np.array([x.bars[0] for x in points]),
    )
    assert ((bars[:, 0] < truth) & (truth < bars[:, 1])).sum() >= 19
    assert np.ptp(bars, axis=1).mean() < 8 * np.std([x.leading[0] for x in points] - truth)


def test_linear_samples_have_the_covariance_of_the_process(rng):
    matrix = np.array([[-1000.0, 300], [-0.2, -0.05]])
    series = np.concatenate(list(linear_samples(matrix, np.ones(2), 1e-3, 4.0, 40_001, rng)))
    assert len(series) == 40_001
    assert np.cov(series.T) == pytest.approx(
        solve_continuous_lyapunov(matrix, -1e-6 / 4 * np.eye(2)), rel=0.05
    )


@needs_data
@pytest.mark.slow
@pytest.mark.parametrize(("path", "expected"), published("webs/"))
def test_every_published_web_has_a_default_path_worth_looking_at(path, expected):
    study = transect_study(edits.draw_state(open_source(path)[0]))
    line = study.transect
    assert sum(map(line.is_stable, study.positions)) >= 6
    assert line.path.length >= 0.05
    if len(line.family.names) < 150:
        (first,) = study.combine({0: study.run(0, [])})
        assert first.leading[0] == pytest.approx(line.leading(0), rel=0.25)


@pytest.mark.parametrize("name", ["four-species", "rm-hopf", "rm-fold"])
def test_the_other_presets_are_reconstructed_up_to_their_crossing(name):
    study = transect_study(scenario(name, samples=5000, points=3))
    points = run_here(study)
    assert study.transect.crossing
    assert len(points) == 3
    assert np.isfinite(points[0].leading).all()


def test_every_number_of_samples_counts_and_patches_keep_their_names():
    def with_samples(count):
        return edits.set_values(example("drift"), {"transect.samples": count})

    for count in (100, 150, 399):
        drift = DriftStudy.of(with_samples(count))
        assert sum(drift._samples(segment) for segment in range(3, 3 + drift.width)) == count
        assert SampleSizeStudy.comparing(with_samples(count), 5).lengths[-1] == count
    ponds = with_samples(100).changed(
        patches=patches_of(read_patches(b"from,to\nMill pond,Weir\nWeir,Ford\n"))
    )
    assert System(ponds).landscape.patches.labels == ["Mill pond", "Weir", "Ford"]
