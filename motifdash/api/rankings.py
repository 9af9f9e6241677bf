"""Which species matter."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Unpack

import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.results import Drawing, Result
from motifdash.api.sources import Folder, Parameters, Progress, Reading, Source, open_model
from motifdash.api.tables import flat
from motifdash.figures import what_if
from motifdash.findings import headline, methods, ranking
from motifdash.findings.web import web_finding
from motifdash.jobs.queue import run
from motifdash.scenario.system import system_of
from motifdash.studies.ensembles import EnsembleStudy, live_kinds
from motifdash.studies.given_draws import check_stable
from motifdash.studies.ranking import RankingStudy


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RankingResult(Result):
    """A row of ``species`` is a species. ``motif`` is the kind behind ``amplifying``, if any is to blame."""

    draws: int
    sampler: str
    motif: str | None
    species: pd.DataFrame
    assumptions: dict[str, Any]

    def _table(self) -> pd.DataFrame:
        medians = self.species[["trophic_level", "biomass", *ranking.COLUMNS]]
        return medians.sort_values("influence", ascending=False).dropna(axis=1, how="all")

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {"species": flat(self.species, "species")}


@public()
def species(
    source: Source,
    *,
    draws: int = 1000,
    parameters: Parameters | None = None,
    seed: int | None = None,
    weights: bool | None = None,
    norm: str | None = None,
    flip: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
    out: Folder | None = None,
    **reading: Unpack[Reading],
) -> RankingResult:
    """Rank all species by four ways of mattering, which answer different questions.

    With H[i, k] the change of i, in percent, when k is held 1% lower, the *influence* of k is √Σ_i H[i, k]²
    and the *exposure* of i is √Σ_k H[i, k]², over the other living groups. The *recovery time* is the last
    time at which a knock to a species alone still exceeds a tenth. *Amplifying* is the share of draws in
    which it carries part of the motif where a shock starts to grow.

    Parameters
    ----------
    source, parameters, seed, weights, norm, flip, **reading
        As for ``analyze``.
    draws, workers, progress, out
        As for ``ensemble``.

    Returns
    -------
    RankingResult
        The table ``species`` has ``trophic_level``, ``biomass`` and ``amplifying``, and the medians
        ``influence``, ``exposure`` and ``recovery_time``, each with 95% limits such as ``influence_low``.

    Examples
    --------
    >>> import motifdash
    >>> motifdash.species("example:measured-bay", draws=100).species["recovery_time"].idxmax()
    'Seal'

    References
    ----------
    Bender, Case & Gilpin (1984), Perturbation experiments in community ecology. Ecology 65: 1.
    """
    scenario, notes = open_model(
        source, reading, parameters=parameters, seed=seed, weights=weights, flip=flip, norm=norm, state=False
    )
    system = system_of(scenario)
    kinds = live_kinds(scenario, scenario.motif)
    ensemble = EnsembleStudy.plan(scenario, draws, kinds=kinds, keep_states=True)
    check_stable(ensemble.sampler)
    found = run(ensemble, workers, progress)
    web = web_finding(system, found, scenario.motif)
    ranked = ranking.ranking_of(system, web, run(RankingStudy.plan(scenario, found), workers, progress))
    said = [*ranking.headline(ranked), web.assumptions.brief(), *headline.caveats(web), ranking.basis(ranked)]
    meanings = [f"{name}: {meaning}." for name, (_, meaning) in ranking.COLUMNS.items()]
    return RankingResult(
        _title=scenario.title,
        _methods=[methods.web(system), methods.RANKING, ranking.basis(ranked)],
        _drawings={
            name: Drawing(ranking.COLUMNS[name][0], partial(what_if.ranking, ranked, name))
            for name in ranked.spreads
        },
        draws=len(found),
        sampler=found.sampler,
        motif=web.culprit.key if web.culprit else None,
        species=pd.DataFrame(ranked.columns(), index=scenario.names),
        assumptions=web.assumptions.plain(),
        summary=" ".join(said),
        notes=[*notes, *meanings, ranking.DIFFERENT_QUESTIONS],
    )._saved_in(out)
