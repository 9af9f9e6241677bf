"""``sweep``: how far a web can be pushed."""

from motifdash.analyses.press.question import WithFloor
from motifdash.analyses.sweep.finding import check, find_sweep
from motifdash.analyses.sweep.result import SweepResult
from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import model_of, stable_draws
from motifdash.api.options import option
from motifdash.api.sources import Source
from motifdash.errors import InvalidInput
from motifdash.formats.plans import find_target
from motifdash.jobs.scripts import runner
from motifdash.scenario.plans import ALL, FISHING
from motifdash.scenario.schema import Change, PressKind


class SweepOptions(WithFloor):
    command = "sweep"

    kind: PressKind = option("effort", "What is changed, as in a plan.")
    target: list[str] = option(
        [], "A fleet or a species. By default all fleets, fished species or producers.", "NAME"
    )
    amounts: list[float] = option(
        [], "As in a plan: 0.5 is half as much again. By default nine that suit the web.", "A[,A…]", "commas"
    )


@public(SweepOptions, source=values.web)
def sweep(source: Source, options: SweepOptions) -> SweepResult:
    """Find how far a lasting change can go: the landings, against the risk that some group falls too low.

    Each amount is a ``press``, read in the long run and on the same draws. The risk is a joint one: every
    living group must stay above the floor at once. Landings can still rise where a group is gone, so the
    greatest are no target.

    Parameters
    ----------
    source
        A web, as for ``read_web``, or a ``Model`` or its ``Draws``.
    {options}

    Returns
    -------
    SweepResult
        ``points`` has a row for each amount: the median ``total_landings``, the share of draws with
        ``all_above`` the floor, who is ``first_to_fall``, and at the moved steady state the median
        ``leading_eigenvalue``, whose it is (``slowest``) and the ``reactivity``. ``response`` and
        ``landings`` have each species' change and each fleet's landings, and ``ecosim`` is Ecosim's answer.
        ``safe_up_to`` is the amount at which ``all_above`` falls below 0.9, or ``None`` if it never does.
        ``most_landings_at`` is the amount, of those tried, with the greatest total.

    Examples
    --------
    >>> import motifdash
    >>> found = motifdash.sweep("example:bering", amounts=[0, 1, 4], draws=20)
    >>> found.points["all_above"].is_monotonic_decreasing
    True
    """
    model = model_of(source, options)
    system = model.system
    if options.kind in FISHING and not system.fishery.catch.any():
        raise InvalidInput(
            "These rates include no catch, so there is no fishing to change. "
            "Sweep another kind: production, or the mortality of a target."
        )
    if not options.target and options.kind in ("mortality", "lower"):
        raise InvalidInput("No species is pressed. Name a target.")
    targets = dict.fromkeys(find_target(system, options.kind, name) for name in options.target)
    change = Change(kind=options.kind, targets=tuple(targets) or (ALL,))
    check(system, change, options.amounts)
    run = runner(options.workers, options.progress)
    found = stable_draws(source, model, options.draws, run, kinds=())
    floor = options.floor or model.scenario.press.floor
    finding = find_sweep(system, found, change, options.amounts, floor, run)
    return SweepResult(finding).delivered(model.about, options, draws=len(found))
