"""Who wants which study. Identical requests share one job, which runs while anyone is waiting for it."""

import logging
import os
import sqlite3
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import click

from motifdash import limits
from motifdash.errors import InvalidInput, Unavailable
from motifdash.jobs.chunks import kind_of, study_of, unpack
from motifdash.jobs.cluster import Cluster
from motifdash.jobs.runner import Runner
from motifdash.jobs.store import Row, Store
from motifdash.jobs.work import Work
from motifdash.memo import remembered
from motifdash.studies.base import Study

log = logging.getLogger(__name__)
STALLED = "No progress for minutes: a worker may be short of memory. Cancel, or restart the workers."
_TIDY_SECONDS = 10  # between looks for jobs to stop or delete, which cost two queries
Wish = Literal["look", "auto", "start", "cancel"]


@dataclass(frozen=True)
class Status:
    """``state`` is offered (not started), running, cancelled, failed or done."""

    id: str | None
    state: str
    done: int
    total: int
    seconds_left: float
    message: str | None = None
    overdue: bool = False  # then ``seconds_left`` is known to be wrong

    @property
    def revision(self) -> str:
        """Changes whenever there is something new to show."""
        return f"{self.state}:{self.done}:{bool(self.message)}"


def data_folder() -> Path:
    return Path(os.environ.get("MOTIFDASH_DATA_DIR") or click.get_app_dir("motifdash"))


class JobQueue:
    def __init__(self, store: Store, cluster: Cluster, notice: str | None = None) -> None:
        self.store = store
        self.notice = notice
        self._live = Store()
        self._runner = Runner(cluster)
        self._kept: dict[str, str] = {}  # by digest, the small jobs that are held on disk
        self._closing = threading.Event()
        self._keeper = threading.Thread(target=self._keep_house, daemon=True)
        self._keeper.start()

    @classmethod
    def from_environment(cls) -> "JobQueue":
        """Open the configured queue and resume its jobs. Without a usable folder it runs in memory."""
        niceness = os.environ.get("MOTIFDASH_WORKER_NICENESS") or "19"
        if niceness not in map(str, range(20)):
            raise InvalidInput("MOTIFDASH_WORKER_NICENESS must be a whole number from 0 to 19.")
        cluster = Cluster(os.environ.get("MOTIFDASH_SCHEDULER") or None, niceness=int(niceness))
        try:
            queue = cls(Store(data_folder()), cluster)
        except Unavailable as error:
            log.warning("%s", error)
            return cls(Store(), cluster, f"{error} Until then, jobs and uploads do not survive a restart.")
        queue.resume()
        return queue

    def resume(self) -> None:
        for job in self.store.running():
            try:
                self._start(job, self.study(job), self.store, next(iter(self.store.waiting_for(job)), ""))
            except Exception:  # whatever is wrong with one job, the server must start
                log.exception("A job could not be resumed")
                self.store.set_state(job, "failed", "This job could not be resumed. Start it again.")

    def close(self) -> None:
        self._closing.set()
        self._keeper.join(15)
        self._runner.close()

    def ask(self, study: Study, viewer: str, slot: str, wish: Wish = "auto", *, live: bool = True) -> Status:
        """Put a study in one of a viewer's slots, in place of what was there.

        ``look`` joins a job that is under way but starts none; ``auto`` starts it unless this viewer
        cancelled it or it failed; ``start`` starts it regardless. Small work is ``live`` unless that is off.
        """
        digest = study.digest()
        live = live and study.seconds() <= limits.LIVE_SECONDS
        total = study.chunks()
        seconds = study.seconds() * self._runner.pace(study)
        if live and (kept := self._kept.get(digest)) and (row := self.store.find(kept)):
            self.leave(viewer, slot)
            return self._status(row, 0)
        store = self._live if live else self.store
        with self._runner.changed:
            row = store.find(digest)
            awaited, cancelled = store.awaited(viewer, slot)
            if row is None or awaited != row.id:
                self.leave(viewer, slot)
                cancelled = False
            stays_cancelled = cancelled and wish != "start"
            if row and row.state != "done" and (wish == "cancel" or stays_cancelled):
                store.wait_for(viewer, slot, row.id, cancelled=True)
                self._stop_if_unwanted(row.id)
                return Status(row.id, "cancelled", row.done, row.total, seconds * (1 - row.done / row.total))
            if self._should_start(row, wish):
                study.check()
                self._check_room(viewer, live=live)
                row = row or store.add(digest, kind_of(study), study.model_dump_json(), total)
                self._start(row.id, study, store, viewer)
            if row is None:
                return Status(None, "offered", 0, total, seconds)
            if awaited != row.id or cancelled:
                store.wait_for(viewer, slot, row.id)
            return self._status(store.find(row.id) or row, seconds)

    def recall(self, study: Study) -> bool:
        """Serve a small study from the disk from now on, if an earlier start left it there."""
        row = self.store.find(study.digest())
        if row and row.state == "done":
            self.store.set_state(row.id, "done")
            self._kept[study.digest()] = row.id
        return study.digest() in self._kept

    def keep(self, study: Study) -> None:
        """Compute a small study that every visitor needs, and hold it on disk for later starts."""
        if not self.recall(study) and (job := self.ask(study, "", "kept", "start").id):
            self.wait(job, 600)
            if len(chunks := self._live.chunks(job)) == study.chunks():
                kept = self.store.add(
                    study.digest(), kind_of(study), study.model_dump_json(), study.chunks()
                ).id
                for index, data in chunks.items():
                    self.store.save_chunk(kept, index, data)
                self.store.set_state(kept, "done")
                self.recall(study)

    def leave(self, viewer: str, slot: str) -> None:
        with self._runner.changed:
            for store in (self._live, self.store):
                if job := store.awaited(viewer, slot)[0]:
                    store.leave(viewer, slot)
                    self._stop_if_unwanted(job)

    def status(self, job: str) -> Status | None:
        row = self._holder(job).find(job)
        return self._status(row, 0) if row and row.id == job else None

    def study(self, job: str) -> Study:
        request = self._holder(job).request(job)
        if request is None:
            raise InvalidInput("That result has expired. Run it again.")
        return study_of(*request)

    def result(self, study: Study, status: Status) -> Any:
        """Return the result so far."""
        if status.id is None:
            return study.combine({})
        job = status.id
        store = self._holder(status.id)

        def combined() -> tuple[Any, int]:
            chunks = store.chunks(job)
            size = sum(map(len, chunks.values()))
            return study.combine({i: unpack(data) for i, data in chunks.items()}), size

        if status.state == "running":
            return combined()[0]
        return remembered(("result", job, status.done), combined, lambda held: held[1])[0]

    def tidy(self) -> None:
        """Stop the jobs that no page has asked about lately, and delete what has expired."""
        with self._runner.changed:
            for work in list(self._runner.active.values()):
                if time.monotonic() - work.wanted > limits.INTEREST_SECONDS:
                    self._runner.end(work, "stopped")
            active = set(self._runner.active)
        for store in (self._live, self.store):
            store.expire(active)

    def _keep_house(self) -> None:
        while True:
            try:
                self.tidy()
            except (Unavailable, sqlite3.Error) as error:
                log.warning("Old jobs and uploads could not be deleted: %s", error)
            if self._closing.wait(_TIDY_SECONDS):
                return

    def wait(self, job: str, seconds: float) -> None:
        """Return when the job has ended, or after ``seconds``."""
        with self._runner.changed:
            self._runner.changed.wait_for(lambda: job not in self._runner.active, seconds)

    def _holder(self, job: str) -> Store:
        return self._live if self._live.find(job) else self.store

    def _status(self, row: Row, seconds: float) -> Status:
        if work := self._runner.active.get(row.id):
            work.wanted = time.monotonic()
            problem = (None if work.live else self._runner.problem) or (STALLED if work.is_stalled else None)
            pace = self._runner.pace(work.study)
            left = work.seconds_left(pace)
            return Status(row.id, "running", row.done, row.total, left, problem, work.is_overdue(pace))
        state = row.state if row.state in ("done", "failed") else "offered"
        return Status(row.id, state, row.done, row.total, seconds * (1 - row.done / row.total), row.error)

    def _should_start(self, row: Row | None, wish: Wish) -> bool:
        if row and (row.state == "done" or row.id in self._runner.active):
            return False
        if row and row.state == "failed":
            return wish == "start"
        return wish in ("start", "auto")

    def _start(self, job: str, study: Study, store: Store, owner: str) -> None:
        done = store.finished(job)
        waiting = [index for index in range(study.chunks()) if index not in done]
        if waiting:
            self._runner.start(Work(job, study, store, store is self._live, owner, waiting, done))
        else:
            store.set_state(job, "done")

    def _stop_if_unwanted(self, job: str) -> None:
        if work := self._runner.active.get(job):
            if viewers := work.store.waiting_for(job):
                work.owner = viewers[0]
            else:
                self._runner.end(work, "stopped")

    def _check_room(self, viewer: str, *, live: bool) -> None:
        owners = [work.owner for work in self._runner.active.values() if work.live == live]
        if len(owners) >= (limits.LIVE_WORK if live else limits.ACTIVE_JOBS):
            raise Unavailable(
                f"The server's queue is full, with {len(owners)} jobs. Try again in a few minutes."
            )
        if not live and owners.count(viewer) >= limits.JOBS_PER_VIEWER:
            raise Unavailable(f"You have {limits.JOBS_PER_VIEWER} jobs running. Wait for one, or cancel one.")
