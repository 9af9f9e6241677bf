"""Work that a second click, drop or question must not change."""


def test_tools_keep_their_places_and_unsaved_work_is_shown(plain):
    page = plain
    assert page.locator("#unsaved").is_hidden()
    page.click_species("8")
    place = page.locator("#tool-delete").bounding_box()
    page.press("Delete")
    assert page.locator("#unsaved").is_visible()
    page.locator("#tool-undo").click()
    page.settle().click_species("3")
    redo = page.centre(page.locator("#tool-redo"))
    page.click_at(*redo)
    page.click_at(*redo)
    assert len(page.scenario()["species"]) == 14
    assert page.locator("#tool-delete").bounding_box() == place
    page.download(page.get_by_role("button", name="Save", exact=True).click)
    page.reload()
    assert page.settle().locator("#unsaved").is_hidden()


def test_a_species_table_keeps_the_flip_and_numbers_are_shown_whole(plain, tmp_path):
    page = plain
    (tmp_path / "links.csv").write_text("Pike,Roach\nRoach,Daphnia\n")
    (tmp_path / "sizes.csv").write_text(
        "species,mass,biomass\nPike,900,7.57088e-05\nRoach,30,5\nDaphnia,0.001,50\n"
    )
    page.press("Upload")
    page.upload("Choose files", tmp_path / "links.csv")
    page.get_by_label("Flip who eats whom").click()
    page.settle().upload("Choose files", tmp_path / "sizes.csv")
    page.press("Open this web")
    assert page.links() == [("Pike", "Roach"), ("Roach", "Daphnia")]
    page.click_species("Pike")
    box = page.locator("#fact-biomass")
    assert box.input_value() == "0.0000757088"
    assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
    page.press("Table")
    cell = page.locator('#species-grid [row-index="0"] [col-id="mass"]')
    cell.dblclick()
    page.keyboard.type("6,900")
    page.keyboard.press("Tab")
    assert cell.inner_text() == "6,900"


def test_a_plans_amounts_are_asked_about_and_a_new_question_joins_a_built_plan(plain, tmp_path):
    page = plain
    (tmp_path / "plan.csv").write_text("plan,kind,target,amount,until\nCull,mortality,8,5,3\n")
    page.click_species("3")
    page.press("What if it is fished, or lost?")
    page.upload("Open a plan…", tmp_path / "plan.csv")
    assert "5%, or of 500%" in page.text("plan-question")
    page.press("Its amounts are percentages")
    page.click_species("12")
    page.press("What if it is fished, or lost?")
    press = page.scenario()["press"]
    assert (press["plan"], press["targets"], press["amount"]) == ("Cull", ["8"], 0.05)
    assert [(x["plan"], x["targets"]) for x in press["more"]] == [("Press on 12", ["12"])]


def test_a_second_drop_of_webs_joins_the_first(visit, tmp_path):
    page = visit(tab="ensemble", experiment="many")
    for name in ("one", "two"):
        (tmp_path / f"{name}.csv").write_text("predator,prey\nPike,Roach\nRoach,Algae\n")
        page.drop(tmp_path / f"{name}.csv")
    assert "of 2 webs" in page.text("webs-found")
