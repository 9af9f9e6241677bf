"""Running a study to its end, as a script or a command does."""

from __future__ import annotations

import atexit
import os
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from motifdash import limits
from motifdash.errors import InvalidInput, MotifdashError, Unavailable
from motifdash.jobs.cluster import Cluster
from motifdash.jobs.store import Store
from motifdash.studies.base import RunStudy, Study, run_here

if TYPE_CHECKING:
    from motifdash.jobs.queue import JobQueue, Status

_PATIENCE_SECONDS = 30  # for which a script waits on a cluster that takes no work, as while it restarts

_script_queues: dict[tuple[str | None, int], JobQueue] = {}
_CLUSTER_IN_USE = threading.Lock()


def runner(workers: int = 1, progress: Callable[[int, int], None] | None = None) -> RunStudy:
    return lambda study: run(study, workers, progress)


def run(study: Study, workers: int = 1, progress: Callable[[int, int], None] | None = None) -> Any:
    """Run a study to its end, in this process or on a cluster. The result is the same either way."""
    report = progress or (lambda done, total: None)
    if workers < 1:
        raise InvalidInput(f"{workers} workers cannot compute anything. Ask for 1 or more.")
    if workers == 1:
        return run_here(study, lambda done: report(done, study.chunks()))
    with _CLUSTER_IN_USE:
        queue = _script_queue(os.environ.get("MOTIFDASH_SCHEDULER") or None, workers)
        try:
            return queue.result(study, _wait_for(queue, study, report))
        finally:
            queue.leave("", "")


def _script_queue(scheduler: str | None, workers: int) -> JobQueue:
    """Workers take seconds to start, so they serve a script's later calls too, until it asks for others."""
    from motifdash.jobs.queue import JobQueue  # it loads every kind of study

    if (scheduler, workers) not in _script_queues:
        close_cluster()
        cluster = Cluster(scheduler, workers)
        cluster.threads()
        _script_queues[scheduler, workers] = JobQueue(Store(allowance=limits.STORED_JOB_BYTES), cluster)
        # Registered after Dask's own clean-up, and so run before it.
        atexit.unregister(close_cluster)
        atexit.register(close_cluster)
    return _script_queues[scheduler, workers]


def close_cluster() -> None:
    while _script_queues:
        _script_queues.popitem()[1].close()


def _wait_for(queue: JobQueue, study: Study, report: Callable[[int, int], None]) -> Status:
    status = queue.ask(study, "", "", "start", live=False)
    untroubled = time.monotonic()
    while status.id and status.state == "running":
        queue.wait(status.id, 0.5)
        status = queue.status(status.id) or status
        if status.state == "running":
            report(status.done, status.total)
        if not status.message:
            untroubled = time.monotonic()
        elif time.monotonic() - untroubled > _PATIENCE_SECONDS:
            raise Unavailable(status.message)
    if status.state != "done":
        raise MotifdashError(status.message)
    report(status.total, status.total)
    return status
