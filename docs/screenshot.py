"""Make the README's screenshot: ``make screenshot``."""

import tempfile

from playwright.sync_api import sync_playwright

from tests.browser.page import Page
from tests.chromium import launch
from tests.support import ROOT, Server

if __name__ == "__main__":
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        page = Page(launch(playwright), server.url).settle()
        page.wait_for_timeout(1000)
        page.screenshot(path=ROOT / "docs" / "screenshot.png")
