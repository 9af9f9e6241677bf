"""Whether a source is a Jacobian, and which."""

import os
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from motifdash.api.options import ReadOptions
from motifdash.api.sources import Source, files_of
from motifdash.api.values import OpenFile
from motifdash.errors import InvalidInput
from motifdash.formats.jacobians import read_jacobian
from motifdash.formats.webs.choices import NO_CHOICES
from motifdash.formats.webs.vocabulary import role
from motifdash.motifs.analysis import Analysis


def looks_like_one(source: Source, options: ReadOptions) -> bool:
    """A table of numbers is one. A file is, if most of its species limit themselves."""
    if isinstance(source, np.ndarray):
        return True
    if options.species or options.rates:
        return False
    if isinstance(source, pd.DataFrame):
        numeric = all(map(pd.api.types.is_numeric_dtype, source.dtypes)) and not any(
            map(role, map(str, source))
        )
        return numeric or sorted(map(str, source.index)) == sorted(map(str, source.columns))
    if _is_a_file(source) and options.choices == NO_CHOICES:
        with suppress(InvalidInput):  # it is then read as a web, and refused as one if need be
            return bool(np.median(np.diag(jacobian_in(source).jacobian)) < 0)
    return False


def _is_a_file(source: Source) -> bool:
    return isinstance(source, OpenFile) or (isinstance(source, str | os.PathLike) and Path(source).is_file())


def jacobian_in(matrix: Source) -> Analysis:
    if _is_a_file(matrix):
        return Analysis.of_matrix(*read_jacobian(files_of(matrix)[0][1]))
    if not isinstance(matrix, np.ndarray | pd.DataFrame):
        raise InvalidInput("A Jacobian is a file, an array or a DataFrame. Give one, or leave out kind.")
    names = None
    if isinstance(matrix, pd.DataFrame):
        if matrix.index.equals(pd.RangeIndex(len(matrix.columns))) and 0 not in matrix.columns:
            matrix = matrix.set_axis(matrix.columns)  # only the columns are named
        if sorted(map(str, matrix.index)) != sorted(map(str, matrix.columns)) or not matrix.index.is_unique:
            raise InvalidInput(
                "A Jacobian needs the same distinct labels on its rows and columns. "
                'Correct them, or pass kind="web" if the table says who eats whom.'
            )
        matrix = matrix.rename(index=str, columns=str)
        names = list(matrix.index)
        matrix = matrix[list(matrix.index)].to_numpy()
    square = matrix.ndim == 2 and len(matrix) == matrix.shape[1] > 0
    if not (square and matrix.dtype.kind in "iuf" and np.isfinite(matrix).all()):
        raise InvalidInput(
            "A Jacobian must be a square matrix of finite real numbers. Check its shape and cells."
        )
    return Analysis.of_matrix(names or [str(i + 1) for i in range(len(matrix))], matrix.astype(float))
