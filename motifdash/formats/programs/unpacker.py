"""Turns R data or an Access database into JSON. ``binary.py`` runs this file as a process of its own.

Both libraries are slow on large files and cannot be interrupted, and a process can be ended. They only parse:
R's functions and environments are passed over, and no query or macro is run.

    python unpacker.py r|access MEMORY [TABLE …] < file > json
"""

import json
import logging
import sys
import tempfile
import warnings
from contextlib import redirect_stdout, suppress
from pathlib import Path
from typing import Any

_LATIN1 = 1 << 2  # among the flags of one of R's strings
_MOST_VALUES = 3_000_000  # in one vector: a matrix of the largest web has a million


def _text(node: Any) -> str | None:
    if node.value is None:
        return None
    with suppress(UnicodeDecodeError):
        return str(node.value.decode("latin-1" if node.info.gp & _LATIN1 else "utf-8"))
    return str(node.value.decode("cp1252", "replace"))


def _pairs(node: Any) -> dict[str, Any]:
    """Read a pairlist, in which R keeps a workspace's objects and an object's attributes."""
    found = {}
    while node is not None and node.info.type.name == "LIST":
        symbol = node.tag and (node.tag.referenced_object or node.tag)
        found[(symbol and _text(symbol.value)) or "?"] = _plain(node.value[0])
        node = node.value[1]
    return found


def _plain(node: Any) -> dict[str, Any] | None:
    """Return a vector or a list as its ``values`` and ``attributes``, and anything else as ``None``."""
    kind = node.info.type.name
    if kind not in ("LGL", "INT", "REAL", "STR", "VEC"):
        return None
    if len(node.value) > _MOST_VALUES:
        raise MemoryError
    if kind in ("STR", "VEC"):
        values = [(_text if kind == "STR" else _plain)(item) for item in node.value]
    else:
        values = [None if value != value else value for value in node.value.tolist()]
    return {"values": values, "is_list": kind == "VEC", "attributes": _pairs(node.attributes)}


def _r_objects(data: bytes) -> dict[str, Any]:
    from rdata.parser import parse_data

    top = parse_data(data).object
    return _pairs(top) if top.info.type.name == "LIST" else {"": _plain(top)}


def _access_tables(data: bytes, names: list[str]) -> dict[str, Any]:
    from access_parser import AccessParser

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.mdb")
        path.write_bytes(data)
        database = AccessParser(str(path))
    return {name: database.parse_table(name) for name in names if name in database.catalog}


def main(kind: str, memory: str, *tables: str) -> None:
    with suppress(ImportError, ValueError, OSError):  # only Linux has a limit that works
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (int(memory), int(memory)))
    warnings.simplefilter("ignore")
    logging.disable()
    data = sys.stdin.buffer.read()
    with redirect_stdout(sys.stderr):
        found = _r_objects(data) if kind == "r" else _access_tables(data, list(tables))
    json.dump(found, sys.stdout, default=str)


if __name__ == "__main__":
    main(*sys.argv[1:])
