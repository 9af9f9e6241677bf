"""The WSGI server: path prefix, compression, warm-up, and serving on a laptop."""

import atexit
import errno
import faulthandler
import gc
import logging
import os
import re
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import waitress
from flask import Flask, Request
from flask_compress import Compress

from motifdash.analyses.transect.study import transect_study
from motifdash.analyses.warmup import warm_up
from motifdash.errors import InvalidInput, MotifdashError
from motifdash.findings.typical import opening_scenario
from motifdash.jobs.queue import JobQueue, data_folder
from motifdash.numerics import KERNELS_PENDING, one_blas_thread
from motifdash.scenario.system import system_of
from motifdash.studies.ensembles import colouring_study
from motifdash.ui.app import create_app
from motifdash.ui.password import guard
from motifdash.ui.routes import add_routes

_FIRST_VISIT_SECONDS = 5  # about what a browser needs to load the page, which compiling would slow
SHUTDOWN_SECONDS = 10  # as long as Docker waits; a shutdown takes one or two


class _Bundles(dict[str, bytes]):
    """Keeps the compressed form of the scripts, which are large and never change, and of nothing else."""

    def set(self, key: str, value: bytes) -> None:
        if not key.endswith(";") and len(self) < 200:  # a key is the algorithm, a semicolon and the path
            self[key] = value


def _bundle_path(asked: Request) -> str:
    return asked.path if asked.path.startswith("/_dash-component-suites/") else ""


def create_server(queue: JobQueue | None = None, listening_on: str | None = None) -> Flask:
    one_blas_thread()
    sys.setswitchinterval(0.001)  # a request should not wait long for the interpreter behind live work
    prefix = "/".join(["", *filter(None, os.environ.get("MOTIFDASH_URL_PREFIX", "").split("/"))])
    if not re.fullmatch(r"[\w/.~-]*", prefix, re.ASCII):
        raise InvalidInput("MOTIFDASH_URL_PREFIX must be a plain path, such as /motifdash.")
    server: Flask = create_app(f"{prefix}/").server
    guard(server, data_folder(), listening_on)
    if queue is None:
        queue = JobQueue.from_environment()
        atexit.register(queue.close)
    add_routes(server, queue)
    if prefix:
        _mount(server, prefix)
    server.config.update(
        COMPRESS_ALGORITHM=["gzip"],
        COMPRESS_LEVEL=3,
        COMPRESS_STREAMS=False,
        COMPRESS_CACHE_BACKEND=_Bundles,
        COMPRESS_CACHE_KEY=_bundle_path,
    )
    Compress(server)
    KERNELS_PENDING.set()
    threading.Thread(target=_prepare, args=(queue,), daemon=True).start()
    return server


def _prepare(queue: JobQueue) -> None:
    """Get the first screen ready while the browser loads its scripts, and the other kernels after that."""
    paper = opening_scenario()
    with suppress(MotifdashError):
        studies = [transect_study(paper), colouring_study(paper)]
        missing = [study for study in studies if not queue.recall(study)]
        system_of(paper).analysis.instances()
        for study in missing:
            queue.keep(study)
    time.sleep(_FIRST_VISIT_SECONDS)
    try:
        warm_up()
    finally:
        KERNELS_PENDING.clear()
    gc.freeze()  # or the collector stops every request for a tenth of a second to look through the libraries


def _mount(server: Flask, prefix: str) -> None:
    """Answer with or without the prefix, so that it does not matter whether the proxy strips it."""
    inner = server.wsgi_app

    def outer(environ: dict[str, Any], respond: Any) -> Any:
        path = environ.get("PATH_INFO", "")
        if path == prefix or path.startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        return inner(environ, respond)

    server.wsgi_app = outer  # type: ignore[method-assign, assignment]


def _stop(*_: object) -> None:
    """Exit in good order, which stops the workers too.

    Should that hang or be swallowed, a timer outside the interpreter says where, and ends the process.
    """
    faulthandler.dump_traceback_later(SHUTDOWN_SECONDS, exit=True)
    sys.exit()


def serve_forever(host: str, port: int, say: Callable[[str], None]) -> None:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InvalidInput(
                f"Port {port} is in use. "
                f"Stop the program that has it, or choose another with --port {port % 65535 + 1}."
            ) from None
        raise InvalidInput(
            f"Cannot listen on {host}:{port} ({error.strerror}). Choose another --host or --port."
        ) from None
    handler = logging.StreamHandler()
    handler.setLevel(logging.WARNING)  # Dask sets its own loggers to report everything
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s", handlers=[handler])
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, _stop)
    server = create_server(listening_on=listener.getsockname()[0])
    shown_host = f"[{host}]" if ":" in host else host
    say(f"motifdash is at http://{shown_host}:{listener.getsockname()[1]}/ (Ctrl+C stops it)")
    waitress.serve(
        server,
        sockets=[listener],
        threads=48,
        connection_limit=500,
        asyncore_use_poll=True,
        ident="motifdash",
        _quiet=True,
    )
