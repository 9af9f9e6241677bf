"""What a user waits for, measured in Chromium."""

import json
import sys
import tempfile
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.timing import target
from tests.browser.page import Page
from tests.chromium import launch
from tests.support import Server, free_port

# From the key going down to the end of Plotly's redraw of the spectrum.
_STOPWATCH = """() => {
  window.laps = [];
  addEventListener("keydown", () => (window.pressed = performance.now()), true);
  document.querySelector("#spectrum-plot .js-plotly-plot").on("plotly_afterplot", () => {
    if (window.pressed) window.laps.push(performance.now() - window.pressed);
    window.pressed = 0;
  });
}"""
# The same server, except that the spectrum's callback takes turns between two answers made beforehand.
_NO_COMPUTING = """
import sys
from motifdash.ui.serving import serve_forever
from motifdash.ui.slots import Slot
real, made = Slot.answer, []
def answer(self, data, queue):
    if self.name != "state" or len(made) < 2:
        made.extend([view := real(self, data, queue)] * (self.name == "state"))
        return view
    made.reverse()
    return {**made[-1], "serial": data["serial"]}
Slot.answer = answer
serve_forever("127.0.0.1", int(sys.argv[1]), print)
"""


def _laps(browser: Any, server: Server) -> float:
    page = Page(browser, server.url).settle()
    page.evaluate(_STOPWATCH)
    page.get_by_role("slider").nth(1).focus()
    for _ in range(16):
        page.keyboard.press("ArrowLeft")
        page.settle()
    laps = page.evaluate("laps")
    page.context.close()
    assert len(laps) == 16, json.dumps(laps)
    return float(np.median(laps[1:]))


def slider() -> Iterator[str]:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser, port = launch(playwright), free_port()
        with Server(folder) as server:
            ours = _laps(browser, server)
        with Server(folder, port, [sys.executable, "-c", _NO_COMPUTING, str(port)]) as server:
            floor = _laps(browser, server)
    yield (
        f"slider to repainted spectrum {ours:.0f} ms; with no computing {floor:.0f} ms: "
        f"{ours / floor:.2f}x {target('1.5x', ours <= 1.5 * floor)}"
    )


def _visit(browser: Any, server: Server, start: float) -> str:
    page = Page(browser, server.url)
    page.locator("#spectrum-plot .point").first.wait_for(timeout=120_000)
    spectrum = time.perf_counter() - start
    page.wait_for_function(
        "document.body.dataset.stale === '' && document.body.dataset.running === '' "
        "&& document.querySelector('#transect-plot .point')",
        timeout=120_000,
    )
    complete = time.perf_counter() - start
    page.context.close()
    return f"spectrum after {spectrum:.1f} s, complete after {complete:.1f} s"


def first_screen() -> Iterator[str]:
    """Every visit has an empty browser cache."""
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = launch(playwright)
        for words in ("first launch ever (numba compiles)", "a later launch"):
            start = time.perf_counter()
            with Server(folder, NUMBA_CACHE_DIR=folder) as server:
                yield f"from {words}: {_visit(browser, server, start)}"
                time.sleep(15)  # the kernels that the first screen does not need
                warm = _visit(browser, server, time.perf_counter())
        yield f"a visit to a running server: {warm}"
