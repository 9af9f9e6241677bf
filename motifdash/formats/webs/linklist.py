"""Tables with one link in each row."""

from collections import Counter
from collections.abc import Mapping

from motifdash import limits
from motifdash.errors import InvalidInput, counted
from motifdash.formats.tables.cells import MISSING, words
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.formats.webs.vocabulary import PREDATOR_WORDS, PREY_WORDS, is_bookkeeping, role

_SOURCE, _TARGET = {"source", "from", "src", "tail"}, {"target", "to", "dst", "head", "sink", "destination"}
_ID = {"id", "ids", "number", "no", "nr", "num", "code", "index", "node", "nodeid"}
_NAME = {
    "name",
    "names",
    "species",
    "speciesname",
    "sp",
    "taxon",
    "taxa",
    "taxonomy",
    "scientific",
    "latin",
    "label",
}
_FILLER = {"item", "group", "common", "of", "the"}
_WEIGHT = {
    "weight",
    "weights",
    "flow",
    "flux",
    "strength",
    "diet",
    "share",
    "proportion",
    "fraction",
    "percent",
}
_WEIGHT |= {"value", "percentage", "frequency", "w", "link", "interaction", "presence", "eats"}
_GENERIC = _ID | _NAME | {"v", "x", "col", "column", "var", "vertex"}
_ROLES = PREDATOR_WORDS | PREY_WORDS | _SOURCE | _TARGET


def named_columns(table: Table) -> tuple[int, int, int, bool] | None:
    """Find a header that names both ends. Return its row, the two columns, and if it gives the direction."""
    for at, header in enumerate(table.rows[:40]):
        split = [set(words(cell)) for cell in header]
        roles = [role(cell) for cell in header]
        for ends, directed in (
            ([[i for i, r in enumerate(roles) if r == wanted] for wanted in ("prey", "predator")], True),
            ([[i for i, w in enumerate(split) if w & side] for side in (_SOURCE, _TARGET)], False),
        ):
            plain = [[i for i in end if split[i] <= _ROLES | _ID | _NAME | _FILLER] for end in ends]
            if not all(plain) and directed and not any(table.number(c) is not None for c in header):
                plain = [[i for i in end if _is_text(table, at, i) and len(split[i]) < 5] for end in ends]
            if all(plain):
                # Prefer names to ids, and scientific names to common ones.
                first, second = (
                    min(end, key=lambda i: (not _is_text(table, at, i), bool(split[i] & (_ID | _FILLER))))
                    for end in plain
                )
                if first != second:
                    return at, first, second, directed
    return None


def _is_text(table: Table, header: int, column: int) -> bool:
    cells = [row[column] for row in table.rows[header + 1 : header + 200] if row[column]]
    return sum(table.number(cell) is None for cell in cells) > len(cells) / 2


def read_link_list(table: Table, picked: Mapping[str, int | None] | None = None) -> RawWeb:
    """``picked`` gives the columns of ``prey``, ``predator`` and ``weight``, where the user chose them."""
    width = len(table.rows[0])
    if width < 2:
        raise InvalidInput(
            "The file has only one column. A link list needs two, predator and prey, "
            "separated by a comma, semicolon or tab."
        )
    found = named_columns(table)
    at, first, second, directed = found or _unnamed_columns(table)
    has_header = found is not None or _looks_like_header(table, at, first, second)
    header = table.rows[at] if has_header else [""] * width
    if table.short_header == at and has_header and max(first, second) + 1 < width:
        header, first, second = ["", *header[:-1]], first + 1, second + 1
    body = [row for row in table.rows[at + has_header :] if not has_header or row != table.rows[at]]
    weight = _weight_column(table, header, body, (first, second))
    if picked:
        first, second, weight = _checked(picked, width)
    labels = [cell or f"Column {i + 1}" for i, cell in enumerate(header)]
    raw = RawWeb(
        [],
        [],
        (f"“{labels[second]}” eats “{labels[first]}”", f"“{labels[first]}” eats “{labels[second]}”"),
        [*table.notes, *[f"Skipped {counted(at, 'title line')}."] * bool(at)],
        first_eats=False if directed or picked else None,
        evidence="your choice of columns" if picked else "the headers",
        columns=labels,
        chosen={"prey": first, "predator": second, "weight": weight},
    )
    ids = [_id_column(header, column) for column in (first, second)]
    _collect(
        raw,
        table,
        _without_footer(body, (first, second), raw.notes),
        ids if all(x is not None for x in ids) else None,
    )
    if not raw.names:
        raise InvalidInput(
            "The file has a header but no links under it. Add rows with a predator and its prey."
        )
    return raw


def _checked(picked: Mapping[str, int | None], width: int) -> tuple[int, int, int | None]:
    prey, predator, weight = (picked.get(key) for key in ("prey", "predator", "weight"))
    if (
        prey is None
        or predator is None
        or prey == predator
        or not all(0 <= (c or 0) < width for c in picked.values())
    ):
        raise InvalidInput("Choose two different columns of the file for predator and prey.")
    return prey, predator, weight


def _unnamed_columns(table: Table) -> tuple[int, int, int, bool]:
    """Take the first two columns of text or, if there are no two, the first two columns."""
    at = next((i for i, row in enumerate(table.rows) if sum(map(bool, row)) > 1), 0)
    if (
        len(table.rows) > at + 2
        and max(map(len, table.rows[at])) > 25
        and len(" ".join(table.rows[at]).split()) > 9
    ):
        at += 1
    text = [i for i in range(len(table.rows[0])) if _is_text(table, at - 1, i)]
    first, second = text[:2] if len(text) > 1 else (0, 1)
    return at, first, second, False


def _looks_like_header(table: Table, at: int, first: int, second: int) -> bool:
    row = table.rows[at]
    over_numbers = any(
        cell and table.number(cell) is None and cell.casefold() not in MISSING and not _is_text(table, at, i)
        for i, cell in enumerate(row)
    )
    later = {other[i] for other in table.rows[at + 1 :] for i in (first, second)}
    generic = all(words(row[i]) and set(words(row[i])) <= _GENERIC | {"a", "b"} for i in (first, second))
    single_letters = len(row[first]) == 1
    return (
        len(table.rows) > at + 1
        and not {row[first], row[second]} & later
        and (over_numbers or (generic and not single_letters))
    )


def _weight_column(
    table: Table, header: list[str], body: list[list[str]], ends: tuple[int, int]
) -> int | None:
    for column, cell in enumerate(header):
        named = set(words(cell))
        wanted = bool(named & _WEIGHT and not named & (_ID | _ROLES | {"body", "type"}))
        if column not in ends and (wanted or (not any(header) and len(header) == 3 and column == 2)):
            cells = [row[column] for row in body[:500] if row[column].casefold() not in MISSING]
            if cells and sum(table.number(x) is not None for x in cells) > 0.8 * len(cells):
                return column
    return None


def _id_column(header: list[str], named: int) -> int | None:
    """Find the ids that go with a column of names, which tell apart nodes that share a name."""
    side = set(words(header[named])) & _ROLES
    found = (i for i, cell in enumerate(header) if i != named and side and set(words(cell)) - _ID == side)
    return next((i for i in found if set(words(header[i])) & _ID), None)


def _without_footer(body: list[list[str]], ends: tuple[int, int], notes: list[str]) -> list[list[str]]:
    """Drop totals, and closing lines that are a sentence and not a species."""
    kept = list(body)
    while kept:
        filled = [cell for cell in kept[-1] if cell]
        sentence = len(filled[0].split()) > 6 or ": " in filled[0] or filled[0].startswith(("(", "©", "*"))
        if not (is_bookkeeping(filled[0]) and len(filled) < 3) and not (
            sentence and not all(kept[-1][i] for i in ends)
        ):
            break
        kept.pop()
    if len(kept) < len(body):
        notes.append(f"Skipped {counted(len(body) - len(kept), 'closing line')} of totals or remarks.")
    return kept


def _collect(raw: RawWeb, table: Table, body: list[list[str]], ids: list[int | None] | None) -> None:
    index: dict[tuple[str, str], int] = {}
    tally: Counter[str] = Counter()
    columns = [raw.chosen["prey"] or 0, raw.chosen["predator"] or 0]
    # Ids that differ between the two columns for the same name are separate numberings, not identities.
    sides = [
        {(row[c], row[i]) for row in body} for c, i in zip(columns, ids or (), strict=False) if i is not None
    ]
    if sides and {n for n, _ in sides[0]} & {n for n, _ in sides[1]} and not sides[0] & sides[1]:
        ids = None
    for row in body:
        ends = []
        for side, column in enumerate(columns):
            if row[column]:
                key = row[column], row[ids[side] or 0] if ids else ""
                ends.append(index.setdefault(key, len(index)))
        limits.check(
            len(index), 2 * limits.SPECIES, "or more names", f"A web may have {limits.SPECIES:,} species."
        )
        if len(ends) < 2:
            tally["Read {} with one name only as naming a species, not a link."] += len(ends)
            continue
        value = 1.0 if raw.chosen["weight"] is None else table.number(row[raw.chosen["weight"]])
        tally["Gave weight 1 to {} with no readable weight."] += value is None
        tally["Left out {} with weight 0."] += value == 0
        raw.flows.append((ends[0], ends[1], 1.0 if value is None else value))
    raw.names = [name for name, _ in index]
    raw.notes += [note.format(counted(count, "row")) for note, count in tally.items() if count]
    spellings = Counter(name.casefold() for name in set(raw.names))
    if alike := sorted(name for name in set(raw.names) if spellings[name.casefold()] > 1):
        raw.notes.append(f"Names that differ only in case were kept apart: {', '.join(alike[:6])}.")
