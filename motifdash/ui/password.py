"""Who may use the server: whoever is at this machine, and anyone else with its password."""

import hmac
import ipaddress
import os
import secrets
import sys
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from flask import Flask, Response, request

from motifdash.errors import InvalidInput
from motifdash.jobs.private import private_file

_MARK = "had-a-password"
_MADE = "password"
_RANDOM_BYTES = 9  # 18 hexadecimal digits: too many to guess, and few enough to copy from a blackboard
_OTHER_NAME = (
    "This server has no password, so it answers to localhost only. To reach it by another name, as through "
    "a proxy, set MOTIFDASH_PASSWORD, or MOTIFDASH_NO_PASSWORD=1 to open it to all.\n"
)


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:  # a name, and not an address
        return False


def guard(server: Flask, folder: Path, listening_on: str | None = None) -> None:
    """Under another WSGI server, only a request shows which address is being listened on."""
    chosen = configured_password(folder)
    if chosen is None and _is_opened():
        return
    password = chosen or (None if is_loopback(listening_on or "") else made_password(folder))

    def check() -> Response | None:
        if request.path == "/healthz":
            return None
        listener = listening_on or request.environ.get("SERVER_NAME", "")
        is_local = is_loopback(listener) and is_loopback(request.remote_addr or "")
        if password is not None and (chosen or not is_local):
            return _unless_it_has(password)
        # A page elsewhere can point its own name at 127.0.0.1, and its visitor's browser would let it in.
        name = urlsplit(f"//{request.host}").hostname or ""
        if is_loopback(name) or name.rpartition(".")[2] == "localhost":
            return None
        return Response(_OTHER_NAME, 400, mimetype="text/plain")

    server.before_request_funcs.setdefault(None, []).insert(0, check)


def _is_opened() -> bool:
    return os.environ.get("MOTIFDASH_NO_PASSWORD", "").casefold() in ("1", "true", "yes")


def configured_password(folder: Path) -> str | None:
    """Return the chosen password. A mark in the data folder remembers that there was one, but not which."""
    password = os.environ.get("MOTIFDASH_PASSWORD")
    mark = folder / _MARK
    if not password and not _is_opened() and os.path.exists(mark):
        raise InvalidInput(
            "This server has had a password, and MOTIFDASH_PASSWORD is now empty. "
            "Set it again (with Compose, set-password.sh writes it to .env), "
            "or set MOTIFDASH_NO_PASSWORD=1 to open the server to anyone who can reach it."
        )
    with suppress(OSError):  # a folder that cannot be written is reported by the queue
        if password:
            private_file(mark)
        else:
            mark.unlink(missing_ok=True)
    return password or None


def made_password(folder: Path) -> str:
    """Make a password, or take the one that an earlier start made, and print it."""
    password = secrets.token_hex(_RANDOM_BYTES)
    with suppress(OSError):  # it then lasts until the server stops
        kept = private_file(folder / _MADE)
        password = kept.read_text("utf-8").strip() or password
        kept.write_text(password, "utf-8")
    print(f"The password is {password} (with any user name).", file=sys.stderr, flush=True)
    return password


def _unless_it_has(password: str) -> Response | None:
    given = request.authorization.password if request.authorization else None
    if hmac.compare_digest((given or "").encode(), password.encode()):
        return None
    challenge = {"WWW-Authenticate": 'Basic realm="motifdash", charset="UTF-8"'}
    return Response(
        "This server needs its password. Any user name will do.\n", 401, challenge, mimetype="text/plain"
    )
