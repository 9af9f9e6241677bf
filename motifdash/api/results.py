"""What all results have in common: a sentence, notes, and a way of showing themselves."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from motifdash.errors import InvalidInput
from motifdash.figures.style import Figure
from motifdash.motifs.analysis import Analysis
from motifdash.numerics import Floats
from motifdash.studies.census import Census


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result(ABC):
    """``summary`` says it in words. ``notes`` say how the input was read, with any warnings first."""

    summary: str
    notes: list[str]
    _drawings: Mapping[str, Callable[[], Figure]]

    @property
    def figures(self) -> tuple[str, ...]:
        """The names that ``figure`` takes."""
        return tuple(self._drawings)

    def figure(self, name: str | None = None) -> Any:
        """Return one of the page's figures as a ``plotly.graph_objects.Figure``. ``figures`` names them."""
        import plotly.graph_objects as go

        if (name := name or self.figures[0]) not in self.figures:
            raise InvalidInput(f"This result has no figure “{name}”. Choose from {', '.join(self.figures)}.")
        return go.Figure(self._drawings[name]()).update_layout(template="none", margin={"t": 40, "b": 45})

    def __getstate__(self) -> dict[str, Any]:
        """Hold the figures as drawn, since the functions that draw them cannot be pickled."""
        return {
            **vars(self),
            "_drawings": {name: partial(dict, draw()) for name, draw in self._drawings.items()},
        }

    @abstractmethod
    def _table(self) -> pd.DataFrame: ...

    def __repr__(self) -> str:
        return f"{self.summary}\n\n{self._table().to_string(max_rows=20, float_format='{:.4g}'.format)}"

    def _repr_html_(self) -> str:
        notes = "".join(f"<li>{escape(note)}</li>" for note in self.notes)
        table = self._table().to_html(max_rows=20, na_rep="–", float_format="{:.4g}".format)
        return f"<p>{escape(self.summary)}</p>{table}<ul>{notes}</ul>"


def motif_table(analysis: Analysis, census: Census | None = None) -> pd.DataFrame:
    rows, census = {}, census or Census.of(analysis)
    for key, count in census.counts.items():
        found = census.motifs.get(key)
        leader = (
            ([analysis.names[i] for i in found.members], found.reactivity, found.share)
            if found
            else (None,) * 3
        )
        rows[key] = (count, *leader)
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["count", "species", "reactivity", "share"])
    return table.astype({"reactivity": float, "share": float})


def flat(table: pd.DataFrame, index: str) -> pd.DataFrame:
    """Make the index a column, and join lists of names, so that any program can write the table."""
    joined = table.map(lambda cell: "; ".join(cell) if isinstance(cell, list | tuple) else cell)
    return joined.rename_axis(index).reset_index()


def matrix_table(names: Sequence[str], matrix: Floats) -> pd.DataFrame:
    """The effect of each column's species on each row's."""
    return pd.DataFrame(matrix, pd.Index(names, name="effect_on"), list(names)).reset_index(
        allow_duplicates=True
    )


def pair_table(names: Sequence[str], **matrices: Floats) -> pd.DataFrame:
    """One row for each ordered pair of species."""
    pairs = {"of": np.tile(names, len(names)), "on": np.repeat(names, len(names))}
    return pd.DataFrame(pairs | {name: matrix.ravel() for name, matrix in matrices.items()})
