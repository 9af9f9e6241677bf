"""Any file that holds a network: a food web, a patch network or a Jacobian."""

from collections.abc import Mapping

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, LimitExceeded, join_names
from motifdash.formats.clock import names_time
from motifdash.formats.graphs import graph_reader
from motifdash.formats.linklist import named_columns, read_link_list
from motifdash.formats.matrix import MARKED_MISSING, find_matrix, is_name, read_matrix
from motifdash.formats.rawweb import ImportedWeb, RawWeb, is_bookkeeping, settle
from motifdash.formats.table import Table, is_workbook, pick_sheet, read_tables
from motifdash.formats.text import decode, loose
from motifdash.numerics import Floats
from motifdash.webs.foodweb import distinct_names
from motifdash.webs.patches import PatchNetwork


def read_web(
    data: bytes, flip: bool = False, sheet: str | None = None, columns: Mapping[str, int | None] | None = None
) -> ImportedWeb:
    """Read a food web. ``sheet`` and ``columns`` overrule what would be guessed."""
    return settle(_raw(data, sheet, columns), flip)


def sheet_names(data: bytes) -> list[str]:
    return [table.name for table in read_tables(data)] if is_workbook(data) else []


def _raw(data: bytes, sheet: str | None = None, columns: Mapping[str, int | None] | None = None) -> RawWeb:
    limits.check_upload(len(data))
    if not is_workbook(data) and (reader := graph_reader(text := decode(data))):
        return reader(text)
    tables = read_tables(data)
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


def read_patches(data: bytes) -> PatchNetwork:
    """Read routes between patches. Their direction does not matter."""
    raw = _raw(data)
    routes = {(min(a, b), max(a, b)) for a, b, value in raw.flows if a != b and value > 0}
    if not routes:
        raise InvalidInput("The file has no route between two patches. List one pair of patches in each row.")
    if all(name.isdecimal() and len(name) < 9 for name in raw.names):  # numbered patches keep their order
        rank = np.argsort(np.argsort([int(name) for name in raw.names])).tolist()
        routes = {(min(rank[a], rank[b]), max(rank[a], rank[b])) for a, b in routes}
    return PatchNetwork(len(raw.names), tuple(sorted(routes)))


def read_jacobian(data: bytes) -> tuple[list[str], Floats]:
    """Read a square matrix whose entry in row i, column j is the effect of j on i."""
    tables = read_tables(data)
    matrix = find_matrix(max(tables, key=lambda table: len(table.rows) * len(table.rows[0])))
    if matrix is None:
        raise InvalidInput(
            "A Jacobian must be a square table of numbers, with or without labels. Check its shape."
        )
    if any(MARKED_MISSING in note for note in matrix.notes):
        raise InvalidInput(
            "Some cells of the Jacobian are marked as missing. Put a number there, or 0 for no effect."
        )
    kept = sorted(set(matrix.rows) & set(matrix.columns))
    if lone := [i for i, name in enumerate(matrix.names) if i not in kept and not is_bookkeeping(name)]:
        raise InvalidInput(
            "A Jacobian needs the same labels on rows and columns, "
            f"but {join_names([matrix.names[i] for i in lone])} "
            "appears on one side only. Correct the labels."
        )
    limits.check_web(len(matrix.names), 0)
    if np.abs(matrix.values).max() > 1e50:
        raise InvalidInput("The matrix has entries beyond 10⁵⁰. Rescale it, by changing the unit of time.")
    jacobian = np.zeros((len(matrix.names),) * 2)
    jacobian[np.ix_(matrix.rows, matrix.columns)] = matrix.values
    return distinct_names(matrix.names[i] for i in kept), jacobian[np.ix_(kept, kept)]
