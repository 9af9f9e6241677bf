"""Real servers and workers on loopback, and what happens when they break."""

import json
import os
import socket
import sqlite3
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
import yaml

from motifdash import limits
from motifdash.scenario.examples import example
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy
from tests.support import ROOT, Process, Server, free_port, until

SERVICES = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
JOB = example("paper").changed(ensemble={"draws": 80_000})  # enough to go to the cluster


@pytest.fixture(scope="module")
def expected():
    return run_here(EnsembleStudy.of(JOB, JOB.ensemble.draws)).participation("AC").round(4).tolist()


def said(view):
    return json.dumps(view["props"], ensure_ascii=False)


@pytest.mark.slow
def test_the_compose_services_survive_a_lost_worker_and_cancel_works(tmp_path, expected):
    """The exact commands and health checks of compose.yaml, with loopback addresses in place of its own."""
    ports = {name: str(free_port()) for name in ("8050", "8786", "8787", "8790")}

    here = {**ports, "0.0.0.0": "127.0.0.1", "//scheduler": "//127.0.0.1", "/keys/": f"{tmp_path}/keys/"}

    def local(words):
        for old, new in here.items():
            words = [word.replace(old, new) for word in words]
        return words

    settings = {name: local([value])[0] for name, value in SERVICES["worker"]["environment"].items()}
    settings["PATH"] = f"{Path(sys.executable).parent}:{os.environ['PATH']}"

    def start(name):
        return stack.enter_context(
            Process(local(SERVICES[name]["command"]), tmp_path / f"{name}.log", **settings)
        )

    with ExitStack() as stack:
        address = local(["", SERVICES["web"]["environment"]["MOTIFDASH_SCHEDULER"]])[1]
        web = stack.enter_context(
            Server(
                tmp_path,
                int(ports["8050"]),
                local(SERVICES["web"]["command"]),
                MOTIFDASH_SCHEDULER=address,
                **settings,
            )
        )
        job = web.ask("ensemble", JOB, wish="start")["job"]["id"]
        until(lambda: "Cannot reach the Dask scheduler" in said(web.ask("ensemble", JOB)))
        assert "spectrum" in web.ask("state", JOB)["figures"]
        start("scheduler")
        until(lambda: "no worker" in said(web.ask("ensemble", JOB)))
        worker = start("worker")
        until(lambda: web.chunks_done(job) >= 1)
        for service in SERVICES.values():
            with Process(
                local(service["healthcheck"]["test"][1:]), tmp_path / "health.log", **settings
            ) as check:
                assert check.process.wait(30) == 0
        worker.kill()
        assert web.ask("ensemble", JOB)["job"], "the job should have been under way when its worker died"
        assert "Cancelled at" in said(web.ask("ensemble", JOB, wish="cancel"))
        assert web.ask("ensemble", JOB)["job"] is None
        web.ask("ensemble", JOB, wish="start")
        start("worker")
        assert web.finish("ensemble", JOB)["paint"]["values"] == expected


def test_a_killed_server_resumes_from_its_finished_chunks(tmp_path, expected):
    def stored():
        with closing(sqlite3.connect(tmp_path / "data" / "jobs.sqlite")) as database:
            return set(database.execute("SELECT rowid, number FROM chunks WHERE job = ?", [job]))

    with Server(tmp_path) as first:
        assert len(first.family()) == 1, "no cluster should start before it is needed"
        job = first.ask("ensemble", JOB, wish="start")["job"]["id"]
        until(lambda: first.chunks_done(job) >= 2)
    before = stored()
    with Server(tmp_path) as second:
        until(lambda: second.chunks_done(job) > len(before))  # unasked
        workers = [x for x in second.family()[1:] if "spawn_main" in " ".join(x.cmdline())]
        workers[0].kill()
        assert second.finish("ensemble", JOB)["paint"]["values"] == expected
    assert before < stored()


def test_a_full_queue_and_an_unwritable_data_folder_are_explained(tmp_path):
    (tmp_path / "data").write_text("a file where the folder should be")
    large = JOB.changed(ensemble={"draws": limits.DRAWS})  # whatever its seed
    with Server(tmp_path, MOTIFDASH_SCHEDULER=f"tcp://127.0.0.1:{free_port()}") as server:
        assert "Point MOTIFDASH_DATA_DIR at a writable folder" in server.http.get(server.url + "_setup").text
        views = [
            server.ask("ensemble", large.changed(seed=i), str(i), "start")
            for i in range(limits.ACTIVE_JOBS + 1)
        ]
        assert all(view["job"] for view in views[:-1])
        assert "queue is full" in said(views[-1])
        assert "shares" in server.finish("colours", example("paper"))["figures"]
        server.ask("ensemble", large.changed(seed=0), "0", "cancel")
        assert server.ask("ensemble", large.changed(seed=99), "99", "start")["job"]


STUCK = """
import atexit, sys, time
from motifdash.ui import serving
serving.SHUTDOWN_SECONDS = 1
atexit.register(time.sleep, 1000)
serving.serve_forever("127.0.0.1", int(sys.argv[1]), print)
"""


def test_a_server_that_hangs_on_its_way_out_ends_and_frees_its_port(tmp_path):
    port = free_port()
    with Server(tmp_path, port, [sys.executable, "-c", STUCK, str(port)]) as server:
        server.process.terminate()
        server.process.wait(60)
    socket.create_server(("127.0.0.1", port)).close()
