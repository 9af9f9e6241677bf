"""``make test-compose``: the lab server on a real Docker engine. It is no part of ``make test``.

It works in a copy of the checkout, under a project name of its own, and publishes on loopback only.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import uuid
from contextlib import suppress
from pathlib import Path

import requests
from playwright.sync_api import sync_playwright

from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy
from tests.browser.page import Page
from tests.chromium import launch
from tests.server.test_faults import JOB
from tests.server.test_password import set_password
from tests.support import ROOT, Client, free_port, until

PASSWORD = """$almon 'n' "Lake$uperior" #9 \\n ${HOME} é\\"""
NO_ENGINE = "No Docker engine with Compose answers here. Start one, or set DOCKER_HOST. Nothing was tested."


class Lab(Client):
    def __init__(self, folder):
        super().__init__(free_port())
        self.http.auth = ("anyone", PASSWORD.encode())
        self.folder = folder
        self.name = f"motifdash-test-{uuid.uuid4().hex[:8]}"
        self.settings = f"MOTIFDASH_PORT=127.0.0.1:{self.port}\nMOTIFDASH_IMAGE={self.name}\n"

    def compose(self, *words):
        return docker("compose", "--project-name", self.name, *words, folder=self.folder)

    def containers(self, service):
        return self.compose("ps", "--quiet", "--status", "running", service).split()

    def is_up(self):
        with suppress(requests.RequestException):
            return self.http.get(self.url + "healthz", timeout=5).ok


def docker(*words, folder=None):
    done = subprocess.run(["docker", *words], cwd=folder, capture_output=True, text=True, timeout=1800)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build_and_start(lab):
    (lab.folder / ".env").write_text(lab.settings)
    lab.compose("up", "--build", "--detach", "--wait")
    images = docker("inspect", "--format", "{{.Image}}", *lab.compose("ps", "--quiet").split()).split()
    assert len(images) == 4
    assert len(set(images)) == 1
    size = int(docker("image", "inspect", "--format", "{{.Size}}", lab.name))
    return f"four healthy containers from one image of {size / 1e6:.0f} MB"


def make_a_password(lab):
    made = re.search(r"password is (\w+)", lab.compose("logs", "web"))[1]
    assert lab.http.get(lab.url, auth=("anyone", "")).status_code == 401
    lab.compose("restart", "web")
    until(lab.is_up)
    assert lab.http.get(lab.url, auth=("anyone", made)).status_code == 200
    return "with no password set, one is made, printed and kept"


def keep_out_strangers(lab):
    attempt = (
        "import distributed\n"
        "keys = distributed.Security.temporary()\n"
        "try: distributed.Client('tls://scheduler:8786', security=keys, timeout=3)\n"
        "except OSError: print('refused')"
    )
    assert "refused" in lab.compose("exec", "-T", "web", "python", "-c", attempt)
    return "the scheduler refuses a client with another key"


def keep_the_password(lab):
    assert set_password(lab.folder, PASSWORD).returncode == 0
    lab.compose("up", "--detach", "--wait")
    assert lab.http.get(lab.url).status_code == 200
    assert lab.http.get(lab.url, auth=("anyone", "")).status_code == 401
    return "the password is as typed, and nothing else lets in"


def load_the_page(lab):
    with sync_playwright() as playwright:
        page = Page(launch(playwright), lab.url, http_credentials={"username": "me", "password": PASSWORD})
        assert page.settle().text("headline").startswith("Shocks start to grow in")
        assert len(page.traces("spectrum")["Eigenvalues"]["x"]) == 15
        assert page.errors == []
    return "the page loads in Chromium, with no console error"


def finish_a_job_across_faults(lab):
    job = lab.ask("ensemble", JOB, wish="start")["job"]["id"]
    until(lambda: lab.chunks_done(job) >= 1)
    for worker in lab.containers("worker"):
        docker("kill", worker)
    assert lab.ask("ensemble", JOB)["job"], "the job should have been under way when its workers died"
    finished = lab.chunks_done(job)
    lab.compose("restart")
    until(lab.is_up)
    assert lab.chunks_done(job) >= finished
    expected = run_here(EnsembleStudy.of(JOB, JOB.ensemble.draws)).participation("AC").round(4).tolist()
    assert lab.finish("ensemble", JOB)["paint"]["values"] == expected
    return "a job outlives its workers and a restart of every service, with the same result"


def scale(lab):
    lab.compose("up", "--detach", "--wait", "--scale", "worker=3")
    assert len(lab.containers("worker")) == 3
    count = "import distributed; print(len(distributed.Client('tls://scheduler:8786').nthreads()))"
    until(lambda: lab.compose("exec", "-T", "web", "python", "-c", count).strip() == "3")
    return "a third worker joins the scheduler"


def lose_the_password(lab):
    (lab.folder / ".env").write_text(lab.settings)
    lab.compose("up", "--detach")
    until(lambda: "has had a password" in lab.compose("logs", "web"))
    assert not lab.is_up()
    return "without its password the server refuses to start, and says why"


def has_engine():
    probes = (["docker", "info"], ["docker", "compose", "version"])
    return shutil.which("docker") and all(
        subprocess.run(x, capture_output=True).returncode == 0 for x in probes
    )


def main():
    if not has_engine():
        sys.exit(NO_ENGINE)
    print("Docker", docker("version", "--format", "{{.Server.Version}}").strip())
    with tempfile.TemporaryDirectory() as scratch:
        ignored = shutil.ignore_patterns(".env", ".git", ".venv", ".*_cache", "node_modules", "library")
        lab = Lab(shutil.copytree(ROOT, Path(scratch, "checkout"), ignore=ignored))
        try:
            for step in (
                build_and_start,
                make_a_password,
                keep_out_strangers,
                keep_the_password,
                load_the_page,
                finish_a_job_across_faults,
                scale,
                lose_the_password,
            ):
                print("Passed:", step(lab), flush=True)
        finally:
            lab.compose("down", "--volumes")
            subprocess.run(["docker", "image", "rm", lab.name], capture_output=True)


if __name__ == "__main__":
    main()
