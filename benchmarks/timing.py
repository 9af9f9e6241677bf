"""Measuring, and saying whether a target is met."""

import multiprocessing
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import Any

from motifdash.numerics import one_blas_thread
from tests.support import DATA

Benchmark = Callable[[], Iterable[str]]


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """Return the best of ``repeats``."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def side_by_side(
    ours: Callable[[], object], floor: Callable[[], object], repeats: int
) -> tuple[float, float]:
    """Return the best time of each. They take turns, so that a slow spell of the machine falls on both."""
    mine, other = zip(*((seconds(ours), seconds(floor)) for _ in range(repeats)), strict=True)
    return min(mine), min(other)


def megabytes(work: Callable[[], object]) -> float:
    """Return the peak of what Python and NumPy allocate."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def peak_megabytes(call: str, path: Path) -> float:
    """Return the peak memory of a new process that makes one call of the API on a ``path``.

    It is read from Linux's own record, since ``ru_maxrss`` starts from that of the parent.
    """
    code = f"import sys, motifdash; path = sys.argv[1]; {call}; print(open('/proc/self/status').read())"
    done = subprocess.run([sys.executable, "-c", code, str(path)], capture_output=True, text=True, check=True)
    return float(done.stdout.partition("VmHWM:")[2].split()[0]) / 1000


def target(words: str, met: object) -> str:
    return f"[target {words}: {'met' if met else 'MISSED'}]"


def on_published_data(benchmark: Benchmark) -> Benchmark:
    @wraps(benchmark)
    def run() -> Iterable[str]:
        return benchmark() if DATA.is_dir() else ["skipped: point MOTIFDASH_TEST_DATA at the published data"]

    return run


def on_all_cores(work: Callable[..., Any], cases: Iterable[tuple[Any, ...]]) -> list[Any]:
    """For benchmarks that count and do not time."""
    with multiprocessing.get_context("spawn").Pool(initializer=one_blas_thread) as pool:
        return pool.starmap(work, cases, chunksize=1)
