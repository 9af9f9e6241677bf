"""``survey``: whether a monitoring programme would see instability coming."""

from motifdash.analyses.ensemble.finding import web_finding
from motifdash.analyses.explanation.finding import usual_group
from motifdash.analyses.survey.finding import (
    RUNS,
    USUAL_ERROR,
    USUAL_VARIATION,
    USUAL_VISITS,
    design_for,
    find_programme,
)
from motifdash.analyses.survey.result import SurveyResult
from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import Draws, model_of, stable_draws
from motifdash.api.options import OnDraws, option
from motifdash.api.sources import Source
from motifdash.formats.names import find_species
from motifdash.jobs.scripts import runner
from motifdash.studies.ensembles import live_kinds


class SurveyOptions(OnDraws):
    command = "survey"

    count: list[str] = option(
        [], "A species that is counted. By default the three fastest living ones.", "NAME"
    )
    every: float | None = option(
        None, "The time between visits, in the model's unit. By default a month, where time has a unit."
    )
    visits: int = option(USUAL_VISITS, "The number of visits.")
    counting_error: float = option(
        USUAL_ERROR, "The standard deviation of a log count around the truth.", "SD"
    )
    variation: float = option(USUAL_VARIATION, "That of the median species' log abundance, at first.", "SD")
    group: list[str] = option(
        [],
        "The group to be measured. By default the counted species if given, or else the blamed one.",
        "NAME",
    )
    draws: int | None = option(None, f"Simulated surveys, each of another stable draw; by default {RUNS}.")


@public(SurveyOptions, source=values.web)
def survey(source: Source, options: SurveyOptions) -> SurveyResult:
    """Find the chance that a monitoring programme would warn before the web loses its stability.

    In each simulated survey the web drifts 95% of the way to instability, in a random direction. The counts
    get the test for rising variance that ``reconstruct`` runs with ``early_warning``. The noise and the drift
    are assumptions, and the result says which.

    Parameters
    ----------
    source
        A web, as for ``read_web``, or a ``Model`` or its ``Draws``.
    {options}

    Returns
    -------
    SurveyResult
        The ``counted`` species, the share of drifts that are warned of (``power``), the ``false_alarms`` with
        no drift, and the power ``by_visits``. ``group`` has a group's own ``reactivity`` beside what a
        perfect survey of just its species would read (``as_surveyed``), and the few others to ``add``, each
        with the ``error`` that is then left as a share of the web's reactivity. ``example()`` is one
        simulated survey.

    Examples
    --------
    >>> import motifdash
    >>> found = motifdash.survey("example:measured-bay", visits=60, draws=40)
    >>> found.power > found.false_alarms
    True

    References
    ----------
    Carpenter & Brock (2006), Rising variance: a leading indicator of ecological transition. Ecology Letters
    9: 311.
    """
    model = model_of(source, options)
    system = model.system
    scenario = model.scenario
    counted, group = (
        [find_species(scenario.names, x) for x in names] for names in (options.count, options.group)
    )
    design = design_for(
        system, counted, options.every, options.visits, options.counting_error, options.variation
    )
    run = runner(options.workers, options.progress)
    draws = RUNS if options.draws is None and not isinstance(source, Draws) else options.draws
    members = list(dict.fromkeys(group or counted))
    found = stable_draws(source, model, draws, run, () if members else live_kinds(scenario, scenario.motif))
    members = members or usual_group(system, found, web_finding(system, found, scenario.motif))
    finding = find_programme(system, found, design, members, run, len(found))
    assert finding is not None, "this runner waits for its result"
    return SurveyResult(finding).delivered(model.about, options, draws=len(found))
