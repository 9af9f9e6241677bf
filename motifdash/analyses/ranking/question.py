"""``species``: which species matter."""

from motifdash.analyses.ensemble.finding import web_finding
from motifdash.analyses.ranking.finding import find_ranking
from motifdash.analyses.ranking.result import RankingResult
from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import baseline_of, model_of, stable_draws
from motifdash.api.options import WithBaseline
from motifdash.api.sources import Source
from motifdash.jobs.scripts import runner
from motifdash.studies.ensembles import live_kinds


class RankingOptions(WithBaseline):
    command = "species"


@public(RankingOptions, source=values.web)
def species(source: Source, options: RankingOptions) -> RankingResult:
    """Rank all species by four ways of mattering, which answer different questions.

    With H[i, k] the change of i, in percent, when k is held 1% lower, the *influence* of k is √Σ_i H[i, k]²
    and the *exposure* of i is √Σ_k H[i, k]², over the other living groups. The *recovery time* is the last
    time at which a knock to a species alone still exceeds a tenth. *Amplifying* is the share of draws in
    which it carries part of the motif where a shock starts to grow.

    Parameters
    ----------
    source
        A web, as for ``read_web``, or a ``Model`` or its ``Draws``.
    {options}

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
    model, baseline = baseline_of(model_of(source, options), options)
    scenario = model.scenario
    run = runner(options.workers, options.progress)
    found = stable_draws(source, model, options.draws, run, live_kinds(scenario, scenario.motif))
    ranked = find_ranking(model.system, found, web_finding(model.system, found, scenario.motif), run)
    assert ranked is not None, "this runner waits for its result"
    result = RankingResult(ranked, found)
    if baseline:
        earlier = stable_draws(options.baseline, baseline, options.draws, run, ())
        result = result.against(model.system, baseline.system, earlier, run)
    return result.delivered(model.about, options, draws=len(found))
