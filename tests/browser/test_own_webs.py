"""A user's own measurements, and the questions that follow: press, remove, compare, publish."""

import csv
import re
from xml.etree import ElementTree

import pytest

from tests.support import CASES, MEASURED, measured, needs_data

BERING = [MEASURED / "bering_base.csv", MEASURED / "bering_diet.csv"]


def is_full(page, species):
    colours = page.graph("new Set(cy.nodes().map(n => n.style('background-color'))).size")
    dots = [y for y in page.traces("transect")["Regression"]["y"] if y is not None]
    return (
        page.text("rates-name") in ("measured", "estimated")
        and len(page.species()) == len(page.traces("spectrum")["Eigenvalues"]["x"]) == species
        and colours > 2
        and len(page.traces("shares")["Example state"]["x"]) == 11
        and len(dots) >= 6
    )


@needs_data
@pytest.mark.slow
def test_florida_bay_fills_every_panel_when_dropped(page):
    page.drop(measured("florida")[0])
    assert is_full(page, 125)
    assert len(page.species("pool")) == 3


@needs_data
@pytest.mark.slow
def test_bering_from_a_drop_to_who_gains_and_a_figure(page):
    page.drop(*BERING)
    assert is_full(page, 53)
    assert page.text("web-title") == "bering"
    assert "/year" in page.text("spots")
    assert "This rests on Benthic detritus" in page.text("remarks")
    assert page.scenario()["motif"] == "PP"
    assert page.species("leading") == ["Benthic detritus", "Benthic microbes"]
    key = " ".join(ElementTree.fromstring(page.export("Graph (SVG)")).itertext())
    assert "Next hot spot: Pelagic microbes and Pelagic detritus" in key
    assert "Numbers: hot spots" not in key
    page.motif("AC")
    assert "a weaker kind that holds" in page.settle().text("legend-title")
    assert "grow in Benthic microbes and Benthic detritus" in page.text("headline")
    page.press("This rests on Benthic detritus")
    assert "its P/B of 0.5 is Rpath's default." in page.text("popover")
    page.press("Edit that biomass")
    page.wait_for_function("document.activeElement.id === 'fact-biomass'")
    assert page.locator("#species-name").input_value() == "Benthic detritus"
    page.tab("Response", jobs=False)
    page.tab("Ranking")
    assert page.text("topic").startswith("Most influence on the others: Primary production")
    page.locator("#topic .item").last.click()
    assert "Benthic detritus and Benthic microbes" in page.text("popover")
    page.keyboard.press("Escape")
    page.get_by_role("columnheader", name="Recovery").click()
    page.choose("opt-rank_by", "Recovery")
    assert page.text("ranking").startswith("Bowhead whales")
    page.locator("#ranking-grid .ag-row[row-index='0']").click()
    assert page.settle().locator("#species-name").input_value() == "Bowhead whales"
    page.enter("find", "walleye pol")
    facts = page.text("species-facts")
    assert re.search(r"Turnover \(α\)\s+0.821\s+measured", facts)
    assert re.search(r"level\s+3\.\d", facts)
    page.press("What if it is fished, or lost?")
    assert re.match(
        r"Fishing Walleye pollock 20% more lowers Walleye pollock by 3.* Wintering seals by 1\.",
        page.text("topic"),
    )
    assert {"Wintering seals", "Walleye pollock"} <= set(page.traces("course"))
    assert "from the fall in Walleye pollock (prey)" in page.text("causes-list")
    assert page.species("leading") == ["Walleye pollock"]
    assert page.species("unsure")
    page.press("Download: Who gains and who loses")
    table = page.download(page.get_by_role("button", name="CSV", exact=True).click).decode("utf-8-sig")
    assert len(list(csv.reader(table.splitlines()))) == 1 + 53
    picture = page.export("Graph (SVG)")
    words = " ".join(ElementTree.fromstring(picture).itertext())
    assert "Fishing Walleye pollock 20% more: change in biomass" in words
    assert "Trophic level" in words
    page.tab("Overview", jobs=False)
    page.press("Generic", jobs=False)
    assert "Rates are generic" in page.text("remarks")


@needs_data
@pytest.mark.slow
def test_tuesday_lake_before_and_after_its_fish_were_exchanged(visit):
    page = visit()
    page.drop(MEASURED / "tuesday_1984")
    assert is_full(page, 50)
    page.press("Keep as baseline")
    page.drop(MEASURED / "tuesday_1986")
    said = page.text("headline")
    assert said.startswith("Reactivity")
    assert "Micropterus salmoides" in page.species("added")
    assert "Umbra limi" in page.species("gone")
    assert all("Baseline" in page.traces(card) for card in ("spectrum", "shares", "transect"))
    assert said.split(".")[0].encode() in page.export("Report (HTML)")
    page.reload()
    assert page.settle().text("headline") == said


@pytest.mark.slow
def test_editing_a_budget_and_pinning_what_matters_most(visit):
    page = visit()
    page.example("Coastal bay with a budget (illustration)")
    page.press("View ▾")
    page.get_by_label("Size by biomass").check()
    page.get_by_label("Width by flow").check()
    page.keyboard.press("Escape")
    assert page.graph("cy.$('[name=\"Seagrass\"]').width() > 1.5 * cy.$('[name=\"Eider\"]').width()")
    assert page.graph("new Set(cy.edges().map(e => e.style('width'))).size") > 10
    page.locator("#rates-name").click()
    page.choose("set-norm", "Species count by biomass")
    assert "weighted by biomass" in page.text("remarks")
    page.choose("set-norm", "Every species counts alike")
    page.press("Equal turnover")
    assert "equal turnover" in page.text("remarks")
    assert "equal turnover" in page.text("legend-source")
    assert b"Rates are measured" not in page.export("Report (HTML)")
    assert {one["pins"]["alpha"] for one in page.scenario()["species"]} == {1}
    page.press("Equal turnover")
    page.press("Keep as baseline")
    page.click_species("Cod")
    page.enter("fact-biomass", "-1")
    assert "Cod" in page.text("toasts") or "Biomass" in page.text("toasts")
    page.enter("fact-biomass", "2,5")
    assert page.scenario()["species"][10]["measured"]["biomass"] == 2.5
    page.click_species("Copepods")
    page.press("Delete")
    assert "Copepods removed" in page.text("headline")
    assert "an edited budget" in page.text("remarks")
    page.press("Share")
    assert "this computer only" in page.text("share-text")
    other = visit(page.locator("#share-link").input_value())
    assert other.text("headline") == page.text("headline")
    assert other.species("gone") == ["Copepods"]

    other.press("Drop it")
    other.tab("Response")
    other.get_by_text("Which measurement would help most?").click()
    other.get_by_role("button", name="Pin at").first.click()
    now, before = (
        [float(x.replace("−", "-")) for x in pair]
        for pair in re.findall(r"(−?[\d.]+\d) to (−?[\d.]+\d)", other.settle().text("levers-list"))[:2]
    )
    assert now[1] - now[0] < before[1] - before[0]


@pytest.mark.slow
def test_a_template_opens_and_a_species_table_is_added_later(page, tmp_path):
    page.press("Upload")
    page.get_by_text("Templates to fill in").click()
    (tmp_path / "t.zip").write_bytes(page.download(page.locator("[data-act=template]").first.click))
    page.keyboard.press("Escape")
    page.drop(tmp_path / "t.zip")
    assert page.text("rates-name") in ("measured", "estimated")
    page.example("Our pond")
    (tmp_path / "masses.csv").write_text(
        "Taxon,Body mass (g),N\npike,900,2\nROACH,40,300\nalgae,1e-9,1e14\nEel,9,1\n"
    )
    page.drop(tmp_path / "masses.csv")
    assert "Eel" in page.text("import-notes")
    page.press("Add to the open web")
    assert page.text("rates-name") in ("measured", "estimated")
    assert len(page.species()) == 3


@pytest.mark.slow
def test_what_an_edit_changed_and_a_series_dropped_on_the_web(page):
    page.click_species("12")
    page.press("Delete", jobs=False)
    page.press("What did that change?")
    assert page.text("headline").startswith("Reactivity")
    assert page.species("gone") == ["12"]
    assert not page.locator("#compare-back").is_visible()
    page.drop(CASES / "series" / "one_walk.csv", jobs=False)
    assert "Read 100 rows" in page.text("series-note")
    assert page.locator("#tab-data").is_visible()


@pytest.mark.slow
def test_a_pressed_species_is_deleted_in_one_step_and_its_loss_is_offered(plain):
    page = plain
    page.example("Coastal bay with a budget (illustration)")
    page.click_species("Herring")
    page.press("What if it is fished, or lost?", jobs=False)
    page.click_species("Herring")
    page.press("Delete", jobs=False)
    assert page.locator("#compare-back").is_visible()
    page.press("Undo (Ctrl+Z)", jobs=False)
    assert page.scenario()["press"]["targets"] == ["Herring"]
    page.click_species("Mussels")
    page.press("Delete", jobs=False)
    page.press("What if it were gone?")
    assert re.match(r"Losing Mussels lowers Eider by nearly 100%.* and raises", page.text("topic"))
    assert len(page.species()) == 13


def test_doubtful_names_are_decided_in_the_preview(plain, tmp_path):
    page = plain
    links = "predator,prey\nPike,Daphnia pulex\nPerch,Daphnia pulax\nDaphnia pulex,Algae\nPike,Perch\n"
    (tmp_path / "lake.csv").write_text(links)
    page.drop(tmp_path / "lake.csv")
    page.press("Open this web")
    assert "Daphnia pulax" in page.text("doubts")
    assert len(page.species()) == 5
    page.drop(tmp_path / "lake.csv")
    page.press("One species")
    page.press("Open this web")
    assert len(page.species()) == 4
    assert not page.locator("#doubts").is_visible()


@pytest.mark.slow
def test_motif_counts_against_chance(page):
    page.tab("Ensemble", jobs=False)
    page.tab("Against chance")
    assert "199 rewired webs" in page.text("chance-card")
    counts = dict(re.findall(r"\n([\w– -]+)\t([\d,]+)\t", page.text("chance-card")))
    assert (counts["Single species"], counts["Predator–prey"]) == ("15", "23")


def test_links_and_masses_that_are_chosen_one_after_the_other_open_together(plain, tmp_path):
    page = plain
    (tmp_path / "links.csv").write_text("predator,prey\nPike,Roach\nRoach,Algae\n")
    (tmp_path / "masses.csv").write_text("species,body mass\nPike,900\nRoach,30\nAlgae,1e-9\n")
    page.press("Upload", jobs=False)
    page.upload("Choose files", tmp_path / "links.csv", jobs=False)
    page.upload("Choose files", tmp_path / "masses.csv", jobs=False)
    page.press("Open this web", jobs=False)
    assert {x["name"]: x["measured"]["mass"] for x in page.scenario()["species"]}["Roach"] == 30


def test_a_readers_doubt_is_a_question_with_its_answers_as_buttons(plain, tmp_path):
    page = plain
    (tmp_path / "wood.csv").write_text("Jäger,Beute\nHare,Grass\nFox,Hare\nFox,Vole\nVole,Grass\n")
    page.drop(tmp_path / "wood.csv", jobs=False)
    assert "6 species" in page.text("import-preview")
    page.press("The first row is a header", jobs=False)
    assert "4 species" in page.text("import-preview")
    page.keyboard.press("Escape")
    dates = "".join(f"01/{month:02}/2020,{month * 7 % 5 + 3}\n" for month in range(1, 13))
    (tmp_path / "voles.csv").write_text(f"date,Vole\n{dates}")
    page.tab("Data", jobs=False)
    page.drop(tmp_path / "voles.csv", jobs=False)
    page.press("The day comes first", jobs=False)
    assert "in months" in page.locator("#series-notes").text_content()
    assert not page.text("series-doubts")
