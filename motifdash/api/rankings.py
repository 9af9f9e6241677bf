"""Which species matter."""

from dataclasses import dataclass
from typing import Any, Unpack

import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.models import model_of, stable_draws
from motifdash.api.results import Result, about_model
from motifdash.api.sources import Folder, Progress, Sampling, Source
from motifdash.api.tables import by_draw_table, flat
from motifdash.figures.ranking import drawings
from motifdash.findings import ranking
from motifdash.findings.web import web_finding
from motifdash.jobs.scripts import runner
from motifdash.studies.ensembles import live_kinds


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RankingResult(Result):
    """A row of ``species`` is a species. ``motif`` is the kind behind ``amplifying``, if any is to blame."""

    draws: int
    sampler: str
    motif: str | None
    species: pd.DataFrame
    by_draw: pd.DataFrame
    assumptions: dict[str, Any]

    def _table(self) -> pd.DataFrame:
        medians = self.species[["trophic_level", "biomass", *ranking.COLUMNS]]
        return medians.sort_values("influence", ascending=False).dropna(axis=1, how="all")

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        by_draw = self.by_draw.stack().rename_axis(["draw", "species"]).reset_index()
        return {"species": flat(self.species, "species"), "by_draw": by_draw}


@public()
def species(
    source: Source,
    *,
    draws: int | None = None,
    workers: int = 1,
    progress: Progress | None = None,
    out: Folder | None = None,
    **options: Unpack[Sampling],
) -> RankingResult:
    """Rank all species by four ways of mattering, which answer different questions.

    With H[i, k] the change of i, in percent, when k is held 1% lower, the *influence* of k is √Σ_i H[i, k]²
    and the *exposure* of i is √Σ_k H[i, k]², over the other living groups. The *recovery time* is the last
    time at which a knock to a species alone still exceeds a tenth. *Amplifying* is the share of draws in
    which it carries part of the motif where a shock starts to grow.

    Parameters
    ----------
    source, parameters, seed, weights, norm, flip, and the options of ``read_web``
        As for ``analyze``.
    draws, sampler, error, workers, progress, out
        As for ``ensemble``, with 1,000 draws by default.

    Returns
    -------
    RankingResult
        The table ``species`` has ``trophic_level``, ``biomass`` and ``amplifying``, and the medians
        ``influence``, ``exposure`` and ``recovery_time``, each with 95% limits such as ``influence_low``.
        ``by_draw["influence"]`` has a row for each draw and a column for each species, and so have the other
        two.

    Examples
    --------
    >>> import motifdash
    >>> motifdash.species("example:measured-bay", draws=100).species["recovery_time"].idxmax()
    'Seal'

    References
    ----------
    Bender, Case & Gilpin (1984), Perturbation experiments in community ecology. Ecology 65: 1.
    """
    model = model_of(source, options)
    scenario = model.scenario
    run = runner(workers, progress)
    found = stable_draws(source, model, draws, run, live_kinds(scenario, scenario.motif))
    web = web_finding(model.system, found, scenario.motif)
    ranked = ranking.find_ranking(model.system, found, web, run)
    assert ranked is not None, "this runner waits for its result"
    by_draw = {name: by_draw_table(found, values, scenario.names) for name, values in ranked.by_draw.items()}
    return RankingResult(
        **about_model(ranking.account(ranked), model, drawings(ranked), draws=len(found)),
        draws=len(found),
        sampler=found.sampler,
        motif=web.culprit.key if web.culprit else None,
        species=pd.DataFrame(ranked.columns(), index=scenario.names),
        by_draw=pd.concat(by_draw, axis=1),
        assumptions=web.assumptions.plain(),
    )._saved_in(out)
