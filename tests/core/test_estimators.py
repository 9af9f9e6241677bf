import numpy as np
import pytest
from scipy.linalg import expm, solve_continuous_lyapunov
from scipy.stats import multivariate_normal
from statsmodels.tsa.api import VAR

from motifdash.inference.field.early_warning import surrogate
from motifdash.inference.field.forecasts import LinearProcess
from motifdash.inference.field.series import Series
from motifdash.inference.kalman import kalman
from motifdash.inference.transect.closed_form import closed_form, why_underdetermined
from motifdash.inference.transect.likelihood import fit_series
from motifdash.inference.transect.moments import gram, pairs_of, pairs_of_series
from motifdash.inference.transition import Transition
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from tests.twins import literal_closed_form

TRUTH = np.array([[-0.4, -0.8, 0], [0.5, -0.2, -0.3], [0, 0.4, -0.6]])
NOISE = np.array([0.02, 0.01, 0.03])
ALL = np.ones((3, 3), bool)


def linear_series(rng, times, blur=0.0):
    shape = Series(tuple("abc"), times, rng.standard_normal((len(times), 3)))
    return surrogate(shape, LinearProcess(TRUTH, NOISE, np.full(3, blur)), rng).values


@pytest.mark.parametrize("name", ["paper", "transect-a", "four-species", "rm-hopf"])
def test_the_exact_covariance_gives_back_every_entry(name, rng):
    system = system_of(example(name))
    truth = system.family.landscape.jacobian(system.family.steady({}).jacobian)
    fluctuation = rng.uniform(0.5, 2, len(truth))
    covariance = solve_continuous_lyapunov(truth, -2 * np.diag(fluctuation))
    assert why_underdetermined(system.family.structure) is None
    assert np.abs(closed_form(covariance, fluctuation, system.family.structure) - truth).max() < 1e-10


def test_the_fast_closed_form_equals_the_literal_one_at_small_noise(rng):
    system = system_of(example("transect-a"))
    fluctuation, free = np.full(12, 0.01**2 / 2), system.family.structure
    exact = solve_continuous_lyapunov(
        system.landscape.jacobian(system.analysis.jacobian), -2 * np.diag(fluctuation)
    )
    sampled = np.cov(rng.multivariate_normal(np.zeros(12), exact, 5000).T)
    assert closed_form(sampled, fluctuation, free) == pytest.approx(
        literal_closed_form(sampled, fluctuation, free), abs=1e-4
    )


def test_counting_zeros_is_not_enough():
    assert "36 unknown effects for 21 equations" in why_underdetermined(np.ones((6, 6), bool))
    clique = np.eye(6, dtype=bool)
    clique[:3, :3] = True
    assert "do not fix" in why_underdetermined(clique)
    reasons = [
        why_underdetermined(system_of(edits.sample_niche(15, 0.15, seed)).family.structure)
        for seed in range(40)
    ]
    assert 0 < reasons.count(None) < 20


def test_the_transition_is_exact_even_across_a_long_gap():
    steps = np.array([1e-3, 0.7, 500])
    found, stationary = Transition(TRUTH, NOISE, steps), solve_continuous_lyapunov(TRUTH, -np.diag(NOISE))
    for step, flow, spread in zip(steps, found.transition, found.process_covariance, strict=True):
        assert flow == pytest.approx(expm(TRUTH * step), abs=1e-10)
        assert spread == pytest.approx(stationary - flow @ stationary @ flow.T, abs=1e-10)


@pytest.mark.parametrize(
    ("uneven", "missing", "blurred"), [(0, 0, False), (1, 0, False), (1, 0.2, False), (0, 0.2, True)]
)
def test_the_gradient_against_finite_differences(rng, uneven, missing, blurred):
    times = np.cumsum(0.5 + uneven * rng.integers(0, 4, 150))
    values = linear_series(rng, times)
    values[rng.random(values.shape) < missing] = np.nan
    objective = fit_series(times, values, TRUTH != 0, observation_noise=blurred).objective
    at = rng.standard_normal(objective.size)
    numeric = [(objective(at + h)[0] - objective(at - h)[0]) / 2e-5 for h in 1e-5 * np.eye(objective.size)]
    assert objective(at)[1] == pytest.approx(numeric, abs=1e-5)


def test_the_filter_equals_the_joint_normal_density(rng):
    values, blur = rng.standard_normal((6, 3)), np.array([0.1, 0, 0.3])
    values[[1, 1, 4], [0, 2, 1]] = np.nan
    step = Transition(TRUTH, NOISE, np.array([0.8]))
    powers = np.block(
        [
            [
                np.linalg.matrix_power(step.transition[0], t - s) if t >= s else np.zeros((3, 3))
                for s in range(6)
            ]
            for t in range(6)
        ]
    )
    shocks = np.kron(np.eye(6), step.process_covariance[0])
    shocks[:3, :3] = 4 * np.eye(3)
    seen = np.isfinite(values.ravel())
    joint = (powers @ shocks @ powers.T + np.diag(np.tile(blur, 6)))[np.ix_(seen, seen)]
    expected = (
        -multivariate_normal(cov=joint).logpdf(values.ravel()[seen]) - seen.sum() * np.log(2 * np.pi) / 2
    )
    assert kalman(values, np.zeros(5, np.int64), step.transition, step.process_covariance, blur)[
        0
    ] == pytest.approx(expected)


def test_free_structure_agrees_with_a_vector_autoregression(rng):
    times = 0.5 * np.arange(50_000)
    values = linear_series(rng, times)
    assert expm(0.5 * fit_series(times, values, ALL).jacobian) == pytest.approx(
        VAR(values).fit(1).coefs[0], abs=0.005
    )


def test_gaps_keep_their_length_and_missing_cells_cost_no_rows(rng):
    times = np.cumsum(rng.choice([0.5, 0.5, 1, 9], 9000))
    values = linear_series(rng, times)
    values[np.arange(9000), rng.integers(0, 3, 9000)] = np.nan  # no row is complete
    fit = fit_series(times, values, TRUTH != 0)
    assert fit.converged
    assert fit.jacobian == pytest.approx(TRUTH, abs=0.08)


def test_observation_noise_biases_the_fit_unless_it_is_allowed_for(rng):
    times = 0.3 * np.arange(8000)
    values = linear_series(rng, times, blur=0.005)
    naive, allowed = (
        fit_series(times, values, TRUTH != 0, observation_noise=blurred) for blurred in (False, True)
    )
    assert np.abs(naive.jacobian - TRUTH).max() > 0.4
    assert allowed.jacobian == pytest.approx(TRUTH, abs=0.1)
    assert allowed.observation_variance == pytest.approx(0.005, rel=0.2)


def test_moments_summed_in_stretches_equal_those_of_the_whole(rng):
    times = np.arange(400.0)
    values = linear_series(rng, times)
    pieces = pairs_of(gram(values[:151], times[:151]) + gram(values[150:], times[150:]), 1.0)
    assert pieces.covariance == pytest.approx(np.cov(values[:-1].T, bias=True))
    assert pieces.dx == pytest.approx(pairs_of_series(times, values - values[:-1].mean(axis=0)).dx)
