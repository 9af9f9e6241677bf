"""A transect as a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from motifdash.analyses.transect import figures, words
from motifdash.analyses.transect.study import Point, TransectStudy
from motifdash.api.results import Result, Tables
from motifdash.figures.style import Drawing
from motifdash.findings.account import Account
from motifdash.numerics import cached_property

_ESTIMATES = ("analytic", "reconstructed", "low", "high")


@dataclass(frozen=True, eq=False, repr=False)
class TransectResult(Result):
    """``points`` has a column for each moved parameter, then analytic, reconstructed, low and high."""

    keys = ("method", "crossing")

    study: TransectStudy
    runs: Sequence[Point]

    @property
    def method(self) -> str:
        return self.study.methods[0]

    @property
    def crossing(self) -> dict[str, Any] | None:
        found = self.study.transect.crossing
        return {"parameters": found.parameters, "kind": found.kind} if found else None

    @cached_property
    def points(self) -> pd.DataFrame:
        return self._by(0)

    def _by(self, method: int) -> pd.DataFrame:
        line = self.study.transect
        rows = [
            [
                *line.path.at(run.position).values(),
                line.leading(run.position),
                run.leading[method],
                *run.bars[method],
            ]
            for run in self.runs
        ]
        return pd.DataFrame(rows, columns=[*line.path.at(0), *_ESTIMATES])

    def _account(self) -> Account:
        return words.account(self.study, self.runs)

    def table_makers(self) -> Tables:
        def by_every_method() -> pd.DataFrame:
            each = [self._by(place).assign(method=method) for place, method in enumerate(self.study.methods)]
            return pd.concat(each, ignore_index=True)

        return {"points": by_every_method}

    def drawings(self) -> Mapping[str, Drawing]:
        draw = partial(figures.leading, self.study.transect, self.study.methods, self.runs)
        return {"transect": Drawing("The leading eigenvalue", draw)}

    def shown(self) -> Mapping[str, pd.DataFrame]:
        return {"The leading eigenvalue": self.points}

    def plain(self) -> dict[str, Any]:
        rows = self.points.to_dict("records")
        points = [{**{key: row.pop(key) for key in _ESTIMATES}, "parameters": row} for row in rows]
        return {**super().plain(), "points": points}
