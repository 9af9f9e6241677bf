"""Small cases worked by hand. Each pins a sign, a unit or a direction that a slip would silently change."""

import io
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm, solve_continuous_lyapunov

import motifdash
from motifdash.analyses.transect.sample_size import SampleSizes
from motifdash.analyses.transect.stability_map import MapStudy
from motifdash.findings.doubts import _with_biomass
from motifdash.findings.spread import Spread
from motifdash.formats.series.reader import read_series
from motifdash.inference.field.early_warning import surrogate
from motifdash.inference.field.fit_checks import _heavy_tailed, check_fit
from motifdash.inference.field.forecasts import LinearProcess
from motifdash.inference.field.seasons import mean_terms, regressed_out
from motifdash.inference.field.series import Series
from motifdash.models.dispersal import KINDS
from motifdash.models.generalized import rates_at
from motifdash.models.response import envelope
from motifdash.motifs.ladder import ladder
from motifdash.sampling.chain import _powers_decide
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.webs.foodweb import FoodWeb
from motifdash.webs.layout import clutter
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


def test_a_season_of_two_peaks_is_removed_whole():
    months = np.arange(48.0)
    season = np.sin(2 * np.pi * months / 12) + np.cos(6 * np.pi * months / 12)
    series = Series(("Alga",), months, (5 + season + 0.1 * months)[:, None], "month")
    terms = mean_terms(series, 12, 3, trend=True)
    assert terms.T @ terms / 48 == pytest.approx(np.eye(8), abs=1e-9)
    assert regressed_out(series.values, terms)[0] == pytest.approx(0, abs=1e-9)


def test_a_surrogate_has_the_covariance_of_its_process_whatever_the_units(rng):
    jacobian = np.array([[-0.5, -0.004], [30, -0.8]])
    noise = np.array([0.01, 100])
    like = Series(("Hare", "Lynx"), np.arange(20_000.0), rng.normal(0, [0.1, 10], (20_000, 2)))
    made = surrogate(like, LinearProcess(jacobian, noise, np.array([0, 25.0])), rng)
    expected = solve_continuous_lyapunov(jacobian, -np.diag(noise)) + np.diag([0, 25])
    assert np.diag(np.cov(made.values.T)) == pytest.approx(np.diag(expected), rel=0.06)
    assert np.cov(made.values.T)[0, 1] == pytest.approx(expected[0, 1], abs=0.03)


def test_heavy_tails_need_enough_values_to_show():
    one_outlier = np.array([*np.linspace(-1, 1, 19), 3.2])
    assert not _heavy_tailed(one_outlier, 1e-6)
    assert _heavy_tailed(np.tile(one_outlier, 10), 1e-6)
    assert not _heavy_tailed(np.linspace(-1, 1, 200), 0.5)


def test_the_stability_map_frames_its_transect_and_agrees_with_it():
    scenario = example("transect-c")
    line = system_of(scenario).transect
    found = run_here(MapStudy.of(scenario, "phi", "gamma"))
    start, end = line.path.ends["phi"]
    assert found.x[0] < start - 0.2
    assert found.x[-1] > end + 0.2
    at_cell = motifdash.analyze("example:transect-c", parameters={"phi": found.x[-1], "gamma": found.y[20]})
    assert found.leading[20, -1].max() == pytest.approx(at_cell.leading_eigenvalue.real)
    assert (found.kind[-1, 0], found.leading[-1, 0].max() < 0) == (-1, True)
    assert "Hopf" in {KINDS[int(kind)] for kind in found.kind[found.kind >= 0]}


def test_the_samples_needed_are_read_off_a_log_log_line():
    errors = np.array([0.4, 0.1, 0.025])[None, :, None, None] * np.ones(3)
    sizes = SampleSizes(np.array([100, 1600, 25_600]), errors)
    assert sizes.needed(0, 0.2) == pytest.approx(400)
    assert sizes.needed(0, 0.5) == 100
    assert sizes.needed(0, 0.01) is None


def test_rosenzweigs_default_path_raises_the_attack_rate():
    assert system_of(example("rm-hopf")).family.destabilising[0] == ("a", pytest.approx(3 * 2.1))


def test_clutter_counts_a_crossing_once_and_a_link_through_a_species_threefold():
    web = FoodWeb.from_links("abcde", [(0, 2, 1), (1, 3, 1)])
    heights = np.array([0.0, 0, 400, 400, 200])
    assert clutter(web, np.array([0.0, 400, 0, 400, 200]), heights) == 0
    assert clutter(web, np.array([0.0, 400, 400, 0, 900]), heights) == 1
    assert clutter(web, np.array([0.0, 400, 0, 400, 10]), heights) == 3


def test_a_graded_path_crowds_its_points_before_the_crossing():
    line = replace(system_of(example("transect-c")).transect, graded=True)
    places = line.points(6)
    assert (places[0], places[-1]) == (0, 1)
    assert (np.diff(places[:-1], 2) < 0).all()
    assert places[-2] < 1 / 1.08


def test_the_ladder_of_a_large_web_finds_its_best_pair_and_triple():
    symmetric = -np.eye(130)
    symmetric[np.ix_([7, 50, 99], [7, 50, 99])] = [[-1, 3, 0], [3, -1, 4], [0, 4, -1]]
    pair, triple = ladder(symmetric)[1:3]
    assert (pair.members, pair.value) == ((50, 99), pytest.approx(3))
    assert (triple.members, triple.value) == ((7, 50, 99), pytest.approx(4))


def test_a_chains_draws_know_their_chain_and_independent_ones_have_none():
    chain, plain = (run_here(EnsembleStudy.of(example("motif-tc"), 8, x)) for x in ("chain", "rejection"))
    assert chain.chains.tolist() == [0, 0, 1, 1, 2, 2, 3, 3]
    assert plain.chains is None


def test_the_chain_tells_powers_that_vanish_from_those_that_grow():
    assert _powers_decide(np.array([[0.9, 5], [0, 0.9]])) == 1
    assert _powers_decide(np.diag([1.1, 0.5])) == -1


def test_one_stated_turnover_gives_the_metabolic_rates_their_unit():
    links = "predator,prey\nPike,Roach\nRoach,Algae\n"
    table = "species,mass,biomass,PB\nPike,16,1,{}\nRoach,1,10,\nAlgae,0.0001,100,\n"
    relative = rates(links, table.format(""))["alpha"]
    assert rates(links, table.format(2))["alpha"].to_numpy() == pytest.approx(relative * 2 / relative["Pike"])


def test_ten_times_a_pool_is_a_tenth_of_the_turnover_and_more_weight_in_a_shock():
    system = system_of(example("measured-bay").changed(norm="biomass"))
    heavier = _with_biomass(system, 2, 10)
    assert heavier.alpha[2] == pytest.approx(system.space.alpha[2] / 10)
    assert heavier.shock_weights[2] == pytest.approx(system.space.shock_weights[2] * 10**0.5)


def test_a_column_with_no_memory_withholds_the_verdict_on_reactivity(rng):
    noise = rng.normal(size=(200, 1))
    series = Series(("Noise",), np.arange(200.0), noise)
    forecasts = SimpleNamespace(deviations=noise, residuals=noise)
    checks = check_fit(series, np.array([[-0.5]]), forecasts, np.ones((1, 1), bool), converged=True)
    assert checks.withheld == {"reactivity"}


def test_the_peak_of_a_kick_lies_between_the_samples():
    jacobian = np.array([[-1.0, 12], [0, -3]])
    times = np.linspace(0.3, 0.8, 5001)
    sizes = np.linalg.norm(expm(jacobian * times[:, None, None]), 2, axis=(1, 2))
    assert envelope(jacobian).peak_time == pytest.approx(times[sizes.argmax()], abs=5e-4)


def test_an_eigenvector_on_patches_is_that_of_its_own_pattern():
    analysis = system_of(example("transect-a")).analysis
    values, kappa = analysis.spectrum
    place = int(kappa.argmax())
    block = analysis.jacobian - kappa[place] * np.diag(analysis.landscape.rates)
    own, vectors = np.linalg.eig(block)
    weights = np.abs(vectors[:, np.abs(own - values[place]).argmin()]) ** 2
    assert analysis.eigenvector_weights(place) == pytest.approx(weights)
