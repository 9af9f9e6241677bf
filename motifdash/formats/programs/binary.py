"""R data and Access databases: recognised, and unpacked within limits of size and time."""

import bz2
import hashlib
import json
import lzma
import os
import re
import signal
import subprocess
import sys
import zlib
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput, LimitExceeded
from motifdash.memo import remembered

_DECOMPRESSORS: dict[bytes, Any] = {
    b"\x1f\x8b": partial(zlib.decompressobj, 31),
    **{b"BZh%d1AY" % level: bz2.BZ2Decompressor for level in range(1, 10)},
    b"\xfd7zXZ": partial(lzma.LZMADecompressor, memlimit=2**27),
}
_LONGEST_WAIT = 600.0  # seconds on the clock, for systems that cannot limit processor time
_GROWTH = 15  # bytes of Python's objects for each byte of R's
_SAVE_LESS = 'In R, save the one model alone with saveRDS(x, "web.rds"), or its tables with write.csv.'
_EXPORT = "In Ecopath with Ecosim, export the model as .eiixml, or its grids as CSV."


def _decompressed(data: bytes, most: int) -> tuple[bytes, bool]:
    """Return up to ``most`` bytes, and whether those are the whole."""
    for start, decompressor in _DECOMPRESSORS.items():
        if data.startswith(start):
            stream = decompressor()
            try:
                return bytes(stream.decompress(data, most)), stream.eof
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                return b"", False
    return data[:most], len(data) <= most


def is_r_data(data: bytes) -> bool:
    """R's save and saveRDS write a short signature, usually compressed.

    A cut can leave even that unreadable.
    """
    start, whole = _decompressed(data[:1_000_000], 16)
    return bool(re.match(rb"RD[XAB][23]\n|X\n\0\0\0[\2\3]|A\n[23]\n\d+\n", start)) or not (start or whole)


def is_access(data: bytes) -> bool:
    return data[4:19] in (b"Standard Jet DB", b"Standard ACE DB")


def r_objects(data: bytes) -> dict[str, Any]:
    """Return the objects of a workspace by name. The one object of an .rds file has the name ""."""
    plain, whole = _decompressed(data, limits.R_DATA_BYTES + 1)
    if len(plain) > limits.R_DATA_BYTES:
        raise LimitExceeded(
            f"This R data unpacks to over the limit of {limits.R_DATA_BYTES // 10**6} MB. {_SAVE_LESS}"
        )
    if not whole:
        raise InvalidInput("This R data is damaged: it breaks off before its end. Copy or download it again.")
    damaged = f"This R data is damaged, or holds what only R can read. {_SAVE_LESS}"
    key = "R data", hashlib.sha256(data).digest(), limits.UNPACKING_SECONDS
    # A file is read again for each of its webs that is chosen.
    return remembered(key, lambda: _unpacked("r", plain, (), damaged), lambda _: _GROWTH * len(plain))


def access_tables(data: bytes, names: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Return those of the named tables that the database has, each with its ``columns`` and its count of
    ``rows``.
    """
    return _unpacked("access", data, names, f"This Access database is damaged or has a password. {_EXPORT}")


def _unpacked(kind: str, data: bytes, tables: Sequence[str], damaged: str) -> dict[str, Any]:
    script = Path(__file__).with_name("unpacker.py")
    allowed = [str(limits.UNPACKING_MEMORY), str(limits.UNPACKING_SECONDS)]
    too_slow = LimitExceeded(
        f"Reading this file took over the limit of {limits.UNPACKING_SECONDS:g} s. "
        f"{_SAVE_LESS if kind == 'r' else _EXPORT}"
    )
    try:
        done = subprocess.run(
            [sys.executable, "-P", str(script), kind, *allowed, *tables],
            input=data,
            capture_output=True,
            timeout=_LONGEST_WAIT,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
    except subprocess.TimeoutExpired:
        raise too_slow from None
    if -done.returncode == getattr(signal, "SIGPROF", None):
        raise too_slow
    if done.returncode:
        raise InvalidInput(damaged)
    return dict(json.loads(done.stdout))
