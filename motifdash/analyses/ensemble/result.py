"""An ensemble as a result."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from motifdash.analyses.ensemble import null_words, tables, words
from motifdash.analyses.ensemble.finding import WebFinding
from motifdash.analyses.ensemble.null_figure import against_chance
from motifdash.analyses.ensemble.null_study import NullTest
from motifdash.analyses.ensemble.shocks import where_shocks_grow
from motifdash.analyses.ensemble.web_figure import food_web
from motifdash.api.results import Result, Tables
from motifdash.api.tables import (
    flat,
    parameter_table,
)
from motifdash.figures import shares
from motifdash.figures.report import Section
from motifdash.figures.style import Drawing
from motifdash.findings import draw_words, methods
from motifdash.findings.account import Account, Fact
from motifdash.findings.spread import Spread
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats, cached_property
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of


@dataclass(frozen=True, eq=False, repr=False)
class EnsembleResult(Result):
    """A row of ``shares`` is a draw, of ``participation`` or ``amplifying`` a species, and of ``top`` one
    instance of a motif.
    """

    keys = ("draws", "sampler", "effective_draws", "converged", "assumptions")

    scenario: Scenario
    ensemble: Ensemble
    finding: WebFinding
    chance: NullTest | None = None

    @cached_property
    def _shocks(self) -> dict[str, Any]:
        return where_shocks_grow(self.finding)

    @property
    def draws(self) -> int:
        return len(self.ensemble)

    @property
    def sampler(self) -> str:
        return self.ensemble.sampler

    @property
    def effective_draws(self) -> float:
        return self.ensemble.effective_draws

    @property
    def converged(self) -> bool:
        return self.ensemble.converged

    @property
    def assumptions(self) -> dict[str, Any]:
        return self.finding.assumptions.plain()

    @property
    def reactivity(self) -> Floats:
        return self.ensemble.leading.reactivity.copy()

    @property
    def reactive(self) -> float:
        return self.finding.reactive

    @property
    def blamed(self) -> dict[str, Any] | None:
        return self._shocks["blamed"]

    @cached_property
    def hot_spots(self) -> list[dict[str, Any]]:
        return self._shocks["hot_spots"]

    @property
    def carriers(self) -> dict[str, float]:
        return self._shocks["carriers"]

    @property
    def holding_size(self) -> dict[str, float] | None:
        return self._shocks["holding_size"]

    @property
    def other_norm(self) -> dict[str, Any] | None:
        return self._shocks["other_norm"]

    @property
    def peak(self) -> dict[str, Any] | None:
        return self._shocks["peak"]

    @cached_property
    def rests_on(self) -> list[dict[str, Any]]:
        return self._shocks["rests_on"]

    @cached_property
    def shares(self) -> pd.DataFrame:
        return tables.by_kind(self.ensemble.share_by_draw)

    @cached_property
    def motifs(self) -> pd.DataFrame:
        return tables.motifs(self.ensemble)

    @cached_property
    def participation(self) -> pd.DataFrame:
        return tables.by_kind(self.ensemble.participation, self.scenario.names)

    @cached_property
    def amplifying(self) -> pd.DataFrame:
        return tables.by_kind(self.ensemble.amplifying, self.scenario.names)

    @cached_property
    def top(self) -> pd.DataFrame:
        return tables.top(self.ensemble, self.scenario.names)

    @cached_property
    def null(self) -> pd.DataFrame | None:
        return tables.standings(self.chance) if self.chance else None

    @cached_property
    def parameters(self) -> pd.DataFrame:
        return parameter_table(system_of(self.scenario), self.ensemble)

    def _account(self) -> Account:
        account = words.account(self.finding)
        more = [
            Fact("Rejected", draw_words.rejections(self.ensemble)),
            Fact("Against chance", null_words.sentence(self.chance) if self.chance else ""),
        ]
        return replace(
            account,
            facts=[*account.facts, *more],
            warnings=[]
            if self.finding.preview
            else draw_words.warnings(self.ensemble, self.scenario.ensemble.sampler),
            notes=[null_words.METHOD] if self.chance else [],
            methods=[methods.draws(self.ensemble)],
        )

    def _hot_spot_table(self) -> pd.DataFrame:
        table = pd.DataFrame(self.hot_spots, columns=["motif", "species", "reactivity", "frequency"])
        for key, part in product(("own_reactivity", "own_share"), Spread._fields):
            table[f"{key}_{part}"] = [spot[key] and spot[key][part] for spot in self.hot_spots]
        return flat(table)

    def table_makers(self) -> Tables:
        return {
            **tables.makers(self.ensemble, self.scenario.names),
            "hot_spots": self._hot_spot_table,
            "carriers": lambda: pd.DataFrame(self.carriers.items(), columns=["species", "share"]),
            "parameters": lambda: self.parameters,
            **({"null": lambda: flat(self.null, "quantity")} if self.chance else {}),
        }

    def drawings(self) -> Mapping[str, Drawing]:
        found = self.ensemble
        names = self.scenario.names
        motif = self.scenario.motif
        drawings = {
            "shares": Drawing(
                "Motifs' shares of reactivity",
                lambda: shares.shares(found, names, {}, motif),
                "What the leading motif of each kind holds. Boxes hold half of the draws, and whiskers 90%.",
            ),
            "web": Drawing(
                "Where shocks start to grow",
                lambda: food_web(self.scenario, self.finding),
                words.key(self.finding),
            ),
            "participation": Drawing(
                "Participation", lambda: shares.participation_map(found, names), in_report=False
            ),
            "histograms": Drawing(
                "Shares of every motif kind", lambda: shares.histograms(found, motif), in_report=False
            ),
        }
        if self.chance:
            drawings["null"] = Drawing("Against rewired webs", partial(against_chance, self.chance))
        return drawings

    def section(self, title: str = "") -> Section:
        section = super().section(title)
        first, second, *rest = section.figures
        return section._replace(figures=[second, first, *rest])  # the web before its shares

    def shown(self) -> Mapping[str, pd.DataFrame]:
        leaders = self.top.drop_duplicates("motif").set_index("motif")[["species", "frequency"]]
        chance = {"Against chance": flat(self.null, "quantity")} if self.chance else {}
        return {"The leading motif of each kind": flat(self.motifs.join(leaders), "motif"), **chance}

    def plain(self) -> dict[str, Any]:
        motifs = self.motifs.to_dict("index")
        for key, entry in motifs.items():
            entry["participation"] = self.participation[key].to_dict()
            entry["amplifying"] = self.amplifying[key].to_dict()
            entry["top"] = self.top[self.top["motif"] == key].drop(columns="motif").to_dict("records")
        data = {**super().plain(), **self._shocks, "motifs": motifs}
        if self.chance:
            counts = tables.standings(self.chance).to_dict("index")
            data["null"] = {
                "webs": self.chance.webs,
                "reactivity": counts.pop("reactivity"),
                "motifs": counts,
            }
        return data
