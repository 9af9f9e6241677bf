"""A planned survey as a result."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from motifdash.analyses.survey import figures, words
from motifdash.analyses.survey.finding import Programme
from motifdash.api.results import Result, Tables
from motifdash.figures.style import Drawing
from motifdash.findings.account import Account
from motifdash.numerics import cached_property
from motifdash.scenario.assumptions import Assumptions


@dataclass(frozen=True, eq=False, repr=False)
class SurveyResult(Result):
    keys = ("counted", "every", "visits", "power", "false_alarms", "draws", "group", "assumptions")

    finding: Programme

    @property
    def counted(self) -> list[str]:
        return self.finding.system.web.named(self.finding.design.counted)

    @property
    def every(self) -> float:
        return self.finding.design.every

    @property
    def visits(self) -> int:
        return self.finding.design.visits

    @property
    def power(self) -> float:
        return self.finding.power

    @property
    def false_alarms(self) -> float:
        return self.finding.false_alarms

    @property
    def draws(self) -> int:
        return self.finding.runs

    @property
    def assumptions(self) -> dict[str, Any]:
        design = self.finding.design
        noise = {"counting_error": design.error, "variation": design.variation}
        return Assumptions.of(self.finding.system).plain() | noise

    @cached_property
    def by_visits(self) -> pd.DataFrame:
        return pd.DataFrame(self.finding.by_visits.items(), columns=["visits", "power"])

    @cached_property
    def group(self) -> dict[str, Any]:
        seen = self.finding.group
        web = self.finding.system.web
        return {
            "species": web.named(seen.members),
            "reactivity": seen.own,
            "as_surveyed": seen.reading,
            "error": seen.error,
            "add": [
                {"species": web.names[one.place], "error": one.error, "as_surveyed": one.reading}
                for one in seen.additions
            ],
        }

    def example(self, number: int = 0) -> pd.DataFrame:
        """One of the simulated surveys of a drift, as a long table that ``reconstruct`` reads."""
        series = self.finding.example(number)
        table = pd.DataFrame(series.values, pd.Index(series.times.round(9), name="time"), series.names)
        return table.rename_axis(columns="species").stack().reset_index(name="abundance")

    def _account(self) -> Account:
        return words.account(self.finding)

    def _readings(self) -> pd.DataFrame:
        group = self.group
        rows = [(None, group["as_surveyed"], group["error"])]
        rows += [(one["species"], one["as_surveyed"], one["error"]) for one in group["add"]]
        return pd.DataFrame(rows, columns=["also_counted", "as_surveyed", "error"]).assign(
            own=group["reactivity"]
        )

    def table_makers(self) -> Tables:
        return {"by_visits": lambda: self.by_visits, "group": self._readings, "example": self.example}

    def drawings(self) -> Mapping[str, Drawing]:
        return {
            "power": Drawing("Would it warn?", partial(figures.power, self.finding), figures.POWER_KEY),
            "group": Drawing("Could it measure the group?", partial(figures.readings, self.finding)),
        }

    def shown(self) -> Mapping[str, pd.DataFrame]:
        return {"By length": self.by_visits}

    def plain(self) -> dict[str, Any]:
        return {**super().plain(), "by_visits": self.by_visits.to_dict("records")}
