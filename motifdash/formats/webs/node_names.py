"""Names for a web of numbered nodes, from a table beside it."""

from collections.abc import Mapping
from dataclasses import replace

from motifdash.formats.tables.cells import MISSING, words
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.rawweb import RawWeb

_NAMING = {"name", "names", "species", "label", "taxon", "group"}


def named_by(raw: RawWeb, tables: Mapping[str, Table]) -> tuple[RawWeb, str | None]:
    """Return the web with its names, and which table had them: one with a row for each of its numbers."""
    if not all(name.isdecimal() for name in raw.names):
        return raw, None
    for title, table in tables.items():
        columns = list(zip(*table.rows, strict=True))
        keys = [x for x in columns if all(x.count(number) == 1 for number in raw.names)]
        if not keys:
            continue
        # R's row numbers have no header, and may happen to cover the ids.
        key = max(keys, key=lambda column: bool(column[0]))
        rows = [key.index(number) for number in raw.names]
        texts = [
            x
            for x in columns
            if all(x[r].casefold() not in MISSING and table.number(x[r]) is None for r in rows)
        ]
        if not texts:
            continue
        best = max(texts, key=lambda x: (len({x[r] for r in rows}), bool(_NAMING & set(words(x[0])))))
        names = [best[row] for row in rows]
        if len(set(names)) > len(names) / 2:  # else it is a column of kinds
            return replace(raw, names=names, has_ids=True), title
    return raw, None
