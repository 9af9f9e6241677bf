import shutil
import sqlite3
import time
from concurrent.futures import Future
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest

from motifdash import limits
from motifdash.errors import InvalidInput, LimitExceeded, MotifdashError, Unavailable
from motifdash.jobs.cluster import Cluster
from motifdash.jobs.queue import STALLED, JobQueue, Status
from motifdash.jobs.store import FILENAME, Store
from motifdash.jobs.work import Turns, Work
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.ui.asking import Request
from motifdash.ui.cards import progress
from motifdash.ui.slots import Slot
from tests.support import SAMPLES, free_port, until


def large(seed=0):
    return EnsembleStudy.of(example("paper").changed(seed=seed), 100_000)


@pytest.fixture
def stalled(tmp_path):
    """A queue whose jobs never advance, since nothing listens where its scheduler should be."""
    queue = JobQueue(Store(tmp_path), Cluster(f"tcp://127.0.0.1:{free_port()}"))
    yield queue
    queue._runner._closed = True


def test_identical_requests_share_a_job_and_one_cancel_does_not_stop_it(stalled):
    first, second = (stalled.ask(large(), viewer, "slot") for viewer in "ab")
    assert first.id == second.id
    assert len(first.id) >= 24
    assert first.id not in large().digest()
    assert (
        stalled.ask(large(), "a", "slot", "cancel").state
        == "cancelled"
        == stalled.ask(large(), "a", "slot").state
    )
    assert stalled.status(first.id).state == "running"
    stalled.ask(large(1), "b", "slot")
    assert stalled.status(first.id).state == "offered"
    assert stalled.status(large().digest()) is None
    assert (
        stalled.ask(large(), "a", "slot", "start").state
        == "running"
        == stalled.ask(large(), "a", "other").state
    )
    stalled.ask(large(), "a", "other", "cancel")
    assert stalled.status(first.id).state == "offered"


def test_looking_starts_nothing_and_limits_are_named(stalled, monkeypatch):
    assert stalled.ask(large(), "a", "slot", "look").id is None
    for slot in range(limits.JOBS_PER_VIEWER):
        stalled.ask(large(slot), "a", str(slot))
    with pytest.raises(Unavailable, match="cancel one"):
        stalled.ask(large(99), "a", "more")
    monkeypatch.setattr(limits, "JOB_SECONDS", 1)
    with pytest.raises(LimitExceeded, match="fewer draws"):
        stalled.ask(large(99), "b", "slot")


def test_people_take_turns_whatever_they_have_queued():
    def work(owner, seed):
        return Work(
            str(seed), large(seed), Store(), live=False, owner=owner, waiting=list(range(10)), done=set()
        )

    works, turns, order = [*(work("greedy", seed) for seed in range(4)), work("modest", 9)], Turns(), []
    for _ in range(8):
        taken, index = turns.take(works)
        taken.in_flight.remove(index)
        order.append(taken.owner)
    assert order.count("modest") == 4


def test_stored_data_is_bounded_and_expires(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "STORED_UPLOAD_BYTES", 250_000)
    store = Store(tmp_path)
    old, _, new = (store.add_upload(bytes(100_000)) for _ in range(3))
    with pytest.raises(InvalidInput, match="Choose the file again"):
        store.upload(old)
    assert len(store.upload(new)) == 100_000
    idle, active = (store.add(digest, "ensemble", "{}", 1).id for digest in "ab")
    store.save_chunk(idle, 0, b"x")
    later = time.time() + limits.KEEP_SECONDS + 1
    monkeypatch.setattr(time, "time", lambda: later)
    store.expire([active])
    assert store.find(idle) is None
    assert not store.chunks(idle)
    assert store.find(active)


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_frozen_database_opens_with_its_uploads_and_without_its_jobs(version, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "KEEP_SECONDS", 1e12)  # the samples grow old
    shutil.copy(SAMPLES / f"jobs-v{version}.sqlite", tmp_path / FILENAME)
    with closing(sqlite3.connect(tmp_path / FILENAME)) as raw:
        (upload,) = raw.execute("SELECT id FROM uploads").fetchone()
        jobs = [job for (job,) in raw.execute("SELECT id FROM jobs")]
    with closing(JobQueue(Store(tmp_path), Cluster())) as queue:
        queue.resume()
        assert queue.store.upload(upload).startswith(b"predator,prey")
        assert [queue.store.find(job) for job in jobs] == [None, None]
        assert queue.store.add("digest", "kind", "{}", 1).total == 1


def test_a_newer_database_is_left_alone(tmp_path):
    with closing(sqlite3.connect(tmp_path / FILENAME)) as raw:
        raw.execute("PRAGMA user_version = 5")
    with pytest.raises(Unavailable, match="newer"):
        Store(tmp_path)


def test_live_work_needs_no_cluster_and_a_failure_is_a_plain_notice(stalled, monkeypatch, caplog):
    small = EnsembleStudy.of(edits.sample_niche(8, 0.15, 1), 50)
    job = stalled.ask(small, "a", "slot").id
    stalled.wait(job, 60)
    assert np.array_equal(
        stalled.result(small, stalled.status(job)).leading.reactivity, run_here(small).leading.reactivity
    )
    monkeypatch.setattr(EnsembleStudy, "run", lambda *_: 1 / 0)
    job = stalled.ask(small.changed(draws=51), "a", "slot").id
    stalled.wait(job, 60)
    assert stalled.status(job).state == "failed"
    assert "has been logged" in stalled.status(job).message
    view = Slot("broken", lambda *_: 1 / 0, error_goes_to="verdict").answer(Request(viewer="a"), stalled)
    assert "has been logged" in view["props"]["verdict"]["children"]
    assert caplog.text.count("ZeroDivisionError") == 2


def test_a_job_that_no_page_asks_about_stops_and_keeps_what_it_has(stalled, monkeypatch):
    job = stalled.ask(large(), "a", "slot").id
    stalled.store.save_chunk(job, 0, b"finished")
    stalled.tidy()
    assert stalled.status(job).state == "running"
    monkeypatch.setattr(limits, "INTEREST_SECONDS", -1)
    stalled.tidy()
    assert (stalled.status(job).state, stalled.status(job).done) == ("offered", 1)


def test_a_job_without_progress_is_reported(stalled):
    work = stalled._runner.active[stalled.ask(large(), "a", "slot").id]
    work.in_flight.add(0)
    assert not work.is_stalled
    work.advanced -= 1000
    stalled._runner.problem = None
    assert work.is_stalled
    assert stalled.status(work.id).message in (STALLED, stalled._runner.problem)


def test_an_idle_server_deletes_what_has_expired(tmp_path, monkeypatch):
    monkeypatch.setattr("motifdash.jobs.queue._TIDY_SECONDS", 0.05)
    with closing(JobQueue(Store(tmp_path), Cluster())) as queue:
        queue.store.add_upload(b"private")
        monkeypatch.setattr(limits, "KEEP_SECONDS", -1)
        with closing(sqlite3.connect(tmp_path / FILENAME)) as raw:
            assert until(lambda: not raw.execute("SELECT id FROM uploads").fetchall(), 10)


def test_an_old_sqlite_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    with pytest.raises(MotifdashError, match=r"SQLite.*3\.35"):
        Store(tmp_path)


@pytest.mark.parametrize(("waited", "said"), [(20, "about 10 s left"), (40, "taking longer than estimated")])
def test_a_job_that_overruns_its_estimate_says_so(waited, said):
    study = SimpleNamespace(seconds=lambda: 30.0, chunks=lambda: 1)
    work = Work("job", study, None, live=False, owner="viewer", waiting=[0], done=set())
    work.started -= waited
    status = Status("job", "running", 0, 1, work.seconds_left(1), overdue=work.is_overdue(1))
    assert progress(status, "fit")[1].children == said


class FailsOnce(Cluster):
    """Its first chunk ends with a ``status``, and cannot be fetched."""

    def __init__(self, status):
        super().__init__()
        self.statuses = [status]

    def threads(self):
        return 1

    def submit(self, function, *arguments):
        future = Future()
        if self.statuses:
            future.status = self.statuses.pop()
            future.set_exception(RuntimeError("IOLoop is closed"))
        else:
            future.set_result(function(*arguments))
        return future


@pytest.mark.parametrize(
    ("status", "state"), [("cancelled", "done"), ("finished", "done"), ("error", "failed")]
)
def test_a_connection_that_closes_loses_a_chunk_and_not_the_job(status, state):
    with closing(JobQueue(Store(), FailsOnce(status))) as queue:
        job = queue.ask(EnsembleStudy.of(example("motif-pp"), 10), "a", "slot", live=False).id
        queue.wait(job, 60)
        assert queue.status(job).state == state
