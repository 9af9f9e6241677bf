"""The two threads that get chunks run: one runs live work itself, the other feeds the cluster."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import partial
from typing import Any

from motifdash import limits
from motifdash.errors import LimitExceeded, MotifdashError, Unavailable
from motifdash.jobs.chunks import kind_of, run_chunk
from motifdash.jobs.cluster import Cluster
from motifdash.jobs.work import Turns, Work
from motifdash.jobs.worker import run_on_worker
from motifdash.studies.base import Study

log = logging.getLogger(__name__)
UNEXPECTED = "Something went wrong on the server. It has been logged; your scenario is unchanged."
_CROWD = 3  # with this many people waiting, live work moves to the cluster and leaves the server to answer
_CROWD_SECONDS = 10  # for which a crowd is assumed to stay, so that work does not move to and fro
_LOSSES = 5  # of a worker on one chunk, after which the chunk is taken to be the cause


def _fetched(future: Any) -> bytes:
    """Only an error that the chunk raised is the job's. Any other, as in a shutdown, just loses the chunk."""
    try:
        return bytes(future.result(timeout=30))
    except Exception as error:
        if future.status == "error":
            raise
        raise CancelledError from error


class Runner:
    """``active`` and every ``Work`` in it are guarded by ``changed``."""

    def __init__(self, cluster: Cluster) -> None:
        self.cluster = cluster
        self.changed = threading.Condition()
        self.active: dict[str, Work] = {}
        self.problem: str | None = None  # why the cluster takes no work at present
        self._futures: dict[Any, tuple[Work, int]] = {}
        self._turns = Turns(), Turns()
        self._threads: list[threading.Thread] = []
        self._crowded_until = 0.0
        self._paces: dict[str, float] = {}
        self._closed = False

    def start(self, work: Work) -> None:
        with self.changed:
            work.store.set_state(work.id, "running")
            self.active[work.id] = work
            if len({other.owner for other in self.active.values() if other.live}) >= _CROWD:
                self._crowded_until = time.monotonic() + _CROWD_SECONDS
            if not self._threads:
                self._threads = [
                    threading.Thread(target=x, daemon=True) for x in (self._run_live, self._feed)
                ]
                for thread in self._threads:
                    thread.start()
            self.changed.notify_all()

    def end(self, work: Work, state: str, error: str | None = None) -> None:
        with self.changed:
            if self.active.get(work.id) is work:
                del self.active[work.id]
                self.changed.notify_all()
                try:
                    work.store.set_state(work.id, state, error)
                except Unavailable:
                    log.exception("Could not record the end of a job")

    def close(self) -> None:
        """Stop, leaving running jobs marked as running, so that the next start resumes them."""
        with self.changed:
            self._closed = True
            self.changed.notify_all()
        for thread in self._threads:
            thread.join(15)
        self.cluster.close()

    def pace(self, study: Study) -> float:
        """Return the seconds that this kind of work has lately taken for each second that was estimated."""
        return self._paces.get(study.title, 1.0)

    def _learn(self, work: Work) -> None:
        times = work.finish_times
        if len(times) > 2 and work.study.seconds() > 2:
            seen = (times[-1] - times[0]) / (len(times) - 1) * work.study.chunks() / work.study.seconds()
            self._paces[work.study.title] = (self.pace(work.study) * min(max(seen, 0.1), 10)) ** 0.5

    def _for_cluster(self) -> list[Work]:
        crowded = time.monotonic() < self._crowded_until
        return [work for work in self.active.values() if crowded or not work.live]

    def _run_live(self) -> None:
        while not self._closed:
            with self.changed:
                moved = time.monotonic() < self._crowded_until and self.cluster.connected and not self.problem
                turn = None if moved else self._turns[0].take(w for w in self.active.values() if w.live)
                if turn is None:
                    self.changed.wait(1)
                    continue
            self._record(*turn, partial(self._compute, *turn))

    @staticmethod
    def _before(work: Work, index: int) -> list[bytes]:
        return [work.store.chunk(work.id, earlier) for earlier in work.study.needs(index)]

    def _compute(self, work: Work, index: int) -> bytes:
        return run_chunk(work.study, index, self._before(work, index))

    def _feed(self) -> None:
        while not self._closed:
            with self.changed:
                if not self._futures and not self._for_cluster():
                    self.changed.wait(1)
                    continue
            try:
                self._feed_once()
            except Exception as error:
                if str(error) != self.problem:
                    log.warning("Jobs are waiting: %s", error, exc_info=not isinstance(error, Unavailable))
                self.problem = str(error) if isinstance(error, Unavailable) else UNEXPECTED
                with self.changed:
                    while self._futures:
                        self._give_back(*self._futures.popitem()[1])
                time.sleep(1)

    def _feed_once(self) -> None:
        threads = self.cluster.threads()
        self.problem = None if threads else "The cluster has no worker. Start one, and the job will go on."
        for future in [future for future in self._futures if future.done()]:
            self._record(*self._futures.pop(future), partial(_fetched, future))
        with self.changed:
            # No more chunks than threads, so that a newcomer waits for one chunk at most.
            turn = self._turns[1].take(self._for_cluster()) if len(self._futures) < threads else None
            if turn is None:
                if not any(future.done() for future in self._futures):
                    self.changed.wait(0.5)
                return
        work, index = turn
        try:
            request = kind_of(work.study), work.request
            future = self.cluster.submit(
                run_on_worker, self.cluster.niceness, *request, index, self._before(work, index)
            )
        except Exception:
            self._give_back(work, index)
            raise
        self._futures[future] = turn
        future.add_done_callback(self._wake)

    def _wake(self, future: Any) -> None:
        with self.changed:
            self.changed.notify_all()

    def _give_back(self, work: Work, index: int) -> None:
        with self.changed:
            work.in_flight.discard(index)
            work.waiting.insert(0, index)

    def _record(self, work: Work, index: int, outcome: Callable[[], bytes]) -> None:
        try:
            if work.store.save_chunk(work.id, index, outcome()) > limits.STORED_JOB_BYTES / 3:
                raise LimitExceeded(
                    "The results outgrew the space for one job. Ask for fewer points or repeats."
                )
        except MotifdashError as error:
            return self.end(work, "failed", str(error))
        except Exception as error:
            work.losses[index] += 1
            lost = isinstance(error, CancelledError | OSError) or type(error).__name__ == "KilledWorker"
            if lost and work.losses[index] < _LOSSES:
                return self._give_back(work, index)
            log.exception("A chunk failed")
            dying = (
                "Workers keep dying on this job, probably for lack of memory. Ask for less, or add memory."
            )
            return self.end(work, "failed", dying if lost else UNEXPECTED)
        with self.changed:
            work.in_flight.discard(index)
            work.done.add(index)
            work.finish_times = [*work.finish_times[-20:], time.monotonic()]
            work.advanced = time.monotonic()
            if not work.waiting and not work.in_flight:
                self._learn(work)
                self.end(work, "done")
            self.changed.notify_all()
        return None
