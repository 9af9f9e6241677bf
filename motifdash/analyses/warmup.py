"""Run every compiled kernel once, so that numba compiles or loads them before a visitor needs them."""

import numpy as np

from motifdash.analyses.ensemble.null_study import NullModelStudy
from motifdash.analyses.press.study import PressStudy, Question
from motifdash.inference.transect.likelihood import fit_series
from motifdash.scenario.edits import sample_niche
from motifdash.scenario.examples import example
from motifdash.scenario.plans import Plan
from motifdash.scenario.schema import Change
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.studies.simulated_survey import simulate_survey


def warm_up() -> None:
    """On a web that is too large to be done without them."""
    scenario = sample_niche(20, 0.08, 0)
    run_here(EnsembleStudy.of(scenario, 4, "chain"))
    run_here(NullModelStudy.of(scenario, 1))
    lake = system_of(example("lake"))
    draws = run_here(EnsembleStudy.of(lake.scenario, 1, kinds=(), keep_states=True))
    run_here(PressStudy.asking(lake, draws, Question(Plan("", (Change(targets=("Pike",)),)))))
    series = simulate_survey(example("motif-pp"), 60)[0]
    fit_series(series.times, series.values, np.ones((2, 2), bool), observation_noise=True)


if __name__ == "__main__":
    warm_up()
