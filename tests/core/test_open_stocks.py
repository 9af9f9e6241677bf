"""Stocks with an inflow, extinction, and plans that are read along their whole course."""

import numpy as np
import pandas as pd
import pytest

import motifdash
from motifdash.models.dispersal import Landscape
from motifdash.models.generalized import jacobian
from motifdash.models.simulation import drift, generalized_equations
from motifdash.presses.equations import equations_of, growth, slopes
from motifdash.scenario import edits
from motifdash.scenario.plans import Plan
from motifdash.scenario.system import System
from tests.support import CASES, DATA, ECOSIM, needs_data

ANCHOVY = DATA / "native" / "anchovy_bay.rda"


def plan(*rows, columns=("kind", "target", "amount", "from", "until")):
    return pd.DataFrame(rows, columns=columns)


@pytest.mark.parametrize(
    ("model", "effort", "cod"),
    [("1", -1, 1.181), ("1", -0.5, 0.401), ("1.5", -1, 3.281), ("1.5", -0.5, 0.718)],
)
def test_a_stock_with_immigrants_follows_ecosims_equation(model, effort, cod):
    source = CASES / "models" / f"immigrants_catch_{model}.eiixml"
    found = motifdash.press(source, catch=effort, parameters=ECOSIM, draws=1)
    assert found.response.loc["Cod", "median"] == pytest.approx(cod, abs=0.002)
    assert found.catch.loc["Cod", "median"] == pytest.approx((1 + effort) * (1 + cod) - 1, abs=0.002)
    assert not found.warnings


def test_a_declining_stock_is_held_by_an_inflow_that_is_named_and_all_equations_agree():
    model = motifdash.open_model(CASES / "models" / "declining.eiixml")
    assert [x.species for x in model.remarks if x.is_doubt and "inflow" in x.text] == [("Cod",)]
    space = model.system.space
    assert space.rates.natural.min() >= 0
    state = np.full((1, 4, 4), 0.4)
    matrix = jacobian(space, space.at(state[0]))
    (pressed,) = equations_of(space, state, Plan("", ()).periods(model.system)[0])
    assert growth(np.zeros(4), 0.0, *pressed) == pytest.approx(0, abs=1e-12)
    assert slopes(np.zeros(4), 0.0, *pressed) == pytest.approx(matrix)
    simulated = generalized_equations(space, space.at(state[0]), Landscape.single(4))
    assert drift(simulated, np.ones(4)) == pytest.approx(0, abs=1e-12)
    assert drift(simulated, 1 + 1e-7 * np.eye(4)[0]) / 1e-7 == pytest.approx(matrix[:, 0], abs=1e-5)


def test_immigrants_bring_a_stock_back_and_keep_it_from_starving():
    source = CASES / "models" / "immigrants_catch_1.eiixml"
    back = motifdash.press(source, plan=plan(["lower", "Cod", 1, 0, 5]), parameters=ECOSIM, draws=1)
    assert back.response.loc["Cod", "median"] == pytest.approx(0, abs=1e-3)
    unfed = motifdash.press(source, "Algae", lower=1, parameters=ECOSIM, draws=1).response["median"]
    assert unfed["Sprat, adult"] == -1
    assert -0.9 < unfed["Cod"] < 0


def test_ecopaths_mixotroph_eats_all_that_its_diet_says():
    scenario = motifdash.open_model("example:measured-bay").scenario
    copepods = scenario.names.index("Copepods")
    plain, ecopaths, rpaths = (
        System(one).budget
        for one in (
            scenario,
            edits.measure(scenario, copepods, "photosynthesis", 0.25),
            edits.measure(scenario, copepods, "autotrophy", 0.25),
        )
    )
    eaten = plain.flows.flows[copepods]
    assert ecopaths.flows.flows[copepods] == pytest.approx(eaten)
    assert rpaths.flows.flows[copepods] == pytest.approx(0.75 * eaten)
    assert ecopaths.rates.inside[copepods] == pytest.approx(0.75)


@needs_data
def test_accumulation_is_no_part_of_a_life_stages_balance():
    system = motifdash.open_model(DATA / "native" / "nwacs_2ages").system
    herring = system.web.names.index("Atlantic herring 2+")
    rates = system.space.rates
    assert rates.sigma[herring] + rates.caught[herring] == pytest.approx(0.938, abs=0.001)
    assert not any("herring" in text for text in system.budget.ledger.warnings)


def test_a_species_that_was_wiped_out_stays_gone():
    cull = plan(["mortality", "Seal", "1000%", 0, 100])
    found = motifdash.press("example:measured-bay", plan=cull, draws=8)
    assert found.response.loc["Seal", "median"] == -1
    assert found.response.loc["Cod", "median"] > 0
    assert "back within" not in found.summary
    mild = motifdash.press("example:measured-bay", plan=cull.assign(until=3), draws=8)
    assert mild.response.loc["Seal", "median"] == pytest.approx(0, abs=1e-3)


@needs_data
def test_cod_does_not_return_to_anchovy_bay():
    found = motifdash.press(ANCHOVY, plan=CASES / "plans" / "resurrect.csv", draws=12)
    assert found.response.loc["cod", "median"] == -1
    assert "10000%" in found.warnings[0]


@needs_data
def test_a_collapse_on_the_way_is_named_and_plans_are_compared_when_it_happens():
    found = motifdash.press(ANCHOVY, plan=CASES / "plans" / "brief_and_lasting.csv", draws=100)
    assert found.course["time"].unique().tolist() == [5]
    assert found.course.set_index("species").loc["mackerel", "median"] < -0.9
    assert found.response.loc["anchovy", "collapse"] == 0
    assert "anchovy (4" in found.summary.partition("a tenth")[2]
    assert "mackerel (9" in found.summary.partition("a tenth")[2]


@needs_data
def test_a_plan_in_months_is_converted_and_a_status_quo_can_be_written():
    months = motifdash.press(ANCHOVY, plan=CASES / "plans" / "months.csv", draws=4)
    years = motifdash.press(ANCHOVY, plan=plan(["effort", "all", 0.5, 0.5, 1.5]), draws=4)
    pd.testing.assert_frame_equal(months.course, years.course)
    both = motifdash.press(ANCHOVY, plan=CASES / "plans" / "zero.csv", draws=4).plans
    assert not both["now"].response["high"].any()
    assert both["less"].response.loc["cod", "low"] > 0


def test_times_are_not_converted_into_a_unit_with_no_name():
    timed = plan(
        ["mortality", "Pike", 0.1, 6, 18], columns=["kind", "target", "amount", "from (months)", "until"]
    )
    with pytest.raises(motifdash.MotifdashError, match=r"months.*cannot be converted"):
        motifdash.press("example:lake", plan=timed)


@pytest.mark.parametrize(
    ("header", "amount", "asked"),
    [("amount", 5, True), ("amount", "500%", False), ("amount (share)", 5, False), ("amount", 0.5, False)],
)
def test_an_amount_that_may_be_a_percentage_is_asked_about(header, amount, asked):
    table = plan(["mortality", "Seal", amount], columns=["kind", "target", header])
    found = motifdash.press("example:measured-bay", plan=table, draws=2)
    assert any("5%, or of 500%" in text for text in found.warnings) == asked


def test_a_change_too_small_to_matter_is_said_in_words():
    found = motifdash.press("example:bering", plan=CASES / "plans" / "exponent.csv", draws=4)
    assert "hardly changes" in found.summary
    assert "e06" not in found.summary
    assert "e−0" not in found.summary


@needs_data
def test_a_fleet_with_a_placeholder_catch_is_said_to_be_one():
    model = motifdash.open_model(DATA / "native" / "egoa.eiixml", parameters=ECOSIM)
    assert len(set(model.system.hardly_fishing) & set(model.system.fishery.fleets)) == 5
    found = motifdash.press(model, fleet="recreational", catch=1, draws=1)
    assert any("recreational is only a placeholder" in text for text in found.warnings)
