"""Which species matter, in four senses."""

from dataclasses import dataclass

import numpy as np

from motifdash.analyses.ensemble.finding import WebFinding
from motifdash.analyses.ranking.study import RankingStudy
from motifdash.findings.spread import Spread
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Bools, Floats, cached_property
from motifdash.scenario.system import System
from motifdash.studies.base import RunStudy


@dataclass(frozen=True, eq=False, kw_only=True)
class Ranking:
    """Each array has an entry for each species, which is NaN where the question does not apply.

    Non-living pools are not ranked, and a group with no link has no say in recovery. The recovery time rests
    on the first ``followed`` of the ``draws``.
    """

    web: WebFinding
    trophic_level: Floats
    biomass: Floats
    by_draw: dict[str, Floats]

    @cached_property
    def spreads(self) -> dict[str, Spread]:
        return {name: Spread.of(values) for name, values in self.by_draw.items()}

    @property
    def draws(self) -> int:
        return len(self.by_draw["influence"])

    @property
    def followed(self) -> int:
        return len(self.by_draw["recovery_time"])

    @cached_property
    def looked_at(self) -> Bools:
        """The species that compete for a rank. The numbers are still those of the whole web."""
        return ~np.isin(self.web.names, self.web.assumptions.set_aside)

    def medians(self, column: str) -> Floats:
        return np.where(self.looked_at, self.spreads[column].median, np.nan)

    def columns(self) -> dict[str, Floats]:
        """The whole ranking as a flat table, with a row for each species."""
        amplifying = np.where(self.looked_at, self.web.colours, np.nan)
        table = {"trophic_level": self.trophic_level, "biomass": self.biomass, "amplifying": amplifying}
        for name, spread in self.spreads.items():
            table |= {name: spread.median, f"{name}_low": spread.low, f"{name}_high": spread.high}
        return table


def find_ranking(system: System, ensemble: Ensemble, web: WebFinding, run: RunStudy) -> Ranking | None:
    """It is ``None`` while the study still runs."""
    found = run(RankingStudy.of(system.scenario, ensemble))
    if found is None:
        return None
    living = system.space.rates.living
    applies = {"influence": living, "exposure": living, "recovery_time": living & system.space.linked}
    return Ranking(
        web=web,
        trophic_level=system.levels,
        biomass=system.biomass,
        by_draw={name: np.where(who, found[name], np.nan) for name, who in applies.items()},
    )
