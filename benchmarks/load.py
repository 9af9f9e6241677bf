"""Workers and a classroom, with real processes on loopback."""

import os
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import psutil
import requests

from benchmarks.timing import target
from motifdash.jobs.cluster import Cluster
from motifdash.jobs.queue import JobQueue
from motifdash.jobs.store import Store
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.studies.ensembles import EnsembleStudy
from tests.support import Server, until

PAUSE = 3.0  # seconds between one user's moves
_REQUESTS = 3200  # enough to fill the cache twice over
_REQUESTS_APART = 400


def workers() -> Iterator[str]:
    """Both clusters are started and warmed by a first job, which is not timed."""
    times = []
    for count in (1, 2):
        queue = JobQueue(Store(), Cluster(workers=count))
        for seed, draws in ((1, 800), (2, 2400)):
            study = EnsembleStudy.of(edits.sample_niche(50, 0.1, 0).changed(seed=seed), draws, "chain")
            start = time.perf_counter()
            queue.wait(queue.ask(study, "bench", "slot", "start").id or "", 600)
        times.append(time.perf_counter() - start)
        queue.close()
    yield (
        f"one worker {times[0]:.1f} s, two {times[1]:.1f} s: "
        f"{times[0] / times[1]:.2f}x {target('1.7x', times[0] >= 1.7 * times[1])}"
    )


@dataclass
class _Waits:
    """Seconds from each move to its spectrum and its first colours, and how many got all their draws."""

    spectra: list[float] = field(default_factory=list)
    colours: list[float] = field(default_factory=list)
    sharpened: int = 0
    errors: int = 0


def _move(ask: Callable[[str], dict], poll: Callable[[list], dict], waits: _Waits, leave: float) -> None:
    """Do what the page does: ask for each panel after its delay, and again when its job has news."""
    sent = time.monotonic()
    jobs = {}
    waits.errors += "spectrum" not in ask("state")["figures"]
    waits.spectra.append(time.monotonic() - sent)
    for slot, delay in (("colours", 0.15), ("overview", 0.35)):
        time.sleep(max(sent + delay - time.monotonic(), 0))
        view = ask(slot)
        jobs[slot] = view["job"]
        if slot == "colours":
            waits.errors += "values" not in view["paint"]
            waits.colours.append(time.monotonic() - sent)
    answered = dict.fromkeys(jobs, time.monotonic())
    while (running := {slot: job for slot, job in jobs.items() if job}) and time.monotonic() < leave:
        time.sleep(0.35)
        now = poll([job["id"] for job in running.values()])
        for slot, job in running.items():
            ended = not (now[job["id"]] or "").startswith("running")
            if ended or (now[job["id"]] != job["revision"] and time.monotonic() - answered[slot] > 1):
                jobs[slot] = ask(slot)["job"]
                answered[slot] = time.monotonic()
    waits.sharpened += not jobs["colours"]


def _student(server: Server, seed: int, start: float, end: float) -> _Waits:
    http = requests.Session()
    rng = np.random.default_rng(seed)
    waits = _Waits()
    http.trust_env = False
    scenario = edits.draw_state(example("paper"), seed)

    def poll(jobs: list) -> dict:
        return http.get(server.url + "_progress", params={"job": jobs}, timeout=120).json()["jobs"]

    for due in np.arange(start + PAUSE * rng.random(), end, PAUSE):
        moved = scenario.changed(ranges={**scenario.ranges, "phi": (0, round(rng.uniform(0.5, 1), 3))})
        time.sleep(max(due - time.monotonic(), 0))
        try:
            ask = partial(server.ask, scenario=moved.plain(), viewer=str(seed), http=http)
            _move(ask, poll, waits, due + PAUSE - 0.4)
        except (requests.RequestException, KeyError):
            waits.errors += 1
    return waits


def _lesson(users: int, duration: float, *, judged: bool) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        server.finish("colours", edits.sample_niche(40, 0.1, 0))  # every kernel is loaded by now
        lone = np.median(_student(server, 999, time.monotonic(), time.monotonic() + 8 * PAUSE).spectra)
        large = edits.sample_niche(60, 0.1, 1).changed(ensemble={"draws": 100_000})
        job = server.ask("ensemble", large, "teacher", "start")["job"]["id"]
        before = until(lambda: server.chunks_done(job))
        start = time.monotonic() + 2
        peak = 0
        with ThreadPoolExecutor(users) as pool:
            students = [pool.submit(_student, server, seed, start, start + duration) for seed in range(users)]
            while not all(student.done() for student in students):
                with suppress(psutil.NoSuchProcess):
                    peak = max(peak, sum(member.memory_info().rss for member in server.family()))
                time.sleep(1)
        advanced = server.chunks_done(job) - before
        crashes = server.log.read_text().count("Traceback")
    waits = [student.result() for student in students]
    spectra = np.concatenate([x.spectra for x in waits])
    colours = np.concatenate([x.colours for x in waits])
    errors = crashes + sum(x.errors for x in waits)
    median, slow = np.percentile(spectra, [50, 95])
    in_time = (colours < PAUSE).sum() / len(spectra)
    sharpened = sum(x.sharpened for x in waits) / len(spectra)

    def verdict(goal: str, *, met: bool) -> str:
        return target(goal, met) if judged else ""

    yield f"{users} users on {os.cpu_count()} cores, {len(spectra)} moves"
    yield f"{errors} errors {target('none', not errors)}"
    yield (
        f"spectrum: lone median {1000 * lone:.1f} ms; in class median {1000 * median:.1f} ms, "
        f"95th percentile {1000 * slow:.1f} ms, {slow / lone:.1f}x {verdict('4x', met=slow <= 4 * lone)}"
    )
    yield (
        f"colours: median {np.median(colours):.2f} s; in time for {in_time:.0%} of moves "
        f"{verdict('90%', met=in_time >= 0.9)}; from all 1,000 draws for {sharpened:.0%}"
    )
    yield f"a large job advanced {advanced} chunks; peak memory of server and workers {peak / 1e6:.0f} MB"


def classroom() -> Iterator[str]:
    return _lesson(30, 60, judged=True)


def crowd() -> Iterator[str]:
    return _lesson(100, 30, judged=False)


def memory() -> Iterator[str]:
    """No two requests are alike, so the server's cache fills. Each tenth is for Bering."""
    webs = [example("bering"), *[example("paper")] * 9]
    sizes = []
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        for number in range(_REQUESTS):
            slot = ("state", "colours")[number % 2]
            server.ask(slot, webs[number // 2 % len(webs)].changed(seed=number).plain(), viewer="one")
            if (number + 1) % _REQUESTS_APART == 0:
                sizes.append(psutil.Process(server.process.pid).memory_info().rss / 1e6)
    growth = sizes[-1] / sizes[len(sizes) // 2 - 1] - 1
    yield f"MB after each {_REQUESTS_APART} requests: {', '.join(f'{size:.0f}' for size in sizes)}"
    yield f"growth in the second half {growth:.0%} {target('5%', growth <= 0.05)}"
