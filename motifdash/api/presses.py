"""Who gains and who loses when a species is pressed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack, cast

import numpy as np
import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.models import Model, model_of, stable_draws
from motifdash.api.provenance import inputs_of
from motifdash.api.results import Result, about_model
from motifdash.api.sources import Folder, Progress, Sampling, Source, TableSource, files_of, given
from motifdash.api.tables import by_draw_table, flat
from motifdash.errors import InvalidInput
from motifdash.figures.press import catch_course, drawings, side_by_side
from motifdash.figures.style import Drawing
from motifdash.findings import plans, press_words
from motifdash.findings.press import PressFinding, find_plans
from motifdash.findings.spread import Spread
from motifdash.formats.names import find_species
from motifdash.formats.plans import find_target, read_plans
from motifdash.jobs.scripts import runner
from motifdash.notes import remarks_of
from motifdash.numerics import Floats
from motifdash.presses.course import Fate
from motifdash.presses.sensitivity import of_reactivity
from motifdash.scenario.plans import ALL, Plan, check_amount, plans_of
from motifdash.scenario.schema import Change, PressKind
from motifdash.scenario.system import System
from motifdash.studies.pressing import Question

TOTAL = "(total)"  # in a table of catches, where no species is called so


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class PressResult(Result):
    """A row of ``response`` is a species, and of ``measure_next`` a parameter worth measuring."""

    targets: list[str]
    draws: int
    sampler: str
    settled: float | None
    cycling: float | None
    catch: pd.DataFrame
    total_catch: dict[str, float] | None
    catch_course: pd.DataFrame | None
    response: pd.DataFrame
    by_draw: pd.DataFrame
    course: pd.DataFrame | None
    why: pd.DataFrame
    measure_next: pd.DataFrame
    assumptions: dict[str, Any]

    def _table(self) -> pd.DataFrame:
        largest_first = self.response.sort_values("median", key=abs, ascending=False)
        return largest_first.dropna(axis=1, how="all").rename_axis(columns="in the long run")

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        tables = {
            "response": flat(self.response, "species"),
            "by_draw": flat(self.by_draw, "draw"),
            "why": self.why,
            "measure_next": self.measure_next,
        }
        if self.course is not None:
            tables["course"] = self.course
        if self.total_catch is not None:
            total = pd.DataFrame([self.total_catch], [TOTAL])
            tables["catch"] = flat(pd.concat([self.catch, total]), "species")
        if self.catch_course is not None:
            tables["catch_course"] = self.catch_course
        return tables


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class PlansResult(Result):
    """``plans`` has each plan's own result. A row of ``differences`` sets a later plan against the first."""

    draws: int
    sampler: str
    plans: dict[str, PressResult]
    differences: pd.DataFrame
    assumptions: dict[str, Any]

    def _table(self) -> pd.DataFrame:
        return self.differences.sort_values("median", key=abs, ascending=False)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        by_plan = {plan: result.tables for plan, result in self.plans.items()}
        tables = {"differences": self.differences}
        for name in next(iter(by_plan.values())):
            joined = pd.concat({plan: own[name] for plan, own in by_plan.items()})
            tables[name] = flat(joined.droplevel(1), "plan")
        return tables


@public()
def press(
    source: Source,
    target: str | Sequence[str] = (),
    *,
    mortality: float | None = None,
    lower: float | None = None,
    catch: float | None = None,
    fleet: str | Sequence[str] = (),
    plan: TableSource | None = None,
    first_order: bool = False,
    times: Sequence[float] | None = None,
    watch: str | None = None,
    draws: int | None = None,
    workers: int = 1,
    progress: Progress | None = None,
    out: Folder | None = None,
    **options: Unpack[Sampling],
) -> PressResult | PlansResult:
    """Find who gains and who loses under a lasting press, such as fishing, or under a plan of changes.

    Effects run along every path through the web, so a species can lose by the loss of its predator. To
    first order an extra mortality ε on species k moves relative biomasses by ε R[:, k], with
    R = J⁻¹ diag(α). A press of a given size is followed through the nonlinear equations instead, in each
    stable draw. A draw that keeps cycling gives its long-run mean.

    Parameters
    ----------
    source, parameters, seed, weights, norm, flip, and the options of ``read_web``
        As for ``analyze``.
    target : str or list of str
        The species to press. With ``catch`` and no target, all that are fished.
    mortality : float, optional
        The extra mortality, as a share of the target's turnover. With no size of press at all, the
        response is R itself: the change in percent for a mortality of 1%.
    lower : float, optional
        Instead, hold the targets lower by this share of their biomass. 1 removes them.
    catch : float, optional
        Instead, raise the fishing effort on them by this share, or with a negative one lower it.
    fleet : str or list of str
        With ``catch``, change the effort of these fleets, or of "all", with their bycatch and discards.
    plan : path, open file or DataFrame, optional
        Instead of all those, a table of changes: ``kind`` (mortality, lower, catch, effort or production),
        ``target``, ``amount``, and perhaps ``from``, ``until`` and the name of a ``plan``.
    first_order : bool
        Give the first-order answer whatever the size.
    times : list of float, optional
        Also give the changes at these times, in the model's unit.
    watch : str, optional
        The species whose response ``why`` and ``measure_next`` are about; by default the most affected.
    draws, sampler, error, workers, progress, out
        As for ``ensemble``, with 1,000 draws by default.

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
        ``catch_course`` has them by time. All but the courses are for the long run, so a plan that ends also
        gets its last time in those.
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
    model = model_of(source, options)
    system = model.system
    sizes = given(mortality=mortality, lower=lower, catch=catch)
    if plan is None:
        asked_for = _one_press(system, target, fleet, sizes)
    elif target or fleet or sizes:
        raise InvalidInput("A plan has its own targets and sizes. Give either the plan or those.")
    else:
        asked_for, doubt = read_plans(system, files_of(plan)[0], options.get("encoding"))
        if doubt:
            doubt += (
                " It was taken for the second. Write a % after each amount, or head them “amount (share)”."
            )
            model = replace(model, remarks=[*remarks_of("reading", doubts=[doubt]), *model.remarks])
        model = replace(model, origin=replace(model.origin, inputs=(*model.origin.inputs, *inputs_of(plan))))
    asking = Question(
        asked_for[0],
        sized=bool(sizes) or plan is not None,
        first_order=first_order,
        times=tuple(times or ()),
        watch=None if watch is None else find_species(system.web.names, watch),
    )
    questions = asking.of_each(asked_for)
    if not times and (horizon := questions[0].horizon):
        questions = [replace(question, times=(horizon,)) for question in questions]
    for question in questions:
        question.check()
    run = runner(workers, progress)
    found = stable_draws(source, model, draws, run, kinds=())
    findings = find_plans(system, found, questions, run)
    asked = {
        "target": target,
        "fleet": fleet,
        **sizes,
        "first_order": first_order,
        "times": times,
        "watch": watch,
    }
    results = [_result(model, finding, {**asked, "draws": len(found)}) for finding in findings]
    if len(results) == 1:
        return results[0]._saved_in(out)
    compared = plans.differences(findings)
    figures = {"differences": Drawing("Plans side by side", lambda: side_by_side(compared))}
    if findings[0].nonlinear and len(findings[0].fished):
        figures["catch"] = Drawing("The catch", lambda: catch_course(findings))
    return PlansResult(
        **about_model(plans.account(findings), model, figures, **asked, draws=len(found)),
        draws=len(found),
        sampler=found.sampler,
        plans={one.name: result for one, result in zip(asked_for, results, strict=True)},
        differences=pd.concat(map(_difference, compared), ignore_index=True),
        assumptions=findings[0].assumptions.plain(),
    )._saved_in(out)


def _one_press(
    system: System, target: Sequence[str], fleet: Sequence[str], sizes: dict[str, Any]
) -> list[Plan]:
    """Turn the arguments into a plan, and refuse an impossible one before any draw is made."""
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


def _result(model: Model, finding: PressFinding, asked: dict[str, Any]) -> PressResult:
    end = finding.in_the_end
    names = finding.names
    catch = pd.DataFrame(columns=list(Spread._fields), dtype=float)
    if end.catch is not None:
        catch = pd.DataFrame(Spread.of(end.catch)._asdict(), [*(names[i] for i in end.fished), TOTAL])
    course, caught = _courses(finding)
    # A fleet's targets are all that it catches.
    pressed = np.isin(np.arange(len(names)), finding.targets) | (finding.period.effort != 1)
    return PressResult(
        **about_model(press_words.account(finding), model, drawings(finding), **asked),
        targets=model.system.web.named(np.flatnonzero(pressed)),
        draws=len(finding.ensemble),
        sampler=finding.ensemble.sampler,
        settled=finding.share(Fate.SETTLES),
        cycling=finding.share(Fate.CYCLES),
        response=pd.DataFrame(end.columns(), index=names),
        by_draw=by_draw_table(finding.ensemble, end.by_draw(end.bounded), names),
        catch=catch.iloc[:-1],
        total_catch=catch.iloc[-1].to_dict() if len(catch) else None,
        course=course,
        catch_course=caught,
        why=_why(finding),
        measure_next=_measure_next(finding),
        assumptions=finding.assumptions.plain(),
    )


def _courses(finding: PressFinding) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    """Return the changes in biomass and in catch at the times that were asked for."""
    asked = finding.question.times
    if not asked or finding.arrays is None or finding.study is None:
        return None, None

    def table(changes: Floats, names: Sequence[str]) -> pd.DataFrame:
        places = {"time": np.repeat(asked, len(names)), "species": list(names) * len(asked)}
        return pd.DataFrame(
            places | {name: part.ravel() for name, part in Spread.of(changes)._asdict().items()}
        )

    biomass = finding.arrays["asked"][finding.rows]
    course = table(biomass - 1, finding.names)
    if not len(finding.fished):
        return course, None
    efforts = finding.study.efforts[np.searchsorted(finding.study.times, asked)]
    return course, table(
        finding.catches(biomass, efforts), [*(finding.names[i] for i in finding.fished), TOTAL]
    )


def _difference(compared: plans.Difference) -> pd.DataFrame:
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


def _why(finding: PressFinding) -> pd.DataFrame:
    about = finding.names[finding.watched]
    rows = [(about, finding.names[x.place], x.role, x.change, x.push) for x in finding.causes]
    return pd.DataFrame(rows, columns=["about", "species", "role", "change", "push"])


def _measure_next(finding: PressFinding) -> pd.DataFrame:
    names = finding.names
    answers = (
        (names[finding.watched], finding.worth_measuring),
        ("reactivity", of_reactivity(finding.system.space, finding.ensemble)),
    )
    rows = [
        (about, names[x.species], x.parameter, x.share, press_words.sensitivity_words(names, x))
        for about, ranked in answers
        for x in ranked
    ]
    return pd.DataFrame(rows, columns=["about", "species", "parameter", "share", "question"])
