"""The password, and the guards against losing it by accident."""

import hmac
import ipaddress
import logging
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from flask import Flask, Response, request

from motifdash.errors import InvalidInput

_MARK = "had-a-password"


def configured_password(folder: Path) -> str | None:
    """Return the password. A mark in the data folder remembers that there was one, though not which."""
    password = os.environ.get("MOTIFDASH_PASSWORD")
    mark = folder / _MARK
    given_up = os.environ.get("MOTIFDASH_NO_PASSWORD", "").casefold() in ("1", "true", "yes")
    if not password and not given_up and os.path.exists(mark):
        raise InvalidInput(
            "This server has had a password, and MOTIFDASH_PASSWORD is now empty. "
            "Set it again (with Compose, set-password.sh writes it to .env), "
            "or set MOTIFDASH_NO_PASSWORD=1 to open the server to anyone who can reach it."
        )
    with suppress(OSError):  # a folder that cannot be written is reported by the queue
        if password:
            folder.mkdir(parents=True, exist_ok=True)
            mark.touch()
        else:
            mark.unlink(missing_ok=True)
    return password or None


def guard(server: Flask, password: str | None) -> None:
    if password:
        _require(server, password)
    else:  # under gunicorn, only a request shows which address is being listened on
        server.before_request(lambda: warn_if_open(request.environ.get("SERVER_NAME", "")))


@cache
def warn_if_open(host: str) -> None:
    with suppress(ValueError):  # a name, and not an address
        if not ipaddress.ip_address(host).is_loopback:
            logging.getLogger(__name__).warning(
                "Listening on %s with no password: anyone who can reach this machine can use the server. "
                "Set MOTIFDASH_PASSWORD to ask for one.",
                host,
            )


def _require(server: Flask, password: str) -> None:
    def check() -> Response | None:
        given = request.authorization.password if request.authorization else None
        if request.path == "/healthz" or hmac.compare_digest((given or "").encode(), password.encode()):
            return None
        challenge = {"WWW-Authenticate": 'Basic realm="motifdash", charset="UTF-8"'}
        return Response(
            "This server needs its password. Any user name will do.\n", 401, challenge, mimetype="text/plain"
        )

    server.before_request_funcs.setdefault(None, []).insert(0, check)
