"""The connection to Dask: a named scheduler, or a local cluster that starts on first use."""

import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from typing import Any

from motifdash.errors import Unavailable

_CONNECT_SECONDS = 4  # after which the page is told that the scheduler cannot be reached
_STOP_SECONDS = 30  # Dask gives a busy worker four before it kills it, and must not be cut short in that
# The local scheduler shares the server's interpreter, and by default measures itself 150 times a second.
_UNWATCHED = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "500ms"}
# Its status pages ask for no key.
_NO_PAGES: dict[str, list[str]] = {f"distributed.{part}.http.routes": [] for part in ("scheduler", "worker")}
# Dask has its workers hand freed memory back at once, and fetching it again took a fifth of their time.
_KEEP_MEMORY = {"distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None}


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A terminal sends Ctrl-C to the workers too. Those started in here leave it to us to stop them.

    One that comes meanwhile waits, since a cluster that is half started cannot be stopped.
    """
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # which would lift the block when it starts
    pressed: list[int] = []
    with ExitStack() as undoing:
        if threading.current_thread() is threading.main_thread():
            handler = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
            undoing.callback(signal.signal, signal.SIGINT, handler)
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        undoing.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield
    if pressed:
        signal.raise_signal(signal.SIGINT)


class Cluster:
    def __init__(self, address: str | None = None, workers: int | None = None, niceness: int = 0) -> None:
        """``niceness`` makes workers give way to a web server on the same machine."""
        self.address = address
        self.niceness = niceness
        self._workers = workers or min(max((os.cpu_count() or 2) - 1, 2), 8)
        self._client: Any = None
        self._threads = 0
        self._counted = 0.0

    @property
    def connected(self) -> bool:
        return self._client is not None and self._client.status == "running"

    def threads(self) -> int:
        """Connect if need be, and return how many chunks can run at once."""
        try:
            if not self.connected:
                self.close()
                self._client = self._connect()
                self._counted = 0.0
            if time.monotonic() - self._counted > 2:
                counts = self._client.nthreads(callback_timeout=2 * _CONNECT_SECONDS)
                self._threads = sum(counts.values())
                self._counted = time.monotonic()
        except (OSError, RuntimeError, ValueError, TimeoutError) as error:
            self.close()
            raise Unavailable(
                f"Cannot reach the Dask scheduler at {self.address}. Start it, or unset MOTIFDASH_SCHEDULER "
                "to compute on this machine."
                if self.address
                else f"The worker processes did not start ({error}). In a script, start work under "
                "`if __name__ == '__main__':`; on the command line, try --workers 1."
            ) from error
        return self._threads

    def _connect(self) -> Any:
        import dask
        from distributed import Client  # a second to import, which most runs never need

        if self.address:
            return Client(self.address, timeout=_CONNECT_SECONDS, set_as_default=False)
        with dask.config.set(_UNWATCHED | _KEEP_MEMORY | _NO_PAGES), _deaf_to_ctrl_c():
            return Client(
                n_workers=self._workers,
                threads_per_worker=1,
                host="127.0.0.1",
                security=True,  # it runs any code that it is sent, so only our own keys let in
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
                set_as_default=False,
            )

    def submit(self, *call: Any) -> Any:
        return self._client.submit(*call, pure=False)

    def close(self) -> None:
        client = self._client
        self._client = None
        if client is not None:
            try:
                client.close(timeout=_CONNECT_SECONDS if self.address else _STOP_SECONDS)
            except (OSError, TimeoutError):
                logging.getLogger(__name__).warning("The connection to the scheduler did not close cleanly.")
