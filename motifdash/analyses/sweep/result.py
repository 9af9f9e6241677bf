"""A sweep as a result."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from motifdash.analyses.sweep import figures, words
from motifdash.analyses.sweep.finding import Point, Sweep
from motifdash.api.results import Result, Tables
from motifdash.figures.style import Drawing
from motifdash.findings.account import Account
from motifdash.findings.spread import Spread
from motifdash.numerics import cached_property
from motifdash.presses.course import Fate
from motifdash.scenario.assumptions import Assumptions


@dataclass(frozen=True, eq=False, repr=False)
class SweepResult(Result):
    keys = ("kind", "targets", "floor", "draws", "safe_up_to", "most_landings_at", "assumptions")

    finding: Sweep

    @property
    def kind(self) -> str:
        return self.finding.change.kind

    @property
    def targets(self) -> list[str]:
        return list(self.finding.change.targets)

    @property
    def floor(self) -> float:
        return self.finding.floor

    @property
    def draws(self) -> int:
        return self.finding.draws

    @property
    def safe_up_to(self) -> float | None:
        return self.finding.safe_up_to

    @property
    def most_landings_at(self) -> float | None:
        return self.finding.most_landed.amount if self.finding.most_landed else None

    @property
    def assumptions(self) -> dict[str, Any]:
        return Assumptions.of(self.finding.system).plain()

    @cached_property
    def points(self) -> pd.DataFrame:
        return pd.DataFrame(map(self._row, self.finding.points))

    @cached_property
    def response(self) -> pd.DataFrame:
        return self._spreads("species", {point: self._responses(point) for point in self.finding.points})

    @cached_property
    def landings(self) -> pd.DataFrame:
        return self._spreads("fleet", {point: self._landings(point) for point in self.finding.points})

    @cached_property
    def ecosim(self) -> pd.DataFrame | None:
        theirs = self.finding.in_ecosim
        if theirs is None:
            return None
        rows = [
            (x.amount, x.landings.median[-1], x.swept_landings.median, x.worst_off[0]) for x in theirs.points
        ]
        return pd.DataFrame(rows, columns=["amount", "total_landings", "swept_landings", "lowest"])

    def _row(self, point: Point) -> dict[str, Any]:
        median, low, high = (float(part[-1]) if self.finding.is_fished else None for part in point.landings)
        return {
            "amount": point.amount,
            "total_landings": median,
            "total_landings_low": low,
            "total_landings_high": high,
            "all_above": point.all_above,
            "first_to_fall": point.first_to_fall[0][0] if point.first_to_fall else None,
            "leading_eigenvalue": point.leading_eigenvalue,
            "slowest": point.slowest,
            "reactivity": point.reactivity,
            "cycling": point.share(Fate.CYCLES),
            "failed": point.share(Fate.UNKNOWN),
        }

    def _responses(self, point: Point) -> dict[str, dict[str, float]]:
        spreads = zip(self.finding.system.web.names, *point.response, strict=True)
        return {name: Spread(*parts).plain() for name, *parts in spreads}

    def _landings(self, point: Point) -> dict[str, dict[str, float]]:
        spreads = zip(self.finding.system.fishery.fleets, *point.landings, strict=False)  # without the total
        return {fleet: Spread(*parts).plain() for fleet, *parts in spreads}

    @staticmethod
    def _spreads(of: str, by_point: Mapping[Point, Mapping[str, Mapping[str, float]]]) -> pd.DataFrame:
        rows = [
            (x.amount, name, *spread.values()) for x, own in by_point.items() for name, spread in own.items()
        ]
        return pd.DataFrame(rows, columns=["amount", of, *Spread._fields])

    def _account(self) -> Account:
        return words.account(self.finding)

    def table_makers(self) -> Tables:
        tables = {"points": lambda: self.points, "response": lambda: self.response}
        if self.finding.is_fished:
            tables["landings"] = lambda: self.landings
        if self.ecosim is not None:
            tables["ecosim"] = lambda: self.ecosim
        return tables

    def drawings(self) -> Mapping[str, Drawing]:
        found = self.finding
        return {
            "sweep": Drawing(
                "Yield against risk", partial(figures.yield_and_risk, found), figures.caption(found)
            ),
            "falling": Drawing("Who falls first", partial(figures.falling, found), figures.FLOOR_KEY),
            "stability": Drawing(
                "Would it warn?", partial(figures.stability, found), words.warning(found)[1]
            ),
        }

    def shown(self) -> Mapping[str, pd.DataFrame]:
        columns = ["amount", "total_landings", "all_above", "first_to_fall", "leading_eigenvalue", "slowest"]
        return {"By amount": self.points[columns].dropna(axis=1, how="all")}

    def plain(self) -> dict[str, Any]:
        points = [
            self._row(point)
            | {
                "response": self._responses(point),
                "landings": self._landings(point),
                "first_to_fall": [{"species": name, "probability": x} for name, x in point.first_to_fall],
            }
            for point in self.finding.points
        ]
        ecosim = None if self.ecosim is None else self.ecosim.to_dict("records")
        return {**super().plain(), "points": points, "ecosim": ecosim}
