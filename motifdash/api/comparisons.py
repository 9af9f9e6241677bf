"""Two webs side by side."""

from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np
import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.models import Model, draws_of, model_of
from motifdash.api.results import Result, described
from motifdash.api.sources import Folder, Progress, Sampling, Source, given
from motifdash.api.tables import flat
from motifdash.figures import comparisons
from motifdash.figures.style import Drawing
from motifdash.findings.comparison import Pairing, probability_higher
from motifdash.jobs.scripts import runner
from motifdash.models.generalized import deciding_jacobian
from motifdash.models.spectrum import leading_real_part
from motifdash.motifs.ensemble import Ensemble
from motifdash.notes import Remark
from motifdash.numerics import Floats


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
    draws: int | None = None,
    motif: str | None = None,
    workers: int = 1,
    progress: Progress | None = None,
    out: Folder | None = None,
    **options: Unpack[Sampling],
) -> ComparisonResult:
    """Say what changed between two webs.

    Two single draws would differ by chance, so whole ensembles are compared. Species are matched by name.

    Parameters
    ----------
    before, after
        Two sources, as for ``analyze``.
    motif : str, optional
        The kind of motif for ``participation``; by default "AC", or a scenario's own.
    draws, sampler, error, workers, progress, out, and the options of ``analyze``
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
    old = model_of(before, options)
    new = model_of(after, options)
    pairing = Pairing(old.scenario, new.scenario)
    key = new.scenario.changed(**given(motif=motif)).motif
    run = runner(workers, progress)
    old_draws = draws_of(before, old, draws, run, (key,))
    new_draws = draws_of(after, new, draws, run, (key,))
    account = pairing.account(old_draws, new_draws)
    origin = replace(new.origin, inputs=old.origin.inputs + new.origin.inputs)
    table = _participation(pairing, old_draws.participation(key), new_draws.participation(key))
    drawing = Drawing(
        "Participation, before and after",
        lambda: comparisons.participation_change(list(table.index), *table.to_numpy().T),
    )
    return ComparisonResult(
        **described(
            account,
            f"{old.scenario.title} and {new.scenario.title}",
            {"participation": drawing},
            origin.asking(draws=len(new_draws), motif=key),
            *_labelled("Before", old),
            *_labelled("After", new),
        ),
        added=pairing.added,
        removed=pairing.removed,
        reactivity=_medians(pairing, old_draws.leading.reactivity, new_draws.leading.reactivity),
        leading_eigenvalue=_medians(pairing, _leading(old, old_draws), _leading(new, new_draws)),
        motif=key,
        participation=table.assign(change=table["after"] - table["before"]),
    )._saved_in(out)


def _leading(model: Model, found: Ensemble) -> Floats:
    space = model.system.space
    return np.array([leading_real_part(deciding_jacobian(space, state)) for state in found.kept_states])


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


def _labelled(label: str, model: Model) -> list[Remark]:
    return [replace(remark, text=f"{label}: {remark.text}") for remark in model.remarks]
