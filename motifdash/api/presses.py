"""Who gains and who loses when a species is pressed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

import pandas as pd

from motifdash.api.results import Result
from motifdash.api.sources import Parameters, Progress, Reading, Source, open_model
from motifdash.errors import InvalidInput
from motifdash.figures import what_if
from motifdash.jobs.queue import run
from motifdash.motifs.leverage import levers
from motifdash.motifs.press import PressKind
from motifdash.numerics import one_blas_thread
from motifdash.scenario.system import system_of
from motifdash.studies import pressing, wording
from motifdash.studies.ensembles import EnsembleStudy


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class PressResult(Result):
    """A row of ``response`` is a species, and of ``measure_next`` a parameter worth measuring."""

    targets: list[str]
    draws: int
    sampler: str
    response: pd.DataFrame
    measure_next: pd.DataFrame

    def _table(self) -> pd.DataFrame:
        return self.response.sort_values("median", key=abs, ascending=False)


def press(
    source: Source,
    target: str | Sequence[str],
    *,
    mortality: float | None = None,
    lower: float | None = None,
    watch: str | None = None,
    draws: int = 1000,
    parameters: Parameters | None = None,
    seed: int | None = None,
    weights: bool | None = None,
    norm: str | None = None,
    flip: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> PressResult:
    """Find where a web settles under a lasting press, such as fishing.

    Effects run along every path through the web, so a species can lose by the loss of its predator. To
    first order an extra mortality ε on species k moves relative biomasses by ε R[:, k], with
    R = J⁻¹ diag(α). That is worked out for each stable draw.

    Parameters
    ----------
    source, parameters, seed, weights, norm, flip, **reading
        As for ``analyze``.
    target : str or list of str
        The species to press.
    mortality : float, optional
        The extra mortality, as a share of the target's turnover. With neither this nor ``lower``, the
        response is R itself: the change in percent for a mortality of 1%.
    lower : float, optional
        Instead, hold the targets lower by this share of their biomass.
    watch : str, optional
        The species whose response ``measure_next`` is about; by default the most affected.
    draws, workers, progress
        As for ``ensemble``.

    Returns
    -------
    PressResult
        The table ``response`` has each species' median change, 95% limits ``low`` and ``high``, and the
        share of draws that agree on its sign. ``measure_next`` lists the parameters that explain most of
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
    if mortality is not None and lower is not None:
        raise InvalidInput("A press is an extra mortality or a lower biomass, not both. Give one.")
    kind: PressKind = "mortality" if lower is None else "lower"
    amount = mortality if lower is None else lower
    pressing.check_amount(kind, amount)
    with one_blas_thread():
        scenario, notes = open_model(source, reading, parameters, seed, weights, flip, norm=norm, state=False)
        names, space = scenario.names, system_of(scenario).space
        wanted = [target] if isinstance(target, str) else target
        if not (targets := sorted({pressing.find_species(names, str(name)) for name in wanted})):
            raise InvalidInput("No species is pressed. Name a target.")
        watched = [] if watch is None else [pressing.find_species(names, watch)]
        study = EnsembleStudy.plan(scenario, draws, kinds=(), keep_states=True)
        pressing.check_stable(study.sampler)
        found = run(study, workers, progress)
        responses = pressing.responses_of(space, found)
        result = responses.press(targets, kind, amount)
        answers = [
            (names[i], result.changes[:, i]) for i in (watched or pressing.most_affected(result, targets))[:1]
        ]
        rows = [
            (about, names[x.species], x.parameter, x.share, pressing.lever_words(names, x))
            for about, values in (*answers, ("reactivity", found.draws.reactivity))
            for x in levers(space, responses.states, values, found.effective_draws)
        ]
    scale = "Changes are in percent for an extra mortality of 1% of turnover, and first order."
    summary = pressing.press_sentence(names, result, targets, kind)
    columns = {
        "median": result.median,
        "low": result.low,
        "high": result.high,
        "sign_agreement": result.agreement,
    }
    return PressResult(
        _drawings={"press": lambda: what_if.press(result, names, per_unit=amount is None)},
        targets=[names[i] for i in targets],
        draws=len(found),
        sampler=found.sampler,
        response=pd.DataFrame(columns, index=names),
        measure_next=pd.DataFrame(rows, columns=["about", "species", "parameter", "share", "question"]),
        summary=f"{summary} {wording.provenance(found)}.",
        notes=[*notes, scale if amount is None else pressing.FIRST_ORDER],
    )
