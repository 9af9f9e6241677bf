"""R data and Access databases: recognised, and unpacked within limits of size and time."""

import bz2
import json
import lzma
import os
import re
import subprocess
import sys
import zlib
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput, LimitExceeded

_DECOMPRESSORS: dict[bytes, Any] = {
    b"\x1f\x8b": partial(zlib.decompressobj, 31),
    b"BZh": bz2.BZ2Decompressor,
    b"\xfd7zXZ": partial(lzma.LZMADecompressor, memlimit=2**27),
}
_SAVE_LESS = 'In R, save the one model alone with saveRDS(x, "web.rds"), or its tables with write.csv.'
_EXPORT = "In Ecopath with Ecosim, export the model as .eiixml, or its grids as CSV."


def _decompressed(data: bytes, most: int) -> bytes:
    for start, decompressor in _DECOMPRESSORS.items():
        if data.startswith(start):
            try:
                return bytes(decompressor().decompress(data, most))
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                return b""
    return data[:most]


def is_r_data(data: bytes) -> bool:
    """R's save and saveRDS write a short signature, usually compressed."""
    return bool(
        re.match(rb"RD[XAB][23]\n|X\n\0\0\0[\2\3]|A\n[23]\n\d+\n", _decompressed(data[:1_000_000], 16))
    )


def is_access(data: bytes) -> bool:
    return data[4:19] in (b"Standard Jet DB", b"Standard ACE DB")


def r_objects(data: bytes) -> dict[str, Any]:
    """Return the objects of a workspace by name. The one object of an .rds file has the name ""."""
    plain = _decompressed(data, limits.R_DATA_BYTES + 1)
    if len(plain) > limits.R_DATA_BYTES:
        raise LimitExceeded(
            f"This R data unpacks to over the limit of {limits.R_DATA_BYTES // 10**6} MB. {_SAVE_LESS}"
        )
    return _unpacked("r", plain, (), f"This R data is damaged, or holds what only R can read. {_SAVE_LESS}")


def access_tables(data: bytes, names: Sequence[str]) -> dict[str, dict[str, list[Any]]]:
    """Return those of the named tables that the database has, each as its columns."""
    return _unpacked("access", data, names, f"This Access database is damaged or has a password. {_EXPORT}")


def _unpacked(kind: str, data: bytes, tables: Sequence[str], damaged: str) -> dict[str, Any]:
    script = Path(__file__).with_name("unpacker.py")
    command = [sys.executable, "-P", str(script), kind, str(limits.UNPACKING_MEMORY), *tables]
    try:
        done = subprocess.run(
            command,
            input=data,
            capture_output=True,
            timeout=limits.UNPACKING_SECONDS,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
    except subprocess.TimeoutExpired:
        raise LimitExceeded(
            f"Reading this file took over the limit of {limits.UNPACKING_SECONDS:g} s. "
            f"{_SAVE_LESS if kind == 'r' else _EXPORT}"
        ) from None
    if done.returncode:
        raise InvalidInput(damaged)
    return dict(json.loads(done.stdout))
