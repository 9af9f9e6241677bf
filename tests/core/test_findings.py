"""The finding of a web: its numbers, and the direction of each sentence."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

import motifdash
from motifdash.analyses.ensemble import words as headline
from motifdash.analyses.ensemble.finding import web_finding
from motifdash.analyses.state import words as state_words
from motifdash.analyses.transect import words as transect_words
from motifdash.findings.number_words import span
from motifdash.findings.typical import opening_scenario, typical
from motifdash.models.generalized import shock_jacobian
from motifdash.models.peak import peaks
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import finding_study
from tests.support import CASES, DATA, ECOSIM, PAPER_STATE, measured, needs_data, opened

CHAIN = pd.DataFrame({"predator": ["Roach", "Pike"], "prey": ["Algae", "Roach"], "diet": [1, 1]})


def finding_of(scenario, draws=250):
    return web_finding(system_of(scenario), run_here(finding_study(scenario, draws)), scenario.motif)


def said(finding):
    return headline.account(finding).summary


def published(name, parameters=None):
    return finding_of(opened(*measured(name), parameters=parameters), 100)


def warnings_of(source, **reading):
    return " ".join(
        x for x in motifdash.read_web(source, **reading).graph["notes"] if x.startswith("Warning")
    )


def test_the_papers_state_in_words():
    finding = finding_of(opened("example:paper", parameters=PAPER_STATE), 2)
    assert finding.peak.size.median == pytest.approx(1.4569, abs=1e-4)
    assert headline.verdict(finding).startswith("Shocks start to grow in 3, 8 and 12")
    assert "hits 14 and grows 1.5× by time 6.7" in said(finding)
    assert "the web is stable" in said(finding)


@pytest.mark.parametrize("name", ["paper", "measured-bay", "kelp-forest"])
def test_the_peak_is_the_top_of_the_whole_curve(name):
    scenario = example(name)
    matrices = shock_jacobian(
        system_of(scenario).space, run_here(finding_study(scenario, 12)).states.astype(float)
    )
    times = np.geomspace(1e-4, 1e4, 900)
    slow = [np.linalg.norm(expm(matrix * times[:, None, None]), 2, axis=(1, 2)).max() for matrix in matrices]
    assert peaks(matrices).size == pytest.approx(np.maximum(slow, 1), rel=0.01)


def test_the_higher_of_two_humps_is_found_and_a_damped_web_has_none():
    humps = np.zeros((4, 4))
    humps[:2, :2] = [[-1000, 0], [4000, -1000]]
    humps[2:, 2:] = [[-0.1, 0], [1, -0.1]]
    found = peaks(np.array([humps, -np.eye(4)]))
    assert found.size == pytest.approx([3.716, 1], abs=0.002)
    assert found.time == pytest.approx([9.8, 0], abs=0.1)
    assert found.hit.tolist() == [2, -1]


def test_a_motif_that_damps_colours_nobody():
    bay = motifdash.ensemble("example:measured-bay", draws=250)
    assert bay.participation.loc["Seal", "AC"] > 0.7
    assert bay.amplifying.loc["Seal", "AC"] < 0.25
    finding = finding_of(example("measured-bay"))
    assert not finding.colours.any()
    assert headline.verdict(finding).startswith("Shocks hardly grow")
    assert headline.legend(finding) == headline.NOBODY


def test_a_weaker_kind_does_not_take_the_blame():
    finding = finding_of(example("paper").changed(motif="O"))
    assert finding.culprit.key == "PP"
    assert "grow in 8 and 12" in headline.verdict(finding)
    assert headline.legend(finding).endswith("a weaker kind that holds 24%")


def test_a_member_with_a_trace_of_the_motif_is_not_named():
    links = pd.DataFrame({"predator": ["Fox", "Fox"], "prey": ["Hare", "Beetle"], "weight": [1, 1e-3]})
    scenario = opened(links, parameters=PAPER_STATE | {"psi": 1.4, "gamma": 1.2, "mu": 1}, weights=True)
    scenario = edits.pin(scenario, scenario.names.index("Beetle"), "sigma", 0.001)
    finding = finding_of(scenario, 2)
    assert finding.culprit.key == "AC"
    assert dict(zip(finding.names, finding.colours, strict=True)) == {"Fox": 1, "Hare": 1, "Beetle": 0}
    assert "Beetle" not in " ".join(
        [headline.verdict(finding), *state_words.verdict(system_of(scenario).analysis, "AC")]
    )


@pytest.mark.parametrize(
    ("options", "key", "value", "words"),
    [
        ({"parameters": {"alpha": 1}}, "equal_turnover", 1, "every α is set to 1, so time has no unit"),
        ({"error": 0.3}, "measurement_error", 0.3, "measurement error of 0.3"),
        ({"norm": "biomass"}, "norm", "biomass", "weighted by biomass"),
        ({"rates": "generic"}, "rates", "generic", "Rates are generic"),
    ],
)
def test_an_override_shows_in_the_summary_and_the_assumptions(options, key, value, words):
    found = motifdash.ensemble("example:measured-bay", draws=40, **options)
    assert found.assumptions[key] == value
    assert words in found.summary
    if key in ("equal_turnover", "rates"):
        assert "Rates are measured" not in " ".join([found.summary, *found.notes])
        assert "per year" not in found.summary


def test_pins_and_an_edited_number_show_in_the_headline_and_the_legend():
    bay = edits.pin(edits.measure(example("measured-bay"), 8, "biomass", 15), 3, "psi", 0.4)
    finding = finding_of(bay, 20)
    in_view = " ".join(fact.brief for fact in headline.account(finding).facts)
    assert "1 pinned value" in in_view
    assert "edited budget" in in_view
    assert headline.source(finding).endswith("; 1 pinned value; an edited budget.")
    assert "Pinned: ψ of Copepods." in said(finding)


def test_the_norm_changes_reactivity_and_not_the_jacobian():
    plain, weighted = (
        motifdash.analyze("example:measured-bay", norm=norm) for norm in ("relative", "biomass")
    )
    root = np.sqrt([one.measured["biomass"] for one in example("measured-bay").species])
    scaled = np.diag(root) @ plain.jacobian @ np.diag(1 / root)
    assert weighted.jacobian == pytest.approx(plain.jacobian)
    assert weighted.reactivity == pytest.approx(np.linalg.eigvalsh(scaled + scaled.T)[-1] / 2)
    with pytest.raises(motifdash.MotifdashError, match="needs measured rates"):
        motifdash.analyze("example:paper", norm="biomass")


def test_a_group_with_no_link_decides_nothing():
    web = motifdash.read_web("example:lake")
    alone = motifdash.analyze(web, parameters=PAPER_STATE)
    web.add_node("Hermit")
    scenario = opened(web, parameters=PAPER_STATE)
    system = system_of(edits.pin(scenario, scenario.species[-1].id, "phi", 2))
    assert system.analysis.jacobian[-1, -1] == 0.5
    assert system.analysis.leading == pytest.approx(alone.leading_eigenvalue)
    assert system.analysis.reactivity == pytest.approx(alone.reactivity)
    assert "Hermit" not in system.transect.family.names
    words = said(finding_of(system.scenario, 2))
    assert "the web is stable" in words
    assert "Hermit, left out of stability and recovery." in words


@pytest.mark.parametrize("source", ["example:paper", "example:lake", "niche:15,0.15"])
def test_a_fresh_web_shows_the_state_that_the_headline_describes(source):
    scenario = typical(opened(source, seed=1))
    state, finding = system_of(scenario).analysis, finding_of(scenario, 1000)
    assert state.stability == "stable"
    assert state.motifs[scenario.motif].members == finding.culprit.group
    assert state.reactivity == pytest.approx(finding.reactivity.median, rel=0.08)


def test_the_first_screen_is_the_papers_typical_state():
    assert opening_scenario() == typical(example("paper"))
    assert motifdash.analyze("example:paper").reactivity == pytest.approx(0.1988649661)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("flows_from_nothing", "More flows out than in: Roach (in 1, out 101) and Pike (in 100, out 500)"),
        ("produces_more_than_eaten", "P/B is above Q/B for Roach (5 times) and Pike (6 times)"),
        ("pure_cannibal", "Eats only itself: Pike."),
        ("chain_with_guess", "Guessed the biomass of Roach"),
    ],
)
def test_a_budget_that_cannot_be_names_its_group(case, words):
    assert words in warnings_of(CASES / "budgets" / case)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, ""),
        ({"biomass": [1, 1, 1], "Q/B": [None, 5, 0.9]}, "is 1 for each, which looks like a placeholder"),
        ({"landings": [0, 9, 0]}, "More is eaten or caught than is produced: Roach (1.2 times)"),
        ({"landings": [0, 9, 0], "BioAcc": [0, -3, 0]}, "hold them steady: Roach (0.3 of"),
        ({"BioAcc": [0, 1, 0]}, "growing, but are taken for steady"),
        ({"unassimilated": [0, 0.9, 0.2]}, "More goes out than in for Roach"),
    ],
)
def test_an_ecopath_balance_is_warned_of_only_where_it_cannot_be(change, words):
    table = {"species": ["Algae", "Roach", "Pike"], "biomass": [100, 10, 1], "P/B": [10, 1, 0.5]}
    said = warnings_of(CHAIN, species=pd.DataFrame(table | {"Q/B": [None, 5, 3]} | change))
    assert words in said
    assert bool(said) == bool(words)


def test_an_estimate_past_the_crossing_is_said_to_describe_something_else():
    assert (
        transect_words.PARTING
        in motifdash.transect(CASES / "budgets" / "chain_with_guess", samples=3000).caveats
    )
    assert (
        transect_words.PARTING
        not in motifdash.transect("example:motif-pp", path={"phi": (0, 0.1)}, points=2).caveats
    )


@pytest.mark.parametrize(
    ("time", "unit", "words"),
    [
        (1.02, "year", "1.0 years"),
        (0.366, "year", "4.4 months"),
        (0.005, "year", "44 hours"),
        (12, "day", "12 days"),
    ],
)
def test_a_time_is_written_in_a_unit_that_can_be_pictured(time, unit, words):
    assert span(time, unit) == words


@needs_data
@pytest.mark.parametrize(
    ("name", "rests_on", "reactivities"),
    [
        ("bering", ["Benthic detritus"], [11.30, 8.00, 11.65]),
        ("florida", ["Green Turtle"], [1574, 15783, 1346]),
        ("chesapeake", [], []),
    ],
)
def test_what_published_findings_rest_on(name, rests_on, reactivities):
    doubts = published(name, ECOSIM).doubts
    assert [doubt.species for doubt in doubts] == rests_on
    assert [x for doubt in doubts for x in (doubt.as_given, doubt.tenth, doubt.ten_times)] == pytest.approx(
        reactivities, rel=1e-3
    )


@needs_data
@pytest.mark.parametrize(
    ("name", "size", "time", "by_biomass"),
    [("bering", 2.918, 1.02, 0.321785), ("chesapeake", 4.104, 0.366, -1.276017)],
)
def test_published_peaks_and_the_biomass_norm(name, size, time, by_biomass):
    peak = published(name, ECOSIM).peak
    assert peak.size.median == pytest.approx(size, abs=1e-3)
    assert peak.time.median == pytest.approx(time, rel=0.01)
    source, reading = measured(name)
    found = motifdash.analyze(source, parameters=ECOSIM, norm="biomass", **reading)
    assert found.reactivity == pytest.approx(by_biomass, abs=1e-6)


@needs_data
def test_published_webs_say_what_is_so():
    bering = published("bering")
    assert "grow in Benthic microbes and Benthic detritus" in headline.verdict(bering)
    assert "its P/B of 0.5 is Rpath's default. A typical reactivity of" in said(bering)
    levels = system_of(opened(*measured("bering"))).levels
    assert levels[bering.names.index("Walleye pollock")] == pytest.approx(3.62, abs=0.005)
    assert not published("tuesday_1984").colours.any()
    assert [doubt.species for doubt in published("ythan").doubts] == ["Pygospio elegans", "POM (detritus)"]
    source, reading = measured("lake_michigan.paj")
    assert motifdash.analyze(source, parameters=PAPER_STATE, **reading).leading_eigenvalue.real < -0.3
    assert "looks like a placeholder" in warnings_of(
        DATA / "native" / "silver_springs.scor", rates="measured"
    )


@needs_data
@pytest.mark.parametrize("name", ["bering", "chesapeake", "florida", "tuesday_1984", "tuesday_1986"])
def test_a_sound_published_budget_draws_no_warning(name):
    source, reading = measured(name)
    assert warnings_of(source, **reading) == ""
