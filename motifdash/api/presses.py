"""Who gains and who loses when a species is pressed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.models import model_of, stable_draws
from motifdash.api.results import Result, about_model
from motifdash.api.sources import Folder, Progress, Sampling, Source, given
from motifdash.api.tables import by_draw_table, flat
from motifdash.errors import InvalidInput
from motifdash.figures.press import drawings
from motifdash.findings import press_words
from motifdash.findings.press import PressFinding, find_press
from motifdash.formats.names import find_species
from motifdash.jobs.scripts import runner
from motifdash.presses.sensitivity import of_reactivity
from motifdash.scenario.system import System
from motifdash.studies.pressing import Question, catch_shares


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class PressResult(Result):
    """A row of ``response`` is a species, and of ``measure_next`` a parameter worth measuring."""

    targets: list[str]
    draws: int
    sampler: str
    settled: float | None
    response: pd.DataFrame
    by_draw: pd.DataFrame
    course: pd.DataFrame | None
    why: pd.DataFrame
    measure_next: pd.DataFrame
    assumptions: dict[str, Any]

    def _table(self) -> pd.DataFrame:
        return self.response.sort_values("median", key=abs, ascending=False).dropna(axis=1, how="all")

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
        return tables


@public()
def press(
    source: Source,
    target: str | Sequence[str] = (),
    *,
    mortality: float | None = None,
    lower: float | None = None,
    catch: float | None = None,
    first_order: bool = False,
    times: Sequence[float] | None = None,
    watch: str | None = None,
    draws: int | None = None,
    workers: int = 1,
    progress: Progress | None = None,
    out: Folder | None = None,
    **options: Unpack[Sampling],
) -> PressResult:
    """Find where a web settles under a lasting press, such as fishing.

    Effects run along every path through the web, so a species can lose by the loss of its predator. To
    first order an extra mortality ε on species k moves relative biomasses by ε R[:, k], with
    R = J⁻¹ diag(α). A press of a given size is followed through the nonlinear equations instead, in each
    stable draw. Where most draws then cycle or run away, first order remains the answer, with a warning.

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
        species. ``settled`` is the share of draws that came to rest. ``course`` has a row for each
        time and species, and ``why`` one for each neighbour that moves the watched species.
        ``measure_next`` lists the parameters that explain most of
        the variation in the watched response and in the reactivity.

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
    sizes = given(mortality=mortality, lower=lower, catch=catch)
    question = _question(model.system, target, sizes, times or (), watch, first_order=first_order)
    run = runner(workers, progress)
    found = stable_draws(source, model, draws, run, kinds=())
    finding = find_press(model.system, found, question, run)
    asked = {
        "target": target,
        **sizes,
        "first_order": first_order,
        "times": times,
        "watch": watch,
        "draws": len(found),
    }
    return PressResult(
        **about_model(press_words.account(finding), model, drawings(finding), **asked),
        targets=model.system.web.named(question.targets),
        draws=len(found),
        sampler=found.sampler,
        settled=finding.settled,
        response=pd.DataFrame(finding.columns(), index=model.scenario.names),
        by_draw=by_draw_table(found, finding.by_draw, finding.names),
        course=_course(finding),
        why=_why(finding),
        measure_next=_measure_next(finding),
        assumptions=finding.assumptions.plain(),
    )._saved_in(out)


def _question(
    system: System,
    target: Sequence[str],
    sizes: dict[str, Any],
    times: Sequence[float],
    watch: str | None,
    *,
    first_order: bool,
) -> Question:
    """Turn the arguments into a question, and refuse an impossible one before any draw is made."""
    if len(sizes) > 1:
        raise InvalidInput("A press is an extra mortality, a lower biomass or a change in catch. Give one.")
    kind: Any = next(iter(sizes), "mortality")
    targets = sorted({find_species(system.web.names, name) for name in target})
    if not targets and kind != "catch":
        raise InvalidInput("No species is pressed. Name a target.")
    question = Question(
        targets=tuple(targets or np.flatnonzero(catch_shares(system)).tolist()),
        kind=kind,
        amount=sizes.get(kind),
        first_order=first_order,
        times=tuple(times),
        watch=None if watch is None else find_species(system.web.names, watch),
    )
    question.check(system)
    return question


def _course(finding: PressFinding) -> pd.DataFrame | None:
    asked = finding.question.times
    if not asked or finding.course is None or finding.times is None:
        return None
    rows = np.searchsorted(finding.times, asked)
    places = {"time": np.repeat(asked, len(finding.names)), "species": finding.names * len(asked)}
    return pd.DataFrame(
        places | {name: part[rows].ravel() for name, part in finding.course._asdict().items()}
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
