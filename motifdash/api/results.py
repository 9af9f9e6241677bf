"""What all results have in common: a summary, notes, flat tables, figures, and a report."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from html import escape
from pathlib import Path
from typing import Any, Self

import pandas as pd

from motifdash.api.sources import Folder, Model
from motifdash.api.tables import write_file, write_tables
from motifdash.errors import WARNING, InvalidInput
from motifdash.figures.style import Drawing
from motifdash.findings import methods
from motifdash.findings.account import Account


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result(ABC):
    """``summary`` says it in words. ``notes`` say how the input was read, with any warnings first."""

    summary: str
    notes: list[str]
    _title: str
    _methods: list[str]
    _drawings: Mapping[str, Drawing]

    @property
    def warnings(self) -> list[str]:
        """The reasons to doubt this result."""
        return [note.removeprefix(WARNING) for note in self.notes if note.startswith(WARNING)]

    @property
    @abstractmethod
    def tables(self) -> dict[str, pd.DataFrame]:
        """All of the result as flat tables, with no index and one value in each cell."""

    @property
    def figures(self) -> tuple[str, ...]:
        """The names that ``figure`` takes."""
        return tuple(self._drawings)

    def figure(self, name: str | None = None) -> Any:
        """Return one of the page's figures as a ``plotly.graph_objects.Figure``. ``figures`` names them."""
        import plotly.graph_objects as go

        if (name := name or self.figures[0]) not in self.figures:
            raise InvalidInput(f"This result has no figure “{name}”. Choose from {', '.join(self.figures)}.")
        figure = go.Figure(self._drawings[name].draw())
        return figure.update_layout(template="none", margin={"t": 40, "b": 45})

    def _saved_in(self, folder: Folder | None) -> Self:
        """Write the tables and the report, if there is a folder for them."""
        if folder is not None:
            write_tables(self.tables, Path(folder))
            write_file(Path(folder, "report.html"), self._report())
        return self

    def _report(self) -> str:
        from motifdash.figures.report import html_report

        return html_report(
            title=self._title,
            warnings=self.warnings,
            findings=self.summary.splitlines(),
            figures=[(title, draw(), "") for title, draw in self._drawings.values()],
            methods=self._methods,
            notes=[note for note in self.notes if not note.startswith(WARNING)],
        )

    def __getstate__(self) -> dict[str, Any]:
        """Hold the figures as drawn, since the functions that draw them cannot be pickled."""
        drawn = {
            name: Drawing(title, partial(dict, draw())) for name, (title, draw) in self._drawings.items()
        }
        return {**vars(self), "_drawings": drawn}

    @abstractmethod
    def _table(self) -> pd.DataFrame:
        """The table that is shown under the summary."""

    def __repr__(self) -> str:
        table = self._table().to_string(max_rows=20, float_format="{:.4g}".format)
        return "\n\n".join([*(WARNING + warning for warning in self.warnings), self.summary, table])

    def _repr_html_(self) -> str:
        warnings = "".join(f"<p><strong>{WARNING}</strong>{escape(one)}</p>" for one in self.warnings)
        notes = "".join(f"<li>{escape(note)}</li>" for note in self.notes if not note.startswith(WARNING))
        table = self._table().to_html(max_rows=20, na_rep="–", float_format="{:.4g}".format)
        return f"{warnings}<p>{escape(self.summary)}</p>{table}<ul>{notes}</ul>"


def described(account: Account, about: Model | str, drawings: Mapping[str, Drawing]) -> dict[str, Any]:
    """Return the fields that every ``Result`` has.

    It is ``about`` a model, which adds its own notes and methods, or else about what this title says.
    """
    notes = account.remarks
    paragraphs = list(account.methods)
    if isinstance(about, Model):
        notes = [*about.notes, *notes]
        paragraphs.insert(0, methods.web(about.system))
    return {
        "summary": account.summary,
        "notes": sorted(notes, key=lambda note: not note.startswith(WARNING)),
        "_title": about.scenario.title if isinstance(about, Model) else about,
        "_methods": paragraphs,
        "_drawings": drawings,
    }
