"""Turns R data or an Access database into JSON. ``binary.py`` runs this file as a process of its own.

Both libraries are slow on large files and cannot be interrupted, and a process can be ended. They only parse:
R's functions and environments are passed over, and no query or macro is run.

    python unpacker.py r|access MEMORY SECONDS [TABLE …] < file > json
"""

import gc
import json
import logging
import signal
import struct
import sys
import tempfile
import warnings
from collections.abc import Callable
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


def _live_pages(pages: Callable[[int], bytes], usage_map: int, *, jet3: bool) -> set[int]:
    """Return the pages that a table uses. Those that it has given up still name it as their owner.

    The map is a record, addressed by its page and row. It holds a bitmap, or the pages of a longer one (see
    HACKING.md of mdbtools).
    """
    page = pages(usage_map >> 8)
    row = usage_map & 0xFF
    starts = [x & 0x1FFF for x in struct.unpack_from(f"<{row + 1}H", page, 10 if jet3 else 14)]
    record = page[starts[row] : starts[row - 1] if row else None]
    numbers = struct.unpack_from(f"<{(len(record) - 1) // 4}I", record, 1)
    if record[0] == 0:
        bitmaps = {numbers[0]: record[5:]}
    else:
        bitmaps = {i * 8 * (len(page) - 4): pages(number)[4:] for i, number in enumerate(numbers) if number}
    return {
        first + 8 * at + bit
        for first, bitmap in bitmaps.items()
        for at, byte in enumerate(bitmap)
        for bit in range(8)
        if byte >> bit & 1
    }


def _access_tables(data: bytes, names: list[str]) -> dict[str, Any]:
    """Return each table's ``columns``, and the number of ``rows`` that it declares."""
    from access_parser import AccessParser
    from access_parser.parsing_primitives import parse_table_head

    class LiveRows(AccessParser):
        def page(self, number: int) -> bytes:
            return data[number * self.page_size : (number + 1) * self.page_size]

        def _link_tables_to_data(self) -> Any:
            tables = super()._link_tables_to_data()
            for table in tables.values():
                usage_map = parse_table_head(table.value, self.version).row_page_map
                # A table that was dropped has no map. One that is in use is checked by its count of rows.
                with suppress(struct.error, IndexError):
                    live = set(map(self.page, _live_pages(self.page, usage_map, jet3=self.version == 3)))
                    table.linked_pages = [page for page in dict.fromkeys(table.linked_pages) if page in live]
            return tables

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.mdb")
        path.write_bytes(data)
        database = LiveRows(str(path))
    tables = {name: database.get_table(name) for name in names if name in database.catalog}
    return {name: {"columns": x.parse(), "rows": x.table_header.number_of_rows} for name, x in tables.items()}


def main(kind: str, memory: str, seconds: str, *tables: str) -> None:
    with suppress(ImportError, ValueError, OSError):  # only Linux has a limit that works
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (int(memory), int(memory)))
    if hasattr(signal, "setitimer"):  # it counts processor time, and then ends the process
        signal.setitimer(signal.ITIMER_PROF, float(seconds))
    warnings.simplefilter("ignore")
    logging.disable()
    gc.disable()  # the parsers make millions of small objects, and keep them all
    data = sys.stdin.buffer.read()
    with redirect_stdout(sys.stderr):
        found = _r_objects(data) if kind == "r" else _access_tables(data, list(tables))
    sys.stdout.write(json.dumps(found, default=str))  # many times faster than json.dump


if __name__ == "__main__":
    main(*sys.argv[1:])
