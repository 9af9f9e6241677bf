"""Many webs as a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from motifdash.analyses.batch import figures, words
from motifdash.analyses.batch.study import Row
from motifdash.api.results import Result, Tables
from motifdash.figures.style import Drawing
from motifdash.findings.account import Account
from motifdash.scenario.schema import Scenario

_SHOWN = ["name", "species", "links", "stable", "reactivity", "peak", "blamed_species", "own_share", "error"]
_STOPPED = "Not computed, because the batch was stopped."


@dataclass(frozen=True, eq=False, repr=False)
class BatchResult(Result):
    """``webs`` has an entry for each web, and ``table`` the same with one value in each cell."""

    keys = ("webs",)

    webs: list[Row]
    scenarios: Sequence[Scenario]

    @property
    def table(self) -> pd.DataFrame:
        rows = [row if row["draws"] or row["error"] else row | {"error": _STOPPED} for row in self.webs]
        table = pd.DataFrame(map(words.flat_row, rows))
        counts = [name for name in ("species", "links", "draws") if name in table]
        return table.astype(dict.fromkeys(counts, "Int64"))  # whole numbers, despite gaps

    def _account(self) -> Account:
        return words.account(self.webs, self.scenarios)

    def table_makers(self) -> Tables:
        return {"webs": lambda: self.table}

    def drawings(self) -> Mapping[str, Drawing]:
        return figures.drawings(self.webs)

    def shown(self) -> Mapping[str, pd.DataFrame]:
        table = self.table.reindex(columns=[*_SHOWN, "warnings"])
        doubted = table.loc[table["warnings"].astype(bool), ["name", "warnings"]]
        return {"A row for each web": table[_SHOWN], "Warnings": doubted}
