"""Any file that holds a network: a food web, a patch network or a Jacobian."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from motifdash.errors import InvalidInput, LimitExceeded, in_file, join_names, join_quoted
from motifdash.formats.parts import NO_RATES, Parts, parts_of
from motifdash.formats.programs.side_tables import SideTables, is_of_no_use
from motifdash.formats.series.time_axis import names_time
from motifdash.formats.tables.cells import loose
from motifdash.formats.tables.document import Document
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.choices import Choices
from motifdash.formats.webs.iwdb import plain_matrix
from motifdash.formats.webs.linklist import named_columns, read_link_list
from motifdash.formats.webs.matrix import find_matrix, is_name, read_matrix
from motifdash.formats.webs.multi_web import choose_web
from motifdash.formats.webs.node_names import named_by
from motifdash.formats.webs.not_a_table import check_is_a_matrix
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.formats.webs.species import OnlyASpeciesTable, SpeciesTable, read_species_table

_MOST_REFUSALS = 5  # that are given in full


class OnlyASeries(InvalidInput):
    """A time series where a web was expected."""


def read_network(file: Document) -> RawWeb:
    return read_files([file], Choices())[0]


@dataclass
class _Folder:
    """The species tables that stand together: in one folder, one workbook, or one of R's lists."""

    tables: dict[str, SpeciesTable] = field(default_factory=dict)
    side: SideTables = field(default_factory=SideTables)

    @property
    def names(self) -> list[str]:
        return [*self.tables, *self.side.names.values()]

    def joined(self) -> list[SpeciesTable]:
        own = list(self.tables.values())
        return [*own, *self.side.species_tables(own)]


@dataclass(frozen=True)
class Contents:
    """The ``webs`` among some files or sheets, and the species tables in the ``folders`` beside them."""

    parts: Parts
    webs: dict[str, RawWeb]
    folders: dict[str, _Folder]

    @classmethod
    def of(cls, parts: Parts, choices: Choices) -> "Contents":
        return cls(parts, *_sort(parts, choices))

    @property
    def rivals(self) -> list[str]:
        """The likeliest web, and the tables that are webs in their own right beside it."""
        if not self.webs:
            tables = [table for folder in self.folders.values() for table in folder.tables.values()]
            raise _refusal(tables, self.parts.refused)
        best = max(self.webs.values(), key=_promise)
        return [name for name, raw in self.webs.items() if raw is best or _rivals(raw, best)]

    def named(self, chosen: str, raw: RawWeb) -> tuple[RawWeb, str | None]:
        """Give a web of numbered nodes its names, and return which table beside it had them."""
        beside = {
            name: part
            for name, part in self.parts.found.items()
            if isinstance(part, Table) and name not in (chosen, *raw.webs) and _place(name) == _place(chosen)
        }
        return named_by(raw, beside)

    def take(self, chosen: str, rivals: list[str]) -> tuple[RawWeb, list[SpeciesTable]]:
        """Return one web, and the species tables that go with it. Its notes account for all the rest."""
        parts = self.parts
        web = self.webs[chosen]
        raw = replace(web, notes=list(web.notes), doubts=list(web.doubts), questions=list(web.questions))
        if len(raw.webs) < 2:
            raw.webs = [chosen, *(name for name in rivals if name != chosen)]
        raw.is_model |= parts.from_r
        # Tables elsewhere belong to this web only if it has none beside it, and they stand beside no other.
        spare = [folder for place, folder in self.folders.items() if place not in map(_place, self.webs)]
        used = [self.folders[_place(chosen)]] if _place(chosen) in self.folders else spare
        raw, naming = self.named(chosen, raw)
        _account_for(raw, parts, [chosen, *filter(None, [naming])], used)
        return raw, [table for folder in used for table in folder.joined()]


def read_files(files: Sequence[Document], choices: Choices) -> tuple[RawWeb, list[SpeciesTable]]:
    """Return the web that was chosen or else the first, with its species tables."""
    parts = parts_of(files, choices.sheet)
    picked = _picks_a_part(choices, parts.found)
    contents = Contents.of(parts, choices.changed(web_name=None) if picked else choices)
    rivals = contents.rivals
    chosen = choose_web(list(contents.webs), choices.web_name)[0] if picked else rivals[0]
    raw, tables = contents.take(chosen, rivals)
    if choices.web_name and len(raw.webs) < 2 and not picked:
        raise InvalidInput(f"There is no web “{choices.web_name[:60]}”: the file holds one only. Name none.")
    return raw, tables


def _place(name: str) -> str:
    return name.rpartition("/")[0]


def _sort(parts: Parts, choices: Choices) -> tuple[dict[str, RawWeb], dict[str, _Folder]]:
    """Read each part as a web or a species table. The rest go to the ``parts`` that are refused or unused."""
    webs: dict[str, RawWeb] = {}
    folders: dict[str, _Folder] = defaultdict(_Folder)
    for name, part in parts.found.items():
        try:
            if not isinstance(part, Table):
                webs[name] = part(choices.web_name)
            elif folders[_place(name)].side.take(name, part):
                continue
            elif len(parts.found) > 1 and is_of_no_use(part):
                parts.unused[name] = NO_RATES
            elif not choices.names_columns and (found := read_species_table(part)):
                folders[_place(name)].tables[name] = found
            elif not choices.sheet or part.name == choices.sheet:
                webs[name] = _from_table(part, choices)
        except LimitExceeded as error:
            raise in_file(name, error) from None
        except InvalidInput as error:
            parts.refused[name] = error
    return webs, {place: folder for place, folder in folders.items() if folder.names}


def _account_for(raw: RawWeb, parts: Parts, sources: list[str], used: list[_Folder]) -> None:
    """The ``sources`` are the parts with the web's links, and perhaps with its names."""
    refused = {name: error for name, error in parts.refused.items() if name not in sources}
    reasons = parts.unused | {name: why for folder in used for name, why in folder.side.unused().items()}
    read = [name for folder in used for name in folder.names if name not in reasons]
    others = [name for name in parts.found if name not in (*sources, *read, *raw.webs, *parts.refused)]
    reasons = dict.fromkeys(others, "No part of this web.") | reasons
    species = set(map(loose, raw.names))
    if wasted := [
        x for x in (*others, *refused) if x not in parts.unused and _is_about(species, parts.found.get(x))
    ]:
        raw.doubts.append(
            f"Did not use {join_quoted(wasted)}, with numbers for this web's species. "
            f"If those are measurements, "
            "head them body mass, abundance, biomass, P/B or Q/B."
        )
    if len(parts.found) > 1:
        raw.notes.insert(0, f"Read the web from {join_quoted(sources)}.")
    if read:
        raw.notes.insert(1, f"Read measurements from {join_quoted(read, 12)}.")
    for why in dict.fromkeys(reasons.values()):
        names = [f"“{name}”" for name, its in reasons.items() if its == why]
        raw.notes.append(f"Did not use {join_names(names, 30)}. {why}")
    raw.notes += [f"Did not use “{name}”. {error}" for name, error in list(refused.items())[:_MOST_REFUSALS]]
    if rest := list(refused)[_MOST_REFUSALS:]:
        raw.notes.append(f"Could not read {join_names(rest, 30)} either.")


def _is_about(species: set[str], part: object) -> bool:
    """Whether most rows of a table have one of these species, and a number."""
    if not isinstance(part, Table):
        return False
    rows = [
        row
        for row in part.rows
        if species & set(map(loose, row[:2])) and any(map(part.number, row[2:] or row))
    ]
    return len(rows) > max(len(part.rows) / 2, 1)


def _picks_a_part(choices: Choices, parts: Mapping[str, Any]) -> bool:
    return choices.web_name is not None and len(parts) > 1 and loose(choices.web_name) in map(loose, parts)


def _promise(raw: RawWeb) -> tuple[bool, int, int]:
    """How much like a web a table is: its headers say so, or many nodes both give and receive."""
    both = {a for a, *_ in raw.flows} & {b for _, b, _ in raw.flows}
    return raw.first_eats is not None and bool(raw.flows), len(both), len(raw.flows)


def _rivals(raw: RawWeb, best: RawWeb) -> bool:
    """Whether a table is a web in its own right, beside the likeliest."""
    headed, both, links = _promise(raw)
    best_headed, best_both, _ = _promise(best)
    return links > 1 and headed == best_headed and (headed or both > best_both / 4)


def _refusal(tables: list[SpeciesTable], refused: dict[str, InvalidInput]) -> InvalidInput:
    if len(refused) == 1:
        return in_file(*next(iter(refused.items())))
    if tables:
        return in_file(tables[0].name, OnlyASpeciesTable(tables[0].refusal()))
    if not refused:
        return InvalidInput(
            "There is no list of links, matrix or model here. "
            "Check that you chose the right file. From R data, "
            "only matrices, data frames, graphs and models are read: save others with write.csv."
        )
    first = in_file(*next(iter(refused.items())))
    return InvalidInput(f"None of the sheets or files ({join_names(list(refused))}) holds a web. {first}")


def read_species_tables(files: Sequence[Document]) -> tuple[list[SpeciesTable], list[str]]:
    """Read files that are meant to be species tables. Also return a note on those that are none."""
    parts = parts_of(files)
    folder = _Folder()
    for name, part in parts.found.items():
        if not isinstance(part, Table) or folder.side.take(name, part) or is_of_no_use(part):
            continue
        if found := read_species_table(part, expected=len(parts.found) == 1):
            folder.tables[name] = found
    unused = [
        f"“{name}”" for name in (*parts.found, *parts.refused, *parts.unused) if name not in folder.names
    ]
    if not (tables := folder.joined()):
        raise InvalidInput(
            f"No measurement was found in {join_names(unused) or 'the species table'}. "
            "It needs a column of names, "
            "and columns headed body mass, abundance, biomass, P/B or Q/B."
        )
    return tables, [f"Did not use {join_names(unused, 30)}."] if unused else []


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
    matrix = None if _is_narrow_list(table, rows, two_names=two_names) else find_matrix(table)
    if matrix is not None and len(matrix.columns) > 1:
        check_is_a_matrix(table)
        return read_matrix(matrix)
    if len(table.rows[0]) > 3 and (not two_names or len(rows) == 1):
        raise InvalidInput(
            f"This table of {len(rows):,} rows and {len(table.rows[0]):,} "
            "columns is not a square or labelled "
            "matrix, and no columns are headed predator and prey. "
            "Label its rows and columns, or add those headers."
        )
    return read_link_list(table, choices)


def _is_narrow_list(table: Table, rows: list[list[str]], *, two_names: bool) -> bool:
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
