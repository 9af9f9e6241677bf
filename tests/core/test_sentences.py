"""Each number and each direction in a sentence, from values that are given and not computed."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import motifdash
from motifdash.analyses.ensemble import null_words
from motifdash.analyses.ensemble.null_study import NullComparison, NullTest
from motifdash.analyses.press import words as press_words
from motifdash.analyses.press.finding import find_press
from motifdash.analyses.reconstruction import words as field
from motifdash.findings import number_words
from motifdash.findings.number_words import decimals, eigenvalue, rounded, signed, some_of
from motifdash.findings.pairing import Pairing
from motifdash.inference.field.forecast_skill import Skill
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import duration, run_here
from tests.support import PAPER_STATE, press_on, stable_draws


@pytest.mark.parametrize(
    ("write", "value", "written"),
    [
        (decimals, -0.0584, "−0.058"),
        (decimals, 0.00123, "0.0012"),
        (decimals, 12.34, "12.3"),
        (decimals, 1234.5, "1,234"),
        (decimals, 2.5e7, "2.5e+07"),
        (rounded, 0.4, "0.40"),
        (rounded, -1574, "−1,600"),
        (eigenvalue, -0.5 + 2j, "−0.500 ± 2.000i"),
        (eigenvalue, 3 + 0j, "3.000"),
        (some_of, 0.9999, "99%"),
        (number_words.per, "year", " per year"),
        (number_words.per, "relative unit of time", ""),
        (signed, 0.042, "+4.2%"),
        (signed, -0.995, "nearly −100%"),
        (signed, -1, "−100%"),
        (duration, 0.2, "1 s"),
        (duration, 300, "5 min"),
        (duration, 10_800, "3 h"),
    ],
)
def test_numbers_are_written(write, value, written):
    assert write(value) == written


def test_two_species_are_between_and_three_are_among():
    assert "Predator–prey between 1 and 2 holds 100% of it." in motifdash.analyze([[-1, -1], [4, -1]]).summary
    assert "among 3, 8 and 12 holds 85%" in motifdash.analyze("example:paper", parameters=PAPER_STATE).summary


@pytest.mark.parametrize(
    ("shift", "sentence"),
    [
        (0.01, "Reactivity is much as it was (0.500 before, 0.510 now)."),
        (0.1, "Reactivity may have risen, from 0.500 to 0.600: it is higher in 59% of pairs of draws."),
        (-0.3, "Reactivity probably fell, from 0.500 to 0.200: it is lower in 75% of pairs of draws."),
        (0.8, "Reactivity rose, from 0.500 to 1.300: it is higher in 98% of pairs of draws."),
    ],
)
def test_a_comparison_is_as_sure_as_its_draws(shift, sentence):
    def draws(values):
        return SimpleNamespace(
            leading=SimpleNamespace(reactivity=values), effective_draws=len(values), sampler="rejection"
        )

    before = np.linspace(0, 1, 1001)
    assert (
        Pairing(example("lake"), example("lake")).sentence(draws(before), draws(before + shift)) == sentence
    )


def test_a_web_against_chance():
    rewired = np.arange(1.0, 100)
    above, below, usual = (NullComparison.of(value, rewired) for value in (200, 1, 30))
    assert (above.p, below.p, usual.p) == (0.02, 0.04, 0.62)
    assert (usual.low, usual.median, usual.high) == pytest.approx((3.45, 50, 96.55))
    said = null_words.sentence(NullTest(99, {"O": above, "D": below, "TC": usual}, below))
    assert "is less reactive (p = 0.04), and has more omnivory; less diamond." in said
    assert "too few" in null_words.sentence(NullTest(19, {}, usual))


@pytest.mark.parametrize(
    ("check", "brief"),
    [
        (Skill(0.5, 0.4, 0.2, 0.01, 30), "The links improve forecasts."),
        (Skill(0.5, 0.4, 0.2, 0.3, 30), "The links improve forecasts, but not beyond chance."),
        (Skill(0.5, 0.4, -0.2, 0.9, 30), "The links do not improve forecasts."),
        (
            Skill(-0.1, 0.4, 0.2, 0.01, 30),
            "The links improve forecasts; yet the fit does no better than the mean.",
        ),
    ],
)
def test_forecast_skill_in_words(check, brief):
    found = SimpleNamespace(skill=check, names=("Lynx", "Hare"))
    assert field.skill_in_brief(found) == brief
    assert f"20% {'below' if check.no_links > 0 else 'above'} that of a model with no links" in field.skill(
        found
    )


@pytest.fixture(scope="module")
def pressed_cod():
    bay = example("measured-bay")
    bay = edits.measure(bay, bay.species[bay.names.index("Cod")].id, "landings", 0.01)
    question = press_on("Cod", "mortality", 0.1, first_order=True)
    return find_press(system_of(bay), run_here(stable_draws(bay, 20)), question, run_here)


@pytest.mark.parametrize(
    ("kind", "amount", "subject"),
    [
        ("catch", -0.3, "Fishing Cod 30% less"),
        ("catch", 0.002, "Fishing Cod 0.2% more"),
        ("catch", -1, "Ending the fishing of Cod"),
        ("mortality", 0.1, "Extra mortality on Cod, by 10% of turnover"),
        ("mortality", -0.1, "Less mortality on Cod, by 10% of turnover"),
        ("lower", 0.5, "Holding Cod 50% lower"),
        ("lower", 1, "Losing Cod"),
        ("gone", 0.1, "Losing Cod"),
    ],
)
def test_the_headline_and_the_methods_say_which_press_was_run(pressed_cod, kind, amount, subject):
    account = press_words.account(replace(pressed_cod, question=press_on("Cod", kind, amount)))
    assert account.verdict.startswith(subject)
    assert account.methods[0].startswith(f"We modelled {subject[0].lower()}{subject[1:]}")
    assert "to first order" in account.methods[0]


def test_only_an_ensemble_that_has_not_converged_is_called_provisional():
    assert "Provisional" not in motifdash.ensemble("example:motif-tc", draws=20).summary
    assert "Provisional" in motifdash.ensemble("example:motif-tc", draws=20, sampler="chain").summary


def test_a_motif_that_damps_is_said_to():
    lopsided = np.diag([-1.0, -1, 1])
    lopsided[0, 1] = -0.1
    lopsided[1, 0] = 0.1
    assert "predator–prey motif damps shocks on its own" in motifdash.analyze(lopsided).summary


def test_the_draws_are_named_by_their_sampler():
    def said(sampler):
        return motifdash.ensemble("example:motif-tc", draws=40, sampler=sampler).summary

    assert "From 40 draws, unconditioned (stable or not)." in said("unconditioned")
    assert "From 40 stable draws;" in said("rejection")
    assert "From 40 stable draws by chain" in said("chain")
