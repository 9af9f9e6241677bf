"""Two webs side by side."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np
import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.results import Drawing, Result
from motifdash.api.sources import Folder, Parameters, Progress, Reading, Source, open_model
from motifdash.api.tables import flat
from motifdash.errors import WARNING
from motifdash.figures import what_if
from motifdash.findings import draw_words, methods
from motifdash.findings.comparison import Pairing, probability_higher
from motifdash.jobs.queue import run
from motifdash.models.generalized import deciding_jacobian
from motifdash.models.spectrum import leading_real_part
from motifdash.numerics import Floats
from motifdash.scenario.system import system_of
from motifdash.studies.ensembles import EnsembleStudy


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ComparisonResult(Result):
    """``reactivity`` and ``leading_eigenvalue`` hold the medians before and after, and probability_higher."""

    added: list[str]
    removed: list[str]
    reactivity: dict[str, float | None]
    leading_eigenvalue: dict[str, float | None]
    motif: str
    participation: pd.DataFrame

    def _table(self) -> pd.DataFrame:
        return self.participation.sort_values("change", key=abs, ascending=False)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        medians = pd.DataFrame(
            [self.reactivity, self.leading_eigenvalue], ["reactivity", "leading_eigenvalue"]
        )
        return {"medians": flat(medians, "quantity"), "participation": flat(self.participation, "species")}


@public()
def compare(
    before: Source,
    after: Source,
    *,
    draws: int = 1000,
    motif: str | None = None,
    parameters: Parameters | None = None,
    seed: int | None = None,
    weights: bool | None = None,
    norm: str | None = None,
    flip: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
    out: Folder | None = None,
    **reading: Unpack[Reading],
) -> ComparisonResult:
    """Say what changed between two webs.

    Two single draws would differ by chance, so whole ensembles are compared. Species are matched by name.

    Parameters
    ----------
    before, after
        Two sources, as for ``analyze``.
    motif : str, optional
        The kind of motif for ``participation``; by default "AC", or a scenario's own.
    draws, parameters, seed, weights, norm, flip, workers, progress, out, **reading
        As for ``ensemble``. They apply to both webs.

    Returns
    -------
    ComparisonResult
        The species ``added`` and ``removed``. ``probability_higher`` is the chance that a draw of the second
        web exceeds an independent draw of the first; it is ``None`` if their units of time differ. The
        table ``participation`` has each species before and after, and the change.

    Examples
    --------
    >>> import motifdash
    >>> lake = motifdash.read_web("example:lake")
    >>> motifdash.compare(lake, lake.subgraph(set(lake) - {"Pike"}), draws=200).removed
    ['Pike']

    References
    ----------
    McGraw & Wong (1992), A common language effect size statistic. Psychological Bulletin 111: 361.
    """
    notes: list[str] = []
    scenarios = []
    for label, source in (("Before", before), ("After", after)):
        scenario, own = open_model(
            source,
            reading,
            parameters=parameters,
            seed=seed,
            weights=weights,
            flip=flip,
            norm=norm,
            state=False,
        )
        scenarios.append(scenario)
        notes += [_labelled(label, note) for note in own]
    pairing = Pairing(*scenarios)
    ensembles = []
    leading = []
    key = pairing.after.changed(motif=motif or pairing.after.motif).motif
    for label, scenario in zip(("Before", "After"), scenarios, strict=True):
        found = run(EnsembleStudy.plan(scenario, draws, kinds=(key,), keep_states=True), workers, progress)
        space = system_of(scenario).space
        ensembles.append(found)
        leading.append(np.array([leading_real_part(deciding_jacobian(space, x)) for x in found.states]))
        notes.append(f"{label}: {draw_words.provenance(found)}.")

    def stated(old: Floats, new: Floats) -> dict[str, float | None]:
        chance = None if pairing.unit_clash else probability_higher(old, new)
        return {"before": float(np.median(old)), "after": float(np.median(new)), "probability_higher": chance}

    was = pairing.carried_over(ensembles[0].participation(key))
    now = ensembles[1].participation(key)
    gone = pd.Series(ensembles[0].participation(key), pairing.before.names)[pairing.removed]
    table = pd.DataFrame(
        {"before": [*was, *gone], "after": [*now, *[np.nan] * len(gone)]},
        index=[*pairing.after.names, *gone.index],
    )
    return ComparisonResult(
        _drawings={
            "participation": Drawing(
                "Participation, before and after",
                lambda: what_if.participation_change(list(table.index), *table.to_numpy().T),
            ),
        },
        _title=f"{pairing.before.title} and {pairing.after.title}",
        _methods=[
            f"Before: {methods.web(system_of(pairing.before))}",
            f"After: {methods.web(system_of(pairing.after))}",
            methods.COMPARISON,
        ],
        added=pairing.added,
        removed=pairing.removed,
        reactivity=stated(*(found.draws.reactivity for found in ensembles)),
        leading_eigenvalue=stated(*leading),
        motif=key,
        participation=table.assign(change=table["after"] - table["before"]),
        summary=f"{pairing.sentence(*ensembles)} {pairing.differences()}",
        notes=[*pairing.notes, *notes],
    )._saved_in(out)


def _labelled(label: str, note: str) -> str:
    if note.startswith(WARNING):
        return f"{WARNING}{label}: {note.removeprefix(WARNING)}"
    return f"{label}: {note}"
