"""Lessons, on the screens that a class has."""

import pytest

from motifdash.lessons.lesson import lesson_files
from tests.browser.page import Page
from tests.browser.test_typing import type_in, type_in_cell

SCREENS = {"projector": (1280, 720), "phone": (390, 844)}
# Whether each corner of an element is what the eye meets there.
IN_VIEW = """element => {
  const {left, right, top, bottom} = element.getBoundingClientRect();
  const corners = [left + 4, right - 4].flatMap(x => [top + 4, bottom - 4].map(y => [x, y]));
  return corners.every(([x, y]) => element.contains(document.elementFromPoint(x, y)));
}"""


def drag_upper_end(page, value):
    thumb = page.get_by_role("slider", name="Growth sensitivity of producers (φ), upper end")
    track = page.locator("#set-ranges-phi .mantine-RangeSlider-track").bounding_box()
    x, y = page.centre(thumb)
    page.drag((x, y), (track["x"] + track["width"] * value / 2, y))


def add_a_plant(page):
    page.press("+ Species", jobs=False)
    page.keyboard.type("Plant\n")
    page.settle(jobs=False).press("+ Link", jobs=False)
    page.locator(".web").evaluate("web => web.scrollIntoView()")
    page.click_species("Plant")
    page.click_species("C")


def pin_mu(page):
    page.press("Table", jobs=False)
    page.locator("#species-grid .ag-center-cols-viewport").wait_for()
    page.locator('#species-grid [row-id="0"] [col-id="level"]').click()
    while not page.locator('#species-grid .ag-cell-focus[col-id="mu"]').count():
        page.keyboard.press("ArrowRight", delay=80)
    type_in_cell(page, "species-grid", 0, "mu", "1.5")
    page.press("Close", jobs=False)


def delete(page, *ends):
    (page.click_link if len(ends) == 2 else page.click_species)(*ends)
    page.press("Delete", jobs=False)


def draw_forty(page):
    page.pick("New", "Random web", jobs=False)
    type_in(page, "opt-sample_species", "40")


def set_samples(page, count):
    if not page.locator("#set-transect-samples").is_visible():
        page.get_by_text("Simulation and estimators", exact=True).click()
    type_in(page, "set-transect-samples", count)


def press_herring(page):
    page.choose("set-press-targets", "Herring", jobs=False)
    page.keyboard.press("Escape")


def choose_instead(page, id, *names):
    pills = page.locator(".mantine-MultiSelect-root", has=page.locator(f"#{id}")).locator(
        ".mantine-Pill-root"
    )
    while pills.count():
        pills.first.locator("button").click()
        page.settle(jobs=False)
    for name in names:
        page.locator(f"#{id}").click()
        page.keyboard.type(name)
        page.press(name, "option", jobs=False)
    page.keyboard.press("Escape")


TASKS = {
    "stable-yet-reactive": [
        lambda page: drag_upper_end(page, 0.19),
        lambda page: drag_upper_end(page, 0.29),
        lambda page: drag_upper_end(page, 2),
    ],
    "competitive-exclusion": [lambda page: type_in(page, "range-mu", 1), add_a_plant, pin_mu],
    "small-motif": [lambda page: page.motif("AC"), lambda page: delete(page, "8", "12")],
    "large-webs": [
        draw_forty,
        lambda page: page.press("Strongly self-regulated (mostly stable)", jobs=False),
    ],
    "critical-slowing-down": [
        lambda page: type_in(page, "range-phi", 0.95),
        lambda page: type_in(page, "range-phi", 0.82),
        lambda page: page.press("One", jobs=False),
    ],
    "how-much-data": [lambda page: set_samples(page, "25000"), lambda page: set_samples(page, "30,000")],
    "indirect-effects": [press_herring, press_herring, lambda page: delete(page, "Copepods")],
    "why-red": [
        lambda page: choose_instead(page, "opt-group", "Pacific cod", "Walleye pollock"),
        lambda page: page.get_by_title("Twice the biomass of Benthic microbes").click(),
        lambda page: page.press("Look past it", jobs=False),
    ],
    "how-hard-to-fish": [
        lambda page: type_in(page, "set-press-amount", 100),
        lambda page: type_in(page, "set-press-floor--sweep", 20),
        lambda page: type_in(page, "set-press-amount", "−100"),
    ],
    "what-to-count": [
        lambda page: choose_instead(
            page, "opt-counted", "Primary production", "Pelagic microbes", "Benthic microbes"
        ),
        lambda page: type_in(page, "opt-survey_error", 0),
        lambda page: page.choose("opt-variables", "Lynx", jobs=False),
    ],
}


def test_every_lesson_has_its_tasks():
    assert list(TASKS) == list(lesson_files())


def is_next_highlighted(page):
    return bool(page.locator("#lesson-moves .primary").count())


@pytest.mark.parametrize(
    ("lesson", "screen"),
    [
        pytest.param(
            name, screen, marks=[] if (name, screen) == ("small-motif", "phone") else pytest.mark.slow
        )
        for name in TASKS
        for screen in SCREENS
    ],
)
def test_each_task_is_in_view_and_can_be_done_as_told(visit, lesson, screen):
    page = visit(width=SCREENS[screen][0], height=SCREENS[screen][1], tab="response")
    if screen == "projector":
        page.pick("Look", "Large type", jobs=False)
    page.goto(f"{page.url}#lesson={lesson}")
    for number, task in enumerate(TASKS[lesson], 1):
        page.locator("#lesson-body", has_text=f"Step {number} of {len(TASKS[lesson])}").wait_for()
        page.settle(jobs=False).locator("#lesson-body .choice").first.click()
        page.settle().wait_for_timeout(300)
        assert page.locator("#lesson-task").evaluate(IN_VIEW), number
        assert not is_next_highlighted(page), number
        task(page)
        page.locator("#lesson-outcome").wait_for(timeout=120_000)
        assert is_next_highlighted(page), number
        assert page.evaluate("document.documentElement.scrollWidth") <= SCREENS[screen][0]
        page.locator("#lesson-moves .primary").click()


def test_a_student_hands_in_and_gets_their_own_web_back(plain):
    page = plain
    page.example("Kelp forest (illustration)")
    page.example("Hudson's Bay lynx and hare")
    own = page.scenario()
    page.goto(page.url + "#lesson=competitive-exclusion")
    page.settle(jobs=False).press("Exactly to zero", jobs=False)
    assert not page.locator("#lesson-outcome").count()
    type_in(page, "range-mu", 1)
    assert "As you predicted" in page.text("lesson-outcome")
    assert page.text("verdict").startswith("Marginal")
    sent = []
    page.on("request", lambda request: sent.append(request.post_data or ""))
    page.get_by_label("Explain it in your own words").press_sequentially("<b>Nobody</b> wins")
    page.press("Next", jobs=False)
    page.press("Yes, everything affects everything", jobs=False)
    page.press("Do it for me", jobs=False)
    assert "The answer: No" in page.text("lesson-outcome")
    page.press("Change my prediction", jobs=False)
    page.press("No", jobs=False)
    assert "first prediction: Yes" in page.text("lesson-words")
    page.reload()
    page.settle(jobs=False).get_by_text("Hand in", exact=True).click()
    page.get_by_label("Your name").fill("Student 7")
    answers = page.download(page.get_by_role("button", name="Download my answers").click).decode("utf-8-sig")
    name, first, second = answers.split("\n\n")
    assert name.startswith("Name: Student 7\n")
    assert "My prediction: Exactly to zero" in first
    assert "Before: Leading eigenvalue = −" in first
    assert "After: Leading eigenvalue = 0; Exclusion motifs = 1" in first
    assert first.endswith("In my own words: <b>Nobody</b> wins")
    assert "My prediction: Yes" in second
    assert not [body for body in sent if "Nobody" in body or "Student 7" in body]

    page.get_by_text("For teachers").click()
    worksheet = page.download(page.get_by_role("button", name="Worksheet").click).decode()
    key = page.download(page.get_by_role("button", name="Key", exact=True).click).decode()
    assert "That is competitive exclusion" in key
    assert "That is competitive exclusion" not in worksheet
    page.press("Leave", jobs=False)
    assert page.scenario() == own
    assert page.locator("#series-name").is_visible()


def test_doing_a_task_fills_recent_with_nothing_and_what_is_built_is_there_once(plain):
    page = plain
    page.goto(page.url + "#lesson=small-motif")
    page.settle(jobs=False).press("About half", jobs=False)
    page.motif("AC")
    page.settle(jobs=False).press("Next", jobs=False)
    for _ in range(2):
        page.press("Almost nothing", jobs=False)
        delete(page, "8", "12")
        page.press("Restart", jobs=False)
    page.get_by_role("button", name="Recent").click()
    (entry,) = page.locator("#recent-list .entry").all_inner_texts()
    assert "A small motif bounds the whole web, step 2" in entry


def test_on_a_phone_a_swipe_scrolls_and_a_tap_selects(browser, server):
    page = Page(browser, f"{server.url}lab/", 390, 844, has_touch=True, is_mobile=True).settle()
    finger = page.context.new_cdp_session(page.page)
    for drawing in ("#canvas", "#spectrum-plot"):
        x, y = page.centre(page.locator(drawing))
        before = page.evaluate("scrollY"), page.graph("cy.pan()")
        finger.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": x, "y": y}]})
        for moved in range(20, 141, 20):
            points = [{"x": x, "y": y - moved}]
            finger.send("Input.dispatchTouchEvent", {"type": "touchMove", "touchPoints": points})
            page.wait_for_timeout(60)
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        page.wait_for_timeout(500)
        assert page.evaluate("scrollY") > before[0] + 80
        assert page.graph("cy.pan()") == before[1]
    page.locator("#canvas").scroll_into_view_if_needed()
    page.wait_for_timeout(300)
    page.touchscreen.tap(*page.place("8"))
    assert page.settle().locator("#species-name").input_value() == "8"
    assert not page.errors
    page.context.close()
