"""What all results have in common: a summary, notes, flat tables, figures, and a report."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from html import escape
from pathlib import Path
from typing import Any, Self

import pandas as pd

from motifdash.api.models import Model
from motifdash.api.provenance import Provenance
from motifdash.api.sources import Folder
from motifdash.api.tables import csv_files
from motifdash.errors import InvalidInput
from motifdash.figures.style import Drawing
from motifdash.findings import methods
from motifdash.findings.account import Account
from motifdash.notes import Remark, Remarked, doubts_first


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result(Remarked, ABC):
    """``summary`` says it in words. ``remarks`` say how the input was read, with any doubts first."""

    summary: str
    remarks: list[Remark]
    _origin: Provenance
    _title: str
    _methods: list[str]
    _drawings: Mapping[str, Drawing]

    @property
    def provenance(self) -> dict[str, Any]:
        """The version, the seed, each input's name and SHA-256, the options, and the libraries."""
        return self._origin.plain()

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
            self._origin.write(Path(folder), {**csv_files(self.tables), "report.html": self._report()})
        return self

    def _report(self) -> str:
        from motifdash.figures.report import html_report

        return html_report(
            title=self._title,
            warnings=self.warnings,
            findings=self.summary.splitlines(),
            figures=[(title, draw(), "") for title, draw in self._drawings.values()],
            methods=self._methods,
            notes=self.explanations,
            provenance=self.provenance,
            tables=self._report_tables(),
        )

    def _report_tables(self) -> list[list[list[str]]]:
        return []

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
        return "\n\n".join([*(str(x) for x in self.remarks if x.is_doubt), self.summary, table])

    def _repr_html_(self) -> str:
        warnings = "".join(f"<p><strong>Warning: </strong>{escape(one)}</p>" for one in self.warnings)
        notes = "".join(f"<li>{escape(note)}</li>" for note in self.explanations)
        table = self._table().to_html(max_rows=20, na_rep="–", float_format="{:.4g}".format)
        return f"{warnings}<p>{escape(self.summary)}</p>{table}<ul>{notes}</ul>"


def described(
    account: Account, title: str, drawings: Mapping[str, Drawing], origin: Provenance, *remarks: Remark
) -> dict[str, Any]:
    """Return the fields that every ``Result`` has. The ``remarks`` are about its input."""
    return {
        "summary": account.summary,
        "remarks": doubts_first([*remarks, *account.remarks]),
        "_origin": origin,
        "_title": title,
        "_methods": list(account.methods),
        "_drawings": drawings,
    }


def about_model(
    account: Account, model: Model, drawings: Mapping[str, Drawing], **options: Any
) -> dict[str, Any]:
    """The same for an analysis of one model, with the analysis' own ``options``."""
    account = replace(account, methods=[methods.web(model.system), *account.methods])
    return described(account, model.scenario.title, drawings, model.origin.asking(**options), *model.remarks)
