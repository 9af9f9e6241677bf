"""Workers and a classroom, with real processes on loopback."""

import os
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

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

USERS, PAUSE, DURATION = 30, 3.0, 60.0


def workers() -> Iterator[str]:
    """Both clusters are started and warmed by a first job, which is not timed."""
    times = []
    for count in (1, 2):
        queue = JobQueue(Store(), Cluster(workers=count))
        for seed, draws in ((1, 800), (2, 2400)):
            study = EnsembleStudy.plan(edits.sample_niche(50, 0.1, 0).changed(seed=seed), draws, "chain")
            start = time.perf_counter()
            queue.wait(queue.ask(study, "bench", "slot", "start").id or "", 600)
        times.append(time.perf_counter() - start)
        queue.close()
    yield (
        f"one worker {times[0]:.1f} s, two {times[1]:.1f} s: "
        f"{times[0] / times[1]:.2f}x {target('1.7x', times[0] >= 1.7 * times[1])}"
    )


def _student(server: Server, seed: int, start: float, end: float) -> tuple[list[float], list[float], int]:
    """Do what the page does after each move: ask for the spectrum, then the other panels, and poll."""
    http, rng = requests.Session(), np.random.default_rng(seed)
    http.trust_env = False
    scenario, spectra, colours, errors = edits.draw_state(example("paper"), seed), [], [], 0
    for due in np.arange(start + PAUSE * rng.random(), end, PAUSE):
        scenario = scenario.changed(ranges={**scenario.ranges, "phi": (0, round(rng.uniform(0.5, 1), 2))})
        time.sleep(max(due - time.monotonic(), 0))
        try:
            sent = time.monotonic()
            errors += "spectrum" not in server.ask("state", scenario, str(seed), http=http)["figures"]
            spectra.append(time.monotonic() - sent)
            jobs, asking = {}, ["colours", "overview"]
            time.sleep(0.2)
            while (asking or jobs) and time.monotonic() < due + PAUSE - 0.4:
                for slot in asking:
                    view = server.ask(slot, scenario, str(seed), http=http)
                    errors += not (view["figures"] or view["pending"])
                    jobs = {k: v for k, v in {**jobs, slot: view["job"]}.items() if v}
                    colours += [time.monotonic() - sent] * (slot == "colours" and not view["job"])
                time.sleep(0.35)
                now = http.get(
                    server.url + "_progress", params={"job": [x["id"] for x in jobs.values()]}, timeout=60
                ).json()["jobs"]
                asking = [slot for slot, job in jobs.items() if now[job["id"]] != job["revision"]]
        except requests.RequestException:
            errors += 1
    return spectra, colours, errors


def classroom() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        server.finish("overview", example("paper"))
        lone = np.median(_student(server, 999, time.monotonic(), time.monotonic() + 10 * PAUSE)[0])
        large = edits.sample_niche(60, 0.1, 1).changed(ensemble={"draws": 100_000})
        job = server.ask("ensemble", large, "teacher", "start")["job"]["id"]
        before = until(lambda: server.chunks_done(job))
        start, peak = time.monotonic() + 2, 0
        with ThreadPoolExecutor(USERS) as pool:
            students = [pool.submit(_student, server, seed, start, start + DURATION) for seed in range(USERS)]
            while not all(student.done() for student in students):
                with suppress(psutil.NoSuchProcess):
                    peak = max(peak, sum(member.memory_info().rss for member in server.family()))
                time.sleep(1)
        spectra, colours = (
            np.concatenate([student.result()[part] for student in students]) for part in (0, 1)
        )
        errors = sum(student.result()[2] for student in students) + server.log.read_text().count("Traceback")
        median, slow = np.percentile(spectra, [50, 95])
        yield (
            f"{USERS} users on {os.cpu_count()} cores, {len(spectra)} moves, "
            f"{errors} errors {target('none', not errors)}"
        )
        yield (
            f"spectrum: lone median {1000 * lone:.1f} ms; in class median {1000 * median:.1f} ms, "
            f"95th percentile {1000 * slow:.1f} ms, {slow / lone:.1f}x {target('5x', slow <= 5 * lone)}"
        )
        yield f"the full ensemble came before the next move after {len(colours) / len(spectra):.0%} of moves"
        yield (
            f"the large job advanced {server.chunks_done(job) - before} chunks; "
            f"peak memory of server and workers {peak / 1e6:.0f} MB"
        )
