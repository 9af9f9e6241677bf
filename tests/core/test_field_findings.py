"""The values and the words of a field fit: units, forecasts, cycles and the early warning."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import motifdash
from motifdash.analyses.reconstruction import words as field
from motifdash.inference.field import state_space
from motifdash.inference.field.early_warning import p_values
from motifdash.inference.field.forecast_skill import Skill, forecast_skill
from motifdash.inference.field.result import Reconstruction
from motifdash.inference.field.series import Series
from tests.support import DATA, needs_data
from tests.surveys import NAMES, damped_counts, survey, white_noise

SIMPLE = {"observation_noise": False, "shared_noise": False, "season": 0}


def test_rates_are_per_unit_of_time_and_not_per_visit():
    frame = survey("slow driver, measured", 1)[0]
    monthly = motifdash.reconstruct(frame, **SIMPLE)
    in_days = motifdash.reconstruct(
        frame.assign(month=14 * frame["month"]).rename(columns={"month": "day"}), **SIMPLE
    )
    assert 14 * in_days.jacobian == pytest.approx(monthly.jacobian, abs=1e-3)
    assert 14 * in_days.driver_effects["effect"].to_numpy() == pytest.approx(
        monthly.driver_effects["effect"], abs=1e-3
    )
    assert monthly.driver_effects["effect"].to_numpy() == pytest.approx(0.12, abs=0.04)  # as simulated
    assert in_days.return_time == pytest.approx(-1 / in_days.leading_eigenvalue.real)
    assert 35 < in_days.return_time < 140  # the truth is 5 visits


def test_the_criterion_is_corrected_for_short_series():
    assert state_space.aicc(cost=10, unknowns=4, observations=15) == pytest.approx(20 + 8 + 2 * 4 * 5 / 10)


def test_a_p_value_counts_the_series_itself():
    surrogates = np.arange(19.0)[:, None]
    assert p_values(np.array([99.0]), surrogates) == pytest.approx(1 / 20)
    assert p_values(np.array([15.5]), surrogates) == pytest.approx(4 / 20)


def test_skill_by_hand():
    values = np.array([0, 2] * 7 + [1, 3, 1, 3, 1, 3], float)[:, None]
    series = Series(("Vole",), np.arange(20.0), values)

    def forecaster(training, whole):
        assert training.times.tolist() == list(range(14))
        return whole.values + 0.5, whole.values - 1

    skill, forecasts = forecast_skill(series, np.ones((1, 1), bool), forecaster)
    assert (skill.mean, skill.persistence, skill.no_links) == pytest.approx(
        (1 - 1.5 / 12, 1 - 1.5 / 21, 0.75)
    )
    assert np.isnan(forecasts[:14]).all()
    assert forecast_skill(series.rows(slice(12)), np.ones((1, 1), bool), forecaster) is None


def test_forecasts_never_see_what_they_forecast():
    frame = survey("season", 2)[0]
    changed = frame.copy()
    changed.loc[180:, NAMES] *= 30
    first, second = (motifdash.reconstruct(x).figure("forecasts").data[1].y for x in (frame, changed))
    assert first[140:181] == pytest.approx(second[140:181])


def test_real_links_improve_forecasts_and_absent_ones_do_not():
    linked, alone = (
        motifdash.reconstruct(survey(kind, 0, 400)[0]) for kind in ("clean chain", "independent species")
    )
    assert linked.skill["no_links"] > 0.05
    assert "The links improve forecasts." in linked.summary
    assert abs(alone.skill["no_links"]) < 0.03
    assert "The links improve forecasts." not in alone.summary
    assert linked.cycle is None


def fitted(leading=-0.1, ends=(-0.4, 0.1), **more):
    draws = np.random.default_rng(0).normal(0, 0.1, (500, 2, 2)) + np.diag([leading, -2])
    limits = {"leading": np.array(ends), "reactivity": np.array([0.1, 0.3])}
    return Reconstruction(
        ("Vole", "Owl"), "year", np.diag([leading, -2]), draws, (), (), limits=limits, **more
    )


def test_the_words_follow_the_skill():
    said = field.skill(
        fitted(skill=Skill(mean=-0.6, persistence=0.2, no_links=0.39, links_p=0.01, visits=28))
    )
    assert said.startswith("The links improve forecasts; yet the fit does no better than the mean.")
    assert "39% below that of a model with no links, 60% above that of the mean and 20% below" in said


def test_undecided_says_what_would_decide_it():
    (nearly,) = field.remedies(fitted(ends=(-0.4, 0.025)), 100)
    assert "stability: roughly 200 more visits" in nearly  # (2 × 1.25² − 1) × 100
    assert "cannot be told from zero" in field.remedies(fitted(), 100)[0]
    assert field.remedies(fitted(ends=(-0.4, -0.05)), 100) == []


def test_a_fit_that_has_not_converged_gives_no_verdict(monkeypatch):
    monkeypatch.setattr(state_space, "_CONVERGED_SLOPE", 0)
    found = motifdash.reconstruct(survey("clean chain", 5)[0], **SIMPLE)
    assert found.verdicts == {"stability": "undecided", "reactivity": "undecided"}
    assert "did not converge" in found.notes[0]
    assert replace(fitted(), withheld=("reactivity",)).reactivity_interval == pytest.approx(
        (np.nan, 0.3), nan_ok=True
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_column_of_pure_noise_makes_nothing_reactive(seed):
    noise = np.exp(0.02 * np.random.default_rng(seed).standard_normal(240))
    found = motifdash.reconstruct(survey("clean chain", seed)[0].assign(Midge=50 * noise), **SIMPLE)
    assert found.verdicts["reactivity"] == "undecided"
    assert any("no memory in Midge" in note for note in found.notes)


def test_the_log_likelihood_and_the_residuals_of_one_species():
    frame = survey("independent species", 3, 600)[0][["month", "Alga"]]
    found = motifdash.reconstruct(frame, **SIMPLE)
    misses = found.residuals["observed"] - found.residuals["predicted"]
    assert found.residuals["time"].tolist() == list(range(2, 601))
    assert found.residuals["residual"].to_numpy() == pytest.approx(misses / misses.std(), abs=0.02)
    assert found.log_likelihood == pytest.approx(norm.logpdf(misses, 0, misses.std()).sum(), abs=2)


def test_without_a_calendar_a_cycle_is_not_taken_for_a_season():
    found = motifdash.reconstruct(survey("season", 0)[0][NAMES])
    assert found.model["season"] is None
    assert any("repeats every 12 samples" in note for note in found.notes)


@needs_data
@pytest.mark.parametrize(("name", "days"), [("blasius_C1", 6.7), ("veilleux_fig11a", 5.5)])
def test_published_cycles_are_named_and_not_called_stable(name, days):
    found = motifdash.reconstruct(DATA / "series" / f"{name}.csv")
    assert found.cycle["period"] == pytest.approx(days, rel=0.15)
    assert found.verdicts["stability"] == "undecided"
    assert "cannot tell a damped cycle" in " ".join(found.notes)
    if name == "blasius_C1":
        assert found.skill == pytest.approx({"mean": 0.32, "persistence": 0.34, "no_links": 0.13}, abs=0.01)


@needs_data
def test_on_the_lake_of_ives_links_beat_no_links_and_still_lose_to_the_mean():
    found = motifdash.reconstruct(DATA / "field" / "ives_lake.csv")
    assert found.skill == pytest.approx({"mean": -0.60, "persistence": -0.93, "no_links": 0.39}, abs=0.01)
    assert (
        "not beyond chance; yet the fit does no better than the mean or repeating the last" in found.summary
    )


def test_the_early_warning_does_not_look_ahead():
    frame = survey("season", 1, 120)[0][["month", "Alga"]]
    frame.loc[10, "Alga"] = 0
    later = pd.concat([frame[:72], frame[72:].assign(Alga=np.geomspace(50, 0.01, 48))])
    first, second = (
        motifdash.reconstruct(x, early_warning=True, detrend=True).early_warning for x in (frame, later)
    )
    assert first["windows"]["end"].tolist() == list(range(48, 121, 9))
    assert first["windows"][:3].to_numpy() == pytest.approx(second["windows"][:3].to_numpy())
    assert 1 / 60 <= first["p"] <= 1


def test_damped_counts_keep_up_no_cycle_and_white_noise_does_not_repeat():
    assert not any(motifdash.reconstruct(damped_counts(seed)).cycle for seed in range(6))
    said = [one for seed in range(12) for one in motifdash.reconstruct(white_noise(seed)).warnings]
    assert not any("repeats every" in one for one in said)
