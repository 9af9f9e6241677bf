"""The parts of the estimators for simulated series, against exact moments and plain loops."""

import numpy as np
import pytest
from scipy.linalg import expm, solve_continuous_lyapunov

from motifdash.inference.transect import likelihood, linear
from motifdash.inference.transect.closed_form import closed_form_with_error
from motifdash.inference.transect.experiment import Run, choose_sampling, estimate
from motifdash.inference.transect.moments import Pairs, group_steps
from motifdash.inference.transect.regression import lagged_sums, slow_modes
from motifdash.models.simulation import CEILING, Sampling
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of

JACOBIAN = np.array([[-0.02, -0.05], [0.04, -0.03]])
NOISE = np.array([2.0, 0.5])
FREE = np.ones((2, 2), bool)


def exact_pairs(jacobian, noise, step, count=1e5):
    covariance = count * solve_continuous_lyapunov(jacobian, -np.diag(noise))
    lagged = expm(jacobian * step) @ covariance
    sums = covariance, lagged - covariance, 2 * covariance - lagged - lagged.T
    return Pairs(np.array([step]), np.array([count]), *(x[None] for x in sums))


def test_the_first_guess_is_nearly_right_for_short_steps():
    jacobian, noise = likelihood._first_guess(exact_pairs(JACOBIAN, NOISE, 3), FREE, 3)
    assert jacobian == pytest.approx(JACOBIAN, rel=0.01)
    assert noise == pytest.approx(NOISE, rel=0.01)


def test_the_first_guess_falls_back_on_self_regulation_for_half_a_turn_a_step():
    spinning = np.array([[-0.01, -0.28], [0.28, -0.01]])
    jacobian = likelihood._first_guess(exact_pairs(spinning, np.ones(2), 10), FREE, 10)[0]
    assert jacobian == pytest.approx(-0.2 * np.eye(2))


def test_exact_moments_give_the_process_back_in_its_own_units(rng):
    fit = likelihood.fit_pairs(exact_pairs(JACOBIAN, NOISE, 10), FREE)
    assert fit.converged
    assert fit.jacobian == pytest.approx(JACOBIAN, rel=1e-3)
    assert fit.noise == pytest.approx(NOISE, rel=1e-3)
    draws = fit.draws(1500, rng)
    assert draws.mean(axis=0) == pytest.approx(JACOBIAN, rel=1e-2)
    assert np.linalg.eigvals(draws).real.max(axis=1).std() == pytest.approx(fit.leading_error(), rel=0.08)


@pytest.mark.parametrize("step", [0.5, 30])
def test_the_error_of_one_rate_is_the_textbooks(step, rng):
    """With ρ = exp(λΔ), the likelihood's standard error is √((1 − ρ²) / n) / (ρΔ).

    That of a variance is √(2 (1 + ρ²) / (n (1 − ρ²))).
    """
    rate = np.log(0.4) / step
    alone = np.ones((1, 1), bool)
    pairs = exact_pairs(np.array([[rate]]), np.array([3.0]), step)
    fit = likelihood.fit_pairs(pairs, alone)
    assert fit.leading_error() == pytest.approx(np.sqrt(0.84 / 1e5) / 0.4 / step, rel=0.02)
    assert fit.draws(2000, rng).std() == pytest.approx(fit.leading_error(), rel=0.06)
    error = closed_form_with_error(pairs.covariance, np.array([1.5]), alone, step, 1e5)[1]
    assert error == pytest.approx(-rate * np.sqrt(2 * 1.16 / 0.84 / 1e5))


def test_steps_are_pooled_only_where_there_are_hundreds(rng):
    steps, group = group_steps(np.array([0, 2, 4, 10, 0, 2.001]), np.array([0, 0, 0, 0, 1, 1]))
    assert steps == pytest.approx([2, 2.001, 6])
    assert group.tolist() == [0, 0, 2, -1, 1]
    assert len(group_steps(np.cumsum(rng.uniform(6.98, 7.02, 1000)))[0]) == 1


def test_linear_samples_follow_the_plain_recursion_across_blocks():
    class Ones:
        def standard_normal(self, shape):
            return np.ones(shape)

    blocks = linear.linear_samples(np.array([[-1e-4]]), np.array([5.0]), 1e-5, 2.0, 4500, Ones())
    shock = 1e-5 * np.sqrt(5 / 2 * (1 - np.exp(-4e-4)) / 2e-4)
    steps = 2000 + np.arange(1, 4501)  # the first block is thrown away
    expected = shock * (1 - np.exp(-2e-4 * steps)) / (1 - np.exp(-2e-4))
    assert np.concatenate(list(blocks))[:, 0] - 5 == pytest.approx(expected)


def test_an_unstable_linear_run_ends_in_extinction_or_a_blow_up():
    ends = set()
    for seed in range(6):
        samples = linear.linear_samples(
            np.eye(1), np.array([5.0]), 1e-4, 0.2, 999, np.random.default_rng(seed)
        )
        series = np.concatenate(list(samples))[:, 0]
        assert series[0] == pytest.approx(5, abs=0.01)
        assert (series[-2] > 5) == (series[-1] == CEILING)
        ends.add(series[-1])
    assert ends == {0, CEILING}


def test_the_regression_finds_the_slow_rate_and_its_error_per_unit_of_time(rng):
    jacobian = np.diag([-0.02, -0.1, -2.0])
    steady = np.array([1e6, 1, 1e-3])
    blocks = list(linear.linear_samples(jacobian, steady, 1e-4, 5.0, 20_000, rng))
    sums = lagged_sums(blocks)
    assert sums == pytest.approx(lagged_sums([np.concatenate(blocks)]))
    assert np.abs(sums[0, 0, -1]) < 20_000, "deviations are summed, or the biomass would cost all digits"
    found = slow_modes(sums, 5.0, rng)
    assert np.sort(found.values.real) == pytest.approx([-0.1, -0.02], rel=0.08)
    assert (found.low + found.high) / 2 == pytest.approx(found.values.real.max(), rel=0.01)
    error = np.sqrt((1 - np.exp(-0.2)) / 20_000) / np.exp(-0.1) / 5
    assert found.high - found.low == pytest.approx(2 * 1.96 * error, rel=0.15)


def test_of_many_equal_modes_the_leading_one_is_corrected_downwards(rng):
    sums = lagged_sums(linear.linear_samples(-0.1 * np.eye(8), np.ones(8), 1e-4, 2.0, 4000, rng))
    count = sums[0, -1, -1]
    same, lagged = sums[:, :-1, :-1] - sums[:, :-1, -1:] * sums[0, -1:, :-1] / count
    plain = np.log(np.abs(np.linalg.eigvals(lagged @ np.linalg.inv(same))).max()) / 2
    found = slow_modes(sums, 2.0, rng)
    error = (found.high - found.low) / 2 / 1.96
    assert found.values.real.max() == pytest.approx(plain - 0.3 * error, abs=0.02 * error)


def test_the_time_step_follows_the_fastest_eigenvalue():
    line = system_of(example("transect-c")).transect
    fastest = np.abs(line.spectra).max()
    assert choose_sampling(line, 0.1, None, "heun").interval == pytest.approx(1 / fastest, rel=0.05)
    assert choose_sampling(line, 0.1, 2.69 / fastest, "heun").substeps == 10
    assert choose_sampling(line, 0.1, 0.399 / fastest, "euler").substeps == 10


def test_a_run_is_estimated_about_its_own_mean_and_not_once_a_species_is_lost(rng):
    start = Run(np.array([4.0]), np.array([9.0]), np.zeros((5, 5)))
    samples = 9 + 0.5 * rng.standard_normal((500, 1))
    run = start.absorb([samples])
    sampling = Sampling(0.2, 1.0, 1)
    jacobian = estimate(run, np.ones((1, 1), bool), "closed-form", sampling)[0]
    assert jacobian[0, 0] == pytest.approx(-(0.2**2) * 9 / 2 / samples.var(), rel=0.02)
    for last, fate in ((1e-7, -1), (CEILING, 1)):
        lost = run.absorb([np.array([[last]])])
        assert lost.fate.tolist() == [fate]
        assert estimate(lost, np.ones((1, 1), bool), "closed-form", sampling) is None
    assert Run(np.array([1e-3]), np.array([1e-7]), start.sums).fate.tolist() == [0]


def test_a_run_is_timed_alike_in_one_block_or_in_several(rng):
    start = Run(np.ones(1), np.ones(1), np.zeros((5, 5)))
    samples = rng.random((30, 1))
    assert start.absorb(np.split(samples, 3), 0.2, 0.01).sums == pytest.approx(
        start.absorb([samples], 0.2, 0.01).sums
    )
