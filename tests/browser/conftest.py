import pytest
from playwright.sync_api import sync_playwright

from tests.browser.page import Page
from tests.chromium import launch
from tests.support import Server


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Under a path prefix, so that every browser test also checks that."""
    folder = tmp_path_factory.mktemp("lab")
    (folder / "Our pond.csv").write_text("predator,prey\nPike,Roach\nRoach,Algae\n")
    with Server(folder, MOTIFDASH_LIBRARY=str(folder), MOTIFDASH_URL_PREFIX="/lab") as running:
        yield running


@pytest.fixture(scope="session")
def idle_pages():
    """A browser that has compiled the scripts loads the page in half the time, so they are used again."""
    return []


@pytest.fixture
def visit(browser, server, idle_pages):
    """Open the page in a browser with empty storage. Any console error or outside request fails the test."""
    pages, logged = [], len(server.log.read_text())

    def opened(url=f"{server.url}lab/", width=1440, height=900, color_scheme="light", **options):
        pages.append(page := idle_pages.pop() if idle_pages else Page(browser, server.url + "healthz"))
        page.set_viewport_size({"width": width, "height": height})
        page.emulate_media(color_scheme=color_scheme)
        page.errors.clear()  # the browser asks /healthz for an icon
        if options:
            page.evaluate("options => sessionStorage['motifdash.options'] = JSON.stringify(options)", options)
        page.goto(url)
        return page.settle()

    yield opened
    errors = [error for page in pages for error in page.errors]
    for page in reversed(pages):
        page.forget(server)
        idle_pages.append(page)
    assert not errors
    assert "Traceback" not in server.log.read_text()[logged:]


@pytest.fixture
def page(visit):
    return visit()


@pytest.fixture
def plain(visit):
    """The page on a tab with no plot. Redrawing the Overview takes most of the time of an edit."""
    return visit(tab="response")
