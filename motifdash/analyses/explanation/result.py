"""A group's explanation as a result."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from motifdash.analyses.explanation import figures, words
from motifdash.analyses.explanation.finding import Explanation
from motifdash.api.results import Result, Tables
from motifdash.api.tables import flat
from motifdash.figures.style import Drawing
from motifdash.findings.account import Account
from motifdash.findings.spread import Spread
from motifdash.numerics import cached_property

_SHOWN_TERMS = 12


@dataclass(frozen=True, eq=False, repr=False)
class ExplanationResult(Result):
    keys = ("group", "reactivity", "share", "shock", "draws", "assumptions")

    finding: Explanation

    @property
    def group(self) -> list[str]:
        return self.finding.names

    @property
    def reactivity(self) -> dict[str, float]:
        return Spread.of(self.finding.group.reactivity).plain()

    @property
    def share(self) -> dict[str, float] | None:
        return self.finding.share.plain() if self.finding.share else None

    @property
    def shock(self) -> dict[str, float]:
        return dict(zip(self.group, self.finding.group.shock.tolist(), strict=True))

    @property
    def draws(self) -> int:
        return len(self.finding.whole)

    @property
    def assumptions(self) -> dict[str, Any]:
        return self.finding.web.assumptions.plain()

    @cached_property
    def terms(self) -> pd.DataFrame:
        named = self.finding.system.web.named
        rows = [(x.kind, named(x.members), list(x.effects), x.contribution) for x in self.finding.group.terms]
        return pd.DataFrame(rows, columns=["kind", "species", "effects", "contribution"])

    @cached_property
    def levers(self) -> pd.DataFrame:
        rows = [(x.species, x.quantity, x.to, x.lever.reactivity) for x in self.finding.remedies]
        return pd.DataFrame(rows, columns=["species", "quantity", "to", "reactivity"])

    def _account(self) -> Account:
        return words.account(self.finding)

    def _term_table(self) -> pd.DataFrame:
        terms = self.terms
        return pd.DataFrame(
            {
                "kind": terms["kind"],
                "species": terms["species"].str[0],
                "other": terms["species"].str[1],
                "effect_on_species": terms["effects"].str[0].astype(float),
                "effect_on_other": terms["effects"].str[1].astype(float),
                "contribution": terms["contribution"],
            }
        )

    def table_makers(self) -> Tables:
        return {
            "terms": self._term_table,
            "shock": lambda: pd.DataFrame(self.shock.items(), columns=["species", "shock"]),
            "levers": lambda: flat(self.levers),
        }

    def drawings(self) -> Mapping[str, Drawing]:
        return {
            "group": Drawing(
                "The group alone", partial(figures.group, self.finding), figures.caption(self.finding)
            ),
            "terms": Drawing("What amplifies and what damps", partial(figures.terms, self.finding)),
        }

    def shown(self) -> Mapping[str, pd.DataFrame]:
        largest = self.terms["contribution"].abs().nlargest(_SHOWN_TERMS).index.sort_values()
        return {"The largest terms": self._term_table().loc[largest].fillna({"other": ""})}

    def plain(self) -> dict[str, Any]:
        lists = {"terms": self.terms.to_dict("records"), "levers": self.levers.to_dict("records")}
        return {**super().plain(), **lists}
