"""The one answer that a card, a download, the report, the command and a notebook all show."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any, ClassVar, Self

import pandas as pd

from motifdash.api.options import Reporting
from motifdash.api.provenance import Provenance
from motifdash.api.tables import csv_files, printed
from motifdash.errors import InvalidInput
from motifdash.figures.report import Section, html_report
from motifdash.figures.style import Drawing
from motifdash.findings.account import Account
from motifdash.notes import Remark, Remarked, doubts_first
from motifdash.numerics import cached_property

Tables = Mapping[str, Callable[[], pd.DataFrame]]
_SHOWN_ROWS = 20  # of a table in a notebook


@dataclass(frozen=True)
class About:
    """What a result was computed from. ``remarks`` and ``methods`` are about that input."""

    title: str = ""
    origin: Provenance = field(default_factory=lambda: Provenance(0, ()))
    remarks: Sequence[Remark] = ()
    methods: Sequence[str] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Result(Remarked, ABC):
    """A subclass holds a finding, and works out each part when it is first asked for.

    ``keys`` names the attributes that ``--json`` gives as they are.
    """

    keys: ClassVar[tuple[str, ...]] = ()

    about: About = field(default_factory=About, kw_only=True)

    @abstractmethod
    def _account(self) -> Account: ...

    @abstractmethod
    def table_makers(self) -> Tables:
        """By name, what makes each of the ``tables``."""

    @abstractmethod
    def drawings(self) -> Mapping[str, Drawing]: ...

    @abstractmethod
    def shown(self) -> Mapping[str, pd.DataFrame]:
        """By title, the tables that are worth reading under the verdict, the main one first."""

    def plain(self) -> dict[str, Any]:
        """The keys of ``--json``, besides those that all results have."""
        return {key: getattr(self, key) for key in self.keys}

    @cached_property
    def account(self) -> Account:
        return self._account()

    @property
    def verdict(self) -> str:
        """The answer, in at most two sentences."""
        return self.account.verdict

    @property
    def facts(self) -> pd.DataFrame:
        return pd.DataFrame([fact[:2] for fact in self.account.facts], columns=["fact", "value"])

    @property
    def caveats(self) -> list[str]:
        """What must be read before the verdict is quoted."""
        return list(self.account.caveats)

    @property
    def summary(self) -> str:
        """The verdict, the facts and the caveats as one text."""
        return self.account.summary

    @property
    def remarks(self) -> list[Remark]:  # type: ignore[override]
        """How the input was read and the answer found, with any doubts first."""
        return doubts_first([*self.about.remarks, *self.account.remarks])

    @property
    def provenance(self) -> dict[str, Any]:
        """The version, the seed, each input's name and SHA-256, the options, and the libraries."""
        return self.about.origin.plain()

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """All of the result as flat tables, with no index and one value in each cell."""
        return {name: make() for name, make in self.table_makers().items()}

    @property
    def figures(self) -> tuple[str, ...]:
        """The names that ``figure`` takes."""
        return tuple(self.drawings())

    def figure(self, name: str | None = None) -> Any:
        """Return one of the page's figures as a ``plotly.graph_objects.Figure``. ``figures`` names them."""
        import plotly.graph_objects as go

        if (name := name or self.figures[0]) not in self.figures:
            raise InvalidInput(f"This result has no figure “{name}”. Choose from {', '.join(self.figures)}.")
        figure = go.Figure(self.drawings()[name].draw())
        return figure.update_layout(template="none", margin={"t": 40, "b": 45})

    def section(self, title: str = "") -> Section:
        """The result as a part of a report."""
        figures = [drawing for drawing in self.drawings().values() if drawing.in_report]
        return Section(title, self.account, figures, {x: printed(table) for x, table in self.shown().items()})

    def delivered(self, about: About, options: Reporting, **used: Any) -> Self:
        """Say what it is about and which options were ``used``, and write it to their folder, if any."""
        origin = about.origin.asking(**options.given() | used)
        result = replace(self, about=replace(about, origin=origin))
        if options.out is not None:
            report = html_report(
                about.title, [result.section()], about.remarks, about.methods, origin.plain()
            )
            origin.write(options.out, {**csv_files(result.tables), "report.html": report})
        return result

    def text(self, most_rows: int | None = None) -> str:
        """The result for a terminal."""
        facts = "\n".join(f"- {fact.said}" for fact in self.account.facts)
        caveats = "\n".join(f"Caveat: {caveat}" for caveat in self.caveats)
        tables = [
            f"{title}:\n{printed(table).to_string(index=False, max_rows=most_rows)}"
            for title, table in self.shown().items()
            if len(table)
        ]
        return "\n\n".join(filter(None, [self.verdict, facts, caveats, *tables]))

    def __repr__(self) -> str:
        return "\n\n".join([*(str(x) for x in self.remarks if x.is_doubt), self.text(_SHOWN_ROWS)])

    def _repr_html_(self) -> str:
        def listed(items: Sequence[str]) -> str:
            return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>"

        doubts = listed([*(f"Warning: {one}" for one in self.warnings), *self.caveats])
        facts = self.facts.to_html(index=False, header=False)
        table = printed(next(iter(self.shown().values()))).to_html(index=False, max_rows=_SHOWN_ROWS)
        notes = f"<details><summary>Notes</summary>{listed(self.explanations)}</details>"
        return f"<p><strong>{escape(self.verdict)}</strong></p>{doubts}{facts}{table}{notes}"
