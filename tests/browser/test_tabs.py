import csv
import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from motifdash.scenario.examples import EXAMPLES
from tests.support import CASES, needs_data, published, until

SERIOUS_VIOLATIONS = """async part => {
  const {violations} = await axe.run(part ?? document, {resultTypes: ["violations"]});
  const serious = violations.filter(x => ["serious", "critical"].includes(x.impact));
  return serious.map(x => [x.id, x.nodes.slice(0, 3).map(node => node.html.slice(0, 150))]);
}"""


def test_the_ensemble_tab_and_a_job_across_a_reload(visit):
    page = visit(tab="response", niche_draws=20)
    page.tab("Ensemble")
    for fold in ("Beside the paper's figures", "How the draws are made"):
        page.get_by_text(fold).first.click()
    assert "53.8%" in page.text("paper-comparison")
    assert "were rejected" in page.text("draws-note")
    assert len(page.traces("histograms")) == 11
    assert np.shape(page.traces("participation")["Participation"]["z"]) == (15, 11)
    row = page.locator('#leaders-grid .ag-row[row-index="1"] [col-id="species"]')
    row.click()
    assert page.settle().species("leading") == sorted(row.inner_text().split(", ")) != ["12", "3", "8"]
    page.tab("Random niche webs")
    page.enter("opt-niche_draws", 100_000, jobs=False)
    page.press("Start", jobs=False)
    page.wait_for_function(
        "document.getElementById('niche-histograms-note').textContent.includes('stable draws')",
        timeout=90_000,
    )
    page.reload()
    assert "left" in page.settle(jobs=False).text("niche-scatter-job")
    page.press("Cancel")
    assert "Cancelled at" in page.text("niche-scatter-job")
    assert "does not reproduce" in page.text("niche-comparison")


def test_the_response_tab_and_a_matrix_of_ones_own(plain, tmp_path):
    page = plain
    page.tab("Response")
    page.tab("Brief kick")
    assert "2.46× after 14.6" in page.text("total-note")
    assert "Nonlinear" in page.traces("total")
    page.choose("opt-kick", "12")
    assert page.traces("deviations")["12"]["y"][0] == 1
    page.enter("opt-kick_size", -20)
    assert page.traces("deviations")["12"]["y"][0] == -1
    page.press("Play")
    page.wait_for_function(
        "/Deviation at time [1-9]/.test(document.getElementById('legend-title').textContent)"
    )
    page.tab("Ladder")
    page.click_dot("ladder", 0, 1)
    assert page.species("leading") == ["12", "8"]
    assert "Approximate localisation" in page.text("routes-list")
    page.tab("Jacobian")
    page.click_dot("localisation", 0, 2)
    assert "eigenvector" in page.text("legend-title")
    (tmp_path / "grid.csv").write_text(
        ",a,b,c,d\na,-1,0.8,0,0\nb,0.8,-1,0.7,0\nc,0,0.7,-1,0.1\nd,0,0,0.1,-1\n"
    )
    page.upload("Use my own Jacobian", tmp_path / "grid.csv")
    assert page.species() == list("abcd")
    assert page.species("leading") == list("abc")
    assert "bound stability itself" in page.text("network-note")
    assert len(page.traces("jacobian")["Jacobian"]["z"]) == 4
    page.press("Back to the food web")
    assert len(page.species()) == 15


def test_the_transect_tab(plain):
    page = plain

    def path():
        return page.scenario()["transect"]["path"]

    page.tab("Transect")
    page.get_by_text("The experiments of Barter et al.").click()
    page.press("Turing a", jobs=False)
    assert "φ = 0.7762" in page.text("leading-note")
    page.get_by_text("Simulation and estimators").click()
    page.enter("set-transect-samples", 8000)
    page.choose("set-transect-methods", "Both nonlinear ones, where possible")
    page.click_dot("leading", 1, 2)
    assert list(page.traces("pair")) == ["True", "Likelihood", "Closed form"]
    assert "Biomass" in page.traces("pattern")
    series = page.download(page.locator("#run-link").click).decode("utf-8-sig").splitlines()
    assert len(series) == 8001
    assert series[0].startswith('"time","Prey, patch 1"')
    x, y = page.centre(page.locator("#map-plot .scatterlayer .point").last)
    page.drag((x, y), (x + 40, y))
    assert path()["phi"][0] == 0.75
    assert path()["phi"][1] > 0.82
    page.get_by_text("Type the transect").click()
    page.enter("path-y1", 0.38)
    assert path()["gamma"] == [0.38, 0.38]
    page.tab("Drift")
    at_end = page.traces("drift")["Likelihood"]["x"][0]
    page.choose("opt-placement", "Centre")
    assert page.traces("drift")["Likelihood"]["x"][0] < at_end
    assert "Variance, no drift" in page.traces("drift")
    page.tab("Data needed")
    assert "For an error of 20%" in page.text("demand-note")
    page.tab("Model and patches")
    page.press("Scatter them")
    page.press("Switch to Rosenzweig–MacArthur")
    before = page.text("verdict")
    page.enter("set-rosenzweig-a", 2.5)
    assert "10 patches" in page.text("patches-note")
    assert before.startswith("Stable (")
    assert page.text("verdict").startswith("Unstable (")


@pytest.mark.slow
def test_the_presets_of_the_other_model_run_past_their_crossing(page):
    page.tab("Transect", jobs=False)
    page.get_by_text("The experiments of Barter et al.").click()
    page.get_by_text("Simulation and estimators").click()
    for title in (EXAMPLES[name].title for name in ("rm-hopf", "rm-fold")):
        page.get_by_title(title, exact=True).click()
        page.settle(jobs=False).enter("set-transect-samples", 5000)
        assert len(page.traces("leading")["Closed form (Barter et al.)"]["x"]) == 11
        assert "no longer describes that steady state" in page.text("leading-note")


@pytest.mark.slow
def test_the_data_tab_with_simulated_data(page):
    page.example("Predator–prey")
    page.tab("Data")
    page.press("Try with simulated data")
    found = page.traces("effects")
    assert np.array(found["Estimate"]["z"]) == pytest.approx(np.array(found["Truth"]["z"]), abs=0.15)
    assert "Stability: stable" in page.text("fit-text")
    assert "p = " in page.text("warning-note")
    assert "counted species are stable" in page.text("topic")
    assert b"95% interval" in page.export("Report (HTML)")
    jacobian = list(csv.reader(page.export("Jacobian (CSV)").decode("utf-8-sig").splitlines()))
    assert np.array(jacobian)[1:, 1:].astype(float) == pytest.approx(
        np.array(found["Estimate"]["z"]), abs=1e-4
    )
    assert page.species() == list("AB")
    assert "posterior draws" in page.text("legend-source")
    page.get_by_text("Structure and method").click()
    expect(page.locator("#matches-grid .ag-row")).to_have_count(2, timeout=30_000)
    page.choose("opt-structure", "Tick the allowed effects", jobs=False)
    page.locator('#allowed-grid .ag-row[row-index="0"] [col-id="c1"] input').click()
    until(lambda: page.traces("effects")["Estimate"]["z"][0][1] == 0)
    page.choose("opt-fit_method", "Closed form (Barter et al.)", jobs=False)
    assert "needs noise levels" in page.text("fit-empty")


@pytest.mark.slow
def test_a_survey_of_two_lakes(page):
    page.tab("Data", jobs=False)
    page.upload("Choose a series", CASES / "series" / "lakeid.csv", jobs=False)
    page.locator("#fit-text .headline").wait_for(timeout=60_000)
    first = page.text("fit-text")
    page.choose("opt-series_site", "WA", jobs=False)
    until(lambda: "Stability:" in (text := page.text("fit-text")) and text != first)


@needs_data
@pytest.mark.slow
def test_every_published_series_gives_a_result(page):
    page.tab("Data")
    for path, expected in (case.values for case in published("series")):
        page.upload("Choose a series", path, jobs=False)
        page.locator("#fit-text .headline").wait_for(timeout=300_000)  # Lake Washington takes two minutes
        assert f"Read {expected['n_rows']:,} rows" in page.text("series-note")
        assert "Stability:" in page.text("fit-text")
    page.choose("opt-series_site", "Loch Leven", jobs=False)
    until(lambda: len(page.species()) == 6)


@pytest.mark.parametrize(
    ("scheme", "width", "height"),
    [("light", 1280, 720), pytest.param("dark", 390, 844, marks=pytest.mark.slow)],
)
def test_no_serious_accessibility_violation_and_no_sideways_scrolling(visit, scheme, width, height):
    page = visit(width=width, height=height, color_scheme=scheme)
    page.evaluate(Axe().axe_script)

    def check(where, part=None):
        page.wait_for_function("!document.getAnimations().length")  # a card fades back in
        assert not page.evaluate(SERIOUS_VIOLATIONS, part), where
        assert page.evaluate("document.documentElement.scrollWidth") <= width, where

    page.example("Predator–prey")
    page.press("Lessons", jobs=False)
    page.click_species("A") if width > 500 else page.pick("Look", "Large type")
    for tab in ("Overview", "Ensemble", "Response", "Transect", "Data"):
        page.tab(tab, jobs=False)
        check(tab, None if tab == "Overview" else ".results")
    for button, part in (
        ("Table", "main"),
        ("Try with simulated data", ".results"),
        ("Upload", "[role=dialog]"),
    ):
        page.press(button, jobs=False)
        check(button, part)
        page.keyboard.press("Escape")


@pytest.mark.slow
def test_two_plans_are_typed_compared_undone_reloaded_and_reported(plain, tmp_path):
    page = plain
    page.example("Coastal bay with a budget (illustration)")
    page.click_species("Cod")
    page.press("What if it is fished, or lost?", jobs=False)
    page.press("Compare with another plan", jobs=False)
    page.select_option("#plan-kind-1", "lower")
    page.settle(jobs=False)
    page.enter("plan-amount-1", "150", jobs=False)
    assert "Type from 0 to 100" in page.locator("body").inner_text()
    page.enter("plan-amount-1", "90", jobs=False)
    page.enter("plan-until-1", "5")
    assert re.match(
        r"After 5 years, “B” against “A” gives .*less Cod \(by \d\d% of today's", page.text("topic")
    )
    page.reload()
    page.settle()
    assert page.locator("#plan-until-1").input_value() == "5"
    assert "We modelled holding Cod 90% lower for 5 years" in page.export("Report").decode()
    page.enter("plan-start-1", "7", jobs=False)
    assert "It ends at 5, which is not after its start at 7" in page.locator("body").inner_text()
    page.press("Undo (Ctrl+Z)", jobs=False)
    assert page.locator("#plan-start-1").input_value() == "0"
    (tmp_path / "plan.csv").write_text("kind,target,amount\nproduction,all,-10%\n")
    page.upload("Open a plan…", tmp_path / "plan.csv")
    assert re.match("Cutting the production of all producers by 10% lowers", page.text("topic"))
    page.click_species("Eider")
    page.press("Delete", jobs=False)
    page.press("What did that change?")
    assert re.match("Against the baseline, the answer hardly differs.* Crab: ", page.text("topic"))


def test_many_webs_are_dropped_sorted_opened_and_reported(plain, tmp_path):
    page = plain
    (tmp_path / "pond.csv").write_text("predator,prey\nPike,Roach\nRoach,Flea\nFlea,Algae\n")
    (tmp_path / "guessed.csv").write_text("Vole,Owl\nClover,Vole\n")
    page.tab("Ensemble", jobs=False)
    page.tab("Many webs", jobs=False)
    page.drop(tmp_path / "pond.csv", tmp_path / "guessed.csv", CASES / "models/ewe_catch")
    assert re.match(r"Shocks can grow in \d of 3 webs", page.text("webs-found"))
    assert "⚠ guessed" in page.text("webs-grid")
    page.choose("opt-batch_y", "Reactivity")
    assert "may not share a unit of time" in page.text("webs-scatter-note")
    page.locator("#webs-grid").get_by_text("pond", exact=True).click()
    page.settle()
    assert len(page.species()) == 4
    page.press("Undo (Ctrl+Z)", jobs=False)
    page.reload()
    page.settle()
    assert len(page.species()) == 15
    page.locator("#opt-batch_clean").click()
    page.settle()
    table = page.download(
        page.locator("#webs-card").get_by_role("button", name="Download CSV").click
    ).decode()
    assert [line.split(",")[0] for line in table.splitlines()[1:]] == ['"pond"', '"ewe_catch/Bay"']
    assert b"We analysed 2 food webs" in page.download(page.get_by_role("button", name="Report of all").click)


def test_a_dropped_jacobian_gives_way_to_an_example_and_a_species_becomes_a_driver(plain, tmp_path):
    page = plain
    (tmp_path / "J.txt").write_text("     [,1] [,2]\n[1,] -1.0  0.5\n[2,] -0.2 -2.0\n")
    page.tab("Response", jobs=False)
    page.tab("Jacobian", jobs=False)
    page.drop(tmp_path / "J.txt", jobs=False)
    assert page.text("topic").startswith("J.txt: Stable")
    page.example("Coastal bay with a budget (illustration)")
    assert len(page.species()) == 13
    page.tab("Data", jobs=False)
    page.press("Lynx and hare")
    page.choose("opt-drivers", "Hare")
    assert page.text("topic").startswith("Hudson's Bay lynx and hare: Lynx alone is stable")
    assert "What the drivers do" in page.text("fit-text")
