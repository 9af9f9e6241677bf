"""``press``: who gains and who loses under a lasting change, or a plan."""

from collections.abc import Sequence
from typing import Any, cast

from motifdash.analyses.press.finding import find_plans
from motifdash.analyses.press.result import PlansResult, PressResult
from motifdash.analyses.press.study import Question
from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import Model, baseline_of, model_of, stable_draws
from motifdash.api.options import OnDraws, Table, WithBaseline, option
from motifdash.api.provenance import inputs_of
from motifdash.api.sources import Source, files_of, given
from motifdash.errors import InvalidInput
from motifdash.formats.names import find_species
from motifdash.formats.plans import find_target, read_plans
from motifdash.jobs.scripts import runner
from motifdash.notes import remarks_of
from motifdash.scenario.plans import ALL, Plan, check_amount, plans_in, plans_of
from motifdash.scenario.schema import Change, PressKind
from motifdash.scenario.system import System


class WithFloor(OnDraws):
    floor: float | None = option(
        None,
        "The share of today's biomass above which every group should stay; by default 0.4.",
        "SHARE",
        gt=0,
        le=1,
    )


class PressOptions(WithFloor, WithBaseline):
    command = "press"
    positional = ("target",)

    target: list[str] = option(
        [], "A species to press. With catch and no target, all that are fished.", "NAME"
    )
    mortality: float | None = option(
        None,
        "Extra mortality, as a share of turnover. With no size at all, the change in percent for 1%.",
        "SHARE",
    )
    lower: float | None = option(
        None, "Instead, hold the targets lower by this share. 1 removes them.", "SHARE"
    )
    catch: float | None = option(None, "Instead, change the fishing effort: 0.2 is a fifth more.", "SHARE")
    fleet: list[str] = option([], "With catch, the fleets whose effort changes, or all.", "NAME")
    plan: Table = option(
        None,
        "Instead, a table of changes: kind, target, amount, from, until, plan. By default a scenario's own.",
        "FILE",
        exclude=True,
    )
    first_order: bool = option(default=False, help="Give the first-order answer whatever the size.")
    times: list[float] = option(
        [], "Also give the changes at these times, in the model's unit.", "T[,T…]", "commas"
    )
    watch: str | None = option(
        None, "The species whose response is explained; by default the most affected.", "NAME"
    )

    @property
    def sizes(self) -> dict[str, float]:
        return given(mortality=self.mortality, lower=self.lower, catch=self.catch)


@public(PressOptions, source=values.web)
def press(source: Source, options: PressOptions) -> PressResult | PlansResult:
    """Find who gains and who loses under a lasting press, such as fishing, or under a plan of changes.

    Effects run along every path through the web, so a species can lose by the loss of its predator. To
    first order an extra mortality ε on species k moves relative biomasses by ε R[:, k], with
    R = J⁻¹ diag(α). A press of a given size is followed through the nonlinear equations instead, in each
    stable draw. A draw that keeps cycling gives its long-run mean.

    Parameters
    ----------
    source
        A web, as for ``read_web``, or a ``Model`` or its ``Draws``.
    {options}

    Returns
    -------
    PressResult
        The table ``response`` has each species' median change, 95% limits ``low`` and ``high``, the share
        of draws that agree on its sign, the share in which it ends below a tenth (``collapse``), and its
        ``half_time``. ``by_draw`` has the changes themselves, in a row for each draw and a column for each
        species. ``settled`` is the share of draws that came to rest, and ``cycling`` of those that keep
        cycling. ``course`` has a row for each time and species, and ``why`` one for each neighbour that moves
        the watched species. ``measure_next`` lists the parameters that explain most of the variation in the
        watched response and in the reactivity. ``catch`` and ``total_catch`` are relative changes, and
        ``catch_course`` has them by time. ``all_above`` is the share of draws in which every living group
        ends above the floor, ``lowest`` each one's least biomass on the way as a share of today's, and
        ``landings`` each fleet's in the model's units. All but the courses are for the long run.
    PlansResult
        For several named plans: each one's result under ``plans``, and their ``differences``.

    Examples
    --------
    >>> import motifdash
    >>> fixed = {"phi": 0.5, "gamma": 0.9, "psi": 0.8, "mu": 1.5}
    >>> found = motifdash.press("example:paper", "8", parameters=fixed)
    >>> round(float(found.response.loc["3", "median"]), 3)
    0.962

    References
    ----------
    Yodzis (1988), The indeterminacy of ecological interactions as perceived through perturbation
    experiments. Ecology 69: 508. Aufderheide et al. (2013), doi:10.1098/rspb.2013.2355.
    """
    model, baseline = baseline_of(model_of(source, options), options)
    model, questions = _questions(model, options)
    run = runner(options.workers, options.progress)
    found = stable_draws(source, model, options.draws, run, kinds=())
    results = [PressResult(finding) for finding in find_plans(model.system, found, questions, run)]
    if baseline:
        earlier = stable_draws(options.baseline, baseline, options.draws, run, kinds=())
        results = [result.against(baseline.system, earlier, run) for result in results]
    result = results[0] if len(results) == 1 else PlansResult(results)
    return result.delivered(model.about, options, draws=len(found))


def _questions(model: Model, options: PressOptions) -> tuple[Model, list[Question]]:
    """Turn the options into plans, and refuse an impossible one before any draw is made."""
    system = model.system
    own = model.scenario.press
    is_one_press = bool(options.target or options.fleet or options.sizes)
    watch = options.watch
    if options.plan is not None and is_one_press:
        raise InvalidInput("A plan has its own targets and sizes. Give either the plan or those.")
    if options.plan is not None:
        plans, doubt = read_plans(system, files_of(options.plan)[0], options.encoding)
        remedy = "It was taken for the second. Write a % after each amount, or head them “amount (share)”."
        model = model.reading_also(
            inputs_of(options.plan), remarks_of("reading", doubts=[f"{doubt} {remedy}"] if doubt else [])
        )
    elif is_one_press or not (plans := plans_in(system, own)):
        plans = _one_press(system, options.target, options.fleet, options.sizes)
    else:
        watch = watch or own.watch or None
    questions = Question(
        plans[0],
        sized=bool(options.sizes) or not is_one_press,
        first_order=options.first_order,
        times=tuple(options.times),
        watch=None if watch is None else find_species(system.web.names, watch),
        floor=options.floor or own.floor,
    ).of_each(plans)
    for question in questions:
        question.check()
    return model, questions


def _one_press(
    system: System, target: Sequence[str], fleet: Sequence[str], sizes: dict[str, Any]
) -> list[Plan]:
    if len(sizes) > 1:
        raise InvalidInput("A press is an extra mortality, a lower biomass or a change in catch. Give one.")
    kind, amount = next(iter(sizes.items()), ("mortality", 1.0))
    if fleet and (target or kind != "catch"):
        raise InvalidInput(
            "A fleet's effort is changed with catch, and for all that it catches. Give no target."
        )
    if not target and kind != "catch":
        raise InvalidInput("No species is pressed. Name a target.")
    if fleet:
        kind = "effort"
        targets = list(dict.fromkeys(find_target(system, kind, name) for name in fleet))
    else:
        targets = system.web.named(sorted({find_species(system.web.names, name) for name in target}))
    check_amount(cast(PressKind, kind), amount)
    return plans_of(
        system, [Change.parse({"kind": kind, "targets": targets or [ALL], "amount": amount})], [""]
    )
