"""A press, or several plans, as a result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from motifdash.analyses.press import figures, tables, words
from motifdash.analyses.press.finding import PressFinding, find_press
from motifdash.analyses.press.plans import Difference, differences
from motifdash.analyses.press.plans import account as account_of_plans
from motifdash.analyses.press.tables import TOTAL
from motifdash.api.results import Result, Tables
from motifdash.api.tables import (
    by_draw_table,
    flat,
)
from motifdash.errors import InvalidInput
from motifdash.figures.style import Drawing
from motifdash.findings.account import Account, Fact
from motifdash.findings.baseline import Shift
from motifdash.findings.number_words import signed
from motifdash.findings.pairing import Pairing
from motifdash.findings.spread import Spread
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import cached_property
from motifdash.presses.course import Fate
from motifdash.scenario.plans import plans_of
from motifdash.scenario.system import System
from motifdash.studies.base import RunStudy

_MOST_DIFFERENCES = 15  # rows that are shown


@dataclass(frozen=True, eq=False, repr=False)
class PressResult(Result):
    """A row of ``response`` is a species, and of ``measure_next`` a parameter worth measuring."""

    keys = ("targets", "draws", "sampler", "settled", "cycling", "total_catch", "all_above", "assumptions")

    finding: PressFinding
    shift: Shift | None = None

    @cached_property
    def _end(self) -> PressFinding:
        return self.finding.in_the_end

    @property
    def targets(self) -> list[str]:
        """A fleet's targets are all that it catches."""
        finding = self.finding
        pressed = np.isin(np.arange(len(finding.names)), finding.targets) | (finding.period.effort != 1)
        return finding.system.web.named(np.flatnonzero(pressed))

    @property
    def draws(self) -> int:
        return len(self.finding.ensemble)

    @property
    def sampler(self) -> str:
        return self.finding.ensemble.sampler

    @property
    def settled(self) -> float | None:
        return self.finding.share(Fate.SETTLES)

    @property
    def cycling(self) -> float | None:
        return self.finding.share(Fate.CYCLES)

    @property
    def all_above(self) -> float | None:
        return self.finding.all_above()

    @property
    def assumptions(self) -> dict[str, Any]:
        return self.finding.assumptions.plain()

    @cached_property
    def response(self) -> pd.DataFrame:
        return pd.DataFrame(self._end.columns(), index=self.finding.names)

    @cached_property
    def by_draw(self) -> pd.DataFrame:
        return by_draw_table(self.finding.ensemble, self._end.by_draw(self._end.bounded), self.finding.names)

    @cached_property
    def lowest(self) -> pd.DataFrame | None:
        return (
            None
            if self.finding.lowest is None
            else pd.DataFrame(Spread.of(self.finding.lowest)._asdict(), self.finding.names)
        )

    @cached_property
    def catch(self) -> pd.DataFrame:
        return tables.catch(self._end).iloc[:-1]

    @property
    def total_catch(self) -> dict[str, float] | None:
        return None if self._end.catch is None else Spread.of(self._end.catch[:, -1]).plain()

    @cached_property
    def landings(self) -> pd.DataFrame:
        return tables.landings(self._end).iloc[:-1]

    @cached_property
    def course(self) -> pd.DataFrame | None:
        return tables.course(self.finding)

    @cached_property
    def catch_course(self) -> pd.DataFrame | None:
        return tables.course(self.finding, of_catch=True)

    @cached_property
    def why(self) -> pd.DataFrame:
        return tables.why(self.finding)

    @cached_property
    def measure_next(self) -> pd.DataFrame:
        return tables.measure_next(self.finding)

    @cached_property
    def baseline(self) -> pd.DataFrame | None:
        return pd.DataFrame(self.shift.columns, self.finding.names) if self.shift else None

    def against(
        self, baseline: System, earlier: Ensemble, run: RunStudy, seconds: float = np.inf
    ) -> "PressResult":
        """Add the same press on the ``earlier`` draws of a baseline, once that is computed."""
        question = self.finding.question
        try:
            plans_of(baseline, question.plan.changes, [""] * len(question.plan.changes))
        except InvalidInput as error:  # its remedy is not for the baseline
            why = str(error).partition(". ")[0].removesuffix(".")
            raise InvalidInput(f"The baseline cannot be pressed so: {why[0].lower()}{why[1:]}.") from None
        before = find_press(baseline, earlier, replace(question, watch=None), run, seconds)
        if before.preview:
            return self
        pairing = Pairing(baseline.scenario, self.finding.system.scenario)
        return replace(
            self, shift=Shift(pairing, (earlier, self.finding.ensemble), before.bounded, self.finding.bounded)
        )

    def _account(self) -> Account:
        account = words.account(self.finding)
        return self.shift.leading(account, "the answer", signed) if self.shift else account

    def table_makers(self) -> Tables:
        finding = self.finding
        makers = {
            "response": lambda: flat(self.response, "species"),
            "by_draw": lambda: flat(self.by_draw, "draw"),
            "why": lambda: self.why,
            "measure_next": lambda: self.measure_next,
        }
        is_fished = len(finding.fished) > 0
        has_times = finding.study is not None and bool(finding.study.asked)
        risk = {"floor": [finding.question.floor], "all_above": [self.all_above]}
        if_there: dict[str, tuple[bool, Callable[[], pd.DataFrame]]] = {
            "lowest": (finding.nonlinear, lambda: flat(self.lowest, "species")),
            "risk": (
                finding.nonlinear,
                lambda: pd.DataFrame(risk).assign(throughout=finding.all_above(throughout=True)),
            ),
            "course": (has_times, lambda: self.course),
            "whole_course": (finding.nonlinear, partial(tables.course, finding, whole=True)),
            "catch": (is_fished, lambda: flat(tables.catch(self._end), "species")),
            "landings": (is_fished, lambda: flat(tables.landings(self._end), "fleet")),
            "catch_course": (is_fished and has_times, lambda: self.catch_course),
            "whole_catch_course": (
                is_fished and finding.nonlinear,
                partial(tables.course, finding, of_catch=True, whole=True),
            ),
            "baseline": (self.shift is not None, lambda: flat(self.baseline, "species")),
        }
        return makers | {name: make for name, (is_there, make) in if_there.items() if is_there}

    def drawings(self) -> Mapping[str, Drawing]:
        return figures.drawings(self.finding, self.shift.columns["before"] if self.shift else None)

    def shown(self) -> Mapping[str, pd.DataFrame]:
        largest_first = self.response.sort_values("median", key=abs, ascending=False)
        shown = {"Change in the long run": flat(largest_first, "species")}
        if self.course is not None:
            shown["Median change by time"] = flat(
                self.course.pivot_table("median", "species", "time", sort=False), "species"
            )
        return shown | {
            "Change in catch, in the long run": flat(tables.catch(self._end), "species"),
            "Landings in the long run, in the model's units": flat(tables.landings(self._end), "fleet"),
            "Why": self.why,
            "Measure next": self.measure_next,
        }

    def plain(self) -> dict[str, Any]:
        data = super().plain()
        data |= {key: getattr(self, key).to_dict("index") for key in ("response", "catch")}
        data |= {key: getattr(self, key).to_dict("records") for key in ("why", "measure_next")}
        data["landings"] = self.landings[list(Spread._fields)].to_dict("index")
        data["lowest"] = None if self.lowest is None else self.lowest.to_dict("index")
        if self.baseline is not None:
            data["baseline"] = self.baseline.to_dict("index")
        if self.course is not None:
            caught = {} if self.catch_course is None else _by_species(self.catch_course)
            total = caught.pop(TOTAL, None)
            times = self.finding.question.times
            data["course"] = {
                "times": times,
                "response": _by_species(self.course),
                "catch": caught,
                "total_catch": total,
            }
        return data


def _by_species(course: pd.DataFrame) -> dict[Any, list[Any]]:
    grouped = course.groupby("species", sort=False)[list(Spread._fields)]
    return {name: rows.to_dict("records") for name, rows in grouped}


@dataclass(frozen=True, eq=False, repr=False)
class PlansResult(Result):
    """``plans`` has each plan's own result. A row of ``differences`` sets a later plan against the first."""

    keys = ("draws", "sampler", "assumptions")

    results: Sequence[PressResult]

    @property
    def _findings(self) -> list[PressFinding]:
        return [result.finding for result in self.results]

    @cached_property
    def compared(self) -> list[Difference]:
        return differences(self._findings)

    @cached_property
    def plans(self) -> dict[str, PressResult]:
        return {one.finding.question.plan.name: replace(one, about=self.about) for one in self.results}

    @property
    def draws(self) -> int:
        return self.results[0].draws

    @property
    def sampler(self) -> str:
        return self.results[0].sampler

    @property
    def assumptions(self) -> dict[str, Any]:
        return self.results[0].assumptions

    @cached_property
    def differences(self) -> pd.DataFrame:
        return pd.concat(map(tables.difference, self.compared), ignore_index=True)

    def _account(self) -> Account:
        account = account_of_plans(self._findings)
        shifts = [
            Fact(
                f"“{name}” and the baseline",
                one.shift.sentence("the answer", signed),
                f"“{name}” and the baseline",
            )
            for name, one in self.plans.items()
            if one.shift
        ]
        return replace(account, facts=[*account.facts, *shifts])

    def table_makers(self) -> Tables:
        def joined(name: str) -> pd.DataFrame:
            each = {plan: result.table_makers()[name]() for plan, result in self.plans.items()}
            return flat(pd.concat(each).droplevel(1), "plan")

        shared = [
            x for x in self.results[0].table_makers() if all(x in one.table_makers() for one in self.results)
        ]
        return {"differences": lambda: self.differences, **{name: partial(joined, name) for name in shared}}

    def drawings(self) -> Mapping[str, Drawing]:
        findings = self._findings
        drawings = {
            "differences": Drawing("Plans side by side", partial(figures.side_by_side, self.compared))
        }
        if findings[0].nonlinear and len(findings[0].fished):
            drawings["catch"] = Drawing("The catch", partial(figures.catch_course, findings))
        return drawings

    def shown(self) -> Mapping[str, pd.DataFrame]:
        largest = self.differences.sort_values("median", key=abs, ascending=False).head(_MOST_DIFFERENCES)
        makers = self.table_makers()
        titles = {
            "risk": "The chance that all stay above the floor",
            "landings": "Landings in the long run, in the model's units",
        }
        return {
            "The largest differences": largest,
            **{title: makers[x]() for x, title in titles.items() if x in makers},
        }

    def plain(self) -> dict[str, Any]:
        each = {
            name: one.plain() | {"verdict": one.verdict, "caveats": one.caveats}
            for name, one in self.plans.items()
        }
        return {**super().plain(), "plans": each, "differences": self.differences.to_dict("records")}
