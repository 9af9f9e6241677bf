import threading

import numpy as np
import pytest

from motifdash import numerics
from motifdash.formats.sources import open_source
from motifdash.models.generalized import jacobian
from motifdash.models.spectrum import are_stable, symmetric_part
from motifdash.motifs.analysis import Analysis
from motifdash.motifs.catalogue import CONNECTED_TRIPLE, KEYS, MOTIFS
from motifdash.motifs.ladder import ladder
from motifdash.motifs.localisation import modes, stability_motifs
from motifdash.motifs.search import MotifFinder
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.system import System, system_of
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy
from tests.core.random_webs import tangled_state
from tests.twins import instances_by_brute_force, top_eigenvalue

REFERENCE = {
    "PP": (23, 0.139767),
    "AC": (19, 0.169528),
    "EC": (10, 0.071536),
    "TC": (23, 0.061983),
    "O": (2, -0.006331),
    "D": (5, 0.116109),
    "FC": (18, 0.065062),
    "BF": (3, 0.102427),
    "CTC": (4, 0.054221),
}


def test_counts_and_reactivities_of_the_example_web():
    analysis = system_of(example("paper")).analysis
    assert {
        key: (analysis.finder.counts[key], round(analysis.motifs[key].reactivity, 6)) for key in REFERENCE
    } == REFERENCE
    assert analysis.motifs["AC"].members == (2, 7, 11)


@pytest.mark.parametrize("seed", range(25))
def test_search_equals_brute_force_on_webs_with_loops_mutual_links_and_cannibals(seed):
    rng = np.random.default_rng(seed)
    space, _ = tangled_state(rng, 11)
    syms = symmetric_part(jacobian(space, space.at(rng.random((4, 4, 11)))))
    finder = MotifFinder(space.web.eats)
    (values, members), held = finder.most_reactive(syms), finder.most_reactive(syms, holding=3)[0]
    for kind, key in enumerate(KEYS):
        groups = instances_by_brute_force(space.web.eats, key)
        assert finder.counts[key] == len(groups)
        for draw, sym in enumerate(syms):
            for found, among in ((values, groups), (held, [group for group in groups if 3 in group])):
                best = max((top_eigenvalue(sym, group) for group in among), default=np.nan)
                assert found[draw, kind] == pytest.approx(best, abs=1e-10, nan_ok=True)
            assert not groups or tuple(members[draw, kind, : MOTIFS[key].size]) in groups


def test_relabelling_a_web_wider_than_one_machine_word_changes_nothing(rng):
    analysis = system_of(edits.sample_niche(90, 0.06, 3)).analysis
    order = np.ix_(*[rng.permutation(90)] * 2)
    eats = system_of(edits.sample_niche(90, 0.06, 3)).web.eats
    shuffled = Analysis.of_matrix(analysis.names, analysis.jacobian[order], eats[order])
    assert shuffled.finder.counts == analysis.finder.counts
    assert [x.reactivity for x in shuffled.motifs.values()] == pytest.approx(
        [x.reactivity for x in analysis.motifs.values()]
    )


@pytest.mark.parametrize("size", [1, 2, 9, 30, 80])
def test_interlacing_on_random_matrices(rng, size):
    matrix = rng.standard_normal((size, size))
    analysis = Analysis.of_matrix([str(i) for i in range(size)], matrix)
    rungs = ladder(symmetric_part(matrix))
    assert (np.diff([rung.value for rung in rungs]) >= -1e-12).all()
    assert rungs[-1].value == pytest.approx(analysis.reactivity)
    assert analysis.reactivity >= analysis.leading.real - 1e-12
    exact = {len(rung.members): rung.value for rung in rungs if rung.exact}
    for found in analysis.motifs.values():
        assert found.reactivity <= exact.get(len(found.members), analysis.reactivity) + 1e-12


def specialists_on(seed, psi, mu):
    """Two identical specialists on one species of a random web."""
    web = edits.draw_state(edits.sample_niche(10, 0.15, seed))
    for twin in (10, 11):
        web = edits.link(edits.add_species(web, 0, 0), twin, seed % 10)
        web = edits.change_species(web, twin, pins={"alpha": 0.3, "psi": psi, "mu": mu, "gamma": 0.8})
    analysis = system_of(web).analysis
    return analysis, {
        x.route: x for x in stability_motifs(analysis.jacobian, analysis.modes) if x.members == (10, 11)
    }


@pytest.mark.parametrize("seed", range(8))
def test_exact_eigenvalues_stay_put_whatever_is_attached_to_the_resource(seed):
    analysis, found = specialists_on(seed, 1.2, 1.2)
    assert np.abs(analysis.spectrum[0]).min() < 1e-12
    assert analysis.stability != "stable"
    assert found["exclusion"].neighbours == (seed % 10,)
    analysis, found = specialists_on(seed, 0.9, 1.6)
    assert found["symmetry"].eigenvalue == pytest.approx(0.3 * (0.9 - 1.6))
    assert "exclusion" not in found
    assert np.abs(analysis.spectrum[0] - 0.3 * (0.9 - 1.6)).min() < 1e-10


def test_one_way_coupling_and_approximate_localisation(rng):
    matrix = rng.standard_normal((12, 12))
    matrix[:2, 2:] = 0
    matrix[7, 7] = -60
    found = {(x.route, x.members): x.eigenvalue for x in stability_motifs(matrix, modes(matrix))}
    assert found["component", (0, 1)].real == pytest.approx(np.linalg.eigvals(matrix[:2, :2]).real.max())
    assert found["approximate", (7,)].real == pytest.approx(-60, abs=1)


def test_subgraphs_bound_the_stability_of_a_symmetric_matrix(rng):
    matrix = symmetric_part(rng.standard_normal((10, 10)))
    bounds = [x.eigenvalue.real for x in stability_motifs(matrix, modes(matrix)) if x.route == "bound"]
    assert bounds[0] <= bounds[1] <= np.linalg.eigvalsh(matrix)[-1]
    triple = Analysis.of_matrix("abcdefghij", matrix, matrix != 0).instances([CONNECTED_TRIPLE])["triple"]
    assert triple.reactivity == pytest.approx(ladder(matrix)[2].value)


@pytest.mark.parametrize("source", ["example:paper", "example:motif-pp", "niche:16,0.25"])
def test_a_starting_server_gets_the_same_ensemble_without_its_kernels(source, monkeypatch):
    scenario = open_source(source)[0]
    study = EnsembleStudy.of(scenario, 40, "unconditioned")
    space = System(scenario).space
    jacobians = jacobian(space, space.at(np.random.default_rng(0).random((200, *space.varies.shape))))

    def results():
        found = run_here(study).leading
        return (
            found.values,
            found.members,
            are_stable(jacobians),
            System(scenario).finder.count(MOTIFS["CTC"]),
        )

    monkeypatch.setattr(numerics, "KERNELS_PENDING", threading.Event())
    with_kernels = results()
    numerics.KERNELS_PENDING.set()
    monkeypatch.setattr(numerics._Kernel, "__call__", lambda *_, **__: pytest.fail("a kernel was called"))
    for plain, compiled in zip(results(), with_kernels, strict=True):
        assert plain == pytest.approx(compiled, nan_ok=True)
