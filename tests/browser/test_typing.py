"""What is typed is stored, or visibly refused."""

from playwright.sync_api import expect

POND = {
    "links.csv": "predator,prey\nFlea,Algae\nSnail,Algae\nRoach,Flea\nRoach,Snail\nPike,Roach\n",
    "species.csv": "species,body mass (g),abundance\nAlgae,1e-9,5e9\nFlea,2e-4,8000\nSnail,0.5,4\n"
    "Roach,40,0.05\nPike,1500,0.0003\n",
}


def type_in(page, id, text):
    page.locator(f"#{id}").click()
    page.keyboard.press("Control+a")
    page.keyboard.type(f"{text}\n")
    page.settle(jobs=False)


def type_in_cell(page, grid, row, column, text):
    page.locator(f'#{grid} [row-id="{row}"] [col-id="{column}"]').dblclick()
    page.keyboard.press("Control+a")
    page.keyboard.press("Backspace")
    page.keyboard.type(f"{text}\n")
    page.settle(jobs=False)


def test_an_edit_of_the_pond_changes_one_value(plain, tmp_path):
    page = plain
    for name, text in POND.items():
        (tmp_path / name).write_text(text)
    page.drop(*tmp_path.iterdir(), jobs=False)
    page.click_species("Pike")
    type_in(page, "fact-biomass", "6,900")
    assert page.locator("#fact-biomass").input_value() == "6900"
    type_in(page, "fact-biomass", "0")
    assert "cannot be 0" in page.text("toasts")
    assert page.locator("#fact-biomass").input_value() == "6900"

    page.locator("#species-name").click(click_count=3)
    page.keyboard.type("Esox")
    page.mouse.click(*page.place("Roach"))
    assert page.settle(jobs=False).species() == ["Algae", "Esox", "Flea", "Roach", "Snail"]
    assert page.locator("#fact-biomass").input_value() == "2"

    ids = {one["name"]: one["id"] for one in page.scenario()["species"]}
    links = page.scenario()["links"]
    page.press("Table", jobs=False)
    page.tab("Links", jobs=False)
    type_in_cell(page, "links-grid", f"{ids['Roach']}-{ids['Snail']}", "prey", "Flea")
    assert "Roach already eats Flea" in page.text("toasts")
    type_in_cell(page, "links-grid", f"{ids['Roach']}-{ids['Snail']}", "weight", "")
    assert "needs a weight" in page.text("toasts")
    assert page.scenario()["links"] == links


def test_an_answer_never_joins_what_is_typed_next(plain, tmp_path):
    page = plain

    def measured(name):
        return next(one["measured"] for one in page.scenario()["species"] if one["name"] == name)

    for name, text in POND.items():
        (tmp_path / name).write_text(text)
    page.drop(*tmp_path.iterdir(), jobs=False)
    page.click_species("Pike")
    page.locator("#fact-abundance").click(click_count=3)
    page.keyboard.type("0.002")
    page.keyboard.press("Tab")
    expect(page.locator("#fact-biomass")).to_have_value("3")
    page.keyboard.type("45\n")
    page.settle(jobs=False)
    assert measured("Pike") == {"mass": 1500, "abundance": 0.002, "biomass": 45}
    page.keyboard.press("Control+z")
    expect(page.locator("#fact-biomass")).to_have_value("3")
    assert "biomass" not in measured("Pike")

    page.press("Table", jobs=False)
    page.locator('#species-grid [row-id="0"] [col-id="abundance"]').click()
    page.keyboard.type("7", delay=100)
    page.keyboard.press("Tab")
    page.keyboard.type("1.2345\n", delay=100)
    page.settle(jobs=False)
    assert [page.scenario()["species"][0]["measured"][x] for x in ("abundance", "biomass")] == [7, 1.2345]


def test_boxes_read_numbers_as_files_do(plain):
    page = plain
    page.tab("Transect", jobs=False)
    page.get_by_text("Simulation and estimators", exact=True).click()
    type_in(page, "set-transect-samples", "2.5e3")
    type_in(page, "set-transect-noise", "1e-3")
    type_in(page, "range-phi", "1e-1 to 0,6")
    stored = page.scenario()
    assert (stored["transect"]["samples"], stored["transect"]["noise"]) == (2500, 0.001)
    assert stored["ranges"]["phi"] == [0.1, 0.6]
    type_in(page, "set-transect-samples", "3.000")
    assert "Is “3.000” 3000 or 3?" in page.text("toasts")
    assert page.locator("#set-transect-samples").input_value() == "2500"


def test_a_driver_stays_one_at_another_site(plain, tmp_path, rng):
    page = plain
    rows = [
        f"{site},{year},{','.join(f'{x:.1f}' for x in rng.lognormal(4, 0.3, 3))}"
        for site in ("North", "South")
        for year in range(1990, 2010)
    ]
    (tmp_path / "survey.csv").write_text("\n".join(["site,year,Hare,Lynx,Grass", *rows]))
    page.tab("Data", jobs=False)
    page.upload("Choose a series", tmp_path / "survey.csv", jobs=False)
    page.choose("opt-drivers", "Grass", jobs=False)
    page.keyboard.press("Escape")
    page.choose("opt-series_site", "South", jobs=False)
    options = page.evaluate("JSON.parse(sessionStorage['motifdash.options'])")
    assert (options["variables"], options["drivers"]) == (["Hare", "Lynx"], ["Grass"])
