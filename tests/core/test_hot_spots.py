"""Where shocks grow among some species, and behind the first group."""

import numpy as np
import pytest
from scipy.linalg import expm

import motifdash
from motifdash.analyses.ensemble import words as headline
from motifdash.analyses.ensemble.finding import web_finding, with_hot_spots
from motifdash.errors import MotifdashError
from motifdash.models.peak import peaks
from motifdash.motifs.blame import along_for_the_ride
from motifdash.motifs.hot_spots import holding_size
from motifdash.scenario import edits, storage
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import finding_study
from tests.support import ECOSIM, MEASURED, needs_data

BERING = "example:bering"
BENTHIC = ["Benthic microbes", "Benthic detritus"]


def published(name, *values):
    return pytest.param(MEASURED / name, *values, marks=needs_data)


@pytest.mark.parametrize(
    ("source", "options", "reactivity", "carrier", "holding", "peak"),
    [
        (BERING, {}, 11.3006, ("Benthic detritus", 0.7037), 2, 2.918),
        (BERING, {"set_aside": BENTHIC}, 1.10165, ("Pelagic detritus", 0.9204), 2, 1.091),
        (BERING, {"among": "living"}, 0.362763, ("Bivalves", 0.6418), 5, 1.091),
        (BERING, {"among": "level:3"}, 0.0608434, ("Other pinnipeds", 0.8531), 4, 1.089),
        published("chesapeake.scor", {"among": "living"}, 233.173, ("FREE BACTERIA", 0.6482), 2, 1.536),
        published("chesapeake.scor", {"among": "level:3"}, -1.42881, None, None, 1),
        published("tuesday_1984", {}, 1147.0, ("Unclassified flagellates", 0.3905), 12, 1.686),
    ],
)
def test_reference_values(source, options, reactivity, carrier, holding, peak):
    found = motifdash.ensemble(source, draws=1, parameters=ECOSIM, rates="measured", **options)
    assert found.reactivity[0] == pytest.approx(reactivity, rel=1e-5)
    assert found.peak["size"]["median"] == pytest.approx(peak, abs=1e-3)
    if carrier is None:
        assert (found.carriers, found.holding_size, found.blamed, found.hot_spots) == ({}, None, None, [])
    else:
        assert max(found.carriers, key=found.carriers.get) == carrier[0]
        assert found.carriers[carrier[0]] == pytest.approx(carrier[1], abs=1e-4)
        assert found.holding_size["median"] == holding


def test_each_hot_spot_is_what_is_blamed_once_those_before_are_set_aside():
    found = motifdash.ensemble(BERING, draws=1, parameters=ECOSIM)
    assert [spot["reactivity"] for spot in found.hot_spots] == pytest.approx([10.8867, 1.07357], rel=1e-5)
    past = motifdash.ensemble(BERING, draws=1, parameters=ECOSIM, set_aside=BENTHIC)
    assert past.blamed["species"] == found.hot_spots[1]["species"] == ["Pelagic microbes", "Pelagic detritus"]
    assert not past.participation.loc[BENTHIC].to_numpy().any()
    weighted = motifdash.ensemble(BERING, draws=1, parameters=ECOSIM, norm="biomass")
    assert found.other_norm == {"reactive": weighted.reactive, "blamed": pytest.approx(weighted.blamed)}
    assert "Weighted by biomass" in found.summary
    assert "With every species counting alike, shocks start to grow in Benthic microbes" in weighted.summary


def test_looking_among_some_changes_neither_the_jacobian_nor_the_draws():
    whole, part = (motifdash.analyze(BERING, among=among) for among in ("all", "level:3"))
    assert np.array_equal(whole.jacobian, part.jacobian)
    assert whole.leading_eigenvalue == part.leading_eigenvalue
    kept = np.flatnonzero(whole.rates["trophic_level"] >= 3)
    block = whole.jacobian[np.ix_(kept, kept)]
    assert part.reactivity == pytest.approx(np.linalg.eigvalsh(block + block.T)[-1] / 2)
    assert part.motifs.loc["SP", "count"] == 33
    draws = motifdash.open_model("example:lake").sample(40)
    again, direct = (motifdash.ensemble(x, draws=40, set_aside="Pike") for x in (draws, "example:lake"))
    assert again.parameters.equals(draws.parameters)
    assert again.summary == direct.summary
    assert np.isnan(motifdash.species(draws, set_aside="Pike").species.loc["Pike", "amplifying"])


def test_a_shock_that_leaves_the_watched_species_and_comes_back_is_found():
    matrix = np.array([[-1.0, 40], [-0.05, -0.05]])
    highest = max(abs(expm(matrix * time)[1, 1]) for time in np.linspace(0, 30, 3000))
    assert peaks(matrix[None], np.array([False, True])).size[0] == pytest.approx(highest) == 1
    loop = np.array([[-1.0, 0, 9, 0], [0, -1, 0, 0], [0, 0, -1, 0], [0, 0, 0, -1]])
    loop[2, 1] = 9
    watched = np.array([True, True, False, False])
    highest = max(np.linalg.norm(expm(loop * time)[:2, :2], 2) for time in np.linspace(0, 9, 900))
    assert peaks(loop[None], watched).size[0] == pytest.approx(highest, rel=0.01)
    assert highest > 10


def test_the_holding_size_is_the_first_count_that_holds_enough(rng):
    for _ in range(20):
        sym = (half := rng.normal(size=(14, 14))) + half.T
        values, vectors = np.linalg.eigh(sym)
        order = np.argsort(-np.abs(vectors[:, -1]))
        tops = [np.linalg.eigvalsh(sym[np.ix_(order[:k], order[:k])])[-1] for k in range(1, 15)]
        assert holding_size(sym, vectors[:, -1], values[-1]) == 1 + np.argmax(
            np.array(tops) >= 0.8 * values[-1]
        )


def test_a_fast_member_that_passes_the_shock_on_is_no_passenger():
    assert not along_for_the_ride(np.array([[-1.0, 100], [100, -2000]])).any()
    assert along_for_the_ride(np.array([[4.0, 1], [1, -2000]])).tolist() == [False, True]


@pytest.mark.parametrize(
    ("options", "message"),
    [({"among": "level:9"}, "No species with a link is left"), ({"among": "Pikee"}, "Did you mean Pike")],
)
def test_a_choice_that_leaves_nobody_is_refused(options, message):
    with pytest.raises(MotifdashError, match=message):
        motifdash.ensemble("example:lake", draws=1, **options)


def test_a_choice_is_shared_and_outlives_a_deletion():
    lake = edits.set_values(example("lake"), {"among.aside": [0, 1]})
    assert storage.from_link(storage.to_link(lake)).among.aside == (0, 1)
    assert edits.remove(lake, [0]).among.aside == (1,)


def test_a_measured_webs_headline_leads_with_the_news_in_two_sentences():
    bering = example("bering").changed(
        ranges={name: (x, x) for name, x in ECOSIM.items()}, among={"living": True}
    )
    found = run_here(finding_study(bering, 1))
    finding = with_hot_spots(web_finding(system_of(bering), found, "PP"), system_of(bering), found, run_here)
    assert headline.verdict(finding).startswith("Among living groups, no small group is to blame")
    assert "5 species together, carried most by Bivalves (64%)" in headline.account(finding).summary
    assert not finding.is_red
    assert finding.shown.sum() == pytest.approx(1)


@needs_data
def test_rates_from_body_masses_are_estimates_with_levels_from_the_links():
    lake = motifdash.analyze(MEASURED / "tuesday_1984")
    assert "Rates are estimated" in lake.summary
    assert lake.rates["trophic_level"].max() < 5
    doubts = motifdash.ensemble(MEASURED / "ythan", draws=20).rests_on
    assert "6,593 is over 10 times any other consumer's" in doubts[0]["why"]


def test_the_ranking_names_only_the_species_that_are_looked_among():
    draws = motifdash.open_model("example:measured-bay").sample(40)
    whole = motifdash.species(draws)
    some = motifdash.species(draws, among=["Seal", "Eider"])
    assert some.species["influence"].equals(whole.species["influence"])
    first = whole.species["influence"][["Seal", "Eider"]].idxmax()
    assert first != whole.species["influence"].idxmax()
    assert f"most influence on the others: {first}" in some.summary
    assert set(some.figure("influence").data[0].y) == {"Seal", "Eider"}
