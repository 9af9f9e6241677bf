"""Two webs side by side."""

from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np
import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.results import Result, described
from motifdash.api.sources import Folder, Model, Modelling, Progress, Source, given, open_model
from motifdash.api.tables import flat
from motifdash.errors import WARNING
from motifdash.figures import comparisons
from motifdash.figures.style import Drawing
from motifdash.findings.comparison import Pairing, probability_higher
from motifdash.jobs.queue import run
from motifdash.models.generalized import deciding_jacobian
from motifdash.models.spectrum import leading_real_part
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats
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
    workers: int = 1,
    progress: Progress | None = None,
    out: Folder | None = None,
    **options: Unpack[Modelling],
) -> ComparisonResult:
    """Say what changed between two webs.

    Two single draws would differ by chance, so whole ensembles are compared. Species are matched by name.

    Parameters
    ----------
    before, after
        Two sources, as for ``analyze``.
    motif : str, optional
        The kind of motif for ``participation``; by default "AC", or a scenario's own.
    draws, parameters, seed, weights, norm, flip, workers, progress, out, and the options of ``read_web``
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
    old = open_model(before, options)
    new = open_model(after, options)
    pairing = Pairing(old.scenario, new.scenario)
    key = new.scenario.changed(**given(motif=motif)).motif
    old_draws, new_draws = (
        run(EnsembleStudy.plan(model.scenario, draws, kinds=(key,), keep_states=True), workers, progress)
        for model in (old, new)
    )
    account = pairing.account(old_draws, new_draws)
    reading = [_labelled("Before", note) for note in old.notes]
    reading += [_labelled("After", note) for note in new.notes]
    table = _participation(pairing, old_draws.participation(key), new_draws.participation(key))
    drawing = Drawing(
        "Participation, before and after",
        lambda: comparisons.participation_change(list(table.index), *table.to_numpy().T),
    )
    return ComparisonResult(
        **described(
            replace(account, notes=[*account.notes, *reading]),
            f"{old.scenario.title} and {new.scenario.title}",
            {"participation": drawing},
        ),
        added=pairing.added,
        removed=pairing.removed,
        reactivity=_medians(pairing, old_draws.draws.reactivity, new_draws.draws.reactivity),
        leading_eigenvalue=_medians(pairing, _leading(old, old_draws), _leading(new, new_draws)),
        motif=key,
        participation=table.assign(change=table["after"] - table["before"]),
    )._saved_in(out)


def _leading(model: Model, found: Ensemble) -> Floats:
    assert found.states is not None
    space = model.system.space
    return np.array([leading_real_part(deciding_jacobian(space, state)) for state in found.states])


def _medians(pairing: Pairing, before: Floats, after: Floats) -> dict[str, float | None]:
    return {
        "before": float(np.median(before)),
        "after": float(np.median(after)),
        "probability_higher": None if pairing.unit_clash else probability_higher(before, after),
    }


def _participation(pairing: Pairing, before: Floats, after: Floats) -> pd.DataFrame:
    """The species of the second web, and then those that only the first has."""
    present = pd.DataFrame({"before": pairing.carried_over(before), "after": after}, pairing.after.names)
    gone = pd.DataFrame({"before": before, "after": np.nan}, pairing.before.names).loc[pairing.removed]
    return pd.concat([present, gone])


def _labelled(label: str, note: str) -> str:
    if note.startswith(WARNING):
        return f"{WARNING}{label}: {note.removeprefix(WARNING)}"
    return f"{label}: {note}"
