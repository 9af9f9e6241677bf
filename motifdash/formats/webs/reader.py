"""Any file that holds a network: a food web, a patch network or a Jacobian."""

from collections.abc import Mapping

from motifdash.errors import InvalidInput, LimitExceeded, join_names
from motifdash.formats.series.clock import names_time
from motifdash.formats.tables.cells import loose
from motifdash.formats.tables.document import Document
from motifdash.formats.tables.table import Table, pick_sheet
from motifdash.formats.webs.graphs import graph_reader
from motifdash.formats.webs.linklist import named_columns, read_link_list
from motifdash.formats.webs.matrix import find_matrix, is_name, read_matrix
from motifdash.formats.webs.rawweb import ImportedWeb, RawWeb, settle


def read_web(
    data: bytes, flip: bool = False, sheet: str | None = None, columns: Mapping[str, int | None] | None = None
) -> ImportedWeb:
    """Read a food web. ``sheet`` and ``columns`` overrule what would be guessed."""
    return settle(read_network(Document(data), sheet, columns), flip)


def read_network(
    file: Document, sheet: str | None = None, columns: Mapping[str, int | None] | None = None
) -> RawWeb:
    if reader := graph_reader(file.text):
        return reader(file.text)
    tables = file.tables
    if sheet or len(tables) == 1:
        table = pick_sheet(tables, sheet) if sheet else tables[0]
        raw = _from_table(table, columns)
    else:
        table, raw = _best_sheet(tables)
        raw = _from_table(table, columns) if columns else raw
    if len(tables) > 1:
        raw.notes.insert(0, f"Read the sheet “{table.name}”.")
        dead = {loose(name) for other in tables if other is not table for name in _non_living(other)}
        raw.non_living |= {i for i, name in enumerate(raw.names) if loose(name) in dead}
    return raw


def _from_table(table: Table, columns: Mapping[str, int | None] | None = None) -> RawWeb:
    named = named_columns(table)
    if columns or (named and not _repeats_header(table, *named[:3])):
        return read_link_list(table, columns)
    rows = [row for row in table.rows if sum(map(bool, row)) > 1]
    two_names = sum(all(is_name(table, cell) for cell in row[:2]) for row in rows) > len(rows) / 2
    if len(rows) > 5 and not two_names and names_time(rows[0][0]) and len(rows[0][0]) > 1:
        raise InvalidInput(
            "This looks like a time series, not a food web. Open it in the Data tab, or with reconstruct."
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
    return read_link_list(table)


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


def _best_sheet(tables: list[Table]) -> tuple[Table, RawWeb]:
    """Take the sheet that is most like a web: headers say so, or many nodes both give and receive."""
    found, errors = [], []
    for table in tables:
        try:
            raw = _from_table(table)
        except InvalidInput as error:
            errors.append(error)
            continue
        both = {a for a, *_ in raw.flows} & {b for _, b, _ in raw.flows}
        found.append(
            ((raw.first_eats is not None and bool(raw.flows), len(both), len(raw.flows)), table, raw)
        )
    if too_large := [error for error in errors if isinstance(error, LimitExceeded)]:
        raise too_large[0]
    if not found:
        raise InvalidInput(
            f"None of the sheets ({join_names([t.name for t in tables])}) holds a web. {errors[0]}"
        )
    return max(found, key=lambda entry: entry[0])[1:]


def _non_living(table: Table) -> list[str]:
    for at, header in enumerate(table.rows[:10]):
        if "isalive" in (labels := [loose(cell) for cell in header]):
            dead = [
                row
                for row in table.rows[at + 1 :]
                if row[labels.index("isalive")].casefold() in ("0", "false")
            ]
            return [cell for row in dead for cell in row[:2] if table.number(cell) is None]
    return []
