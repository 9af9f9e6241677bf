"""From a launch, or a visit, to a complete first screen. Every visit has an empty browser cache."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.timing import on_published_data, side_by_side, target
from tests.browser.page import Page
from tests.chromium import launch
from tests.support import Server, free_port, measured, until

_OURS = """document.body.dataset.stale === '' && document.body.dataset.running === ''
  && ['spectrum', 'shares', 'transect'].every(card => document.querySelector(`#${card}-plot .point`))"""
_BARE = "document.querySelector('.point') && document.querySelector('canvas')"


def _visit(browser: Any, server: Server, complete: str, start: float) -> float:
    page = Page(browser, server.url)
    page.wait_for_function(complete, polling=50, timeout=120_000)
    taken = time.perf_counter() - start
    page.context.close()
    return taken


def _launch(browser: Any, folder: str, *, bare: bool) -> tuple[float, float]:
    """Return the seconds from the launch, and those of a visit once the server has gone quiet."""
    port = free_port()
    complete = _BARE if bare else _OURS
    command = [sys.executable, "-m", "benchmarks.bare", str(port)] if bare else None
    start = time.perf_counter()
    with Server(folder, port, command, NUMBA_CACHE_DIR=folder) as server:
        launched = _visit(browser, server, complete, start)
        until(lambda: server.process.cpu_percent(3.5) < 3)
        return launched, _visit(browser, server, complete, time.perf_counter())


def first_screen() -> Iterator[str]:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = launch(playwright)
        _launch(browser, folder, bare=True)  # so that the libraries are read from memory in every case
        first = _launch(browser, folder, bare=False)[0]
        runs = [[_launch(browser, folder, bare=bare) for bare in (False, True)] for _ in range(3)]
    (later, visit), (bare_launch, bare_visit) = np.median(runs, axis=0)
    for words, ours, floor, most in (
        ("a launch, against a bare Dash app", later, bare_launch, 1.4),
        ("a visit, against a bare Dash app", visit, bare_visit, 1.25),
        ("the first launch ever, against a later one", first, later, 1.3),
    ):
        verdict = target(f"{most}x", ours <= most * floor)
        yield f"{words}: {ours:.1f} s and {floor:.1f} s, {ours / floor:.2f}x {verdict}"


@on_published_data
def inspect() -> Iterator[str]:
    source, reading = measured("bering")
    commands = (
        ["-m", "motifdash", "inspect", source, "--species", reading["species"]],
        ["-c", "import numpy, scipy.linalg, pandas"],
    )
    runs = (partial(subprocess.run, [sys.executable, *x], check=True, capture_output=True) for x in commands)
    ours, floor = side_by_side(*runs, 7)
    yield (
        f"motifdash inspect on Bering {ours:.2f} s, importing its main libraries {floor:.2f} s: "
        f"{ours / floor:.2f}x {target('1.7x', ours <= 1.7 * floor)}"
    )
