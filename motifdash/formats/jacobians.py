"""A Jacobian, from a square matrix."""

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, join_names
from motifdash.formats.tables.document import Document
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.matrix import MARKED_MISSING, find_matrix
from motifdash.formats.webs.vocabulary import is_bookkeeping
from motifdash.numerics import Floats
from motifdash.webs.foodweb import distinct_names


def read_jacobian(data: bytes | Table) -> tuple[list[str], Floats]:
    """Read a square matrix whose entry in row i, column j is the effect of j on i."""
    tables = [data] if isinstance(data, Table) else Document(data).tables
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
