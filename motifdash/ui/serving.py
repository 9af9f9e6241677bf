"""The WSGI server: password, path prefix, compression, warm-up, and serving on a laptop."""

import atexit
import errno
import gc
import hmac
import logging
import os
import re
import signal
import socket
import sys
import threading
from collections.abc import Callable
from typing import Any

import waitress
from flask import Flask, Response, request
from flask_compress import Compress

from motifdash.errors import InvalidInput
from motifdash.jobs.queue import JobQueue
from motifdash.numerics import one_blas_thread
from motifdash.studies.warmup import warm_up
from motifdash.ui.app import create_app
from motifdash.ui.routes import add_routes


class _Bundles(dict[str, bytes]):
    """Keeps the compressed form of the scripts, which are large and never change, and of nothing else."""

    def set(self, key: str, value: bytes) -> None:
        if not key.endswith(";") and len(self) < 200:
            self[key] = value


def create_server(queue: JobQueue | None = None) -> Flask:
    one_blas_thread()
    sys.setswitchinterval(0.0003)  # a request should not wait long for the interpreter behind live work
    prefix = "/".join(["", *filter(None, os.environ.get("MOTIFDASH_URL_PREFIX", "").split("/"))])
    if not re.fullmatch(r"[\w/.~-]*", prefix, re.ASCII):
        raise InvalidInput("MOTIFDASH_URL_PREFIX must be a plain path, such as /motifdash.")
    if queue is None:
        queue = JobQueue.from_environment()
        atexit.register(queue.close)
    server: Flask = create_app(queue, f"{prefix}/").server
    add_routes(server, queue)
    if password := os.environ.get("MOTIFDASH_PASSWORD"):
        _require(server, password)
    if prefix:
        _mount(server, prefix)
    server.config.update(
        COMPRESS_ALGORITHM=["gzip"],
        COMPRESS_LEVEL=3,
        COMPRESS_STREAMS=False,
        COMPRESS_CACHE_BACKEND=_Bundles,
        COMPRESS_CACHE_KEY=lambda asked: asked.path * asked.path.startswith("/_dash-component-suites/"),
    )
    Compress(server)
    threading.Thread(target=_prepare, daemon=True).start()
    return server


def _prepare() -> None:
    warm_up()
    gc.freeze()  # or the collector stops every request for a tenth of a second to look through the libraries


def _require(server: Flask, password: str) -> None:
    def guard() -> Response | None:
        given = request.authorization.password if request.authorization else None
        if request.path == "/healthz" or hmac.compare_digest((given or "").encode(), password.encode()):
            return None
        challenge = {"WWW-Authenticate": 'Basic realm="motifdash", charset="UTF-8"'}
        return Response(
            "This server needs its password. Any user name will do.\n", 401, challenge, mimetype="text/plain"
        )

    server.before_request_funcs.setdefault(None, []).insert(0, guard)


def _mount(server: Flask, prefix: str) -> None:
    """Answer with or without the prefix, so that it does not matter whether the proxy strips it."""
    inner = server.wsgi_app

    def outer(environ: dict[str, Any], respond: Any) -> Any:
        path = environ.get("PATH_INFO", "")
        if path == prefix or path.startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        return inner(environ, respond)

    server.wsgi_app = outer  # type: ignore[method-assign, assignment]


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
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that the workers are stopped too
    server = create_server()
    say(
        f"motifdash is at http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/ "
        "(Ctrl+C stops it)"
    )
    waitress.serve(
        server,
        sockets=[listener],
        threads=48,
        connection_limit=500,
        asyncore_use_poll=True,
        ident="motifdash",
        _quiet=True,
    )
