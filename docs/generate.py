"""Make the manual's pictures and its glossary from the page itself: ``make docs``."""

import tempfile

from playwright.sync_api import sync_playwright

from motifdash.ui.glossary import TERMS
from tests.browser.page import Page
from tests.chromium import launch
from tests.support import ROOT, Server


def glossary() -> str:
    rows = "".join(f"| {term} | {meaning} |\n" for term, meaning in TERMS.items())
    return (
        "# Glossary\n\nThe page has the same one, under any **?**.\n\n| Word | Meaning |\n| --- | --- "
        f"|\n{rows}"
    )


def follow_the_tutorial(page: Page) -> None:
    def picture(name: str) -> None:
        page.mouse.move(0, 0)
        page.wait_for_function("!document.getElementById('toasts')?.textContent")
        page.wait_for_timeout(1000)
        page.screenshot(path=ROOT / "docs" / "pictures" / f"{name}.png")

    page.press("A real sea")
    picture("bering")
    page.press("Benthic microbes and Benthic detritus")
    picture("why")
    page.enter("find", "pollock")
    page.press("What if it is fished, or lost?")
    page.press("How far can this go?")
    picture("sweep")
    page.tab("Data")
    page.press("Lynx and hare")
    page.locator("#fit-text").scroll_into_view_if_needed()
    picture("lynx-hare")


if __name__ == "__main__":
    (ROOT / "docs" / "glossary.md").write_text(glossary(), "utf-8")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        follow_the_tutorial(Page(launch(playwright), server.url).settle())
