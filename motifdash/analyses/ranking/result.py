"""The ranking as a result."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from motifdash.analyses.ensemble.finding import web_finding
from motifdash.analyses.ranking import figures, words
from motifdash.analyses.ranking.finding import Ranking, find_ranking
from motifdash.api.results import Result, Tables
from motifdash.api.tables import (
    by_draw_table,
    flat,
)
from motifdash.figures.style import Drawing
from motifdash.findings.account import Account
from motifdash.findings.baseline import Shift
from motifdash.findings.number_words import rounded
from motifdash.findings.pairing import Pairing
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import cached_property
from motifdash.scenario.system import System
from motifdash.studies.base import RunStudy


@dataclass(frozen=True, eq=False, repr=False)
class RankingResult(Result):
    """A row of ``species`` is a species. ``motif`` is the kind behind ``amplifying``, if any is to blame."""

    keys = ("draws", "sampler", "motif", "assumptions")

    ranking: Ranking
    ensemble: Ensemble
    shift: Shift | None = None

    @property
    def draws(self) -> int:
        return len(self.ensemble)

    @property
    def sampler(self) -> str:
        return self.ensemble.sampler

    @property
    def motif(self) -> str | None:
        return self.ranking.web.culprit.key if self.ranking.web.culprit else None

    @property
    def assumptions(self) -> dict[str, Any]:
        return self.ranking.web.assumptions.plain()

    @cached_property
    def species(self) -> pd.DataFrame:
        return pd.DataFrame(self.ranking.columns(), index=self.ranking.web.names)

    @cached_property
    def by_draw(self) -> pd.DataFrame:
        return pd.concat(
            {
                name: by_draw_table(self.ensemble, values, self.ranking.web.names)
                for name, values in self.ranking.by_draw.items()
            },
            axis=1,
        )

    @cached_property
    def baseline(self) -> pd.DataFrame | None:
        return pd.DataFrame(self.shift.columns, self.ranking.web.names) if self.shift else None

    def against(self, system: System, baseline: System, earlier: Ensemble, run: RunStudy) -> "RankingResult":
        """Add each species' influence in the ``earlier`` draws of a baseline, once that is computed."""
        before = find_ranking(baseline, earlier, web_finding(baseline, earlier, baseline.scenario.motif), run)
        if before is None:
            return self
        influences = before.by_draw["influence"], self.ranking.by_draw["influence"]
        pairing = Pairing(baseline.scenario, system.scenario)
        return replace(self, shift=Shift(pairing, (earlier, self.ensemble), *influences))

    def _account(self) -> Account:
        account = words.account(self.ranking)
        return self.shift.leading(account, "influence", rounded) if self.shift else account

    def table_makers(self) -> Tables:
        return {
            "species": lambda: flat(self.species, "species"),
            "by_draw": lambda: self.by_draw.stack().rename_axis(["draw", "species"]).reset_index(),
            **({"baseline": lambda: flat(self.baseline, "species")} if self.shift else {}),
        }

    def drawings(self) -> Mapping[str, Drawing]:
        return figures.drawings(self.ranking)

    def shown(self) -> Mapping[str, pd.DataFrame]:
        medians = self.species[["trophic_level", "biomass", *words.COLUMNS]]
        return {"Medians": flat(medians.sort_values("influence", ascending=False), "species")}

    def plain(self) -> dict[str, Any]:
        rows = self.species.to_dict("index")
        for row in rows.values():
            for name in self.ranking.spreads:
                row[name] = {
                    "median": row[name],
                    "low": row.pop(f"{name}_low"),
                    "high": row.pop(f"{name}_high"),
                }
        before = {} if self.baseline is None else {"baseline": self.baseline.to_dict("index")}
        return {**super().plain(), "species": rows, **before}
