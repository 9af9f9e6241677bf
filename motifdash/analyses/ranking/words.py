"""The ranking in words."""

from collections.abc import Sequence

import numpy as np

from motifdash.analyses.ensemble.words import caveats, doubt
from motifdash.analyses.ranking.finding import Ranking
from motifdash.errors import counted, join_names
from motifdash.findings.account import Account, Fact, briefly
from motifdash.findings.number_words import rounded, span
from motifdash.numerics import Floats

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


def account(ranking: Ranking) -> Account:
    meanings = [f"{name}: {meaning}." for name, (_, meaning) in COLUMNS.items()]
    names = ranking.web.names
    influence, exposure, recovery = (np.nan_to_num(ranking.medians(name)) for name in ranking.spreads)
    among = ranking.web.assumptions.among
    lead = f"Among {among}, most" if among else "Most"
    most = f"{lead} influence on the others: {_first(names, influence)}."
    exposed = f"Most exposed to them: {_first(names, exposure)}."
    if not influence.any():
        most = (
            f"Among {among}, no living species affects another." if among else "No species affects another."
        )
        exposed = ""
    slowest = span(recovery.max(), ranking.web.assumptions.time_unit)
    facts = [
        Fact("Exposure", exposed),
        Fact(
            "Recovery",
            f"Slowest to recover: {names[recovery.argmax()]} ({slowest})." if recovery.any() else "",
        ),
        Fact("Amplifying", _amplifying(ranking)),
        Fact("Rates", ranking.web.assumptions.brief(), ranking.web.assumptions.brief().removesuffix(".")),
        Fact("Draws", basis(ranking)),
    ]
    return Account(
        verdict=briefly([most], [exposed]),
        facts=facts,
        caveats=[*map(doubt, ranking.web.doubts), *caveats(ranking.web)],
        notes=[*meanings, DIFFERENT_QUESTIONS],
        methods=[f"{_METHOD} {basis(ranking)}"],
    )


def _amplifying(ranking: Ranking) -> str:
    if ranking.web.culprit is None:
        return "No small group amplifies shocks."
    often = ranking.web.colours
    leaders = [i for i in np.argsort(-often, kind="stable") if often[i] > _NEAR_TIE * often.max()]
    return f"Most often amplifying shocks: {join_names([ranking.web.names[i] for i in leaders])}."


def _first(names: Sequence[str], medians: Floats) -> str:
    """Name the first, and the second too if other draws could well have put it first."""
    first, *others = np.argsort(-medians, kind="stable")[:2]
    said = f"{names[first]} ({rounded(medians[first])})"
    if others and medians[others[0]] > _NEAR_TIE * medians[first]:
        return f"{said}, with {names[others[0]]} close behind"
    return said


def basis(ranking: Ranking) -> str:
    if ranking.draws == 1:
        return "Every parameter is fixed, so there is one state."
    return (
        f"Medians of {counted(ranking.draws, 'stable draw')}, with limits that hold 95%; "
        f"recovery is from the first {ranking.followed:,}."
    )
