"""From files to their parts: each sheet, each object of R's, and each file that holds a whole web."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from motifdash import limits
from motifdash.errors import InvalidInput, LimitExceeded, in_file
from motifdash.formats.programs.binary import is_access, is_r_data
from motifdash.formats.programs.ecobase import is_ecobase, read_ecobase_json, read_ecobase_xml
from motifdash.formats.programs.enam import is_enam, read_enam
from motifdash.formats.programs.ewe import read_access, read_eiixml
from motifdash.formats.programs.r_objects import r_parts
from motifdash.formats.tables.cells import loose
from motifdash.formats.tables.delimited import read_delimited
from motifdash.formats.tables.document import Document
from motifdash.formats.tables.table import Table, pick_sheet
from motifdash.formats.webs.graphs import parse_xml, read_gml, read_graphml
from motifdash.formats.webs.networks import is_scor, read_pajek, read_scor
from motifdash.formats.webs.rawweb import RawWeb

Reader = Callable[[str | None], RawWeb]  # takes the name of the web to read, where there may be several
NO_RATES = "No links or rates are there."
# What comes with the data of a web, and is none of it.
ACCOMPANYING = re.compile(
    r"(?i)(^|/)(readme.*|licen[sc]e.*|references?\..*)$|\.(md|pdf|r|py|png|jpe?g|docx?|html?)$"
)
# Of the many grids that Ecopath with Ecosim exports, these hold a model's inputs.
_ECOPATH_INPUTS = re.compile(
    "basic(input|estimates|parameters)|dietcomposition|detritusfate|otherproduction|"
    "landings|discard(s|fate|mortality)|catch$"
)


@dataclass
class Parts:
    """``refused`` are files that could not be read, and ``unused`` says why others are of no use."""

    found: dict[str, Table | Reader] = field(default_factory=dict)
    refused: dict[str, InvalidInput] = field(default_factory=dict)
    unused: dict[str, str] = field(default_factory=dict)
    from_r: bool = False


def parts_of(files: Sequence[Document], sheet: str | None = None) -> Parts:
    parts = Parts()
    several = len(files) > 1
    for file in files:
        if several and file.name.casefold().endswith("properties.csv"):
            continue  # cheddar's title and units, which are read apart
        if several and ACCOMPANYING.search(file.name):
            parts.unused[file.name] = NO_RATES
            continue
        parts.from_r |= is_r_data(file.data)
        try:
            for inner, part in _inside(file, None if several else sheet):
                name = ": ".join(filter(None, [file.name if several else "", inner])) or file.name
                if part is None:
                    parts.unused[name] = NO_RATES
                else:
                    parts.found[name] = part
        except InvalidInput as error:
            if not several or isinstance(error, LimitExceeded):
                raise in_file(file.name, error) from None
            parts.refused[file.name] = error
    _keep_ecopath_inputs(parts)
    return parts


def _inside(file: Document, sheet: str | None) -> Iterator[tuple[str, Table | Reader | None]]:
    """Yield a file's parts by their names within it. A file that is one part names none."""
    if is_r_data(file.data):
        for name, found in r_parts(file.data):
            if callable(found):
                yield name, _only(found)
            else:
                yield name, found if found and found.rows else None
    elif is_access(file.data):
        yield "", _only(partial(read_access, file.data))
    elif reader := _text_reader(file.text):
        yield "", reader
    else:
        refuse_json(file.text)
        _check_size(file.text)
        if sheet:
            pick_sheet(file.tables, sheet)
        for table in file.tables:
            named = replace(table, name=table.name or file.name)
            name = table.name if len(file.tables) > 1 else ""
            yield (
                name,
                _only(partial(read_enam, table)) if is_enam(table) and sheet in (None, table.name) else named,
            )


def _only(read: Callable[[], RawWeb]) -> Reader:
    """Make a reader for what holds one web, and so needs no name."""
    return lambda web_name: read()


def _text_reader(text: str) -> Reader | None:
    """Recognise a file by its content, whatever it is called."""
    head = text[:5000].lstrip()
    if is_scor(text):
        return partial(read_scor, text)
    if re.match(r"<(\?xml|graphml|!--|!DOCTYPE graphml|EwEModel|EcoBaseModel)", head):
        return partial(_read_xml, text)
    if is_json(text) and is_ecobase(text):
        return _only(partial(read_ecobase_json, text))
    if re.search(r"(?im)^\s*\*(vertices|network|partition)\b", head):
        return partial(read_pajek, text)
    if re.search(r"(?m)^\s*graph\s*\[", head):
        return partial(read_gml, text)
    return None


def _read_xml(text: str, web_name: str | None) -> RawWeb:
    root = parse_xml(text)
    if root.tag == "EwEModel":
        return read_eiixml(root)
    if root.find(".//group_name") is not None:
        return read_ecobase_xml(root)
    return read_graphml(root, web_name)


def _keep_ecopath_inputs(parts: Parts) -> None:
    """Many of Ecopath's grids of results look like diets or parameters, so its folder is read by titles."""
    models = {
        name: name[: found.start()]
        for name in parts.found
        if (found := re.search("(?i)diet composition", name))
    }
    for name, part in list(parts.found.items()):
        prefix = next((x for x in models.values() if x.endswith("-") and name.startswith(x)), None)
        if prefix and isinstance(part, Table):
            title = loose(re.sub(r"\.\w+$", "", name.removeprefix(prefix)))
            if not _ECOPATH_INPUTS.match(title):
                parts.unused[name] = NO_RATES
                del parts.found[name]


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
            "This is JSON from the Mangal database, which is not read. In R, with rmangal, save "
            "network$interactions and network$nodes as CSV with write.csv, and open the two files together."
        )
    if is_json(text):
        raise InvalidInput(
            "This JSON is not a motifdash scenario, nor a record of EcoBase. "
            "Export the links as CSV, with a predator and its prey in each row."
        )
