"""What changed from one web to another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from motifdash.api.results import Result, Tables
from motifdash.api.tables import (
    flat,
)
from motifdash.figures import style as s
from motifdash.figures.style import Drawing
from motifdash.findings import draw_words, methods
from motifdash.findings.account import Account, Fact, briefly
from motifdash.findings.pairing import Pairing, probability_higher, stability_on_both_sides
from motifdash.models.generalized import deciding_jacobian
from motifdash.models.spectrum import leading_real_part
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats, cached_property
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of

_METHOD = (
    "We matched species by name, and compared the two ensembles by the probability that a draw of the second "
    "exceeds an independent draw of the first."
)


@dataclass(frozen=True, eq=False, repr=False)
class ComparisonResult(Result):
    """``reactivity`` and ``leading_eigenvalue`` hold the medians before and after, and probability_higher."""

    keys = ("added", "removed", "reactivity", "leading_eigenvalue", "motif")

    pairing: Pairing
    before: Ensemble
    after: Ensemble
    motif: str

    @property
    def added(self) -> list[str]:
        return self.pairing.added

    @property
    def removed(self) -> list[str]:
        return self.pairing.removed

    @property
    def reactivity(self) -> dict[str, float | None]:
        return self._medians(self.before.leading.reactivity, self.after.leading.reactivity)

    @cached_property
    def leading_eigenvalue(self) -> dict[str, float | None]:
        return self._medians(
            _leading(self.pairing.before, self.before), _leading(self.pairing.after, self.after)
        )

    def _medians(self, before: Floats, after: Floats) -> dict[str, float | None]:
        return {
            "before": float(np.median(before)),
            "after": float(np.median(after)),
            "probability_higher": None if self.pairing.unit_clash else probability_higher(before, after),
        }

    @cached_property
    def participation(self) -> pd.DataFrame:
        """The species of the second web, and then those that only the first has."""
        pairing = self.pairing
        before = self.before.participation(self.motif)
        after = self.after.participation(self.motif)
        present = pd.DataFrame({"before": pairing.carried_over(before), "after": after}, pairing.after.names)
        gone = pd.DataFrame({"before": before, "after": np.nan}, pairing.before.names).loc[pairing.removed]
        table = pd.concat([present, gone])
        return table.assign(change=table["after"] - table["before"])

    def _account(self) -> Account:
        pairing = self.pairing
        change = pairing.sentence(self.before, self.after)
        counts = f"Before: {draw_words.count(self.before)}. After: {draw_words.count(self.after)}."
        return Account(
            verdict=briefly([change], [pairing.differences()]),
            facts=[
                Fact("What differs", pairing.differences(), "What differs"),
                Fact("Stability", stability_on_both_sides(self.before, self.after), "Stability"),
                Fact("Draws", counts),
            ],
            caveats=[note for note in pairing.notes if note != pairing.unit_clash],
            notes=pairing.notes,
            methods=[
                f"Before: {methods.web(system_of(pairing.before))}",
                f"After: {methods.web(system_of(pairing.after))}",
                _METHOD,
            ],
        )

    def table_makers(self) -> Tables:
        def medians() -> pd.DataFrame:
            rows = {"reactivity": self.reactivity, "leading_eigenvalue": self.leading_eigenvalue}
            return flat(pd.DataFrame.from_dict(rows, orient="index"), "quantity")

        return {"medians": medians, "participation": lambda: flat(self.participation, "species")}

    def drawings(self) -> Mapping[str, Drawing]:
        table = self.participation
        draw = partial(
            participation_change, list(table.index), table["before"].to_numpy(), table["after"].to_numpy()
        )
        return {"participation": Drawing("Participation, before and after", draw)}

    def shown(self) -> Mapping[str, pd.DataFrame]:
        changed_most = self.participation.sort_values("change", key=abs, ascending=False).head(
            s.LISTED_SPECIES
        )
        return {"Participation": flat(changed_most, "species")}

    def plain(self) -> dict[str, Any]:
        return {**super().plain(), "participation": self.participation.to_dict("index")}


def _leading(scenario: Scenario, found: Ensemble) -> Floats:
    space = system_of(scenario).space
    return np.array([leading_real_part(deciding_jacobian(space, state)) for state in found.kept_states])


def participation_change(names: Sequence[str], before: Floats, after: Floats) -> s.Figure:
    """The species whose participation changed most. One that is absent from a web has no mark for it."""
    shown = np.argsort(-np.abs(np.nan_to_num(after) - np.nan_to_num(before)), kind="stable")[
        : s.LISTED_SPECIES
    ]
    labels = [s.text(names[i]) for i in shown]
    data = [
        s.dots(before[shown], labels, "Before", s.MUTED, 9, "square-open"),
        s.dots(after[shown], labels, "After", s.RED, 9),
    ]
    return s.figure(
        data, s.axis("Participation", tickformat=".0%"), s.species_axis([names[i] for i in shown])
    )
