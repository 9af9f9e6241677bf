"""Measured webs: published values, the matches with Ecosim and fluxweb, and bad input."""

import numpy as np
import pandas as pd
import pytest

import motifdash
from motifdash.errors import InvalidInput
from motifdash.models.dispersal import Landscape
from motifdash.models.generalized import jacobian, rank_one_effects
from motifdash.models.response import envelope, linear_response, nonlinear_response
from motifdash.models.simulation import drift, generalized_equations
from motifdash.scenario import edits, storage
from motifdash.scenario.examples import example
from motifdash.scenario.measured import with_rates
from motifdash.scenario.system import system_of
from tests.support import ECOSIM, MEASURED, PAPER_STATE, measured, needs_data, notes_on, opened

REFERENCE = {
    "chesapeake": (36, -1.7069443, 269.65944, -2.3785403, 331.57224),
    "bering": (53, -0.0050260009, 11.30063, -0.005795435, 12.851197),
    # With accumulation taken off what reaches the pools, as in Rpath, and declining stocks held steady.
    "alaska": (49, -0.015997345, 11.301582, -0.020807758, 12.958090),
    "florida": (125, -0.555, 1574.237, -0.52763259, 1072.6942),
    "tuesday_1984": (50, -2.7808508, 1147.0, -3.8238605, 1046.769),
    "tuesday_1986": (51, -1.1184445, 119.06249, -1.5104805, 295.98521),
}
BASE = pd.DataFrame(
    {
        "Group": ["Pike", "Roach", "Flea", "Algae", "Detritus", "Anglers"],
        "Type": [0, 0, 0, 1, 2, 3],
        "Biomass": [1, 10, None, 30, None, None],
        "PB": [0.4, 1, 20, 100, 0.5, None],
        "QB": [3, None, 80, None, None, None],
        "EE": [None, None, 0.5, None, None, None],
        "ProdCons": [None, 0.125, None, None, None, None],
        "Unassim": [0.2, 0.2, 0.2, 0, 0, None],
        "DetInput": [None, None, None, None, 0, None],
        "Fate": [1, 1, 1, 1, 0, 1],
        "Landed": [0.1, 0, 0, 0, 0, None],
        "Discarded": [0.05, 0, 0, 0, 0, None],
    }
)
DIET = pd.DataFrame(
    {"Pike": [0.1, 0.7, 0, 0, 0, 0.2], "Roach": [0, 0, 0.9, 0, 0.1, 0], "Flea": [0, 0, 0, 0.8, 0.2, 0]},
    pd.Index(["Pike", "Roach", "Flea", "Algae", "Detritus", "Import"], name="Diet"),
)
CHAIN = pd.DataFrame(
    {"predator": ["Pike", "Roach", "Perch", "Flea"], "prey": ["Roach", "Flea", "Flea", "Algae"]}
)


def system(source, **reading):
    return system_of(opened(source, reading))


def edited(table, row, column, value):
    table = table.copy()
    table.loc[row, column] = value
    return table


@needs_data
@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values_of_published_budgets(name):
    source, reading = measured(name)
    found = [motifdash.analyze(source, parameters=state, **reading) for state in (ECOSIM, PAPER_STATE)]
    values = [x for one in found for x in (one.leading_eigenvalue.real, one.reactivity)]
    assert [len(found[0].species), *values] == pytest.approx(REFERENCE[name], rel=3e-7)


@needs_data
def test_bering_equals_ecosim_in_its_living_rows():
    source, reading = measured("bering")
    found, ours = motifdash.analyze(source, parameters=ECOSIM, **reading), system(source, **reading)
    theirs = pd.read_csv(MEASURED / "reference/bering_ecosim_jacobian.csv", index_col=0)
    miss = (found.jacobian - theirs.loc[found.species, found.species].to_numpy()) / ours.space.alpha[:, None]
    assert ours.space.rates.living.sum() == 51
    assert np.abs(miss[ours.space.rates.living]).max() < 1e-6


@needs_data
def test_tuesday_lake_equals_fluxweb():
    folder = MEASURED / "tuesday_1984"
    found, budget = (
        motifdash.analyze(folder, parameters=dict.fromkeys(ECOSIM, 1)),
        system(folder).budget.flows,
    )
    flows, theirs = (
        pd.read_csv(MEASURED / f"reference/tuesday_1984_fluxweb_{what}.csv", index_col=0)
        .loc[found.species, found.species]
        .to_numpy()
        for what in ("flows", "jacobian")
    )
    absolute = found.jacobian * np.outer(budget.biomass, 1 / budget.biomass)
    assert pytest.approx(flows, rel=1e-8) == budget.flows.T
    assert absolute == pytest.approx(theirs, rel=1e-7, abs=1e-8)


@needs_data
def test_what_is_odd_about_published_budgets_is_named():
    source, reading = measured("alaska")
    assert any("pollock (0.332 of its production)" in note for note in notes_on(opened(source, reading)))
    michigan = system(MEASURED / "lake_michigan.paj", rates="measured")
    assert [n for n, x in zip(michigan.web.names, michigan.origins("alpha"), strict=True) if x == "guessed"]
    lone = opened(MEASURED / "chesapeake.scor")
    assert lone.rates == "measured"


def test_an_ecopath_model_balances_as_by_hand():
    budget = system(DIET, species=BASE).budget
    biomass = 10 * 8 * 0.9 / (20 * 0.5)
    assert budget.flows.biomass[2] == pytest.approx(biomass)
    assert budget.rates.inside[0] == pytest.approx(0.8)
    assert budget.rates.sigma[:3] == pytest.approx([0.3 / 0.4, 2.1 / 10, 0.5])
    assert budget.origin("alpha") == ["measured"] * 4 + ["default"]
    assert not budget.rates.loss[4].any()


def test_ecopath_with_ecosims_own_exports_give_the_same_model(tmp_path):
    (tmp_path / "Lake-Basic estimates.csv").write_text(
        ",Group name,Trophic level,Hab area (proportion),Biomass in habitat area (t/km^2),Biomass (t/km^2),"
        "Total mortality (/year),Production / biomass (/year),Consumption "
        "/ biomass (/year),Ecotrophic Efficiency\n"
        ',Fish,,,,,,,,\n1,Pike,4,"0,5",2,1,"0,4",,3,"0,9"\n2,Roach,3,1,10,10,,1,8,"0,21"\n'
        '3,Flea,2,1,"7,2","7,2",,20,80,"0,5"\n4,Algae,1,1,30,30,,100,,"0,15"\n5,Detritus,1,1,500,500,,,,"0,04"\n'
    )
    (tmp_path / "Lake-Diet composition.csv").write_text(
        ',Prey \\ predator,1,2,3\n1,Pike,"0,1",,\n2,Roach,"0,7",,\n3,Flea,,"0,9",\n4,Algae,,,"0,8"\n'
        '5,Detritus,,"0,1","0,2"\n6,Import,"0,2",,\n7,Sum,1,1,1\n8,(1 - Sum),0,0,0\n'
    )
    (tmp_path / "Lake-Catch.csv").write_text(',Group name,Anglers,Total\n1,Pike,"0,15","0,15"\n')
    theirs, rpath = system(tmp_path), system(DIET, species=BASE)
    assert theirs.time_unit == "year"
    assert theirs.space.rates.living.tolist() == [True] * 4 + [False]
    assert theirs.analysis.jacobian[:4] == pytest.approx(rpath.analysis.jacobian[:4])


@pytest.mark.parametrize(
    ("diet", "base", "words"),
    [
        (edited(DIET, "Flea", "Roach", 0.5), BASE, r"sum to 1 for Roach \(0.6\). Correct"),
        (edited(DIET, "Flea", "Roach", -0.9), BASE, "Flea and Roach is negative"),
        (DIET, edited(BASE, 1, "Biomass", -3), "biomass of Roach cannot be -3"),
        (
            edited(edited(DIET, "Flea", "Flea", 0.5), "Algae", "Flea", 0.3),
            BASE,
            "Flea would eat more of itself",
        ),
        (DIET, BASE[BASE.columns[::-1]], "back in Rpath's order"),
        (DIET, BASE.assign(Group=list("uvwxyz")), "No name in the species table"),
    ],
)
def test_a_bad_budget_names_the_group_and_the_remedy(diet, base, words):
    with pytest.raises(InvalidInput, match=words):
        motifdash.analyze(diet, species=base)


def test_a_missing_value_is_guessed_from_its_trophic_level_and_marked():
    table = pd.DataFrame(
        {
            "Species": ["pike", "ROACH", " Perch", "flea", "Algae", "Heron"],
            "Body mass (g)": [2000, 50, None, 1e-4, 1e-9, 1500],
            "Density (ind/m2)": [0.001, 0.2, 0.05, 1e4, 1e9, 1e-4],
        }
    )
    scenario = opened(CHAIN, species=table)
    notes = notes_on(scenario)
    found, perch = system_of(scenario), scenario.names.index("Perch")
    assert found.budget.ledger.values["mass"][perch] == pytest.approx(50)
    assert found.origins("alpha")[perch] == "guessed"
    assert "match no species with a link in the web: Heron" in " ".join(notes)
    alone = system(CHAIN, species=table.iloc[:, :2])
    assert alone.space.alpha[scenario.names.index("Pike")] == pytest.approx(2000**-0.25)
    assert set(alone.origins("sigma")) == {"default"}


def test_the_equations_have_the_jacobian_and_each_parameter_is_of_rank_one(rng):
    space = system(DIET, species=edited(BASE, 1, "Biomass", 2)).space
    values, n = space.at(rng.random((4, 5))), 5
    equations, matrix = generalized_equations(space, values, Landscape.single(n)), jacobian(space, values)
    slopes = [(drift(equations, 1 + step) - drift(equations, 1 - step)) / 2e-6 for step in 1e-6 * np.eye(n)]
    assert space.sigma.max() > 1
    assert drift(equations, np.ones(n)) == pytest.approx(0, abs=1e-12)
    assert pytest.approx(matrix, abs=1e-6) == np.array(slopes).T
    u, v = rank_one_effects(space)
    for place in np.ndindex(4, n):
        moved = values.copy()
        moved[place] += 1
        assert jacobian(space, moved) - matrix == pytest.approx(np.outer(u[place], v[place]), abs=1e-10)


def test_a_stiff_kick_has_logarithmic_time_and_the_full_equations_agree():
    found = system_of(example("measured-bay"))
    kicks = envelope(found.analysis.jacobian, logarithmic=True)
    linear = linear_response(found.analysis.jacobian, kicks.worst_kick, kicks.times)
    full = nonlinear_response(found.space, found.values, 1e-4 * kicks.worst_kick, kicks.times) / 1e-4
    assert found.space.is_stiff
    assert kicks.times[-1] > 1000 * kicks.times[1]
    assert full == pytest.approx(linear, abs=0.01)
    assert np.linalg.norm(linear[-1]) < 0.2


def test_the_unit_of_time_changes_no_verdict_and_no_share():
    per_second = BASE.assign(PB=BASE.PB / 3.15e7, QB=BASE.QB / 3.15e7, Landed=0, Discarded=0)
    slow, fast = (
        motifdash.ensemble(DIET, species=x, draws=100)
        for x in (per_second, BASE.assign(Landed=0, Discarded=0))
    )
    assert slow.reactivity * 3.15e7 == pytest.approx(fast.reactivity)
    assert slow.participation.equals(fast.participation)
    assert slow.sampler == "rejection"


def test_measurement_error_widens_the_ensemble_and_leaves_the_state_alone():
    exact, vague = (
        motifdash.ensemble(DIET, species=BASE, parameters=ECOSIM, draws=200, error=x) for x in (0, 0.3)
    )
    assert np.ptp(exact.reactivity) == 0
    assert 0.1 < vague.reactivity.std() < 2
    bay = example("measured-bay")
    blurred = system_of(edits.set_values(bay, {"budget.error": 0.3}))
    assert np.array_equal(blurred.analysis.jacobian, system_of(bay).analysis.jacobian)


def test_edits_recompute_the_shares_and_everything_survives_a_graph_and_a_file():
    bay = example("measured-bay")
    seal, cod = (bay.names.index(name) for name in ("Seal", "Cod"))
    without, linked = edits.remove(bay, [seal]), edits.link(bay, seal, bay.names.index("Shrimp"))
    assert system_of(without).space.sigma[without.names.index("Cod")] < system_of(bay).space.sigma[cod]
    assert without.budget.edited
    assert linked.budget.guessed_links
    assert not bay.budget.edited
    assert system_of(linked).space.rates.diet[seal].sum() == pytest.approx(1)
    assert storage.from_json(storage.to_json(linked)) == linked
    through = motifdash.analyze(motifdash.read_web("example:measured-bay"), parameters=ECOSIM)
    assert through.jacobian == pytest.approx(
        motifdash.analyze("example:measured-bay", parameters=ECOSIM).jacobian
    )
    generic = with_rates(bay, "generic")
    assert generic.ranges["psi"] == (0.5, 1.5)
    assert with_rates(generic, "measured") == bay
