"""Any file that holds a network: a food web, a patch network or a Jacobian."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput, LimitExceeded, join_names
from motifdash.formats.series.clock import names_time
from motifdash.formats.tables.cells import loose
from motifdash.formats.tables.delimited import read_delimited
from motifdash.formats.tables.document import Document
from motifdash.formats.tables.table import Table, pick_sheet
from motifdash.formats.webs.choices import Choices
from motifdash.formats.webs.graphs import read_gml, read_graphml
from motifdash.formats.webs.iwdb import plain_matrix
from motifdash.formats.webs.linklist import named_columns, read_link_list
from motifdash.formats.webs.matrix import find_matrix, is_name, read_matrix
from motifdash.formats.webs.networks import is_scor, read_pajek, read_scor
from motifdash.formats.webs.rawweb import ImportedWeb, RawWeb
from motifdash.formats.webs.settle import settle
from motifdash.formats.webs.several import choose_web
from motifdash.formats.webs.species import OnlyASpeciesTable, SpeciesTable, read_species_table

# What comes with the data of a web, and is none of it.
_ACCOMPANYING = re.compile(
    r"(?i)(^|/)(properties\.csv|readme.*|licen[sc]e.*|references?\..*|.*(stanzas?|pedigree).*)$|\.(md|pdf|r|py|png|jpe?g|docx?|html?)$"
)


class OnlyASeries(InvalidInput):
    """A time series where a web was expected."""


def read_web(data: bytes, flip: bool = False, **choices: Any) -> ImportedWeb:
    """Read a food web from one file. ``choices`` overrule what would be guessed."""
    chosen = Choices.parse({"flip": flip, **choices})
    return settle(read_files([Document(data, "", chosen.encoding)], chosen)[0], chosen)


def read_network(file: Document) -> RawWeb:
    return read_files([file], Choices())[0]


def read_files(files: Sequence[Document], choices: Choices) -> tuple[RawWeb, list[SpeciesTable]]:
    """Return the web among some files or sheets, and the species tables that go with it."""
    webs: dict[str, RawWeb] = {}
    tables: dict[str, SpeciesTable] = {}
    refused: dict[str, InvalidInput] = {}
    parts = dict(_parts(files, choices, refused))
    own_choice = choices.changed(web_name=None) if _picks_a_part(choices, parts) else choices
    for name, part in parts.items():
        try:
            if not isinstance(part, Table):
                webs[name] = part(own_choice.web_name)
            elif not choices.names_columns and (found := read_species_table(part)):
                tables[name] = found
            elif not choices.sheet or part.name == choices.sheet:
                webs[name] = _from_table(part, own_choice)
        except LimitExceeded:
            raise
        except InvalidInput as error:
            refused[name] = error
    if not webs:
        raise _refusal(list(tables.values()), refused)
    ranked = sorted(webs, key=lambda name: _promise(webs[name]), reverse=True)
    rivals = [name for name in webs if name == ranked[0] or _rivals(webs[name], webs[ranked[0]])]
    order = choose_web(list(webs), choices.web_name) if own_choice is not choices else rivals
    raw = webs[order[0]]
    if len(parts) > 1:
        raw.notes.insert(0, f"Read the {'file' if len(files) > 1 else 'sheet'} “{order[0]}”.")
    if len(raw.webs) < 2:
        raw.webs = [order[0], *(name for name in rivals if name != order[0])]
    if choices.web_name and len(raw.webs) < 2 and own_choice is choices:
        raise InvalidInput(f"There is no web “{choices.web_name[:60]}”: the file holds one only. Name none.")
    if len(files) > 1:
        raw.notes += [f"Did not use “{name}”. {error}" for name, error in list(refused.items())[:5]]
    folder = PurePosixPath(order[0]).parent
    beside = [x for name, x in tables.items() if PurePosixPath(name).parent == folder]
    used = beside or list(tables.values())
    if len(files) > 1 and used:
        raw.notes.insert(
            1, f"Read measurements from {join_names([f'“{x}”' for x in tables if tables[x] in used])}."
        )
    return raw, used


def _parts(
    files: Sequence[Document], choices: Choices, refused: dict[str, InvalidInput]
) -> Iterator[tuple[str, Table | Callable[[str | None], RawWeb]]]:
    """Yield each sheet, each text table and each graph file, by name."""
    for file in files:
        if len(files) > 1 and _ACCOMPANYING.search(file.name):
            continue
        try:
            if reader := _graph_reader(file.text):
                yield file.name, partial(reader, file.text)
                continue
            refuse_json(file.text)
            _check_size(file.text)
            if choices.sheet and len(files) == 1:
                pick_sheet(file.tables, choices.sheet)
            for table in file.tables:
                label = ": ".join(
                    filter(None, [file.name * (len(files) > 1), table.name * (len(file.tables) > 1)])
                )
                yield label, replace(table, name=table.name or file.name)
        except InvalidInput as error:
            if len(files) == 1 or isinstance(error, LimitExceeded):
                raise
            refused[file.name] = error


def _graph_reader(text: str) -> Callable[[str, str | None], RawWeb] | None:
    """Recognise a graph file by its content, whatever it is called."""
    head = text[:5000].lstrip()
    if re.match(r"<(\?xml|graphml|!--|!DOCTYPE graphml)", head):
        return read_graphml
    if re.search(r"(?im)^\s*\*(vertices|network|partition)\b", head):
        return read_pajek
    if re.search(r"(?m)^\s*graph\s*\[", head):
        return read_gml
    return read_scor if is_scor(text) else None


def _check_size(text: str) -> None:
    """Refuse a huge table from its first lines and its length, before the seconds that parsing would take."""
    limits.check(text.count("\n"), limits.WEB_ROWS, "rows", "Keep the rows of one web.")
    if len(text) > 2_000_000 and (head := read_delimited("\n".join(text[:300_000].split("\n")[:12])).rows):
        limits.check(len(head[0]) - 20, limits.SPECIES, "or more species", "Use part of the web.")


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\{\s*$|\[\s*[{\[])', text[:200]))


def refuse_json(text: str) -> None:
    if is_json(text) and re.search(r'"(node_from|network_id|taxonomy_id)"', text[:100_000]):
        raise InvalidInput(
            "This is JSON from the Mangal database, which is not read. Export the interactions as CSV, in R "
            'with rmangal and write.csv(network$interactions, "web.csv").'
        )
    if is_json(text):
        raise InvalidInput(
            "This JSON is not a motifdash scenario, and webs are not read from JSON. "
            "Export the links as CSV, with a predator and its prey in each row."
        )


def _picks_a_part(choices: Choices, parts: Mapping[str, Any]) -> bool:
    return choices.web_name is not None and len(parts) > 1 and loose(choices.web_name) in map(loose, parts)


def _promise(raw: RawWeb) -> tuple[bool, int, int]:
    """How much like a web a table is: its headers say so, or many nodes both give and receive."""
    both = {a for a, *_ in raw.flows} & {b for _, b, _ in raw.flows}
    return raw.first_eats is not None and bool(raw.flows), len(both), len(raw.flows)


def _rivals(raw: RawWeb, best: RawWeb) -> bool:
    """Whether a table is a web in its own right, beside the likeliest."""
    (headed, both, links), (best_headed, best_both, _) = _promise(raw), _promise(best)
    return links > 1 and headed == best_headed and (headed or both > best_both / 4)


def _refusal(tables: list[SpeciesTable], refused: dict[str, InvalidInput]) -> InvalidInput:
    if len(refused) == 1:
        return next(iter(refused.values()))
    if tables:
        return OnlyASpeciesTable(tables[0].refusal())
    why = next(iter(refused.values()), "Add a list of links or a matrix.")
    return InvalidInput(f"None of the sheets or files ({join_names(list(refused))}) holds a web. {why}")


def _from_table(table: Table, choices: Choices) -> RawWeb:
    table = plain_matrix(table)
    named = named_columns(table)
    if choices.names_columns or (named and not _repeats_header(table, *named[:3])):
        return read_link_list(table, choices)
    rows = [row for row in table.rows if sum(map(bool, row)) > 1]
    two_names = sum(all(is_name(table, cell) for cell in row[:2]) for row in rows) > len(rows) / 2
    if len(rows) > 5 and not two_names and names_time(rows[0][0]) and len(rows[0][0]) > 1:
        raise OnlyASeries(
            "This looks like a time series, not a food web. "
            "Open it in the Data tab, or with the command “motifdash reconstruct”."
        )
    matrix = None if _is_narrow_list(table, rows, two_names) else find_matrix(table)
    if matrix is not None and len(matrix.columns) > 1:
        return read_matrix(matrix)
    if len(table.rows[0]) > 3 and (not two_names or len(rows) == 1):
        raise InvalidInput(
            f"This table of {len(rows):,} rows and {len(table.rows[0]):,} "
            "columns is not a square or labelled "
            "matrix, and no columns are headed predator and prey. "
            "Label its rows and columns, or add those headers."
        )
    return read_link_list(table, choices)


def _is_narrow_list(table: Table, rows: list[list[str]], two_names: bool) -> bool:
    """Two or three columns could be a list or a tiny matrix."""
    width = len(table.rows[0])
    if width > 3 or not rows:
        return False
    if width == 3 and table.number(table.rows[0][0]) is None and _repeats_header(table, 0, 1, 2):
        return False
    if len(rows) == width and {cell for row in rows for cell in row} <= {"0", "1"}:
        return False
    labelled_rows = all(is_name(table, row[0]) for row in rows[1:]) and len({x[0] for x in rows}) == len(rows)
    return two_names or not labelled_rows


def _repeats_header(table: Table, at: int, first: int, second: int) -> bool:
    """A matrix of species called Predator and Prey has those words down its side too."""
    side = {row[0] for row in table.rows[at + 1 :]}
    return 0 not in (first, second) and {table.rows[at][first], table.rows[at][second]} <= side
