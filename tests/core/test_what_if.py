"""Press, what to measure next, comparing webs, and the null model."""

import networkx as nx
import numpy as np
import pytest

import motifdash
from motifdash.analyses.ensemble.null_study import NullModelStudy
from motifdash.errors import InvalidInput
from motifdash.findings.pairing import probability_higher
from motifdash.presses.sensitivity import sensitivities
from motifdash.scenario import edits, storage
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.webs.foodweb import FoodWeb
from motifdash.webs.rewiring import rewired
from tests.support import ECOSIM, MEASURED, PAPER_STATE, measured, needs_data


def test_reference_press_on_the_example_web():
    found = motifdash.press("example:paper", "8", parameters=PAPER_STATE, draws=5).response
    assert found.loc[["8", "3", "12", "5"], "median"].tolist() == pytest.approx(
        [-0.584167, 0.96247, 1.066019, -0.554247], abs=1e-6
    )
    assert (found["sign_agreement"] == 1).all()


@needs_data
def test_reference_press_on_bering():
    source, reading = measured("bering")
    found = motifdash.press(source, "walleye_pollock", parameters=ECOSIM, draws=5, **reading).response[
        "median"
    ]
    assert found[["Walleye pollock", "Cormorants", "Skates"]].tolist() == pytest.approx(
        [-1.2433, 0.9828, -0.8549], abs=1e-4
    )


def test_a_press_refuses_an_unknown_name_and_a_state_that_is_not_stable():
    with pytest.raises(InvalidInput, match="Did you mean Sea otter"):
        motifdash.press("example:kelp-forest", "see oter")
    specialists = nx.DiGraph([("Grass", "Hare"), ("Grass", "Vole")])
    for web, state in (
        ("example:paper", PAPER_STATE | {"phi": 1.5}),
        (specialists, PAPER_STATE | {"psi": 1, "mu": 1}),
    ):
        with pytest.raises(InvalidInput, match="no press response"):
            motifdash.press(web, "8" if isinstance(web, str) else "Hare", parameters=state)


def test_pinning_the_first_lever_narrows_the_answer_and_noise_has_no_lever(tmp_path, rng):
    paper = example("paper")
    first = motifdash.press("example:paper", "8").measure_next.query("about == 'reactivity'").iloc[0]
    low, high = paper.ranges[first.parameter]
    (tmp_path / "pinned.json").write_text(
        storage.to_json(edits.pin(paper, paper.names.index(first.species), first.parameter, (low + high) / 2))
    )
    before, after = (
        motifdash.ensemble(x, draws=2000).reactivity.var()
        for x in ("example:paper", tmp_path / "pinned.json")
    )
    assert after < (1 - first.share / 2) * before
    space = system_of(paper).space
    assert (
        sum(bool(sensitivities(space, rng.random((300, 4, 15)), rng.random(300), 300)) for _ in range(100))
        <= 12
    )


def test_a_web_with_its_rows_shuffled_compares_as_itself(rng):
    web, shuffled = motifdash.read_web("example:paper"), nx.DiGraph()
    shuffled.add_edges_from((a, b) for a, b in rng.permutation(list(web.edges)).tolist())
    found = motifdash.compare(web, shuffled)
    for stated in (found.reactivity, found.leading_eigenvalue):
        assert stated["probability_higher"] == pytest.approx(0.5, abs=0.045)
    assert not found.added
    assert not found.removed
    assert found.participation["change"].abs().max() < 0.08
    assert probability_higher(np.array([1.0, 2]), np.array([2.0, 3])) == 0.875


def test_what_cannot_be_compared_is_said():
    found = motifdash.compare("example:paper", "example:measured-bay", draws=50)
    assert found.reactivity["probability_higher"] is None
    assert "units of time differ" in found.summary
    assert any("no species name in common" in note for note in found.notes)
    assert len(found.removed) == 15


@needs_data
def test_tuesday_lake_before_and_after_its_fish_were_exchanged():
    found = motifdash.compare(MEASURED / "tuesday_1984", MEASURED / "tuesday_1986", draws=300)
    assert "Micropterus salmoides" in found.added
    assert "Phoxinus eos" in found.removed
    assert found.reactivity["probability_higher"] < 0.2
    assert "fell" in found.summary


def test_rewiring_keeps_degrees_mutual_links_and_paths(rng):
    eats = system_of(edits.sample_niche(25, 0.2, 4)).web.eats.copy()
    for a, b in np.argwhere(eats & eats.any(axis=1))[::12]:
        eats[b, a] = True
    web = FoodWeb(tuple(map(str, range(25))), 1.0 * eats)
    other = rewired(web, rng)
    for count in (lambda x: x.sum(axis=0), lambda x: x.sum(axis=1), lambda x: (x & x.T).sum(axis=0)):
        assert np.array_equal(count(eats), count(other.eats))
    assert (eats & ~other.eats).sum() > eats.sum() / 4
    assert not other.consumers_without_a_producer()


@pytest.mark.slow
def test_a_rewired_web_is_flagged_against_its_own_null_about_one_time_in_twenty(rng):
    """Of 60 webs, 3 are expected; more than 8 has a chance of 1 in 350."""
    web, flagged = system_of(example("paper")).web, []
    for seed in range(60):
        links = [(int(a), int(b), 1.0) for a, b in np.argwhere(rewired(web, rng).eats)]
        found = run_here(NullModelStudy.of(example("paper").changed(links=links, seed=seed), 39))
        flagged.append([found.reactivity.p <= 0.05, found.motifs["TC"].p <= 0.05])
    assert np.sum(flagged, axis=0).max() <= 8
    assert np.any(flagged)
