"""The parts of the samplers and of the motif search, against their definitions."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binomtest, norm, rankdata

from motifdash.models.generalized import jacobian, rates_at
from motifdash.models.parameters import ParameterSpace
from motifdash.models.spectrum import are_stable, round_off, symmetric_part
from motifdash.motifs.blame import culprit_kind
from motifdash.motifs.catalogue import KEYS, MOTIFS
from motifdash.motifs.ensemble import Ensemble, Leading, wilson_interval
from motifdash.motifs.kernels import _could_win
from motifdash.motifs.localisation import Modes, StabilityMotif, _approximate, modes, stability_motifs
from motifdash.motifs.search import MotifFinder
from motifdash.presses.sensitivity import sensitivities
from motifdash.sampling import samplers
from motifdash.sampling.chain import Chain, _redraw, _updated
from motifdash.sampling.convergence import diagnose
from motifdash.scenario.edits import sample_niche
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.webs.foodweb import FoodWeb

PAPER = system_of(example("paper")).space
FRAGILE = system_of(sample_niche(25, 0.15, 0)).space  # almost never stable by chance


def test_wilsons_interval_is_scipys():
    assert wilson_interval(0.15, 40) == pytest.approx(
        binomtest(6, 40).proportion_ci(method="wilson"), rel=1e-4
    )


def test_the_diagnosis_of_chains_by_plain_sums(rng):
    chains = rng.normal(size=(3, 41)).cumsum(axis=1).round()
    halves = np.concatenate([chains[:, :20], chains[:, 21:]])
    scores = norm.ppf((rankdata(halves).reshape(6, 20) - 0.375) / 120.25)
    centred = scores - scores.mean(axis=1, keepdims=True)
    within = scores.var(axis=1, ddof=1).mean()
    pooled = within * 19 / 20 + scores.mean(axis=1).var(ddof=1)
    lagged = [(centred[:, lag:] * centred[:, : 20 - lag]).sum(axis=1).mean() / 19 for lag in range(20)]
    pairs = (1 - (within - np.array(lagged)) / pooled).reshape(10, 2).sum(axis=1)
    memory = 2 * np.minimum.accumulate(pairs).clip(0).sum() - 1
    assert diagnose(chains) == pytest.approx((120 / memory, np.sqrt(pooled / within)))


def test_rejections_are_counted_by_their_cause():
    spiral = [[0.1, -1], [1, 0.1]]
    matrices = np.array([np.diag([1, -1])] * 3 + [spiral] * 2 + [np.diag([0, -1])], float)
    assert samplers.failures(matrices).tolist() == [3, 2, 1]


def test_rejection_keeps_the_first_stable_draws_of_its_stream():
    plain = samplers.unconditioned(PAPER, 2000, np.random.default_rng(1))
    stable = np.flatnonzero(samplers.stable_states(PAPER, plain))
    kept = samplers.rejection(PAPER, 5, np.random.default_rng(1), 2000)
    assert kept.states.tolist() == plain[stable[:5]].tolist()
    assert kept.tried == stable[4] + 1
    assert not samplers.stable_states(PAPER, kept.rejected).any()
    assert samplers.rejection(PAPER, 500, np.random.default_rng(1), 30).tried == 30


def test_a_walk_redraws_as_many_as_asked_and_tunes_itself_to_accept_a_third(rng):
    start = samplers.near_the_corner(PAPER, rng)
    assert np.abs(start - PAPER.corner).max() <= 0.5
    assert start.min() >= 0
    moved = [(samplers.walk(PAPER, start, 1.5, 1, rng, tune=False)[0] != start).sum() for _ in range(40)]
    assert set(moved) - {0} == {1, 2}
    state, subset, _ = samplers.walk(FRAGILE, samplers.near_the_corner(FRAGILE, rng), 1, 400, rng, tune=True)
    assert samplers.walk(FRAGILE, state, subset, 600, rng, tune=True)[2] == pytest.approx(200, abs=25)


def test_a_round_of_the_chain_redraws_as_many_as_asked_and_tunes_itself(rng):
    chain = Chain(PAPER)
    start = samplers.near_the_corner(PAPER, rng)
    moved = [(chain.advance(start, 2.5, 1, rng, tune=False)[0] != start).sum() for _ in range(30)]
    assert set(moved) - {0} == {2, 3}
    assert 1 <= chain._weights.min() < 1.2 < 2 < chain._weights.max() <= 4
    state, subset = Chain(FRAGILE).advance(samplers.near_the_corner(FRAGILE, rng), 1, 300, rng, tune=True)
    assert 3 < subset < FRAGILE.varies.sum() / 2
    assert samplers.stable_states(FRAGILE, state[None])[0]


def test_a_chain_also_redraws_the_errors_of_measurement(rng):
    space = replace(system_of(example("measured-bay")).space, error=0.2)
    state = Chain(space).advance(space.corner, 8, 20, rng, tune=False)[0]
    assert (state != space.corner)[space.varies].mean() > 0.9


def test_the_chains_shortcuts_are_the_inverse_and_the_determinant(rng):
    matrix = rng.normal(size=(6, 6)) + 3 * np.eye(6)
    left, right = 2 * rng.normal(size=(2, 4, 6))
    inverse = np.linalg.inv(matrix)
    assert _updated(inverse, left.T, right) == pytest.approx(np.linalg.inv(matrix - left.T @ right))
    for chance in (0.001, 0.4, 0.999):
        now = rng.random(4)
        steps = _redraw(right @ inverse @ left.T, now, np.full(4, chance))
        changed = matrix
        for place, step in enumerate(steps):
            grid = np.linspace(0, 1, 2001) - now[place]
            effect = np.outer(left[place], right[place])
            allowed = grid[np.linalg.det(changed - grid[:, None, None] * effect) * np.linalg.det(matrix) > 0]
            assert step == pytest.approx(np.quantile(allowed, chance), abs=2e-3)
            changed = changed - step * effect


def test_a_chain_of_a_small_web_burns_in_for_200_rounds():
    assert EnsembleStudy.of(example("paper"), 10, "chain")._segments == (4, 1, 50, 53)


def test_an_eigenvalue_just_below_zero_is_stable_and_round_off_is_relative():
    slow = np.array(
        [np.diag([-1, -1e-6]), np.diag([-1e-6] * 2), [[-1e-6, 1], [-1, -1e-6]], [[0, 1], [-1, 0]]]
    )
    assert are_stable(slow).tolist() == [True, True, True, False]
    assert round_off(np.array([np.diag([2, 5.0]), np.diag([2, 5e9])])) == pytest.approx([2e-8, 5e-4])


def ensemble_with(shares, reactive=10):
    values = np.array([[shares.get(key, np.nan) for key in KEYS]] * 10)
    reactivity = np.where(np.arange(10) < reactive, 1.0, -1.0)
    return Ensemble(Leading(reactivity, values, np.zeros((10, len(KEYS), 5), int)), 5, "rejection", 10, None)


@pytest.mark.parametrize(
    ("shares", "reactive", "culprit"),
    [
        ({"PP": 0.85, "AC": 0.8, "D": 0.95}, 10, "AC"),
        ({"PP": 0.85, "AC": 0.7, "D": 0.95}, 10, "PP"),
        ({"EC": 0.85, "TC": 0.9}, 6, "TC"),
        ({"EC": 0.85, "TC": 0.9}, 4, None),
        ({"AC": 0.45}, 10, None),
    ],
)
def test_the_blame_goes_to_the_chosen_kind_or_else_the_smallest_that_holds_enough(shares, reactive, culprit):
    assert culprit_kind(ensemble_with(shares, reactive), "AC") == culprit


def test_an_eigenvector_is_localised_on_the_few_that_hold_most_of_it():
    weights = np.full((12, 12), 1 / 12)
    weights[:4] = [0.1, 0, 0.6, 0.3, *[0] * 8]
    values = np.array([-1 + 1j, -1 - 1j, -2, -3, *range(-12, -4)])
    found = list(_approximate(Modes(values, weights), [StabilityMotif("symmetry", (0, 1), -2)]))
    assert [(x.eigenvalue, x.members) for x in found] == [(-1 + 1j, (2, 3)), (-3, (2, 3))]
    assert found[0].weight == pytest.approx(0.9)


def test_a_parameter_that_acts_in_a_curve_is_found_beside_one_that_acts_in_a_line(rng):
    states = rng.random((4000, 4, 15))
    first, second = np.argwhere(PAPER.varies)[[0, -1]]
    curve = np.abs(states[:, *first] - 0.5) * 2
    found = sensitivities(PAPER, states, 2 * curve + states[:, *second], 4000)
    assert [(x.parameter, x.species) for x in found] == [("phi", first[1]), ("mu", second[1])]
    assert [x.share for x in found] == pytest.approx([0.8 * 15 / 16, 0.2], abs=0.04)
    assert [x.typical for x in found] == pytest.approx([0.5, 1.5], abs=0.03)
    assert len(sensitivities(PAPER, states, 2 * curve + states[:, *second], 30)) == 1


def test_an_error_in_one_flow_shifts_the_diet_the_losses_and_the_share_from_outside():
    """The pike takes roach and perch alike, and as much again from outside. The otter takes roach too."""
    web = FoodWeb.from_links(["Pike", "Otter", "Roach", "Perch"], [(0, 2, 1), (0, 3, 1), (1, 2, 1)])
    generic = ParameterSpace.of(web).rates
    given = replace(generic, inside=np.array([0.5, 1, 0, 0]), sigma=np.array([0, 0, 0.2, 0.2]))
    space = ParameterSpace.of(web, rates=given, error=np.log(3))
    states = np.full((2, *space.varies.shape), 0.5)
    states[1, 5, 0] = norm.cdf(1)  # one standard deviation triples the first flow
    rates = rates_at(space, space.at(states))
    assert rates.diet[1, 0] == pytest.approx([0, 0, 0.75, 0.25])
    assert rates.loss[1, :, 2] == pytest.approx([0.75, 0.25, 0, 0])
    assert rates.inside[1] == pytest.approx([2 / 3, 1, 0, 0])
    assert rates.sigma[1] == pytest.approx([0, 0, 0.4, 0.2])
    assert jacobian(space, space.at(states))[0] == pytest.approx(jacobian(space, space.at(states[0, :4])))


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_the_pruned_search_finds_the_best_of_all_instances_at_any_scale(scale, rng):
    finder = MotifFinder(FRAGILE.web.eats)
    symmetric = scale * symmetric_part(jacobian(FRAGILE, FRAGILE.at(rng.random((6, 4, 25)))))
    kinds = [MOTIFS[key] for key in ("PP", "O", "D", "CTC")]
    values = finder.most_reactive(symmetric, kinds)[0]
    for column, kind in enumerate(kinds):
        sets = finder._instances(kind)
        blocks = symmetric[:, sets[:, :, None], sets[:, None, :]]
        assert values[:, column] == pytest.approx(np.linalg.eigvalsh(blocks)[..., -1].max(axis=1))


def test_species_that_differ_only_by_rounding_are_interchangeable():
    matrix = np.array([[-1, 0, 0.3], [0, -1 + 1e-13, 0.1 + 0.2], [-2, -2, -0.5]])
    found = stability_motifs(matrix, modes(matrix))
    assert [(x.route, x.members, x.eigenvalue) for x in found] == [("symmetry", (0, 1), -1)]
    matrix[1, 1] = -1.001
    assert stability_motifs(matrix, modes(matrix)) == []


def test_a_one_way_effect_leaves_each_group_its_own_eigenvalue():
    matrix = np.array([[-1, 2, 0], [-3, -1, 0], [0.5, 0, -4]])
    found = {
        x.members: x.eigenvalue for x in stability_motifs(matrix, modes(matrix)) if x.route == "component"
    }
    assert list(found) == [(2,), (0, 1)]
    assert found[(2,)] == -4
    assert (found[0, 1].real, abs(found[0, 1].imag)) == pytest.approx((-1, 6**0.5))


def test_a_symmetric_jacobian_is_bounded_by_its_strongest_pair_and_triple():
    matrix = np.diag([-1.0, -2, -3, -3]) + np.diag([0.1, 1, 4], 1) + np.diag([0.1, 1, 4], -1)
    found = {
        tuple(sorted(x.members)): x.eigenvalue
        for x in stability_motifs(matrix, modes(matrix))
        if x.route == "bound"
    }
    assert found == pytest.approx({(2, 3): 1, (1, 2, 3): np.linalg.eigvalsh(matrix[1:, 1:])[-1]})


@pytest.mark.parametrize("size", [2, 3, 4, 5])
def test_pruning_adds_up_the_strongest_couplings_in_whatever_order_they_come(size, rng):
    for _ in range(20):
        matrix = symmetric_part(rng.normal(size=(9, 9)))
        strongest = np.sort(np.abs(matrix[0, 1:]))[1 - size :].sum()
        for margin in (0.999, 1.001):
            slack = np.full(9, np.sqrt(margin / strongest))
            assert _could_win(matrix, 0, size, slack, np.zeros(5)) == (margin > 1)


def test_a_chain_tunes_itself_in_burn_in_only(monkeypatch):
    """Tuning while draws are kept would change their distribution."""
    tuned = []

    def advance(chain, state, subset, rounds, rng, *, tune):
        tuned.append(tune)
        return state, subset

    monkeypatch.setattr(Chain, "advance", advance)
    study = EnsembleStudy.of(example("paper"), 40, sampler="chain").changed(cut=1)
    study.run(0, [])
    _, between, burn_in, _ = study._segments
    assert tuned == [True] * burn_in + [False] * 10 * between


@pytest.mark.parametrize("unit", [1e-8, 1e8])
def test_what_to_measure_next_is_the_same_in_any_unit_of_the_answer(unit, rng):
    states = rng.random((300, *PAPER.varies.shape))
    first = np.argwhere(PAPER.varies)[0]
    assert sensitivities(PAPER, states, unit * states[:, *first], 300)[0].species == first[1]
