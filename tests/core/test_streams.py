"""However work is cut, and whatever it is thought to cost, the numbers are the same."""

import numpy as np
import pytest

from motifdash.analyses.ensemble.null_study import NullModelStudy
from motifdash.analyses.transect.drift import DriftStudy
from motifdash.analyses.transect.sample_size import SampleSizeStudy
from motifdash.analyses.transect.study import TransectStudy
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy, colouring_study, first_draws
from motifdash.studies.motif_counts import MotifCountStudy
from motifdash.studies.niche import NicheStudy

SHORT = {"transect.samples": 2000, "transect.points": 2}


def ensemble(sampler):
    return lambda: EnsembleStudy.of(edits.sample_niche(18, 0.12, 2), 300, sampler)


def draws(found):
    return [*found.leading.reactivity, found.tried, *found.failures]


STUDIES = {
    "rejection": (ensemble("rejection"), draws),
    "chain": (ensemble("chain"), draws),
    "unconditioned": (ensemble("unconditioned"), draws),
    "niche": (lambda: NicheStudy.of(example("paper"), 10, 0.15, 30), draws),
    "chance": (lambda: NullModelStudy.of(example("paper"), 9), lambda x: list(vars(x.reactivity).values())),
    "transect": (
        lambda: TransectStudy.of(edits.set_values(example("transect-a"), SHORT)),
        lambda x: x[0].series,
    ),
    "drift": (lambda: DriftStudy.of(edits.set_values(example("drift"), SHORT)), lambda x: x[0].variance),
    "demand": (
        lambda: SampleSizeStudy.of(edits.set_values(example("transect-a"), SHORT), repeats=2),
        lambda x: x.errors,
    ),
}


@pytest.mark.parametrize("name", STUDIES)
def test_the_cut_changes_no_result(name):
    plan, numbers = STUDIES[name]
    whole, pieces = (plan().changed(cut=cut) for cut in (1, 7))
    assert pieces.chunks() > whole.chunks()
    np.testing.assert_allclose(numbers(run_here(pieces)), numbers(run_here(whole)), rtol=1e-6)


def test_the_first_colours_are_the_start_of_the_sharp_ones():
    study = colouring_study(example("paper"))
    first, all_draws = (run_here(x).leading.reactivity for x in (first_draws(study), study))
    assert len(all_draws) == 1000
    assert np.array_equal(first, all_draws[:250])


@pytest.mark.parametrize("cut", [1, 9])
def test_a_search_in_stretches_finds_what_one_search_finds(cut):
    scenario = edits.draw_state(edits.sample_niche(40, 0.15, 3))
    found, analysis = run_here(MotifCountStudy.of(scenario).changed(cut=cut)), system_of(scenario).analysis
    assert found.counts == analysis.finder.counts
    assert {k: x.members for k, x in found.motifs.items()} == {
        k: x.members for k, x in analysis.motifs.items()
    }
