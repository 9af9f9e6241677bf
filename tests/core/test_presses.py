"""Presses of a given size, and the ranking of species."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import motifdash
from motifdash.analyses.press import words as press_words
from motifdash.analyses.press.finding import find_press
from motifdash.analyses.press.study import PressStudy
from motifdash.errors import InvalidInput
from motifdash.models.generalized import jacobian
from motifdash.presses.course import pushes
from motifdash.presses.equations import equations_of, growth, slopes
from motifdash.presses.ranking import recovery_times
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy
from tests.support import (
    CASES,
    ECOSIM,
    MEASURED,
    PAPER_STATE,
    measured,
    needs_data,
    press_on,
    stable_draws,
)
from tests.twins import pressed_growth, slow_course

BAY = "example:measured-bay"
# Alone and with φ = ½ and μ = 1, a stock follows dx/dt = α x (2 √(2 / (1 + x)) − 2 − ε), with its upkeep.
STOCK = nx.DiGraph()
STOCK.add_node("Kelp")


def pressed(scenario, question, draws=12):
    system = system_of(scenario)
    found = run_here(stable_draws(scenario, draws))
    return system, PressStudy.asking(system, found, question)


def staged_bay():
    bay = fished_bay()
    bay.nodes["Herring"].update(stock="Fish", stage=1)
    bay.nodes["Cod"].update(stock="Fish", stage=2)
    return bay


def fished_bay():
    bay = motifdash.read_web(BAY)
    bay.nodes["Herring"].update(landings=3.0, discards=0.52)
    return bay


@pytest.mark.parametrize(
    ("source", "error"), [(BAY, 0), (BAY, 0.3), (staged_bay(), 0.1), ("example:paper", None)]
)
def test_the_equations_rest_at_one_with_the_generalized_jacobian_and_equal_their_twin(source, error, rng):
    scenario = edits.pin(motifdash.open_model(source, error=error).scenario, 10, "lambda", 1.7)
    scenario = scenario.changed(ranges=scenario.ranges | {"psi": (0, 1.2)})
    system, study = pressed(scenario, press_on(scenario.names[8], "mortality", 0.1), 3)
    space, states, (period,) = system.space, study.states.astype(float), study.periods
    calm = replace(period, mortality=0 * period.mortality)
    rest = np.zeros(len(system.web))
    for state, web in zip(states, equations_of(space, states, calm), strict=True):
        assert growth(rest, 0.0, *web) == pytest.approx(0, abs=1e-11)
        assert slopes(rest, 0.0, *web) == pytest.approx(jacobian(space, space.at(state)), abs=1e-10)
    for state, web in zip(states, equations_of(space, states, period), strict=True):
        logs, nudge = rng.uniform(-2, 1, rest.shape), 1e-6 * rng.normal(size=rest.shape)
        assert growth(logs, 0.0, *web) == pytest.approx(pressed_growth(space, state, period)(logs, 0))
        moved = growth(logs + nudge, 0.0, *web) - growth(logs - nudge, 0.0, *web)
        assert moved / 2 == pytest.approx(slopes(logs, 0.0, *web) @ nudge, abs=1e-11)


def test_one_stock_by_hand():
    found = motifdash.press(STOCK, "Kelp", mortality=0.25, parameters=ECOSIM | {"alpha": 2}, times=[0, 1])
    path = solve_ivp(
        lambda t, x: 2 * x * (2 * np.sqrt(2 / (1 + x)) - 2.25),
        (0, 9),
        [1],
        rtol=1e-9,
        events=lambda t, x: x[0] - 1 / 1.125**2,
        t_eval=[1],
    )
    kelp = found.response.loc["Kelp"]
    assert kelp["median"] == pytest.approx(2 / 1.125**2 - 2, abs=1e-6)
    assert kelp["half_time"] == pytest.approx(path.t_events[0][0], rel=0.01)
    assert found.course["median"].tolist() == pytest.approx([0, path.y[0, 0] - 1], abs=1e-3)
    assert (kelp["collapse"], found.settled) == (0, 1)
    gone = motifdash.press(STOCK, "Kelp", mortality=1.2, parameters=ECOSIM).response.loc["Kelp"]
    assert (gone["median"], gone["collapse"]) == (-1, 1)
    assert motifdash.press(STOCK, "Kelp", mortality=0.25, first_order=True, parameters=ECOSIM).response.loc[
        "Kelp", "median"
    ] == pytest.approx(-0.5)


@pytest.mark.parametrize(("kind", "amount"), [("mortality", 0.9), ("lower", 0.6), ("gone", 1)])
def test_courses_and_end_states_agree_with_the_slow_twin_and_the_pushes_cancel(kind, amount):
    system, study = pressed(example("measured-bay"), press_on("Herring", kind, amount, times=(2, 100)), 4)
    found, states, (period,) = run_here(study), study.states.astype(float), study.periods
    assert found["courses"][:, -1] == pytest.approx(found["ends"], abs=1e-5)
    for draw, web in enumerate(equations_of(system.space, states, period)):
        slow = slow_course(system.space, states[draw], period, [0, 2, 100, 1e5])
        assert found["asked"][draw] == pytest.approx(slow[1:3], abs=2e-3, rel=2e-3)
        assert found["ends"][draw] == pytest.approx(slow[-1], abs=2e-3)
        copepods = pushes(web, found["ends"][draw], 3)
        assert copepods.sum() == pytest.approx(0, abs=0.02 * np.abs(copepods).max())


def test_a_small_press_is_the_first_order_one():
    small, linear = (
        motifdash.press(BAY, ["Herring", "Cod"], mortality=1e-3, draws=20, first_order=first_order).response
        for first_order in (False, True)
    )
    assert small["median"].to_numpy() == pytest.approx(linear["median"].to_numpy(), abs=2e-5)
    held = motifdash.press(BAY, "Herring", lower=0.2, draws=20, first_order=True).response
    assert held.loc["Herring", "median"] == pytest.approx(-0.2)


def test_a_change_in_fishing_is_a_mortality_of_catch_over_production():
    by_catch = motifdash.press(fished_bay(), catch=0.5, parameters=ECOSIM)
    by_deaths = motifdash.press(fished_bay(), "Herring", mortality=0.5 * 3.52 / (16 * 1.1), parameters=ECOSIM)
    assert by_catch.targets == ["Herring"]
    assert by_catch.response["median"].tolist() == pytest.approx(by_deaths.response["median"].tolist())
    assert "50% more lowers Seal by 15% and Herring by 12%, and raises Shrimp by 4.2%" in by_catch.verdict
    assert "Seal in 13 years" in by_catch.summary
    left = 1 + by_catch.response.loc["Herring", "median"]
    assert by_catch.total_catch["median"] == pytest.approx(1.5 * left - 1)
    assert "The total catch with discards rises by 32%." in by_catch.summary
    spared = motifdash.press(fished_bay(), "Herring", catch=-1, parameters=ECOSIM)
    assert spared.summary.startswith("Ending the fishing of Herring raises Seal by")
    assert "Nothing is caught." in spared.summary


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        (BAY, {"target": "Cod", "catch": 0.2}, "include no catch"),
        (fished_bay(), {"target": "Cod", "catch": 0.2}, "no catch of Cod.*choose from Herring"),
        (fished_bay(), {"catch": -1.5}, "impossible"),
        (BAY, {"target": "Cod", "catch": 0.2, "lower": 0.1}, "Give one"),
        (BAY, {"target": "Cod", "times": [1]}, "Give the press a size"),
        (BAY, {"target": "Cod", "lower": 0.1, "times": [-1]}, "from 0 up"),
        (BAY, {"lower": 0.1}, "Name a target"),
    ],
)
def test_a_press_that_cannot_be_is_refused(source, options, words):
    with pytest.raises(InvalidInput, match=words):
        motifdash.press(source, **options)


def test_nothing_runs_away_when_its_only_predator_is_lost():
    """With generic rates, species 12 has no loss but to species 8."""
    found = motifdash.press("example:paper", "8", lower=1, draws=30, times=[5])
    assert found.settled + found.cycling == pytest.approx(1)
    assert 0 < found.by_draw["12"].min() < found.by_draw["12"].max() < 1000
    assert len(found.course) == 15


def test_a_draw_that_cycles_gives_its_long_run_mean_and_keeps_its_course():
    state = {"phi": 0.5, "gamma": 0.8, "psi": 1, "mu": 1}
    found = motifdash.press("example:paper", "8", mortality=0.01, times=[1, 10], parameters=state)
    space = motifdash.open_model("example:paper", parameters=state).system.space
    _, study = pressed(example("paper"), press_on("8", "mortality", 0.01), 1)
    slow = slow_course(space, space.corner, study.periods[0], [0, 1, 10])
    assert found.course["median"].to_numpy() == pytest.approx(slow[1:].ravel() - 1, abs=1e-3)

    model = motifdash.open_model(CASES / "presses" / "settles.json")
    found = motifdash.press(model, ["3", "8"], lower=0.5)
    held = np.where(np.isin(model.species, ["3", "8"]), 0.5, np.nan)
    period = replace(study.periods[0], mortality=np.zeros(15), held=held)
    late = slow_course(
        model.system.space, model.system.space.corner, period, np.linspace(0, 2500, 5000), 1e-5
    )
    assert found.response["median"].to_numpy() == pytest.approx(late[2500:].mean(axis=0) - 1, abs=0.03)
    assert (found.settled, found.cycling) == (0, 1)
    assert any(caveat.startswith("All draws cycle") for caveat in found.caveats)


def test_a_specialist_collapses_with_its_prey_and_the_reason_is_named():
    found = motifdash.press(BAY, "Mussels", lower=1, watch="Eider", parameters=ECOSIM)
    assert found.response.loc["Eider", ["median", "collapse"]].tolist() == [-1, 1]
    assert "at some time: Eider." in found.summary
    first = found.why.iloc[0]
    assert (first.species, first.role, first.change) == ("Mussels", "prey", -1)
    assert first.push < -0.5


def test_a_bycatch_that_falls_in_a_closure_is_not_said_to_fall_by_the_closure():
    sea = example("bering")
    draws = run_here(stable_draws(sea, 8))
    closures = [press_on("all", "effort", -1, watch=sea.names.index(x)) for x in ("Squids", "Pacific cod")]
    squids, cod = (press_words.why(find_press(system_of(sea), draws, x, run_here)) for x in closures)
    assert "rise in Salmon returning (predator)" in squids
    assert "directly" in cod


def test_the_spread_the_agreement_and_the_words_of_known_changes():
    bay = example("measured-bay")
    question = press_on("Herring", "mortality", 0.1, first_order=True, watch=3)
    real = find_press(system_of(bay), run_here(stable_draws(bay, 20)), question, run_here)
    said = press_words.why(real)
    assert said.startswith("The rise in Copepods (+")
    assert said.endswith("comes above all from the fall in Herring (predator).")
    changes = np.zeros((201, 13))
    changes[:, 0] = np.linspace(-0.1, 0.9, 201)
    changes[:, 1] = -0.05
    made_up = replace(real, changes=changes, draws=201)
    assert [part[0] for part in made_up.response] == pytest.approx([0.4, -0.075, 0.875])
    assert made_up.agreement[0] == pytest.approx(0.9, abs=0.006)
    assert press_words.account(made_up).verdict.endswith(
        "raises Phytoplankton in 90% of draws, and lowers Seagrass in 100% of draws."
    )


def test_the_cut_of_a_press_changes_nothing():
    bay = example("measured-bay")
    found = run_here(EnsembleStudy.of(bay, 7, kinds=(), keep_states=True))
    study = PressStudy.asking(system_of(bay), found, press_on("Herring", "lower", 0.5))
    whole, cut = run_here(study.changed(cut=1)), run_here(study.changed(cut=3))
    for key, values in whole.items():
        assert cut[key] == pytest.approx(values, rel=1e-9, nan_ok=True)


def test_the_ranking_by_its_definitions():
    state = motifdash.analyze("example:paper", parameters=PAPER_STATE)
    found = motifdash.species("example:paper", parameters=PAPER_STATE).species
    held = np.linalg.inv(state.jacobian)
    held = held / np.diag(held) - np.eye(15)
    assert found["influence"].to_numpy() == pytest.approx(np.linalg.norm(held, axis=0))
    assert found["exposure"].to_numpy() == pytest.approx(np.linalg.norm(held, axis=1))
    times = np.linspace(0, 80, 1601)
    left = np.abs(np.einsum("tii->ti", expm(state.jacobian * times[:, None, None])))
    assert found["recovery_time"].to_numpy() == pytest.approx(
        [times[x > 0.1].max() for x in left.T], abs=0.06
    )
    assert found.index[found["amplifying"] == 1].tolist() == ["3", "8", "12"]


def test_recovery_with_equal_eigenvalues():
    assert recovery_times(np.array([[-2.0, 0], [5, -2]])) == pytest.approx(np.log(10) / 2, rel=1e-3)


@needs_data
@pytest.mark.parametrize("mortality", [0.1, 0.5, 0.9])
def test_bering_follows_rpaths_simulation(mortality):
    source, reading = measured("bering")
    rpath = pd.read_csv(MEASURED / "reference" / "bering_ecosim_press.csv").query("mortality == @mortality")
    rpath = rpath.set_index("group").drop(["Pelagic detritus", "Benthic detritus"])
    found = motifdash.press(
        source,
        "Walleye pollock",
        mortality=mortality,
        times=[10, 50, 600],
        parameters=ECOSIM,
        draws=2,
        **reading,
    )
    course = found.course.pivot_table("median", "species", "time").loc[rpath.index]
    assert course.to_numpy() == pytest.approx(rpath[["year_10", "year_50", "year_600"]].to_numpy(), abs=0.004)
    assert found.response["median"][rpath.index].to_numpy() == pytest.approx(rpath["year_600"], abs=0.01)


@needs_data
def test_the_ranking_of_bering():
    source, reading = measured("bering")
    found = motifdash.species(source, parameters=ECOSIM, draws=2, **reading)
    table = found.species[["influence", "exposure", "recovery_time"]]
    assert table.max().tolist() == pytest.approx([11.4758, 3.9621, 458], rel=1e-3)
    assert table.loc["Walleye pollock"].tolist() == pytest.approx([1.9848, 1.6029, 3.52], rel=2e-3)
    assert table.loc["Benthic detritus"].isna().all()
    assert found.summary.startswith(
        "Most influence on the others: Primary production (11). Most exposed to them: Cormorants (4.0). "
        "Slowest to recover: Bowhead whales (460 years)."
    )
