"""Which species matter, in four senses, and the words for each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motifdash.errors import counted, join_names
from motifdash.findings.account import Account
from motifdash.findings.comparison import Pairing
from motifdash.findings.headline import caveats, doubt
from motifdash.findings.number_words import rounded, span
from motifdash.findings.plans import hardly, how_sure, largest_shift
from motifdash.findings.spread import Spread
from motifdash.findings.web import WebFinding
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Bools, Floats, cached_property
from motifdash.scenario.system import System
from motifdash.studies.base import RunStudy
from motifdash.studies.ranking import RankingStudy

COLUMNS = {
    "amplifying": ("Amplifies", "the share of draws in which it helps a shock to start growing"),
    "influence": ("Influence", "how far the others move together, in percent, if it is held 1% lower"),
    "exposure": ("Exposure", "how far it moves, in percent, if each of the others in turn is held 1% lower"),
    "recovery_time": ("Recovery", "how long until a knock to it alone has shrunk to a tenth for good"),
}
_NEAR_TIE = 0.9  # the medians of wide spreads move by about a tenth from one seed to the next
DIFFERENT_QUESTIONS = "They answer different questions, so the first in one can be far down in another."
_METHOD = (
    "We held each species in turn 1% lower, to first order. Its influence is the root of the summed squares "
    "of the other living species' percentage changes, and its exposure the same for its own changes when the "
    "others are held lower. Its recovery time is the last time at which a tenth of a kick to it "
    "alone is left."
)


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
    found = run(RankingStudy.plan(system.scenario, ensemble))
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


def account(ranking: Ranking) -> Account:
    meanings = [f"{name}: {meaning}." for name, (_, meaning) in COLUMNS.items()]
    basis = _basis(ranking)
    return Account(
        headline=[*headline(ranking), ranking.web.assumptions.brief()],
        caveats=[*map(doubt, ranking.web.doubts), *caveats(ranking.web)],
        basis=basis,
        notes=[*meanings, DIFFERENT_QUESTIONS],
        methods=[_METHOD, basis],
    )


def headline(ranking: Ranking) -> list[str]:
    names = ranking.web.names
    medians = {name: np.nan_to_num(ranking.medians(name)) for name in ranking.spreads}
    among = ranking.web.assumptions.among
    said = [f"Among {among}, no living species affects another." if among else "No species affects another."]
    if medians["influence"].any():
        lead = f"Among {among}, most" if among else "Most"
        said = [
            f"{words}: {_first(names, medians[name])}."
            for name, words in (
                ("influence", f"{lead} influence on the others"),
                ("exposure", "Most exposed to them"),
            )
        ]
    if (recovery := medians["recovery_time"]).any():
        slowest = span(recovery.max(), ranking.web.assumptions.time_unit)
        said.append(f"Slowest to recover: {names[recovery.argmax()]} ({slowest}).")
    if ranking.web.culprit is None:
        return [*said, "No small group amplifies shocks."]
    often = ranking.web.colours
    leaders = [names[i] for i in np.argsort(-often, kind="stable") if often[i] > _NEAR_TIE * often.max()]
    return [*said, f"Most often amplifying shocks: {join_names(leaders)}."]


def shift(pairing: Pairing, before: Ranking, after: Ranking) -> str:
    """Say whose influence changed most since the baseline."""
    found = largest_shift(pairing, before.by_draw["influence"], after.by_draw["influence"])
    if found is None:
        return "No species' influence differs from that in the baseline."
    place, was, now, sure = found
    return (
        f"{hardly(sure)}Against the baseline, influence differs most for {after.web.names[place]}: "
        f"{rounded(was)} before, {rounded(now)} now{how_sure(sure, after.draws)}."
    )


def _first(names: Sequence[str], medians: Floats) -> str:
    """Name the first, and the second too if other draws could well have put it first."""
    first, second = np.argsort(-medians, kind="stable")[:2]
    said = f"{names[first]} ({rounded(medians[first])})"
    if medians[second] > _NEAR_TIE * medians[first]:
        return f"{said}, with {names[second]} close behind"
    return said


def _basis(ranking: Ranking) -> str:
    if ranking.draws == 1:
        return "Every parameter is fixed, so there is one state."
    return (
        f"Medians of {counted(ranking.draws, 'stable draw')}, with limits that hold 95%; "
        f"recovery is from the first {ranking.followed:,}."
    )
