import numpy as np
import pytest
from scipy.signal import lfilter

from motifdash.errors import InvalidInput
from motifdash.findings import draw_words
from motifdash.sampling.convergence import diagnose
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.studies.niche import NicheStudy

MEDIAN_SHARES = {
    "PP": 0.760,
    "AC": 0.872,
    "EC": 0.621,
    "TC": 0.591,
    "O": 0.254,
    "D": 0.619,
    "FC": 0.552,
    "BF": 0.746,
    "CTC": 0.476,
}


def test_the_recomputed_figures_of_the_example_web():
    """Two samples of 41,730 differ by a standard error of 0.0035 in a frequency, 0.006 in the correlation."""
    found = run_here(EnsembleStudy.of(example("paper"), 41_730))
    top = found.leaders("AC")[0]
    assert (found.sampler, len(found), top.members) == ("rejection", 41_730, (2, 7, 11))
    assert top.frequency == pytest.approx(0.547, abs=0.011)
    assert top.low < top.frequency < top.high
    assert np.mean(found.shares("AC") >= 0.85) == pytest.approx(0.550, abs=0.011)
    assert found.correlation("AC") == pytest.approx(0.374, abs=0.018)
    assert {key: found.median_share(key) for key in MEDIAN_SHARES} == pytest.approx(MEDIAN_SHARES, abs=0.006)
    assert found.participation("AC").sum() == pytest.approx(3)


@pytest.mark.parametrize("connectance", [0.08, pytest.param(0.2, marks=pytest.mark.slow)])
def test_the_figure_for_random_webs_is_far_from_the_papers(connectance):
    found = run_here(NicheStudy.of(example("paper"), 15, connectance, 700))
    error = 3 * (0.13 * 0.87 / 700) ** 0.5
    assert 0.11 - error < np.mean(found.shares("PP") < 0.5) < 0.15 + error
    assert found.tried > len(found) == 700
    assert "rejected as not stable" in draw_words.rejections(found)


@pytest.mark.parametrize(
    "scenario", [example("paper"), edits.sample_niche(20, 0.12, 2)], ids=["paper", "niche"]
)
def test_chain_and_rejection_agree_within_their_stated_error(scenario):
    chain, exact = (run_here(EnsembleStudy.of(scenario, 2000, sampler)) for sampler in ("chain", "rejection"))
    assert chain.converged
    assert len(chain) == 2000
    scale = (1 / chain.effective_draws + 1 / exact.effective_draws) ** 0.5
    assert (
        abs(chain.leading.reactivity.mean() - exact.leading.reactivity.mean())
        < 3.5 * scale * exact.leading.reactivity.std()
    )
    for key in ("PP", "AC"):
        p = (chain.participation(key) + exact.participation(key)) / 2
        assert (
            np.abs(chain.participation(key) - exact.participation(key)) <= 3.5 * scale * np.sqrt(p * (1 - p))
        ).all()


def test_a_large_web_gets_a_chain_a_stable_state_and_an_honest_label():
    scenario = edits.draw_state(edits.sample_niche(50, 0.15, 1))
    assert system_of(scenario).analysis.stability == "stable"
    short = run_here(EnsembleStudy.of(scenario, 40))
    assert short.sampler == "chain"
    assert "not converged" in draw_words.count(short)


def test_ranges_with_no_stable_state_never_hang():
    hopeless = edits.draw_state(
        edits.set_values(example("paper"), {"ranges.phi": (1.9, 2), "ranges.gamma": (0, 0.1)})
    )
    assert system_of(hopeless).analysis.stability == "unstable"
    assert EnsembleStudy.of(hopeless, 100).sampler == "unconditioned"
    for sampler in ("chain", "rejection"):
        with pytest.raises(InvalidInput, match="stable"):
            EnsembleStudy.of(hopeless, 100, sampler)


def test_an_ensemble_is_the_same_request_whatever_the_names_layout_and_current_state():
    paper = example("paper")
    other = edits.change_species(paper, 0, name="Kelp", x=5, quantiles=(0, 0, 0, 0)).changed(
        title="Mine", motif="O"
    )
    assert EnsembleStudy.of(other, 50).digest() == EnsembleStudy.of(paper, 50).digest()
    assert EnsembleStudy.of(paper.changed(seed=1), 50).digest() != EnsembleStudy.of(paper, 50).digest()


def test_effective_draws_of_a_known_process_and_chains_that_disagree(rng):
    chains = lfilter([1], [1, -0.8], rng.standard_normal((4, 5000)))
    effective, r_hat = diagnose(chains)
    assert effective == pytest.approx(20_000 * 0.2 / 1.8, rel=0.2)
    assert r_hat < 1.01
    assert diagnose(chains + np.arange(4)[:, None])[1] > 1.1
