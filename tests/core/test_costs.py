"""Estimates of cost cut the work, decide what runs unasked, and refuse what would never end."""

from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

from motifdash.analyses.ensemble.null_study import NullModelStudy
from motifdash.analyses.press.study import PressStudy
from motifdash.analyses.ranking.study import RankingStudy
from motifdash.analyses.reconstruction.study import FitStudy
from motifdash.analyses.reconstruction.warning_study import WarningStudy
from motifdash.analyses.transect.drift import DriftStudy
from motifdash.analyses.transect.sample_size import SampleSizeStudy
from motifdash.analyses.transect.stability_map import MapStudy
from motifdash.analyses.transect.study import transect_study
from motifdash.inference.field.plain_fits import draw_count, evaluation_seconds
from motifdash.inference.field.selection import ModelOptions
from motifdash.inference.field.series import Series
from motifdash.inference.transect.experiment import estimate_seconds
from motifdash.sampling import samplers
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.studies.base import CHUNK_SECONDS
from motifdash.studies.ensembles import (
    EnsembleStudy,
    colouring_study,
    first_draws,
    live_kinds,
    measure_seconds,
    peak_draws,
    peak_seconds,
)
from motifdash.studies.motif_counts import MotifCountStudy
from motifdash.studies.niche import NicheStudy


def noise(rows, variables):
    values = np.random.default_rng(0).normal(size=(rows, variables))
    return Series(tuple(map(str, range(variables))), np.arange(float(rows)), values)


def sized(study, species):
    return study.model_construct(scenario=SimpleNamespace(species=range(species), links=range(4 * species)))


BY_SPECIES = {
    "check": samplers.check_seconds,
    "peak": peak_seconds,
    "motifs": lambda species: measure_seconds(species, 4 * species),
    "press": lambda species: sized(PressStudy, species).draw_seconds(),
    "ranking": lambda species: sized(RankingStudy, species).draw_seconds(),
    "recovery": lambda species: sized(RankingStudy, species).following_seconds(),
    "closed form": lambda species: estimate_seconds(np.eye(species, dtype=bool), "closed-form"),
    "likelihood": lambda species: estimate_seconds(np.eye(species, dtype=bool), "likelihood"),
    "moments": lambda species: evaluation_seconds(noise(20, species), observation_noise=False),
    "filter": lambda species: evaluation_seconds(noise(200, species), observation_noise=True),
}


@pytest.mark.parametrize("work", BY_SPECIES)
def test_a_cost_starts_small_and_grows_up_to_the_cube_of_the_species(work):
    seconds = np.array([BY_SPECIES[work](2**power) for power in range(1, 12)])
    growth = seconds[1:] / seconds[:-1]
    assert 0 < seconds[0] < 0.1
    assert 1 < growth.min() < 2
    assert 6 < growth[-1] <= 8


def test_the_rules_that_fix_results_stay_as_they_are():
    assert [int(samplers.allowance(species, 0.15)) for species in (15, 50, 500)] == [11_639, 1162, 3]
    assert [peak_draws(species) for species in (15, 100, 500)] == [100, 49, 0]
    assert [int(2 / sized(RankingStudy, species).following_seconds()) for species in (100, 200)] == [162, 35]
    assert [draw_count(variables) for variables in (4, 100, 300)] == [1000, 400, 100]


def test_the_search_for_a_motif_costs_a_factor_of_the_links_per_species_for_each_further_member():
    idle = measure_seconds(1000, 10_000, [])
    pair, triple, four = (measure_seconds(1000, 10_000, [key]) - idle for key in ("PP", "AC", "D"))
    assert (triple / pair, four / triple) == pytest.approx((10, 10))


def along(name, **settings):
    scenario = example(name)
    return scenario.changed(transect=scenario.transect.changed(**settings))


def fit(rows, kind=FitStudy):
    more = (None,) if kind is FitStudy else (0.4,)
    return kind.asked(noise(rows, 3), np.ones((3, 3), bool), ModelOptions(observation_noise=True), *more, 0)


STUDIES = {
    "rejection": (partial(EnsembleStudy.of, example("paper")), 50_000),
    "chain": (partial(EnsembleStudy.of, example("paper"), sampler="chain"), 20_000),
    "niche": (partial(NicheStudy.of, example("paper"), 8, 0.15), 5000),
    "null": (partial(NullModelStudy.of, example("paper")), 2000),
    "transect": (lambda samples: transect_study(along("transect-c", samples=samples)), 1_000_000),
    "regression": (
        lambda n: transect_study(along("transect-c", samples=n, methods=["regression"])),
        1_000_000,
    ),
    "drift": (lambda samples: DriftStudy.of(along("transect-c", samples=samples)), 1_000_000),
    "sample size": (lambda samples: SampleSizeStudy.of(along("transect-c", samples=samples)), 1_000_000),
    "fit": (fit, 2000),
    "warning": (partial(fit, kind=WarningStudy), 5000),
}


@pytest.mark.parametrize("name", STUDIES)
def test_twice_the_work_costs_about_twice_as_much_and_is_cut_into_short_chunks(name):
    plan, amount = STUDIES[name]
    study = plan(amount)
    assert 1 < study.seconds() < 600
    assert 1.6 < plan(2 * amount).seconds() / study.seconds() <= 2.01
    if name != "fit":  # which is never cut
        assert 0.03 * CHUNK_SECONDS < study.seconds() / study.chunks() < 1.5 * CHUNK_SECONDS
    assert all(0 <= earlier < index for index in range(study.chunks()) for earlier in study.needs(index))


def test_a_larger_web_costs_more_and_gets_a_coarser_map():
    small, large = (edits.sample_niche(species, 0.1, 1).changed(patches={}) for species in (12, 120))
    for plan in (MotifCountStudy.of, partial(NullModelStudy.of, webs=9)):
        assert 0 < 3 * plan(small).seconds() < plan(large).seconds() < 60
    axes = (("phi", 0, 1), ("psi", 0, 1))
    maps = [MapStudy(scenario=scenario, axes=axes) for scenario in (small, large)]
    assert [len(study.combine({}).x) for study in maps] == [61, 21]
    assert maps[0].seconds() < maps[1].seconds() < 10


def test_the_first_colours_are_few_and_a_dense_web_looks_for_small_motifs_only():
    study = colouring_study(example("paper"))
    first = first_draws(study)
    assert (study.draws, study.followed, study.sampler) == (1000, 100, "rejection")
    assert (first.draws, first.followed, first.sampler, first.kinds) == (250, 10, "rejection", study.kinds)
    assert first_draws(study.changed(sampler="chain")).sampler == "unconditioned"
    assert first_draws(study.changed(stable_fraction=0.001)).sampler == "unconditioned"
    dense = study.scenario.model_copy(update={"links": [(0, 1, 1)] * 6000})
    assert live_kinds(dense, "BF") == ("SP", "PP", "MU", "AC", "EC", "TC", "O", "BF")


@pytest.mark.parametrize("name", ["rejection", "chain", "niche", "null"])
def test_long_work_is_cut_into_chunks_of_about_the_wanted_length(name):
    plan, amount = STUDIES[name]
    study = plan(amount)
    assert study.seconds() / study.chunks() == pytest.approx(CHUNK_SECONDS, rel=0.5)
