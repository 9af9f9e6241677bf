"""What a newcomer meets first, and what they take away."""

import csv
import json

import pytest

from tests.support import CASES


def test_every_tab_opens_calm(page):
    for tab in ("Overview", "Response", "Transect", "Data", "Ensemble"):
        page.tab(tab)
        clutter = page.clutter()
        offered = {"Response": 4, "Transect": 2}.get(tab, 0)  # questions to ask, the explanation, the planner
        assert clutter["controls"] <= 45 + offered, tab
        assert clutter["words"] <= 190, tab


@pytest.mark.slow
def test_from_the_bering_sea_to_a_table_a_report_and_a_link(visit):
    page = visit(tab="response")
    page.example("Eastern Bering Sea")
    page.enter("find", "walleye pol", jobs=False)
    page.press("What if it is fished, or lost?")
    assert page.text("topic").startswith("Fishing Walleye pollock 20% more lowers Walleye pollock by")
    page.press("Download: Who gains and who loses")
    table = page.download(page.get_by_role("button", name="CSV", exact=True).click).decode("utf-8-sig")
    rows = list(csv.reader(table.splitlines()))
    assert len(rows) == 1 + 53
    assert "y" not in rows[0]
    report = page.export("Report (HTML)").decode().split("<body>")[-1]
    assert "<h1>Eastern Bering Sea" in report
    assert "We modelled fishing Walleye pollock" in report
    assert "we simulated" not in report
    drawn = page.export("Graph (SVG)").decode()
    assert [name for name in page.species() if not all(word in drawn for word in name.split())] == []
    page.press("Share", jobs=False)
    other = visit(page.locator("#share-link").input_value())
    assert other.text("topic") == page.text("topic")


@pytest.mark.slow
def test_one_upload_takes_a_series_and_save_keeps_it_with_its_settings(page, tmp_path):
    page.press("Upload", jobs=False)
    page.upload("Choose files", CASES / "series" / "ymd.csv")
    page.get_by_text("Scale, season and noise").click()
    page.choose("opt-observation_noise", "No")
    fitted = page.text("fit-text")
    report = page.export("Report (HTML)").decode().split("<body>")[-1]
    assert "<h1>ymd.csv" in report
    assert "food-web model" not in report
    saved = tmp_path / "saved.json"
    saved.write_bytes(page.download(page.get_by_role("button", name="Save", exact=True).click))
    assert json.loads(saved.read_bytes())["page"]["options"]["observation_noise"] == "no"
    page.press("Share", jobs=False)
    assert "ymd.csv" in page.text("share-text")
    page.keyboard.press("Escape")
    page.press("Lynx and hare")
    assert "Lynx" in page.species()
    page.drop(saved)
    page.press("Open this web")
    assert page.text("fit-text") == fitted


def test_hot_spots_are_marked_and_one_click_looks_past_them(page):
    page.press("A real sea", jobs=False)
    page.locator("#spots", has_text="Pelagic microbes and Pelagic detritus").wait_for()
    assert page.graph("cy.nodes('[spot = 2]').map(n => n.data('name'))") == [
        "Pelagic microbes",
        "Pelagic detritus",
    ]
    assert page.species("leading") == ["Benthic detritus", "Benthic microbes"]
    page.click_species("Benthic detritus")
    assert "This rests on Benthic detritus" in page.text("species-doubt")
    page.keyboard.press("Escape")
    page.press("Benthic microbes and Benthic detritus", jobs=False)
    assert "Benthic detritus speeds the growth of Benthic microbes" in page.text("topic")
    page.press("Look past it", jobs=False)
    page.press("Lasting press", "tab", jobs=False)
    assert page.text("headline").startswith("Among species other than Benthic microbes")
    assert page.species("aside") == ["Benthic detritus", "Benthic microbes"]
    assert "Pelagic microbes" in page.species("leading")
    page.reload()
    page.settle(jobs=False).press("Look among all", jobs=False)
    page.press("By biomass …", jobs=False)
    page.press("Show that", jobs=False)
    assert "shocks weighted by biomass" in page.text("remarks")
    assert not page.species("aside")


def test_a_red_group_is_explained_calmed_and_played(plain):
    page = plain
    page.press("Why this group?")
    assert "more species 8 slows the growth of species 12" in page.text("topic")
    *terms, total = page.traces("terms")["Terms"]["x"]
    assert sum(terms) == pytest.approx(total)
    page.get_by_role("button", name="Try").first.click()
    assert page.settle().traces("terms")["Terms"]["x"][-1] < total / 2
    assert page.species("leading") == ["12", "3", "8"]
    page.press("Undo (Ctrl+Z)")
    assert page.traces("terms")["Terms"]["x"][-1] == pytest.approx(total)
    page.click_species("3")
    page.reload()
    assert page.settle().species("leading") == ["12", "8"]
    page.press("▶ Play this shock")
    page.get_by_text("Deviation at time").wait_for()
    assert "This kick (8 and 12)" in page.text("total-note")


def test_a_laptop_has_room_for_the_plots_and_one_can_be_enlarged(visit):
    page = visit(width=1280, height=720)
    heights = "[...document.querySelectorAll('.overview .js-plotly-plot')].map(x => x._fullLayout._size.h)"
    assert min(page.evaluate(heights)) >= 100
    card = page.locator("#transect-card").bounding_box()
    assert card["y"] + card["height"] <= 720
    page.locator("#spectrum-card").hover()
    page.press("Enlarge: Jacobian spectrum")
    page.wait_for_function(f"{heights}[0] > 450")
    page.keyboard.press("Escape")
    page.wait_for_function(f"{heights}[0] < 200")


def test_a_question_on_offer_becomes_a_sweep_and_one_of_its_points_a_press(plain):
    page = plain
    page.open_web(CASES / "models/bay.eiixml", jobs=False)
    page.press("All fishing rises by half?", jobs=False)
    page.press("How far can this go?")
    assert "times today's effort, all groups stay above 40%" in page.text("topic")
    page.enter("opt-sweep_to", "300")
    chance = page.traces("sweep")["All above"]
    assert (chance["x"][-1], chance["y"][2]) == (4, 1)
    page.click_at(*page.centre(page.locator("#sweep-plot .scatterlayer .point").last))
    assert page.scenario()["press"]["amount"] == 3
    assert "300% more" in page.settle().text("topic")


def test_a_survey_is_planned_on_the_graph_and_one_is_opened(visit):
    page = visit(tab="transect", transect_view="survey", survey_visits="40")
    assert page.species("leading") == ["1", "6", "9"]
    page.click_species("9")
    assert page.settle().text("topic").startswith("Counting 1 and 6 every 2.0 units of time for 80")
    page.enter("opt-survey_visits", "5")
    assert "in 5 visits" in page.text("power-empty")
    page.enter("opt-survey_visits", "40")
    page.press("Open a simulated survey", jobs=False)
    assert "Read 80 rows" in page.text("series-note")
