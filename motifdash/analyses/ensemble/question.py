"""``ensemble``: motif shares and participation over many states."""

from motifdash.analyses.ensemble.finding import web_finding, with_hot_spots
from motifdash.analyses.ensemble.null_study import NullModelStudy
from motifdash.analyses.ensemble.result import EnsembleResult
from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import Draws, draws_of, model_of
from motifdash.api.options import OnDraws, option
from motifdash.api.sources import Source
from motifdash.jobs.scripts import runner


class EnsembleOptions(OnDraws):
    command = "ensemble"

    draws: int | None = option(None, "By default the scenario's own, or 10,000.")
    null: int | None = option(None, "Also test against this many rewired webs (Milo et al. 2002).", "N")


@public(EnsembleOptions, source=values.web)
def ensemble(source: Source, options: EnsembleOptions) -> EnsembleResult:
    """Find which motifs and species carry a web's reactivity, whatever its unknown parameters are.

    The sensitivities that nobody has measured are drawn from their ranges, and the stable draws are kept.
    A species' participation is the fraction of draws in which it is in the most reactive motif of a kind.
    Some motif leads even where all damp shocks, so ``amplifying`` counts only the draws in which it grows
    one.

    Parameters
    ----------
    source
        A web, as for ``read_web``, or a ``Model`` or its ``Draws``.
    {options}

    Returns
    -------
    EnsembleResult
        ``draws``, ``sampler``, ``effective_draws``, ``converged``, the ``reactivity`` of each draw, and the
        tables ``shares``, ``motifs``, ``participation``, ``amplifying``, ``top`` and ``parameters``.
        ``reactive`` is the share of draws in which a shock can grow, and ``blamed`` the small group that
        holds most of that, if one does. ``hot_spots`` are that group and those behind it. ``carriers`` is
        each species' part in the fastest-growing shock, and ``holding_size`` how many it takes to hold 80% of
        the reactivity. ``other_norm`` gives ``reactive`` and ``blamed`` under the other norm. ``peak`` has
        the ``size`` and ``time`` of the worst shock, ``rests_on`` the doubtful numbers that the result
        depends on, and ``assumptions`` the rates and overrides in force. With ``null``, that table has a row
        for each motif kind and one for reactivity: observed, median, low, high and p.

    Examples
    --------
    >>> import motifdash
    >>> found = motifdash.ensemble("example:paper", draws=500)
    >>> sorted(found.participation["AC"].nlargest(3).index)
    ['12', '3', '8']

    References
    ----------
    Habermann, Fahimipour, Yeakel & Gross (2026), Functional motifs in foodwebs and networks. PNAS,
    doi:10.1073/pnas.2521927123.
    """
    model = model_of(source, options)
    scenario = model.scenario
    draws = options.draws
    if draws is None and not isinstance(source, Draws):
        draws = scenario.ensemble.draws
    run = runner(options.workers, options.progress)
    found = draws_of(source, model, draws, run, peaks=True)
    chance = None if options.null is None else run(NullModelStudy.of(scenario, options.null))
    finding = with_hot_spots(web_finding(model.system, found, scenario.motif), model.system, found, run)
    return EnsembleResult(scenario, found, finding, chance).delivered(model.about, options, draws=len(found))
