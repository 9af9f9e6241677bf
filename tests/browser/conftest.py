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


@pytest.fixture
def visit(browser, server):
    """Open the page in a browser of its own. Any console error or outside request fails the test."""
    pages, logged = [], len(server.log.read_text())

    def opened(url=f"{server.url}lab/", **more):
        pages.append(Page(browser, url, **more))
        return pages[-1].settle()

    yield opened
    errors = [error for page in pages for error in page.errors]
    for page in pages:
        page.close(server)
    assert not errors and "Traceback" not in server.log.read_text()[logged:]


@pytest.fixture
def page(visit):
    return visit()
