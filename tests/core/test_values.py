"""Small cases worked by hand. Each pins a sign, a unit or a direction that a slip would silently change."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

import motifdash
from motifdash.findings.spread import Spread
from motifdash.formats.series.reader import read_series
from motifdash.models.generalized import rates_at
from motifdash.models.response import envelope
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from tests.support import ECOSIM


def rates(links, species):
    return motifdash.analyze(io.StringIO(links), species=io.StringIO(species), parameters=ECOSIM).rates


def test_a_spread_holds_95_percent():
    assert Spread.of(np.arange(1001.0)) == (500, 25, 975)


def test_an_error_in_production_speeds_turnover_and_lowers_the_share_that_is_eaten():
    space = replace(system_of(example("measured-bay")).space, error=0.3)
    values = np.ones(space.varies.shape)
    values[4] = 2
    doubled = rates_at(space, values)
    assert doubled.alpha == pytest.approx(2 * space.alpha)
    assert doubled.sigma == pytest.approx(space.sigma / 2)
    assert doubled.diet == pytest.approx(space.rates.diet)


@pytest.mark.parametrize(("accumulation", "biomass"), [(0, 5), (2, 7), (-2, 3)])
def test_a_growing_stock_needs_more_biomass_to_feed_its_predator(accumulation, biomass):
    """B · P/B · EE = predation + accumulation, so B · 2 · 0.5 = 1 · 5 + accumulation."""
    table = (
        f"Group,Biomass,PB,QB,EE,BioAcc\nPike,1,0.5,5,,0\nRoach,,2,10,0.5,{accumulation}\nAlgae,99,50,,,0\n"
    )
    found = rates("predator,prey,diet\nPike,Roach,1\nRoach,Algae,1\n", table)
    assert found.loc["Roach", "biomass"] == pytest.approx(biomass)


def test_repeated_links_add_up():
    web = motifdash.read_web(io.StringIO("predator,prey,weight\nPike,Roach,2\nPike,Perch,1\nPike,Roach,3\n"))
    assert web.edges["Roach", "Pike"]["weight"] == 5


def test_an_import_in_percent_is_a_share():
    diets = "Prey \\ Predator,Pike,Roach\nPike,0,0\nRoach,75,0\nAlgae,0,100\nImport,25,0\n"
    found = rates(diets, "Group,Biomass,PB,QB\nPike,1,0.5,4\nRoach,10,1,8\nAlgae,20,50,\n")
    assert found.loc["Pike", "delta"] == pytest.approx(0.75)
    assert found.loc["Roach", "sigma"] == pytest.approx(0.75 * 4 / 10)


def test_plant_food_is_assimilated_less_well_than_animal_food():
    """Metabolism is B M^(−1/4): 0.5 for the pike, 10 for the roach and 1,000 for the algae."""
    found = rates(
        "predator,prey\nPike,Roach\nRoach,Algae\n",
        "species,mass,biomass\nPike,16,1\nRoach,1,10\nAlgae,0.0001,100\n",
    )
    pike_eats = 0.5 / 0.906
    roach_eats = (10 + pike_eats) / 0.545
    assert found.loc["Roach", "sigma"] == pytest.approx(pike_eats / (10 + pike_eats))
    assert found.loc["Algae", "sigma"] == pytest.approx(roach_eats / (1000 + roach_eats))


def test_two_digit_years_are_read_into_the_past():
    years = [*range(85, 100), *range(6)]
    text = "Date,Vole\n" + "".join(f"15/06/{year:02d},{10 + year % 7}\n" for year in years)
    file = read_series(text.encode())
    assert np.floor(file.axis(file.series.times)[0]).tolist() == list(range(1985, 2006))


@pytest.mark.parametrize("size", [3, 220])
def test_the_worst_shock_starts_in_the_cause_and_not_in_the_effect(size):
    """The last species drives the first, in a small web and in a large one."""
    jacobian = -np.eye(size)
    jacobian[0, -1] = 10
    found = envelope(jacobian)
    assert np.abs(found.worst_kick).argmax() == size - 1
    assert found.peak == pytest.approx(np.linalg.norm(expm(jacobian * found.peak_time), 2), rel=1e-3)


@pytest.mark.parametrize("idle", [0, 200])
def test_a_press_on_a_predator_frees_its_prey_and_costs_the_plant(idle):
    chain = [
        ("Algae", "Roach"),
        ("Roach", "Pike"),
        *((f"Plant {i}", f"Grazer {i}") for i in range(idle // 2)),
    ]
    found = motifdash.press(chain, "Pike", lower=0.1, first_order=True, draws=1, parameters=ECOSIM)
    changes = pd.Series(found.response["median"])
    assert changes["Pike"] == pytest.approx(-0.1)
    assert changes["Roach"] > 0
    assert changes["Algae"] < 0
    assert "raises Roach" in found.summary
    assert "lowers Algae" in found.summary
