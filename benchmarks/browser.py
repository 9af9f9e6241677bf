"""What a user waits for, measured in Chromium."""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.timing import on_published_data, target
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.storage import to_json
from tests.browser.page import Page
from tests.chromium import launch
from tests.support import MEASURED, Server, free_port

# From the key going down to the end of Plotly's redraw of the spectrum.
_STOPWATCH = """() => {
  window.laps = [];
  addEventListener("keydown", () => (window.pressed = performance.now()), true);
  document.querySelector("#spectrum-plot .js-plotly-plot").on("plotly_afterplot", () => {
    if (window.pressed) window.laps.push(performance.now() - window.pressed);
    window.pressed = 0;
  });
}"""
_FILLED = "document.body.dataset.stale === '' && !document.body.dataset.running.includes('overview')"
_HOT_SPOTS = "document.querySelectorAll('#spots .badge').length > 1"
# The same server, except that the spectrum's callback takes turns between two answers made beforehand.
_NO_COMPUTING = """
import sys
from motifdash.ui.serving import serve_forever
from motifdash.ui.slots import Slot
real, made = Slot.answer, []
def answer(self, request, queue):
    if self.name != "state" or len(made) < 2:
        made.extend([view := real(self, request, queue)] * (self.name == "state"))
        return view
    made.reverse()
    return made[-1]
Slot.answer = answer
serve_forever("127.0.0.1", int(sys.argv[1]), print)
"""


def _timed_page(browser: Any, server: Server) -> Page:
    page = Page(browser, server.url).settle()
    page.traces("spectrum")
    page.evaluate(_STOPWATCH)
    page.get_by_role("slider").nth(1).focus()
    return page


def slider() -> Iterator[str]:
    """The two pages take turns, so that a slow spell of the machine falls on both."""
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = launch(playwright)
        port = free_port()
        command = [sys.executable, "-c", _NO_COMPUTING, str(port)]
        with Server(folder) as server, Server(folder, port, command, MOTIFDASH_DATA_DIR=folder) as idle:
            pages = [_timed_page(browser, one) for one in (server, idle)]
            for page in pages * 16:
                page.keyboard.press("ArrowLeft")
                page.settle()
            laps = [page.evaluate("laps") for page in pages]
    assert list(map(len, laps)) == [16, 16], laps
    ours, floor = np.median(np.array(laps)[:, 1:], axis=1)
    yield (
        f"slider to repainted spectrum {ours:.0f} ms; with no computing {floor:.0f} ms: "
        f"{ours / floor:.2f}x {target('1.1x', round(ours / floor, 1) <= 1.1)}"
    )


def _opened(page: Page, open_it: Callable[[], object]) -> float:
    """Return the seconds until the graph is coloured, and the spectrum, shares and transect are complete."""
    start = time.perf_counter()
    open_it()
    page.wait_for_function(_FILLED, polling=50, timeout=150_000)
    taken = time.perf_counter() - start
    page.settle()
    return taken


@on_published_data
def opening() -> Iterator[str]:
    """The example is opened from a saved file with a new seed, or the server would have it ready."""
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        page = Page(launch(playwright), server.url).settle()
        times = []
        server.finish("colours", edits.sample_niche(40, 0.1, 0))  # every kernel is loaded by now
        for seed in range(1, 6):
            (saved := Path(folder) / f"{seed}.json").write_text(
                to_json(edits.draw_state(example("paper"), seed))
            )
            page.drop(saved)
            times.append(_opened(page, lambda: page.press("Open this web", jobs=False)))
        floor = float(np.median(times))
        yield f"the example web: {floor:.1f} s"
        for name, files in (("Bering", "bering_*.csv"), ("Florida Bay", "florida_bay.paj")):

            def drop(files: str = files) -> None:
                page.drop(*MEASURED.glob(files), jobs=False)
                page.wait_for_function(_HOT_SPOTS, polling=50, timeout=150_000)

            ours = _opened(page, drop)
            assert page.text("rates-name") == "measured"
            yield f"{name}: {ours:.1f} s, {ours / floor:.1f}x {target('3x', ours <= 3 * floor)}"
            if name == "Bering":
                yield _first_curve(page, ours)
                yield _looking_among(page, ours)


def _first_curve(page: Page, opening: float) -> str:
    page.tab("Response")
    page.press("All fishing rises by half?")
    start = time.perf_counter()
    page.get_by_role("button", name="How far can this go?").click()
    page.locator("#sweep-plot .scatterlayer .trace").first.wait_for(state="attached")
    ours = time.perf_counter() - start
    page.settle().tab("Overview")
    return f"a sweep's first curve: {ours:.2f} s, {ours / opening:.2f}x {target('1x', ours <= opening)}"


def _looking_among(page: Page, opening: float) -> str:
    page.locator("#among summary").click()
    page.locator("#among-choice").click()
    start = time.perf_counter()
    page.get_by_role("option", name="Trophic level 3 and up").click()
    page.locator("#headline", has_text="Among groups").wait_for()
    ours = time.perf_counter() - start
    page.settle()
    return (
        f"looking among some of it: {ours:.2f} s, {ours / opening:.2f}x {target('0.5x', ours <= opening / 2)}"
    )
