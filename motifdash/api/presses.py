"""Who gains and who loses when a species is pressed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.results import Drawing, Result
from motifdash.api.sources import Folder, Parameters, Progress, Reading, Source, given, open_model
from motifdash.api.tables import flat
from motifdash.errors import WARNING, InvalidInput
from motifdash.figures import what_if
from motifdash.findings import draw_words, methods, press_words
from motifdash.findings.press import PressFinding, causes, first_order_finding, press_finding
from motifdash.formats.names import find_species
from motifdash.jobs.queue import run
from motifdash.motifs.ensemble import Ensemble
from motifdash.motifs.sensitivity import sensitivities
from motifdash.scenario.system import System, system_of
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.studies.given_draws import check_stable
from motifdash.studies.pressing import PressStudy, Question, catch_shares


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class PressResult(Result):
    """A row of ``response`` is a species, and of ``measure_next`` a parameter worth measuring."""

    targets: list[str]
    draws: int
    sampler: str
    settled: float | None
    response: pd.DataFrame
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
) -> PressResult:
    """Find where a web settles under a lasting press, such as fishing.

    Effects run along every path through the web, so a species can lose by the loss of its predator. To
    first order an extra mortality ε on species k moves relative biomasses by ε R[:, k], with
    R = J⁻¹ diag(α). A press of a given size is followed through the nonlinear equations instead, in each
    stable draw. Where most draws then cycle or run away, first order remains the answer, with a warning.

    Parameters
    ----------
    source, parameters, seed, weights, norm, flip, **reading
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
    draws, workers, progress, out
        As for ``ensemble``.

    Returns
    -------
    PressResult
        The table ``response`` has each species' median change, 95% limits ``low`` and ``high``, the share
        of draws that agree on its sign, the share in which it ends below a tenth (``collapse``), and its
        ``half_time``. ``settled`` is the share of draws that came to rest. ``course`` has a row for each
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
    scenario, notes = open_model(
        source, reading, parameters=parameters, seed=seed, weights=weights, flip=flip, norm=norm, state=False
    )
    system = system_of(scenario)
    names = scenario.names
    question = _question(system, target, given(mortality=mortality, lower=lower, catch=catch))
    fields = PressStudy.fields_of(question.press(system))
    linear = first_order or question.amount is None
    asked = _checked_times(times, linear=linear)
    watched = [] if watch is None else [find_species(names, watch)]
    ensemble = EnsembleStudy.plan(scenario, draws, kinds=(), keep_states=True)
    check_stable(ensemble.sampler)
    found = run(ensemble, workers, progress)
    if linear:
        finding = first_order_finding(system, question, found.states)
    else:
        study = PressStudy.plan(scenario, found, asked=asked, **fields)
        finding = press_finding(system, question, study, run(study, workers, progress))
    watched = (watched or finding.most_affected)[:1]
    why = [
        (names[i], names[cause.place], cause.role, cause.change, cause.push)
        for i in watched
        for cause in causes(system, finding, i)
    ]
    measure_next = _measure_next(system, found, finding, watched)
    drawings = {"press": Drawing("Who gains and who loses", lambda: what_if.press(finding))}
    if finding.course:
        drawings["course"] = Drawing(
            "How soon", lambda: what_if.course(finding, [*question.targets[:3], *watched])
        )
    if finding.settled is not None and not finding.nonlinear:
        notes.insert(0, WARNING + press_words.method(finding))
    else:
        notes.append(press_words.method(finding))
    said = [*press_words.headline(finding), press_words.caveat(finding), finding.assumptions.brief()]
    targets = [names[i] for i in question.targets]
    size = 0.01 if question.amount is None else question.amount
    pressing = methods.press(targets, question.kind, size, nonlinear=finding.nonlinear)
    return PressResult(
        _title=scenario.title,
        _methods=[methods.web(system), pressing, f"We used {draw_words.provenance(found)}."],
        _drawings=drawings,
        targets=targets,
        draws=len(found),
        sampler=found.sampler,
        settled=finding.settled,
        response=pd.DataFrame(finding.columns(), index=names),
        course=_course(finding, asked),
        why=pd.DataFrame(why, columns=["about", "species", "role", "change", "push"]),
        measure_next=measure_next,
        assumptions=finding.assumptions.plain(),
        summary=" ".join(filter(None, [*said, f"From {draw_words.provenance(found)}."])),
        notes=[*notes, press_words.MODEL] if finding.nonlinear else notes,
    )._saved_in(out)


def _question(system: System, target: Sequence[str], sizes: dict[str, Any]) -> Question:
    if len(sizes) > 1:
        raise InvalidInput("A press is an extra mortality, a lower biomass or a change in catch. Give one.")
    kind: Any = next(iter(sizes), "mortality")
    targets = sorted({find_species(system.web.names, name) for name in target})
    if not targets and kind != "catch":
        raise InvalidInput("No species is pressed. Name a target.")
    return Question(tuple(targets or np.flatnonzero(catch_shares(system)).tolist()), kind, sizes.get(kind))


def _checked_times(times: Sequence[float] | None, *, linear: bool) -> list[float]:
    asked = list(times or ())
    if asked and linear:
        raise InvalidInput(
            "A time course comes from the nonlinear equations. Give the press a size, "
            "and do not ask for first order."
        )
    if not all(0 <= time < np.inf for time in asked):
        raise InvalidInput(
            "Times count from the start of the press. Give numbers from 0 up, such as 2,10,50."
        )
    return asked


def _course(finding: PressFinding, asked: list[float]) -> pd.DataFrame | None:
    if not asked or finding.course is None or finding.times is None:
        return None
    rows = np.searchsorted(finding.times, asked)
    places = {"time": np.repeat(asked, len(finding.names)), "species": finding.names * len(asked)}
    return pd.DataFrame(
        places | {name: part[rows].ravel() for name, part in finding.course._asdict().items()}
    )


def _measure_next(system: System, found: Ensemble, finding: PressFinding, watched: list[int]) -> pd.DataFrame:
    names = finding.names
    answers = [(names[i], finding.states, finding.changes[:, i]) for i in watched]
    assert found.states is not None
    rows = [
        (
            about,
            names[sensitivity.species],
            sensitivity.parameter,
            sensitivity.share,
            press_words.sensitivity_words(names, sensitivity),
        )
        for about, states, values in (*answers, ("reactivity", found.states, found.draws.reactivity))
        for sensitivity in sensitivities(system.space, states, values, found.effective_draws)
    ]
    return pd.DataFrame(rows, columns=["about", "species", "parameter", "share", "question"])
