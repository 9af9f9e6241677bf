"""Work is not lost: not to another tab, a lesson, a lost reply, full storage or a new release."""

import json
import re
from contextlib import suppress

import pytest
from playwright.sync_api import Error, expect

from tests.support import SAMPLES, holds, until, upgraded

FILL_STORAGE = """() => {
  for (let size = 2 ** 22, i = 0; size >= 1; i++)
    try { localStorage.setItem(`filler${i}`, "x".repeat(size)) } catch { size >>= 1 }
}"""


def recent(page):
    page.get_by_role("button", name="Recent").click()
    entries = page.locator("#recent-list .entry")
    entries.first.wait_for()
    return entries


@pytest.mark.slow
def test_opening_a_link_in_a_new_tab_leaves_earlier_work_under_recent(visit):
    page = visit()
    page.press("Share", jobs=False)
    link = page.locator("#share-link").input_value()
    page.keyboard.press("Escape")
    page.example("Our pond")
    page.press("+ Species", jobs=False)
    page.enter("species-name", "Heron", jobs=False)
    page.evaluate("sessionStorage.clear()")
    page.goto("about:blank")
    page.goto(link)
    assert len(page.settle(jobs=False).species()) == 15
    recent(page).filter(has_text="4 species, edited").click()
    assert page.settle(jobs=False).species() == ["Algae", "Heron", "Pike", "Roach"]


@pytest.mark.slow
def test_what_is_built_during_a_lesson_is_kept(page):
    page.press("Lessons", jobs=False)
    page.press("Stable yet reactive", jobs=False)
    page.set_viewport_size({"width": 1280, "height": 720})
    page.press("It would be smaller", jobs=False)
    button = page.get_by_role("button", name="Next").bounding_box()
    assert button["y"] + button["height"] <= 720
    assert "Sea otter" in page.species()
    page.locator("#canvas").press("n")
    page.settle(jobs=False).press("Leave", jobs=False)
    assert len(page.species()) == 15
    recent(page).filter(has_text="Kelp forest").click()
    assert len(page.settle(jobs=False).species()) == 13


def test_dropped_late_and_repeated_replies_lose_no_edit_and_repeat_none(plain):
    page = plain
    seen = []

    def meddle(route):
        seen.append(route)
        if len(seen) == 1:
            route.abort()
        elif len(seen) > 3:
            route.continue_()

    page.route("**/_ask/action", meddle)
    page.get_by_role("button", name="+ Species").click()
    page.keyboard.type("Heron\n")
    page.locator("#troubles", has_text="not answering").wait_for()
    page.locator("#troubles", has_text="asking again").wait_for()
    until(lambda: page.wait_for_timeout(50) or len(seen) == 3, 30)
    seen[2].continue_()
    until(lambda: page.wait_for_timeout(50) or "Heron" in page.species(), 30)
    with suppress(Error):  # the page has given this one up
        seen[1].continue_()
    assert len(page.settle(jobs=False).species()) == 16
    assert not page.text("troubles")
    without_network_errors(page)


@pytest.mark.slow
def test_the_warning_of_full_storage_stays_until_the_work_is_saved(page):
    page.evaluate(FILL_STORAGE)
    for _ in range(2):
        page.press("+ Species", jobs=False)
        assert "storage is full" in page.text("troubles")
    page.evaluate("localStorage.clear()")
    page.press("+ Species", jobs=False)
    assert not page.text("troubles")


def test_storage_of_every_release_opens_whole(plain):
    page = plain
    for sample in sorted(SAMPLES.glob("browser-v*.json")):
        stored = json.loads(sample.read_text("utf-8"))
        page.goto(page.url.split("#")[0] + "healthz")
        page.evaluate(
            """stored => Object.entries(stored).map(([kind, items]) => {
              window[kind].clear();
              Object.entries(items).map(item => window[kind].setItem(...item));
            })""",
            stored,
        )
        page.goto(page.url.removesuffix("healthz"))
        before = json.loads(stored["sessionStorage"]["motifdash.scenario"])
        assert holds(page.settle(jobs=False).scenario(), upgraded(before)), sample.name
        assert len(page.species()) >= len(before["species"])
        assert "example state" in page.text("verdict")
        assert page.locator("html.dark").count()
        assert page.locator("#tab-response").is_visible()
        assert any(before["title"] in entry for entry in recent(page).all_inner_texts())
    page.press("Lessons", jobs=False)
    page.get_by_text("Hand in", exact=True).click()
    answers = page.download(page.get_by_role("button", name="Download my answers").click)
    assert b"In my own words: Another motif takes over." in answers


def without_network_errors(page):
    page.errors[:] = [
        error for error in page.errors if not re.search("ERR_FAILED|DashRenderer is not", error)
    ]


def test_a_setting_that_is_half_typed_when_the_server_fails_is_put_back(plain):
    page = plain
    page.locator("#range-phi").click(click_count=3)
    page.keyboard.type("0.3")
    page.route(re.compile("/_ask/|/healthz"), lambda route: route.abort())
    # A question to the server, with the cursor left in the box.
    page.evaluate("document.querySelector('#motif-PP').click()")
    page.locator("#toasts", has_text="That was not done").wait_for()
    expect(page.locator("#range-phi")).to_have_value("0–1")
    page.unroute_all()
    page.settle(jobs=False).enter("range-phi", "0.3", jobs=False)
    assert page.scenario()["ranges"]["phi"] == [0.3, 0.3]
    without_network_errors(page)


def test_while_the_server_is_down_editing_is_locked_and_the_edit_under_way_survives(plain):
    page = plain
    page.click_species("8")
    page.route(re.compile("/_ask/action|/healthz"), lambda route: route.abort())
    page.get_by_role("button", name="Delete", exact=True).click()
    page.locator("#troubles", has_text="Your last change waits").wait_for()
    page.locator("#tool-undo").click()
    page.unroute_all()
    assert "8" in page.settle(jobs=False).species()

    page.route(re.compile("/_ask/action|/healthz"), lambda route: route.abort())
    page.get_by_role("button", name="+ Species").click()
    page.keyboard.type("Heron")
    page.locator("#troubles", has_text="editing is locked").wait_for()
    page.set_viewport_size({"width": 1300, "height": 800})  # which draws the graph again
    page.wait_for_timeout(300)
    assert page.text("graph-hint") == "New species: Heron"
    page.keyboard.press("Enter")
    assert page.locator("[data-act=add][inert]").count()
    page.locator("#canvas").press("n")
    assert "That was not done" in page.text("toasts")
    saved = json.loads(page.download(page.get_by_role("button", name="Save", exact=True).click))
    assert len(saved["species"]) == 15
    assert "Saved without 1 edit that waits" in page.text("toasts")
    asked = []
    page.once("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    page.reload()
    page.unroute_all()
    assert asked == ["beforeunload"]
    assert [one["name"] for one in page.settle(jobs=False).scenario()["species"][15:]] == ["Heron"]
    assert not page.locator("[inert]").count()
    assert not page.text("graph-hint")
    without_network_errors(page)


def test_edits_that_wait_for_a_slow_server_keep_their_names_and_their_undo(plain):
    page = plain
    held = []
    page.route("**/_ask/action", lambda route: held.append(route))
    for name in ("Heron", "Otter"):
        page.get_by_role("button", name="+ Species").click()
        page.keyboard.type(f"{name}\n")
    page.unroute_all(behavior="ignoreErrors")
    until(lambda: page.wait_for_timeout(50) or "Otter" in page.species(), 30)
    assert [one["name"] for one in page.settle(jobs=False).scenario()["species"][15:]] == ["Heron", "Otter"]
    without_network_errors(page)


def test_with_full_storage_an_edit_stays_named_and_outlives_opening_an_example(plain):
    page = plain
    page.evaluate(FILL_STORAGE)
    page.press("+ Species", jobs=False)
    page.example("Predator–prey")
    assert "storage is full" in page.text("troubles")
    page.on("dialog", accept := lambda dialog: dialog.accept())
    page.reload()
    page.settle(jobs=False)
    recent(page).filter(has_text="16 species").click()
    assert len(page.settle(jobs=False).species()) == 16
    page.evaluate("localStorage.clear()")
    page.press("+ Species", jobs=False)
    page.remove_listener("dialog", accept)


def test_scripts_that_do_not_arrive_leave_a_word_on_the_prefix(plain):
    page = plain
    page.route("**/_dash-component-suites/**", lambda route: route.abort())
    page.route("**/assets/**", lambda route: route.abort())
    page.reload()
    page.locator("#not-loaded", has_text="MOTIFDASH_URL_PREFIX is “/lab/”").wait_for()
    without_network_errors(page)
