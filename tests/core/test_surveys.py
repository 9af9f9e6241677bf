"""Surveys with weather, seasons and counting error: the known faults, and others of their kinds."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime

import motifdash
from motifdash.errors import InvalidInput
from motifdash.formats.series.layout import Layout
from motifdash.formats.series.reader import read_series
from motifdash.inference.field.preparation import prepare
from motifdash.inference.field.state_space import StateSpaceModel, Terms
from tests.support import CASES, DATA, needs_data
from tests.surveys import NAMES, judged, survey
from tests.twins import state_space_jacobian


def fit(name, **options):
    return motifdash.reconstruct(CASES / "series" / f"{name}.csv", **options)


def holds(found, value, what="leading_eigenvalue"):
    return found.intervals[what][0] <= value <= found.intervals[what][1]


def links(found):
    low, high = found.intervals["jacobian"]
    return int(((low * high > 0) & ~np.eye(len(low), dtype=bool)).sum())


def said(found):
    return " ".join([found.summary, *found.notes])


def table(frame, **layout):
    return read_series(frame.to_csv(index=False).encode(), Layout(**layout)).select()


def test_shared_weather_and_a_season_are_no_interaction():
    weather, season = fit("shared_white"), fit("season")
    assert links(weather) == 0
    assert "correlated noise" in weather.summary
    assert links(season) == 0
    assert season.model["season"] == 12
    assert holds(season, -0.2)
    assert links(fit("season", season=0, shared_noise=False, observation_noise=False)) > 1


def test_a_driver_is_no_species_and_a_missing_one_is_suspected():
    found = fit("shared_red")
    assert found.variables == NAMES
    assert links(found) == 0
    assert holds(found, -0.2, "reactivity")
    assert (found.driver_effects["low"] > 0).all()
    assert set(found.driver_effects["driver"]) == {"Temp"}
    assert "slow shared driver" in said(fit("shared_red", drivers=[]))


def test_the_unit_and_the_sign_of_a_driver_change_nothing():
    celsius, kelvin, subzero = map(fit, ("temp_celsius", "temp_kelvin", "subzero_driver"))
    assert celsius.jacobian == pytest.approx(kelvin.jacobian, abs=1e-3)
    assert celsius.verdicts == kelvin.verdicts
    assert holds(kelvin, -0.4, "reactivity")
    assert holds(subzero, -0.2, "reactivity")
    assert "log scale" in said(subzero)


@pytest.mark.parametrize("name", ["obs_error", "zeros", "replicates", "below_detection", "week_of_year"])
def test_the_interval_holds_the_truth(name):
    found = fit(name)
    words = {"zeros": "are zeros", "replicates": "3 replicates", "below_detection": "low values"}
    assert holds(found, -0.3)
    assert words.get(name, "") in said(found)
    assert found.variables == NAMES


@pytest.mark.parametrize(
    ("name", "reason"), [("walk_obs", "random walk"), ("one_walk", "random walk"), ("cycle", "a cycle")]
)
def test_stable_must_be_earned(name, reason):
    found = fit(name)
    assert found.verdicts["stability"] == "undecided"
    assert reason in said(found)


def test_observation_error_does_not_hide_reactivity():
    assert fit("obs_hides_reactive").verdicts["reactivity"] != "not reactive"


def test_surveys_are_read_as_they_were_meant():
    lake, weekly = fit("lakeid"), fit("week_of_year", time=["Year", "WOY"])
    assert "Used ME" in said(lake)
    assert holds(lake, -0.021)
    assert (weekly.time_unit, weekly.rows_read) == ("week", 192)
    assert fit("gpdd_ids").variables == ["104", "203", "351"]
    assert fit("empty_day_month").time_unit == "year"
    assert fit("ymd").variables == NAMES == fit("ymd", time=list("YMD")).variables
    assert fit("late_columns", columns=["hare", "fox"]).rows_read == 30
    rows = pd.read_csv(CASES / "series/captures.csv")
    assert table(rows).values.sum() == len(rows)
    assert table(rows).names == ("DM", "DO", "PP")


@pytest.mark.parametrize(
    "extra",
    [
        {"SampleID": lambda x: 1000 + 3 * x.index},
        {"record": lambda x: x.index + 1},
        {"Water temp (°C)": lambda x: np.cos(x.index), "depth_m": lambda x: 2 + x.index % 3},
    ],
)
def test_ids_and_conditions_are_no_species_and_aphids_are(extra):
    frame = survey("clean chain", 0)[0].rename(columns={"Alga": "Aphid", "Grazer": "Rainbow trout"})
    assert table(frame.assign(**extra)).names == ("Aphid", "Rainbow trout", "Hunter")


def test_sites_are_pooled_under_one_jacobian_with_their_own_means():
    frames = [survey("clean chain", seed)[0][:40].assign(site_code=f"S{seed}") for seed in range(6)]
    for scale, frame in enumerate(frames):
        frame[NAMES] *= 10**scale
    one, pooled = (motifdash.reconstruct(pd.concat(frames), site=site) for site in ("S2", "all"))
    assert pooled.model["sites"] == 6
    assert holds(pooled, -0.3)
    assert pooled.verdicts["stability"] == "stable"
    assert one.verdicts["stability"] == "undecided"
    assert one.model["sites"] == 1
    with pytest.raises(InvalidInput, match="no column of sites"):
        motifdash.reconstruct(frames[0][["month", *NAMES]], site="S0")


def test_a_filled_gap_is_named_and_unused_columns_are_not():
    frame = survey("clean chain", 1)[0].assign(notes=["lost", *range(239)])
    frame.loc[50:58, "Grazer"] = np.nan
    for filled in (frame.ffill(), frame.assign(Grazer=frame["Grazer"].interpolate())):
        ready = prepare(table(filled))
        assert "values in Grazer, which is usually a filled gap" in ready.warnings[0]
        assert "lost" not in " ".join(ready.notes)
    assert not prepare(table(frame)).warnings


def test_the_gradient_of_the_fullest_model(rng):
    frames = [survey("slow driver, measured", seed, 30)[0].assign(site=seed).drop([3, 4]) for seed in (1, 2)]
    frames[0].loc[7, "Alga"] = np.nan
    text = io.StringIO()
    pd.concat(frames).to_csv(text, index=False)
    series = prepare(read_series(text.getvalue().encode(), Layout(site="all")).select())
    model = StateSpaceModel(
        series,
        ~np.eye(3, k=2, dtype=bool),
        Terms(12, 1, trend=True, observation_error=True, factors=1, hidden_driver=True),
    )
    z = 0.3 * rng.standard_normal(model.size)
    assert model(z)[1] == pytest.approx(approx_fprime(z, lambda x: model(x)[0], 1e-6), abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "least", "most"), [("clean chain", 8, 10), ("random walks, observation error", 0, 2)]
)
def test_power_and_restraint(kind, least, most):
    surveys = [survey(kind, seed) for seed in range(10)]
    assert least <= sum(judged(motifdash.reconstruct(frame), truth)[3] for frame, truth in surveys) <= most


@needs_data
def test_the_lake_of_ives_opens_unaided_and_agrees_with_the_published_fits():
    found = motifdash.reconstruct(DATA / "field/ives_lake.csv")
    assert len(found.variables) == 4
    assert found.model["drivers"] == ["Phosph", "Fish biomass"]
    assert holds(found, np.log(0.74))
    assert holds(found, np.log(0.896))
    assert found.verdicts["reactivity"] != "reactive"


def test_the_fit_with_observation_error_is_that_of_statsmodels():
    table = survey("observation error", 1, 400)[0]
    found = motifdash.reconstruct(table, observation_noise=True, shared_noise=False, season=0)
    theirs = state_space_jacobian(np.log(table.iloc[:, 1:].to_numpy()))
    assert np.abs(found.jacobian - theirs).max() < 0.02


@needs_data
def test_asking_for_observation_error_does_not_rule_out_shared_noise():
    found = motifdash.reconstruct(DATA / "field/ives_lake.csv", observation_noise=True)
    assert found.model["observation_noise"]
    assert found.verdicts["reactivity"] == "undecided"
