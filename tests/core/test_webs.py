import networkx as nx
import numpy as np
import pytest

from motifdash.errors import InvalidInput, InvalidWeb, LimitExceeded
from motifdash.scenario.examples import example
from motifdash.scenario.measured import web_of
from motifdash.webs.foodweb import FoodWeb, distinct_names, trophic_levels
from motifdash.webs.layout import clutter, trophic_layout
from motifdash.webs.niche import niche_web
from motifdash.webs.patches import SIX_PATCHES, geometric_patches


def test_trophic_levels_allow_loops_and_ignore_cannibalism():
    web = FoodWeb.from_links("abc", [(1, 0, 1), (1, 2, 1), (2, 1, 1), (0, 0, 1)])
    assert trophic_levels(web) == pytest.approx([1, 4, 5])


def test_consumers_cut_off_from_producers_are_named():
    with pytest.raises(InvalidWeb, match="Fox and Owl"):
        trophic_levels(FoodWeb.from_links(["Grass", "Fox", "Owl"], [(1, 2, 1), (2, 1, 1)]))


def test_niche_webs_are_connected_interval_webs_near_their_connectance(rng):
    webs = [niche_web(40, 0.15, rng) for _ in range(100)]
    assert np.mean([web.connectance for web in webs]) == pytest.approx(0.15, abs=0.015)
    for web in webs:
        assert nx.is_weakly_connected(nx.DiGraph(web.eats))
        assert not web.consumers[0]
        assert not web.consumers_without_a_producer()
        for i in np.flatnonzero(web.consumers):
            prey = np.flatnonzero(web.eats[i])
            assert set(range(prey[0], prey[-1] + 1)) - {i} == set(prey)


def test_niche_tolerance_and_refusals(rng):
    assert abs(niche_web(20, 0.2, rng, 0.005).connectance - 0.2) <= 0.005
    for species, connectance, error in (
        (1, 0.1, InvalidInput),
        (10, 0.5, InvalidInput),
        (1001, 0.01, LimitExceeded),
    ):
        with pytest.raises(error):
            niche_web(species, connectance, rng)


def test_layout_follows_levels_and_beats_random_orders(rng):
    web = web_of(example("paper"))
    x, y = trophic_layout(web).T
    assert np.corrcoef(y, trophic_levels(web))[0, 1] < -0.999
    assert clutter(web, x, y) < min(clutter(web, rng.permutation(x), y) for _ in range(50))


def test_patch_networks(rng):
    assert SIX_PATCHES.modes[-1] == pytest.approx(4.3927562472, abs=1e-9)
    assert (geometric_patches(12, 0.45, rng).modes == 0).sum() == 1


def test_repeated_names_are_numbered_without_new_clashes():
    assert distinct_names(["a", "a", "a (2)", "a"]) == ["a", "a (3)", "a (2)", "a (4)"]
