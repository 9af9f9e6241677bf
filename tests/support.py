"""Published data, and real servers on loopback. Shared by tests, benchmarks and the screenshot."""

import json
import multiprocessing
import os
import socket
import subprocess
import sys
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
import requests

from motifdash.analyses.press.study import Question
from motifdash.api.models import model_of
from motifdash.api.options import DrawOptions
from motifdash.formats.reader import read_files
from motifdash.formats.sources import remarks_on
from motifdash.formats.tables.document import Document
from motifdash.formats.webs.choices import Choices
from motifdash.formats.webs.interpret import interpret
from motifdash.scenario.plans import Plan
from motifdash.scenario.schema import VERSION, Change
from motifdash.studies.ensembles import EnsembleStudy

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("MOTIFDASH_TEST_DATA") or ROOT.parent / "shared" / "data")
CASES = ROOT / "tests" / "cases"
SAMPLES = ROOT / "tests" / "samples"
needs_data = pytest.mark.skipif(
    not (DATA / "manifest.json").exists(),
    reason="the published webs and series belong to others; point MOTIFDASH_TEST_DATA at a copy",
)


def published(folder, slow=()):
    entries = json.loads((DATA / "manifest.json").read_text()) if (DATA / "manifest.json").exists() else []
    return [
        pytest.param(
            DATA / x["file"],
            x["expected"],
            id=x["file"],
            marks=[pytest.mark.slow] if Path(x["file"]).stem in slow else [],
        )
        for x in entries
        if x["file"].startswith(folder)
    ]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def until(condition, seconds=90):
    """Return the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still not true after {seconds} s"
        time.sleep(0.05)
    return value


def peak_bytes(action, *cases):
    """Return the most memory that ``action`` holds for each case.

    Measured in a fresh process, since tracemalloc would count the threads of other tests too.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        fresh.submit(action, cases[0]).result()  # which loads libraries and compiled code
        return [fresh.submit(_traced, action, case).result() for case in cases]


def _traced(action, case):
    tracemalloc.start()
    action(case)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


class Process:
    """A child process that is ended, with its own children, on leaving the ``with`` block."""

    def __init__(self, command, log, cwd=ROOT, **environment):
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("MOTIFDASH_") or "NICENESS" in k}
        self.log = Path(log)
        with self.log.open("ab") as out:
            self.process = psutil.Popen(
                command, cwd=cwd, env=inherited | environment, stdout=out, stderr=subprocess.STDOUT
            )

    def family(self):
        with suppress(psutil.NoSuchProcess):
            return [self.process, *self.process.children(recursive=True)]
        return []

    def kill(self):
        for member in self.family():
            with suppress(psutil.NoSuchProcess):
                member.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()


class Client:
    """Asks a server on loopback what the page would."""

    def __init__(self, port):
        self.port = port
        self.url = f"http://127.0.0.1:{port}/"
        self.http = requests.Session()
        self.http.trust_env = False

    def ask(self, slot, scenario=None, viewer="tester", wish="auto", http=None, **options):
        """Make the request that the browser makes for a slot, and return the view."""
        question = {"viewer": viewer, "scenario": sent(scenario), "options": options, "wish": wish}
        reply = (http or self.http).post(f"{self.url}_ask/{slot}", json=question, timeout=120)
        reply.raise_for_status()
        return reply.json()

    def finish(self, slot, scenario, **more):
        while job := (view := self.ask(slot, scenario, **more))["job"]:
            until(lambda: not (self._revision(job["id"]) or "").startswith("running"), 180)
        return view

    def _revision(self, job):
        return self.http.get(self.url + "_progress", params={"job": job}, timeout=30).json()["jobs"][job]

    def chunks_done(self, job):
        return int(self._revision(job).split(":")[1])


class Server(Process, Client):
    def __init__(self, folder, port=None, command=None, cwd=ROOT, **environment):
        Client.__init__(self, port or free_port())
        command = command or [sys.executable, "app.py", "--port", str(self.port)]
        super().__init__(
            command,
            Path(folder) / "server.log",
            cwd,
            **{"MOTIFDASH_DATA_DIR": str(Path(folder) / "data"), **environment},
        )
        try:
            until(self._is_up)
        except BaseException:
            self.kill()
            raise

    def _is_up(self):
        assert self.process.poll() is None, self.log.read_text()
        with suppress(requests.RequestException):
            return self.http.get(self.url + "healthz", timeout=5).ok


def sent(scenario):
    return json.dumps(scenario.plain() if hasattr(scenario, "plain") else scenario or {})


MEASURED = DATA / "measured"
ECOSIM = {"phi": 0.5, "gamma": 1, "psi": 0.5, "mu": 1}
PAPER_STATE = {"phi": 0.5, "gamma": 0.9, "psi": 0.8, "mu": 1.5}


def measured(name):
    """Return the source of a published budget, and the options that read it with its own rates."""
    if name in ("bering", "alaska"):
        return MEASURED / f"{name}_diet.csv", {"species": MEASURED / f"{name}_base.csv"}
    lone = {"chesapeake": "chesapeake.scor", "florida": "florida_bay.paj"}
    return MEASURED / lone.get(name, name), {"rates": "measured"}


def holds(whole, part):
    """Whether a migrated value has everything that the stored one had."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def upgraded(stored):
    """A stored scenario with today's version number, on its baseline too."""
    baseline = {"baseline": upgraded(stored["baseline"])} if stored.get("baseline") else {}
    return stored | {"version": VERSION} | baseline


def read_web(data, **choices):
    """Read one file, and return what became of it.

    Links are (predator, prey, weight), cannibals' included.
    """
    chosen = Choices.parse(choices)
    opened = interpret(read_files([Document(data, "", chosen.encoding)], chosen)[0], chosen)
    scenario = opened.scenario
    own = [(x.id, x.id, x.measured.get("cannibalism", 1)) for x in scenario.species if x.cannibal]
    eaters = {link[0] for link in scenario.links}
    return SimpleNamespace(
        names=list(scenario.names),
        links=[*scenario.links, *own],
        producers=[x.name for x in scenario.species if x.id not in eaters],
        notes=[remark.text for remark in remarks_on(scenario) if not remark.is_doubt],
        doubts=list(scenario.doubts),
        **vars(opened),
    )


def opened(source, reading=None, **options):
    """The scenario that an analysis would work on."""
    given = {name: value for name, value in ((reading or {}) | options).items() if value is not None}
    return model_of(source, DrawOptions.parse(given)).scenario


def stable_draws(scenario, draws):
    return EnsembleStudy.of(scenario, draws, kinds=(), keep_states=True)


def notes_on(scenario):
    return list(map(str, remarks_on(scenario)))


def press_on(target, kind, amount, **asked):
    return Question(Plan("", (Change(kind=kind, targets=[target], amount=amount),)), **asked)
