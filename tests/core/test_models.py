import numpy as np
import pytest
from scipy.linalg import solve_continuous_lyapunov

from motifdash.models.bifurcation import Transect
from motifdash.models.dispersal import Landscape, instability_kind
from motifdash.models.families import Path
from motifdash.models.generalized import free_entries, jacobian
from motifdash.models.response import amplification, envelope, linear_response, nonlinear_response
from motifdash.models.simulation import Sampling, drift, generalized_equations, simulate
from motifdash.models.spectrum import are_stable, eigenvalues, leading_real_part, reactivity, stability
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.webs.patches import SIX_PATCHES
from tests.core.random_webs import tangled_state
from tests.twins import jacobian_by_loops


def system(name):
    return system_of(example(name))


def finite_differences(equations, state):
    return (
        np.array(
            [drift(equations, state + h) - drift(equations, state - h) for h in 1e-6 * np.eye(len(state))]
        ).T
        / 2e-6
    )


def test_reference_values_of_the_example_web():
    analysis = system("paper").analysis
    assert analysis.leading.real == pytest.approx(-0.0584248693, abs=1e-10)
    assert analysis.reactivity == pytest.approx(0.1988649661, abs=1e-10)
    assert analysis.jacobian[[7, 11, 2], [11, 7, 11]] == pytest.approx(
        [0.0321428571, -0.8, 0.00625], abs=1e-10
    )
    found = envelope(analysis.jacobian)
    assert (found.peak, found.peak_time) == (pytest.approx(1.4569, abs=1e-4), pytest.approx(6.7, abs=0.05))
    assert system("paper").transect.crossing.parameters == {"phi": pytest.approx(0.948539, abs=1e-6)}
    assert free_entries(system("paper").web).sum() == 93


@pytest.mark.parametrize("seed", range(12))
def test_the_jacobian_equals_its_formula_and_the_nonlinear_equations(seed):
    rng = np.random.default_rng(seed)
    space, values = tangled_state(rng)
    local, landscape = jacobian(space, values), Landscape(SIX_PATCHES, rng.random(8))
    assert local == pytest.approx(jacobian_by_loops(space, values), abs=1e-12)
    assert not local[~free_entries(space.web)].any()
    equations = generalized_equations(space, values, landscape)
    assert drift(equations, np.ones(48)) == pytest.approx(0, abs=1e-12)
    assert finite_differences(equations, np.ones(48)) == pytest.approx(landscape.jacobian(local), abs=1e-7)
    whole = np.linalg.eigvals(landscape.jacobian(local))
    assert np.sort(landscape.spectrum(local)[0].real) == pytest.approx(np.sort(whole.real), abs=1e-6)


def test_the_quick_stability_check_agrees_with_eigenvalues(rng):
    space = system("paper").space
    matrices = jacobian(space, space.at(rng.random((4000, 4, 15))))
    assert (are_stable(matrices) == (leading_real_part(matrices) < 0)).all()
    assert are_stable(matrices).mean() == pytest.approx(0.52, abs=0.03)
    assert not are_stable(np.array([[[0.0, 1], [-1, 0]], [[-1, 1], [1, -1]]])).any()
    assert [
        stability(eigenvalues(unit * np.diag([-1, x]))[0].real)
        for unit in (1e-9, 1, 1e9)
        for x in (-1e-7, -1e-15, 1e-7)
    ] == ["stable", "marginal", "unstable"] * 3


@pytest.mark.parametrize(
    ("name", "start", "kind", "parameter", "value", "digits"),
    [
        ("transect-a", -0.460, "Turing", "phi", 0.77625, 5),
        ("transect-b", -0.320, "Turing", "phi", 0.87725, 5),
        ("transect-c", -0.295, "Hopf", "phi", 0.93105, 5),
        ("transect-d", -0.270, "Hopf", "phi", 0.97842, 5),
        ("drift", -0.575, "Turing", "phi", 0.73136, 5),
        ("rm-hopf", -0.1486548995, "Hopf", "a", 2.302232, 6),
        ("rm-fold", -0.5396796243, "fold-type", "K", 14.999041, 6),
    ],
)
def test_presets_cross_where_they_should(name, start, kind, parameter, value, digits):
    transect = system(name).transect
    assert transect.leading(0) == pytest.approx(start, abs=1e-9)
    assert (transect.crossing.kind, round(transect.crossing.parameters[parameter], digits)) == (kind, value)


def test_the_local_predator_prey_jacobian():
    phi, gamma = 0.75, 0.38
    assert system("transect-a").analysis.jacobian == pytest.approx(
        np.array([[10 * phi - 2 - 9 * gamma, -9], [3 * gamma, -3]])
    )


def test_four_species_on_fifteen_patches():
    four = system("four-species")
    assert four.analysis.leading == pytest.approx(-0.0031832084 + 0.3972587670j, abs=1e-9)
    assert (four.transect.crossing.kind, round(four.transect.crossing.parameters["phi"], 6)) == (
        "Hopf",
        0.940040,
    )
    assert Transect(four.family, Path({"gamma": (0.95, 0.9)})).crossing.parameters["gamma"] == pytest.approx(
        0.937732, abs=1e-6
    )
    assert four.family.structure.sum() == 364


def test_rosenzweig_follows_its_upper_branch_until_it_ends():
    fold = system("rm-fold")
    steady = fold.transect.steady(0)
    assert steady.state == pytest.approx([8.626859, 4.282655], abs=1e-6)
    assert fold.transect.crossing.branch_ends
    assert fold.transect.steady(1) is None
    equations = fold.family.equations({}, fold.transect.path)
    assert finite_differences(equations, np.tile(steady.state, 6)) == pytest.approx(
        fold.landscape.jacobian(steady.jacobian), abs=1e-6
    )
    assert fold.analysis.jacobian == pytest.approx(steady.jacobian * np.outer(1 / steady.state, steady.state))


def test_crossings_are_named():
    assert [instability_kind(value, kappa) for kappa in (0, 1) for value in (0j, 1j)] == [
        "fold-type",
        "Hopf",
        "Turing",
        "wave",
    ]


def test_the_default_path_turns_to_gamma_where_phi_finds_no_crossing():
    scenario = example("transect-c")
    fixed = scenario.changed(
        transect={}, patches={}, ranges={**scenario.ranges, "phi": (2, 2), "gamma": (1.9, 1.9)}
    )
    transect = system_of(fixed).transect
    assert list(transect.path.ends) == ["gamma"]
    assert 0 < transect.crossing.position < 1


@pytest.mark.parametrize("seed", range(5))
def test_the_envelope_starts_at_the_reactivity_and_bounds_every_kick(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.standard_normal((6, 6))
    matrix -= (leading_real_part(matrix) + 0.2) * np.eye(6)
    assert (amplification(matrix, 1e-7) - 1) / 1e-7 == pytest.approx(reactivity(matrix), abs=1e-4)
    found = envelope(matrix)
    sizes = np.linalg.norm(linear_response(matrix, found.worst_kick, found.times), axis=1)
    assert (sizes <= found.amplification + 1e-9).all()
    assert sizes.max() == pytest.approx(found.peak, rel=0.02)


def test_a_small_nonlinear_kick_is_the_linear_one():
    paper = system("paper")
    found = envelope(paper.analysis.jacobian)
    nonlinear = nonlinear_response(paper.space, paper.values, 1e-5 * found.worst_kick, found.times) / 1e-5
    assert nonlinear == pytest.approx(
        linear_response(paper.analysis.jacobian, found.worst_kick, found.times), abs=2e-3
    )


def test_simulated_covariance_solves_the_lyapunov_equation(rng):
    pair = system("motif-pp")
    equations = generalized_equations(pair.space, pair.values, pair.landscape)
    series = np.concatenate(list(simulate(equations, np.ones(2), 200_000, Sampling(0.01, 1.0, 10), rng)))
    expected = solve_continuous_lyapunov(pair.analysis.jacobian, -(0.01**2) * np.eye(2))
    assert np.cov(series.T) == pytest.approx(expected, abs=0.03 * expected.max())


@pytest.mark.parametrize("integrator", ["heun", "euler"])
def test_collapse_is_a_result_and_never_a_nan(rng, integrator):
    family = system("paper").family
    equations = family.equations({"phi": 2.0}, Path({}))
    series = np.concatenate(
        list(simulate(equations, np.ones(15), 3000, Sampling(0.05, 1.0, 4, integrator), rng))
    )
    assert np.isfinite(series).all()
    assert series.min() == 0
