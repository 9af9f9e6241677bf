"""What people pass from Python and R, turned into the few types that the API works with.

Each function returns its value in one form, or raises a ``ValueError`` that says what should be given.
"""

import io
import math
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from collections.abc import Set as AbstractSet
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.notes import Remarked

Converter = Callable[[Any], Any]
_PAIRS = "Each pair was read as (prey, predator), like a graph's arrow. Use flip if it is the reverse."
_TABLES = "a path, an open file or a DataFrame"
_WEBS = "a path, an open file, a DiGraph, a DataFrame, a square matrix or a list of (prey, predator) pairs"


@dataclass(frozen=True)
class OpenFile:
    """What an open file held."""

    name: str
    data: bytes
    path: Path | None = None


def scalar(value: Any, *, is_flag: bool = False) -> Any:
    """NumPy's numbers, and arrays of one, stand for Python's. True is no number."""
    if isinstance(value, np.generic | np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, bool) and not is_flag:
        raise ValueError("a number or a name")
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value


def pairs(value: Any) -> list[list[Any]]:
    listed = list(value.items()) if isinstance(value, Mapping) else _listed(value)
    if listed and not any(map(is_collection, listed)):
        listed = [listed]
    if not all(len(_listed(pair)) == 2 for pair in listed):
        raise ValueError('a list of pairs of names, such as [("Gammarus", "Gamarus")]')
    return [_listed(pair) for pair in listed]


def parameters(value: Any) -> dict[Any, Any]:
    """Each parameter has a value, a range, or values by species. A table has a column for each parameter."""
    if isinstance(value, pd.DataFrame):
        value = value.set_index("species") if "species" in list(value.columns) else value
    elif not isinstance(value, Mapping | pd.Series):
        raise ValueError('a dict such as {"phi": 0.5, "gamma": (0.5, 1.5), "mu": {"Pike": 2}}')
    converted: dict[Any, Any] = {}
    for key, given in value.items():
        if isinstance(given, pd.Series):
            given = given.dropna().to_dict()
        by_species = isinstance(given, Mapping)
        converted[key] = (
            {scalar(x): scalar(size) for x, size in given.items()} if by_species else _listed(given)
        )
    return converted


def _listed(value: Any) -> list[Any]:
    return [scalar(one) for one in value] if is_collection(value) else [scalar(value)]


def progress(value: Any) -> Callable[[int, int], None] | None:
    if callable(value):
        return value
    if scalar(value, is_flag=True) not in (0, 1):
        raise ValueError("True, or a function of the work done and the total")
    return _print_progress if value else None


def _print_progress(done: int, total: int) -> None:
    print(f"\r{done / total:4.0%}", end="\n" if done == total else "", file=sys.stderr, flush=True)


def folder(value: Any) -> Path:
    """Make it now, so that a folder that cannot be written is found before the work and not after."""
    if not _is_path(value):
        raise ValueError("the path of a folder")
    try:
        Path(value).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InvalidInput(f"Cannot make the folder {value}: {error.strerror}. Choose another.") from None
    return Path(value)


def table(value: Any) -> Any:
    """Return a path, an ``OpenFile`` or a DataFrame."""
    if _is_path(value) or isinstance(value, pd.DataFrame):
        return value
    if isinstance(value, pd.Series):
        return value.to_frame("1" if value.name is None else value.name)
    if isinstance(value, Mapping):
        try:
            return pd.DataFrame(dict(value))
        except (ValueError, TypeError):
            raise ValueError("a table whose columns are equally long") from None
    if hasattr(value, "read"):
        return _read(value)
    raise ValueError(_TABLES)


def series(value: Any) -> Any:
    """As ``table``. An array has a row for each visit and a column for each species, numbered from 1."""
    if not isinstance(value, np.ndarray | list | tuple):
        return table(value)
    counts = _numbers(value)
    if counts is None or counts.ndim not in (1, 2) or not counts.size:
        raise ValueError(f"{_TABLES}, or numbers with a row for each visit")
    return pd.DataFrame(counts).rename(columns=lambda place: str(place + 1))


def web(value: Any) -> Any:
    """As ``table``, or a networkx graph, or a square array. A list of pairs becomes a graph."""
    if hasattr(value, "is_directed") or isinstance(value, Remarked):  # a graph, a Model or its Draws
        return value
    if isinstance(value, AbstractSet):  # such as a graph's edges, which are a mapping too
        value = list(value)
    if isinstance(value, pd.DataFrame | Mapping) or hasattr(value, "read") or _is_path(value):
        return table(value)
    if hasattr(value, "toarray"):  # a sparse matrix
        value = value.toarray()
    if not is_collection(value):
        raise ValueError(_WEBS)
    rows = value if isinstance(value, np.ndarray) else list(value)
    matrix = _numbers(rows)
    is_square = matrix is not None and matrix.ndim == 2 and len(matrix) == matrix.shape[1] > 0
    if is_square and not _are_numbered_edges(rows):
        return matrix
    return _edge_list(rows)


def _are_numbered_edges(rows: Any) -> bool:
    """``[(0, 1), (1, 2)]`` is square, but tuples that begin with two node numbers are a graph's edges."""
    return all(
        isinstance(row, tuple) and len(row) in (2, 3) and all(isinstance(x, int) and x >= 0 for x in row[:2])
        for row in rows
    )


def _edge_list(rows: Any) -> Any:
    import networkx as nx

    graph = nx.DiGraph(note=_PAIRS)
    for row in np.asarray(rows).tolist() if isinstance(rows, np.ndarray) else rows:
        cells = list(row) if is_collection(row) else []
        if len(cells) not in (2, 3) or any(_is_no_label(cell) for cell in cells[:2]):
            raise ValueError(_WEBS)
        weight = cells[2] if len(cells) == 3 else 1
        if isinstance(weight, Mapping):  # as in graph.edges(data=True)
            weight = weight.get("weight", 1)
        if not isinstance(weight, Real) or not math.isfinite(weight):
            raise ValueError("pairs whose weights are numbers")
        ends = str(scalar(cells[0])), str(scalar(cells[1]))
        before = graph.edges[ends]["weight"] if graph.has_edge(*ends) else 0
        graph.add_edge(*ends, weight=before + float(weight))
    if not graph:
        raise ValueError(_WEBS)
    return graph


def _is_no_label(cell: Any) -> bool:
    """Fractions and negative numbers are the cells of a matrix that is not square, and not nodes."""
    return isinstance(cell, int | float) and (cell < 0 or cell % 1 != 0)


def _numbers(value: Any) -> np.ndarray | None:
    try:
        array = np.asarray(value)
    except ValueError:  # rows of unequal length
        return None
    return array.astype(float) if array.dtype.kind in "biuf" else None


def _read(file: Any) -> OpenFile:
    try:
        data = file.read(limits.UPLOAD_BYTES + 1)
    except UnicodeError:
        raise ValueError('a file opened with "rb", since it is not text in that encoding') from None
    except (OSError, ValueError):
        raise ValueError("a file that is open for reading") from None
    data = data.encode() if isinstance(data, str) else bytes(data)
    limits.check_upload(len(data))
    path = getattr(file, "name", None)
    if not isinstance(path, str):
        return OpenFile("table", data)
    return OpenFile(Path(path).name, data, Path(path).absolute())


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike) and "\0" not in str(value) and str(value) != ""


def is_collection(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(
        value, str | bytes | Mapping | pd.DataFrame | io.IOBase
    )
