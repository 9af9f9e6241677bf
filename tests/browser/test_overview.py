import re
from contextlib import suppress

import pytest
from playwright.sync_api import Error

from tests.support import DATA, needs_data, until

EXAMPLE = "One example state: "
OPENING = (
    EXAMPLE + "Stable (−0.028) but reactive (0.404). Apparent competition among 3, 8 and 12 holds 85% of it."
)


def test_it_opens_complete_and_the_views_are_linked(page):
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    assert page.evaluate("document.activeElement.id") == "canvas"
    assert "grow in 3, 8 and 12" in page.text("headline")
    assert re.match(r"Stable in 5\d% of draws", page.text("remarks"))
    assert page.text("verdict") == OPENING
    assert page.species("leading") == ["12", "3", "8"]
    assert len(page.traces("spectrum")["Eigenvalues"]["x"]) == 15
    assert len(page.traces("shares")["Example state"]["x"]) == 11
    assert {"Analytic", "Likelihood", "Closed form (Barter et al.)"} <= set(page.traces("transect"))
    card = page.locator("#transect-card").bounding_box()
    assert card["y"] + card["height"] <= 900
    assert page.graph("new Set(cy.nodes().map(n => n.style('background-color'))).size") > 8
    page.click_at(*page.centre(page.locator("#shares-plot .barlayer .point").nth(1)))
    assert "Predator–prey between 8 and 12" in page.text("verdict")
    assert page.species("leading") == ["12", "8"]
    page.motif("D")
    assert page.settle().species("leading") == ["10", "13", "14", "15"]
    page.click_dot("spectrum", 0, 14)
    assert "eigenvector of −0.751" in page.text("legend-title")
    page.press("Back to motifs")
    page.click_species("8")
    assert "diamond motif" in page.text("legend-title")
    assert "Apparent competition" in page.text("species-motifs")
    page.press("About: Jacobian spectrum")
    page.press("Glossary")
    assert "fastest rate" in page.get_by_role("dialog").inner_text()


def test_a_slider_moves_one_browser_into_instability_and_leaves_another_alone(visit):
    page, other = visit(), visit(tab="response")
    x, y = page.centre(page.get_by_role("slider").nth(1))
    page.drag((x, y), (x + 150, y))
    assert ": Unstable (" in page.text("verdict")
    assert max(page.traces("spectrum")["Eigenvalues"]["x"]) > 0
    other.motif("PP")
    assert other.settle(jobs=False).text("verdict").startswith(OPENING[:57])
    page.press("Undo (Ctrl+Z)", jobs=False)
    assert page.text("verdict") == OPENING
    page.press("Show another example state", jobs=False)
    assert ": Stable (" in page.text("verdict")
    assert page.text("verdict") != OPENING
    page.press("Strongly self-regulated (mostly stable)", jobs=False)
    assert page.locator("#range-phi").input_value() == "0–0.5"


def test_an_old_answer_never_replaces_a_newer_one(page):
    held = []
    page.route(
        "**/_ask/state",
        lambda route: held.append(route) if not held else route.continue_(),
    )
    page.motif("O")
    until(lambda: page.wait_for_timeout(50) or held, 15)
    assert "state" in page.evaluate("document.body.dataset.stale")
    page.motif("BF")
    page.settle()
    with suppress(Error):  # the page may have given the question up
        held[0].continue_()
    page.wait_for_timeout(500)
    assert "Bi-fan" in page.text("verdict")


def test_sampling_examples_and_the_library(page):
    page.pick("New", "Random web")
    page.locator("#opt-sample_species").fill("5000")
    page.press("Draw this web")
    assert "over the limit of 1,000" in page.text("toasts")
    assert page.text("verdict") == OPENING
    page.locator("#opt-sample_species").fill("12")
    page.press("Draw this web")
    assert len(page.species()) == 12
    assert "Likelihood" in page.traces("transect")
    page.example("Our pond")
    assert page.links() == [("Pike", "Roach"), ("Roach", "Algae")]
    assert page.scenario()["motif"] == "PP"


@needs_data
@pytest.mark.slow
def test_tuesday_lake_fills_every_panel_from_a_converged_chain(page):
    page.open_web(DATA / "webs" / "tuesday_trophic.links.csv", jobs=False)
    assert ": Stable (" in page.text("verdict")
    assert len(page.species("leading")) == 3
    assert re.search("Preview|chain", page.text("legend-source"))
    note = page.settle().text("legend-source")
    assert int(re.search(r"(\d+) effective", note)[1]) >= 200
    assert "chains agree" in note
    assert "regression" in page.text("transect-note")
    assert len(page.traces("transect")["Regression"]["x"]) == 9
    assert len(page.traces("spectrum")["Eigenvalues"]["x"]) == 50


@needs_data
@pytest.mark.slow
def test_hovering_brings_out_a_species_of_the_mojave_web(page):
    page.open_web(DATA / "webs" / "mojave_gephi.csv", jobs=False)
    assert len(page.species()) == 300
    x, y = page.place("Lepus californicus")
    page.mouse.move(x - 1, y)
    page.mouse.move(x, y)
    page.wait_for_function("document.getElementById('graph-tip').textContent.includes('Lepus')")
    lit = page.graph("cy.edges().filter(e => e.style('opacity') >= 0.3).length")
    assert lit == pytest.approx(30, abs=2)
