"""The Jacobian of a time series."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from motifdash.api.results import Result, motif_table
from motifdash.api.sources import Source, read
from motifdash.errors import WARNING, InvalidInput
from motifdash.figures import spectra
from motifdash.formats.series.layout import Layout
from motifdash.formats.series.reader import read_series
from motifdash.formats.sources import read_bytes
from motifdash.inference.selection import Wishes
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
    model: dict[str, Any]
    driver_effects: pd.DataFrame

    def _table(self) -> pd.DataFrame:
        return pd.DataFrame(self.jacobian, self.variables, self.variables)


def reconstruct(
    series: pd.DataFrame | str | os.PathLike,
    *,
    web: Source | None = None,
    columns: Sequence[str] | None = None,
    time: str | Sequence[str] | None = None,
    drivers: Sequence[str] | None = None,
    site: str | None = None,
    site_column: str | None = None,
    species_column: str | None = None,
    value_column: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    transform: str | None = None,
    zeros: str = "half-minimum",
    detrend: bool = False,
    season: float | None = None,
    observation_noise: bool | None = None,
    shared_noise: bool | None = None,
    method: str = "likelihood",
    noise: float | Sequence[float] | None = None,
    seed: int = 0,
) -> ReconstructionResult:
    """Estimate the Jacobian of a time series, and say whether the system is stable, and whether reactive.

    The model is dy = (J y + C u) dt + noise, observed with error, where u holds the drivers. Unless told,
    the data decide whether there is a season, observation error, or noise that species share. A verdict is
    given only if the whole 95% interval supports it.

    Parameters
    ----------
    series : DataFrame or path
        A column for each species, a long table, or one row for each captured animal.
    web : source, optional
        Fit only the effects that this web allows.
    columns, drivers : list of str, optional
        The species, and what acts on them from outside. Both are proposed from the column names.
    time : str or list of str, optional
        The time column, or a year with its month, week or day.
    site : str, optional
        The site to use, or "all" to pool them under one Jacobian.
    site_column, species_column, value_column, sheet, encoding : str, optional
        Where the reader guesses wrongly.
    transform : "log", "relative" or "none"
        By default the log.
    zeros : "half-minimum" or "missing"
        What a zero becomes on the log scale.
    detrend : bool
        Fit a linear trend.
    season : float, optional
        The length of a season in units of time, or 0 for none.
    observation_noise, shared_noise : bool, optional
        Whether there is observation error, and noise or a slow driver that the species share.
    method, noise
        "closed-form", with each variable's noise level, is the estimator of Barter et al.
    seed : int
        For the draws behind the intervals.

    Returns
    -------
    ReconstructionResult
        ``jacobian``, ``leading_eigenvalue``, ``reactivity`` and ``return_time``, with their ``intervals`` and
        ``verdicts``; the chosen ``model``; and the tables ``driver_effects`` and ``motifs``.

    Examples
    --------
    >>> import motifdash, numpy as np, pandas as pd
    >>> walk = np.exp(np.random.default_rng(1).normal(0, 0.1, 80).cumsum())
    >>> motifdash.reconstruct(pd.DataFrame({"year": range(80), "Vole": walk})).verdicts["stability"]
    'undecided'

    References
    ----------
    Ives, Dennis, Cottingham & Carpenter (2003), Estimating community stability and ecological interactions
    from time-series data. Ecological Monographs 73: 301.
    """
    if method not in ("likelihood", "closed-form") or (method == "closed-form") != (noise is not None):
        raise InvalidInput("Choose the method “likelihood” without noise levels, or “closed-form” with them.")
    if isinstance(series, pd.DataFrame):
        counts_rows = series.index.names == [None] and isinstance(series.index, pd.RangeIndex)
        label = "time" if series.index.nlevels == 1 and not series.index.name else None
        data = series.to_csv(index=not counts_rows, index_label=label).encode()
    else:
        data = read_bytes(series)
    layout = {"sheet": sheet, "site": site, "time": [time] if isinstance(time, str) else time}
    layout |= {"site_column": site_column, "species": species_column, "value": value_column}
    file = read_series(data, Layout.parse(layout), encoding)
    with one_blas_thread():
        ready = prepare(
            file.select(columns, [drivers] if isinstance(drivers, str) else drivers), transform, zeros
        )
        free, eats = np.ones((len(ready.names),) * 2, bool), None
        if web is not None:
            links = web_of(read(web, {})[0])
            free, eats = structure_from(links, ready.names, match_species(ready.names, links.names))
        levels = None if noise is None else np.ravel(noise).tolist()
        found = run(
            FitStudy.asked(
                ready, free, Wishes(season, detrend, observation_noise, shared_noise), levels, seed
            )
        )
        motifs = motif_table(Analysis.of_matrix(found.names, found.jacobian, eats))
    limits = {"leading_eigenvalue": found.leading_interval, "reactivity": found.reactivity_interval}
    return ReconstructionResult(
        _drawings={
            "spectrum": lambda: spectra.spectrum(
                Analysis.of_matrix(found.names, found.jacobian),
                False,
                intervals=(found.reactivity_interval, found.leading_interval),
            ),
            "jacobian": lambda: spectra.heat_maps(
                found.names, {"Estimate": found.jacobian}, found.entry_intervals
            ),
        },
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
        model=found.model,
        driver_effects=pd.DataFrame(
            found.driver_rows(), columns=["driver", "species", "effect", "low", "high"]
        ),
        summary=wording.field_verdict(found),
        notes=[*(WARNING + warning for warning in found.warnings), *found.notes],
    )
