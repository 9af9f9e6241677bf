"""Each term of a budget, each warning about one and each doubt, on a lake small enough to work by hand."""

from dataclasses import replace

import numpy as np
import pytest

from motifdash.budgets.budget import budget_of, kind_of
from motifdash.budgets.ledger import solve_balance
from motifdash.budgets.measurements import Measurements, impossible
from motifdash.budgets.stanzas import Growth, Stage, grown
from motifdash.errors import InvalidWeb
from motifdash.findings import doubts
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.webs.foodweb import FoodWeb
from tests.support import stable_draws

NAN = np.nan
NAMES = ("Pike", "Roach", "Algae", "Silt", "Mud")
ECOPATH = {"biomass": [1, 10, 20, 50], "pb": [0.5, 1, 30, NAN], "qb": [4, 8, NAN, NAN]}
DIETS = [(0, 1, 1), (1, 2, 0.75), (1, 3, 0.25)]


def lake(facts, links=DIETS, meaning="diets", **more):
    """Pike eat roach, and roach eat algae and silt. Silt and mud are not alive."""
    count = len(next(iter(facts.values())))
    web = FoodWeb.from_links(NAMES[:count], links)
    nothing = np.zeros((count, count))
    parts = {"supply": nothing, "fate": nothing, "self_eaters": np.zeros(count, bool), **more}
    arrays = {fact: np.array(values, float) for fact, values in facts.items()}
    return Measurements(web, np.arange(count) < 3, arrays, web.weights, meaning, **parts)


def said(measured):
    ledger = budget_of(measured).ledger
    return " ".join(ledger.warnings), " ".join(ledger.explanations)


def test_dead_matter_is_what_is_neither_eaten_nor_taken_and_what_is_not_digested():
    budget = budget_of(lake(ECOPATH | {"landings": [0.1, 2, 0, 0], "import": [0, 0, 0, 7]}))
    to_silt = [0.5 - 0.1 + 0.2 * 4, 10 - 4 - 2 + 0.2 * 80, 600 - 60, 0]
    assert budget.flows.flows[3] == pytest.approx(to_silt)
    assert budget.rates.alpha == pytest.approx([0.5, 1, 30, (sum(to_silt) + 7) / 50])
    assert budget.rates.inside[3] == pytest.approx(sum(to_silt) / (sum(to_silt) + 7))
    assert budget.origin("alpha") == ["measured", "measured", "measured", "derived"]
    assert budget.origin("sigma") == ["derived"] * 4
    assert said(lake(ECOPATH)) == ("", "")


def test_what_is_removed_adds_up_with_its_signs():
    amounts = {"landings": 1, "discards": 2, "export": 4, "emigration": 8, "immigration": 16}
    rates = {"accumulation_rate": 3.2, "emigration_rate": 100}  # an amount overrules its rate
    measured = lake({fact: [0, value, 0, 0] for fact, value in (amounts | rates).items()})
    assert measured.removed(np.full(4, 10))[1] == pytest.approx(1 + 2 + 4 + 8 - 16 + 32)
    both = lake({"accumulation_rate": [0, 0.1, 0, 0], "emigration_rate": [0, 0.2, 0, 0]})
    assert both.removal_rate[1] == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("change", "fact", "value"),
    [
        ({"pb": [0.5, NAN, 30, NAN], "pq": [NAN, 0.2, NAN, NAN]}, "pb", 1.6),
        ({"qb": [4, NAN, NAN, NAN], "pq": [NAN, 0.2, NAN, NAN]}, "qb", 5),
        ({"pb": [0.5, NAN, 30, NAN], "ee": [NAN, 0.5, NAN, NAN], "landings": [0, 2, 0, 0]}, "pb", 6 / 5),
        (
            {"biomass": [1, NAN, 20, 50], "ee": [NAN, 0.5, NAN, NAN], "emigration_rate": [0, 0.1, 0, 0]},
            "biomass",
            10,
        ),
    ],
)
def test_what_is_missing_of_the_roach_follows_from_the_balance(change, fact, value):
    ledger = budget_of(lake(ECOPATH | change)).ledger
    assert (ledger.values[fact][1], ledger.origins[fact][1]) == (pytest.approx(value), "derived")


def test_a_mixotroph_and_an_importer_take_only_part_of_their_food_from_the_web():
    budget = budget_of(lake(ECOPATH | {"autotrophy": [0, 0.5, 0, 0], "diet_import": [0.25, 0.2, 0, 0]}))
    assert budget.rates.inside[:2] == pytest.approx([0.75, 0.4])
    assert budget.flows.flows[1, 2:] == pytest.approx([24, 8])


def test_two_pools_share_dead_matter_as_they_are_eaten_unless_fates_are_given():
    facts = {fact: [*values, values[-1]] for fact, values in ECOPATH.items()}
    links = [(0, 1, 1), (1, 2, 0.6), (1, 3, 0.3), (1, 4, 0.1)]
    inflow = budget_of(lake(facts, links)).flows.flows[3:].sum(axis=1)
    assert inflow[0] == pytest.approx(3 * inflow[1])
    assert "shared among Silt and Mud" in said(lake(facts, links))[1]
    fate = np.zeros((5, 5))
    fate[3, :3] = 1
    fate[4, 3] = 0.5
    passed_on = budget_of(lake(facts, links, fate=fate)).flows.flows[4, 3]
    assert passed_on == pytest.approx((inflow.sum() - 24) / 2)
    fate[4, 3] = 0
    assert said(lake(facts, links, fate=fate))[0].startswith("Nothing flows into Mud")


@pytest.mark.parametrize(("pb", "as_warning"), [(NAN, True), (0.5, False)])
def test_a_pool_with_no_biomass_gets_rpaths_turnover_and_says_so(pb, as_warning):
    measured = lake(ECOPATH | {"biomass": [1, 10, 20, NAN], "pb": [0.5, 1, 30, pb]})
    assert budget_of(measured).flows.biomass[3] == pytest.approx(2 * (1.3 + 22 + 540))
    assert budget_of(measured).origin("alpha")[3] == "default"
    assert ["Rpath's default" in text for text in said(measured)] == [as_warning, not as_warning]


FLOWS = [(0, 1, 4), (1, 2, 60), (1, 3, 20)]
NETWORK = {"biomass": [1, 10, 20, 50], "export": [1, 6, 40, 5], "import": [0, 0, 100, 25]}


@pytest.mark.parametrize(
    ("change", "warning", "note"),
    [
        ({}, "", ""),
        ({"respiration": [3, 70, 0, 0]}, "", ""),
        ({"respiration": [3, 50, 0, 0]}, "", "Inflow and outflow differ by over 10% for Roach,"),
        ({"respiration": [3, 90, 0, 0]}, "More flows out than in: Roach (in 80, out 100).", ""),
        ({"pb": [5, NAN, NAN, NAN]}, "More flows out than in: Pike (in 4, out 5).", ""),
    ],
)
def test_a_flow_network_is_checked_against_its_throughput(change, warning, note):
    measured = lake(NETWORK | change, FLOWS, "flows")
    assert budget_of(measured).rates.alpha == pytest.approx([1, 1, 5, 0.5])
    warnings, notes = said(measured)
    assert warnings[: len(warning) or None] == warning
    assert notes.partition("the reactivity.")[2].strip()[: len(note) or None] == note


def test_without_exports_a_stated_turnover_beats_the_flows():
    measured = lake({"biomass": [1, 10, 20], "pb": [0.5, 2, NAN]}, FLOWS[:2], "flows")
    assert budget_of(measured).rates.alpha == pytest.approx([0.5, 2, 3])
    assert "faeces" not in said(measured)[1]


@pytest.mark.parametrize(
    ("change", "warning", "note"),
    [
        ({"pb": [0.5, 0.39, 30, NAN]}, "These stocks would decline", ""),
        ({"pb": [0.5, 0.2, 30, NAN]}, "More is eaten or caught than is produced: Roach (2 times).", ""),
        ({"pb": [6, 1, 30, NAN]}, "P/B is above Q/B for Pike (1.5 times),", ""),
        ({"pb": [6, 1, 30, NAN], "autotrophy": [0.5, 0, 0, 0]}, "", ""),
    ],
)
def test_an_ecopath_group_cannot_give_more_than_it_has(change, warning, note):
    warnings, notes = said(lake(ECOPATH | change))
    assert warning in warnings
    assert (bool(warnings), notes) == (bool(warning), note)


@pytest.mark.parametrize("food", [None, "import", "diet_import", "autotrophy"])
def test_what_eats_only_itself_needs_food_from_elsewhere(food):
    facts = ECOPATH | ({food: [0, 0, 0.5, 0]} if food else {})
    warnings = said(lake(facts, self_eaters=np.arange(4) == 2))[0]
    assert ("Eats only itself: Algae" in warnings) == (food is None)


@pytest.mark.parametrize(
    ("facts", "kind"),
    [
        ("biomass pb qb", "ecopath"),
        ("biomass pb mass", "metabolic"),
        ("biomass abundance", "metabolic"),
        ("mass abundance", "metabolic"),
        ("biomass pb", "turnover"),
        ("mass", "mass"),
        ("biomass", None),
    ],
)
def test_the_fullest_budget_that_the_facts_allow(facts, kind):
    assert kind_of(lake({fact: [1, 2, 3, 4] for fact in facts.split()})) == kind


def test_mass_alone_gives_kleibers_turnover_and_counts_take_the_unit_of_the_biomass():
    by_mass = budget_of(lake({"mass": [16, 1, 1e-4]}, DIETS[:2], None))
    assert by_mass.rates.alpha == pytest.approx([0.5, 1, 10])
    assert (by_mass.is_relative, by_mass.origin("sigma")) == (True, ["default"] * 3)
    mixed = lake({"mass": [2, 3, 4], "abundance": [5, 10, 20], "biomass": [1, NAN, NAN]}, DIETS[:2], None)
    assert mixed.biomass == pytest.approx([1, 3, 8])


def test_diets_are_preferences_times_biomass_and_a_stated_efficiency_counts():
    facts = {"mass": [1, 1, 1, NAN], "biomass": [1, 10, 20, 60], "efficiency": [NAN, 0.5, NAN, NAN]}
    flows = budget_of(lake(facts, meaning="preferences")).flows.flows
    assert flows[0, 1] == pytest.approx(1 / 0.5)
    assert flows[1, 2] == pytest.approx(flows[1, 3])
    assert "weights were not used" in said(lake(facts, meaning=None))[1]
    assert "weights were not used" not in said(lake(facts))[1]


def test_a_balance_that_cannot_be_names_the_groups_that_break_it():
    matrix = np.array([[1, -2, 0], [-8, 1, 0], [-0.01, 0, 1]])
    with pytest.raises(InvalidWeb, match="balanced: B and A would eat more of each other"):
        solve_balance(matrix, np.ones(3), list("ABC"), "")


@pytest.mark.parametrize(
    ("fact", "value", "refused"),
    [
        ("pb", -1, True),
        ("accumulation", -1, False),
        ("efficiency", 2, True),
        ("pb", 2, False),
        ("pb", 0, False),
    ],
)
def test_impossible_values(fact, value, refused):
    assert bool(impossible(fact, value, "Pike")) == refused


def test_life_stages_by_plain_sums():
    found = grown([Stage("adult", 24, 0.5), Stage("young", 0, 2)], Growth(0.3, 2 / 3, 0.1))
    years = np.arange(6000) / 12
    alive = np.exp(-2.1 * np.minimum(years, 2) - 0.6 * np.maximum(years - 2, 0))
    weight = (1 - np.exp(-0.3 * years)) ** 3
    young, adult = np.split(alive * np.array([weight, weight ** (2 / 3)]), [24], axis=1)
    biomass, eaten = young.sum(axis=1) / adult.sum(axis=1)
    assert found["young"].biomass / found["adult"].biomass == pytest.approx(biomass)
    assert found["young"].qb / found["adult"].qb == pytest.approx(eaten / biomass)
    assert found["young"].time == pytest.approx(np.average(years[:24] + 1 / 24, weights=young[0]))


def bay(species, **facts):
    scenario = example("measured-bay")
    for fact, value in facts.items():
        scenario = edits.measure(scenario, scenario.species[scenario.names.index(species)].id, fact, value)
    return system_of(scenario)


@pytest.mark.parametrize(
    ("facts", "why"),
    [
        ({}, None),
        ({"biomass": None}, "its biomass is a guess"),
        ({"pb": None}, "its turnover is a guess"),
        ({"biomass": 1e-5}, "it has a trace biomass"),
        ({"biomass": 1e-3, "pb": 5000}, "its turnover of 5,000 is over 10 times any producer's"),
        ({"biomass": 1e-3, "pb": 500}, "its turnover of 500 is over 10 times any other consumer's"),
        ({"biomass": 1e-3, "pb": 300}, None),
    ],
)
def test_why_a_number_is_doubtful(facts, why):
    system = bay("Seal", **facts)
    reasons = {system.web.names[place]: reason for place, reason in doubts.doubtful_numbers(system).items()}
    assert "non-living pool" in reasons.pop("Detritus")
    assert [reason[: len(why)] for reason in reasons.values()] == ([why] if why else [])


def test_a_guessed_biomass_is_tested_through_the_flows_that_follow_from_it():
    system = bay("Seal", biomass=None)
    seal, cod = (system.web.names.index(name) for name in ("Seal", "Cod"))
    heavier = doubts._with_biomass(system, seal, 10)
    assert heavier.alpha[seal] == system.space.alpha[seal]
    assert heavier.sigma[cod] > 2 * system.space.sigma[cod]


def test_the_blamed_groups_doubts_come_first_and_then_the_largest(monkeypatch):
    system = bay("Seal")
    found = run_here(stable_draws(system.scenario, 9))
    monkeypatch.setattr(doubts, "_worth_testing", lambda *_: [1, 2, 3, 4])
    monkeypatch.setattr(doubts, "doubtful_numbers", lambda _: dict.fromkeys(range(13), "why"))
    as_given = (10, (0, 1))
    trials = [
        (9, (0, 1)),
        (12, (0, 1)),
        (5, (0, 1)),
        as_given,
        (90, (0, 1)),
        as_given,
        as_given,
        (10, (2, 3)),
    ]
    outcomes = iter([as_given, *trials])
    monkeypatch.setattr(doubts, "_outcome", lambda *_: next(outcomes))
    listed = doubts.doubts_of(system, found, blamed=(4,))
    assert [(doubt.place, doubt.moves) for doubt in listed] == [(4, False), (3, True), (2, True)]


def test_a_doubt_is_tested_on_draws_from_all_ranks():
    found = run_here(stable_draws(example("measured-bay"), 21))
    large = replace(found, species=200, leading=replace(found.leading, reactivity=-np.arange(21.0)))
    assert doubts._fair_sample(large).tolist() == [17, 10, 3]


@pytest.mark.parametrize(("eats", "warned"), [(3, True), (NAN, False)])
def test_in_a_bare_list_a_self_link_is_doubted_only_if_that_species_is_said_to_eat(eats, warned):
    facts = {"biomass": [1, 10, 20], "pb": [0.5, 1, 30], "qb": [4, 8, eats]}
    warnings = said(lake(facts, DIETS[:2], None, self_eaters=np.arange(3) == 2))[0]
    assert ("Eats only itself: Algae" in warnings) == warned


@pytest.mark.parametrize(("meaning", "diet"), [("diets", [0.75, 0.25]), (None, [0.5, 0.5])])
def test_with_turnover_alone_weights_set_the_diet_only_if_their_meaning_is_known(meaning, diet):
    measured = lake({"pb": [0.5, 1, 30, 2]}, meaning=meaning)
    weights_off = FoodWeb(NAMES[:4], measured.web.eats.astype(float))
    assert budget_of(replace(measured, web=weights_off)).rates.diet[1, 2:] == pytest.approx(diet)


def test_a_balance_may_leave_a_group_at_zero():
    assert solve_balance(np.eye(2), np.array([3.0, 0]), ["Pike", "Roach"], "").tolist() == [3, 0]
