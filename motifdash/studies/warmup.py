"""Run every compiled kernel once, so that numba compiles or loads them before a visitor needs them."""

import numpy as np

from motifdash.inference.transect.likelihood import fit_series
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy, colouring_study
from motifdash.studies.field_fit import simulate_survey
from motifdash.studies.null_model import NullModelStudy


def warm_up() -> None:
    """In the order that the first screen needs them."""
    system = system_of(example("paper"))
    system.analysis.instances()
    run_here(colouring_study(system.scenario).changed(draws=2))
    system.finder.counts  # noqa: B018
    run_here(EnsembleStudy.plan(example("motif-tc"), 4, "chain"))
    run_here(NullModelStudy.plan(system.scenario, 1))
    series = simulate_survey(example("motif-pp"), 60)[0]
    fit_series(series.times, series.values, np.ones((2, 2), bool), observation_noise=True)


if __name__ == "__main__":
    warm_up()
