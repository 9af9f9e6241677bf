"""A press as tables."""

import numpy as np
import pandas as pd

from motifdash.analyses.press import plans, words
from motifdash.analyses.press.finding import PressFinding
from motifdash.findings.spread import Spread
from motifdash.presses.sensitivity import of_reactivity

TOTAL = "(total)"  # in a table of catches or landings, where no species or fleet is called so


def course(finding: PressFinding, *, of_catch: bool = False, whole: bool = False) -> pd.DataFrame | None:
    """The changes in biomass or in catch, at the times that were asked for or over the ``whole`` course."""
    study = finding.study
    if (
        study is None
        or finding.arrays is None
        or finding.courses is None
        or (of_catch and not len(finding.fished))
    ):
        return None
    times = study.times if whole else np.array(study.asked)
    if not len(times):
        return None
    biomass = finding.courses.astype(float) if whole else finding.arrays["asked"][finding.rows]
    names = list(finding.names)
    changes = biomass - 1
    if of_catch:
        names = [*(names[i] for i in finding.fished), TOTAL]
        changes = finding.catches(biomass, study.efforts[np.searchsorted(study.times, times)])
    places = {"time": np.repeat(times, len(names)), "species": names * len(times)}
    return pd.DataFrame(places | {name: part.ravel() for name, part in Spread.of(changes)._asdict().items()})


def catch(finding: PressFinding) -> pd.DataFrame:
    if finding.catch is None:
        return pd.DataFrame(columns=list(Spread._fields), dtype=float)
    return pd.DataFrame(
        Spread.of(finding.catch)._asdict(), [*(finding.names[i] for i in finding.fished), TOTAL]
    )


def landings(finding: PressFinding) -> pd.DataFrame:
    if finding.landings is None:
        return pd.DataFrame(columns=["today", *Spread._fields], dtype=float)
    fishery = finding.system.fishery
    today = [*fishery.landings.sum(axis=1), fishery.landings.sum()]
    return pd.DataFrame({"today": today, **Spread.of(finding.landings)._asdict()}, [*fishery.fleets, TOTAL])


def difference(compared: plans.Difference) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "plan": compared.other.question.plan.name,
            "against": compared.first.question.plan.name,
            "time": compared.first.question.horizon or np.nan,
            "of": compared.quantities,
            **compared.spread._asdict(),
            "probability_higher": compared.higher,
        }
    )


def why(finding: PressFinding) -> pd.DataFrame:
    about = finding.names[finding.watched]
    rows = [(about, finding.names[x.place], x.role, x.change, x.push) for x in finding.causes]
    return pd.DataFrame(rows, columns=["about", "species", "role", "change", "push"])


def measure_next(finding: PressFinding) -> pd.DataFrame:
    names = finding.names
    answers = (
        (names[finding.watched], finding.worth_measuring),
        ("reactivity", of_reactivity(finding.system.space, finding.ensemble)),
    )
    rows = [
        (about, names[x.species], x.parameter, x.share, words.sensitivity_words(names, x))
        for about, ranked in answers
        for x in ranked
    ]
    return pd.DataFrame(rows, columns=["about", "species", "parameter", "share", "question"])
