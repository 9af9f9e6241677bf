"""The Jacobian of a time series."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from motifdash.api.results import Result, motif_table
from motifdash.api.sources import Source, read
from motifdash.errors import InvalidInput
from motifdash.formats.series.layout import Layout
from motifdash.formats.series.reader import read_series
from motifdash.formats.sources import read_bytes
from motifdash.inference.series import prepare
from motifdash.jobs.queue import run
from motifdash.motifs.analysis import Analysis
from motifdash.numerics import Floats, one_blas_thread
from motifdash.scenario.measured import web_of
from motifdash.studies import wording
from motifdash.studies.fieldwork import FitStudy, match_species, structure_from


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ReconstructionResult(Result):
    """Rates are per ``time_unit``. ``intervals`` holds 95% limits; ``verdicts`` may be "undecided"."""

    variables: list[str]
    rows_read: int
    time_unit: str
    jacobian: Floats
    leading_eigenvalue: complex
    reactivity: float
    return_time: float | None
    intervals: dict[str, np.ndarray]
    verdicts: dict[str, str]
    motifs: pd.DataFrame

    def _table(self) -> pd.DataFrame:
        return pd.DataFrame(self.jacobian, self.variables, self.variables)


def reconstruct(
    series: pd.DataFrame | str | os.PathLike,
    *,
    web: Source | None = None,
    columns: Sequence[str] | None = None,
    time: str | Sequence[str] | None = None,
    site: str | None = None,
    sheet: str | None = None,
    transform: str | None = None,
    zeros: str = "half-minimum",
    detrend: bool = False,
    season: float | None = None,
    observation_noise: bool = False,
    method: str = "likelihood",
    noise: float | Sequence[float] | None = None,
    seed: int = 0,
) -> ReconstructionResult:
    """Estimate the Jacobian of a time series. With ``web``, only the effects that it allows are fitted."""
    if method not in ("likelihood", "closed-form") or (method == "closed-form") != (noise is not None):
        raise InvalidInput("Choose the method “likelihood” without noise levels, or “closed-form” with them.")
    if isinstance(series, pd.DataFrame):
        counts_rows = series.index.names == [None] and isinstance(series.index, pd.RangeIndex)
        label = "time" if series.index.nlevels == 1 and not series.index.name else None
        data = series.to_csv(index=not counts_rows, index_label=label).encode()
    else:
        data = read_bytes(series)
    file = read_series(
        data, Layout.parse({"sheet": sheet, "site": site, "time": [time] if isinstance(time, str) else time})
    )
    with one_blas_thread():
        ready = prepare(file.select(columns), transform, zeros, detrend, season)
        free, eats = np.ones((len(ready.names),) * 2, bool), None
        if web is not None:
            links = web_of(read(web, {})[0])
            free, eats = structure_from(links, ready.names, match_species(ready.names, links.names))
        levels = None if noise is None else np.ravel(noise).tolist()
        found = run(FitStudy.plan(ready, free, observation_noise=observation_noise, noise=levels, seed=seed))
        motifs = motif_table(Analysis.of_matrix(found.names, found.jacobian, eats))
    limits = {"leading_eigenvalue": found.leading_interval, "reactivity": found.reactivity_interval}
    return ReconstructionResult(
        variables=list(found.names),
        rows_read=file.rows_read,
        time_unit=found.unit,
        jacobian=found.jacobian,
        leading_eigenvalue=found.leading,
        reactivity=found.reactivity,
        return_time=found.return_time,
        intervals={
            **{name: np.array(ends) for name, ends in limits.items()},
            "jacobian": found.entry_intervals,
        },
        verdicts={"stability": found.stability_verdict, "reactivity": found.reactivity_verdict},
        motifs=motifs,
        summary=wording.field_verdict(found),
        notes=[*found.notes, *found.warnings],
    )
