"""The Jacobian of a time series."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import model_of
from motifdash.api.provenance import Provenance, inputs_of
from motifdash.api.results import Result, described
from motifdash.api.series_sources import open_series
from motifdash.api.sources import Folder, Progress, Source, TableSource
from motifdash.api.tables import flat, matrix_table, motif_table, pair_table
from motifdash.api.values import several
from motifdash.errors import InvalidInput, join_names
from motifdash.figures import series as series_figures
from motifdash.figures import spectra
from motifdash.figures.style import Drawing
from motifdash.findings import field
from motifdash.formats.series.file import SeriesFile
from motifdash.inference.field.result import Reconstruction
from motifdash.inference.field.selection import ModelOptions
from motifdash.inference.field.series import Series
from motifdash.jobs.scripts import run
from motifdash.motifs.analysis import Analysis
from motifdash.numerics import Floats
from motifdash.scenario.measured import web_of
from motifdash.studies.field_fit import EarlyWarning, FitStudy, WarningStudy, match_species, structure_from
from motifdash.studies.motif_counts import MotifCounts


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
    reading: dict[str, Any]
    skill: dict[str, float] | None
    log_likelihood: float | None
    cycle: dict[str, float] | None
    residuals: pd.DataFrame
    early_warning: dict[str, Any] | None

    def _table(self) -> pd.DataFrame:
        return pd.DataFrame(self.jacobian, self.variables, self.variables)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        low, high = self.intervals["jacobian"]
        tables = {
            "jacobian": matrix_table(self.variables, self.jacobian),
            "effects": pair_table(self.variables, effect=self.jacobian, low=low, high=high),
            "driver_effects": self.driver_effects,
            "motifs": flat(self.motifs, "motif"),
            "residuals": self.residuals,
        }
        return tables | ({"early_warning": self.early_warning["windows"]} if self.early_warning else {})


@public(noise=several(values.number))
def reconstruct(
    series: TableSource | pd.Series | np.ndarray,
    *,
    web: "Source | None" = None,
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
    early_warning: bool = False,
    window: float = 0.4,
    progress: Progress | None = None,
    out: Folder | None = None,
) -> ReconstructionResult:
    """Estimate the Jacobian of a time series, and say whether the system is stable, and whether reactive.

    The model is dy = (J y + C u) dt + noise, observed with error, where u holds the drivers. Unless told,
    the data decide whether there is a season, observation error, or noise that species share. A verdict is
    given only if the whole 95% interval supports it.

    Parameters
    ----------
    series : DataFrame, array, path or open file
        A column for each species, a long table, or one row for each captured animal. Or "example:lynx-hare".
    web : source, optional
        Fit only the effects that this web allows.
    columns, drivers : list of str, optional
        The species, and what acts on them from outside. Both are proposed from the columns' values and names.
        Here and below, a column is given by its header, or by its number from 1.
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
    early_warning, window : bool, float
        Also test for a drift towards instability, in sliding windows that hold this part of the series.
    progress, out
        As for ``analyze``.

    Returns
    -------
    ReconstructionResult
        ``jacobian``, ``leading_eigenvalue``, ``reactivity`` and ``return_time``, with their ``intervals`` and
        ``verdicts``; the chosen ``model``; how the file was taken (``reading``); the ``skill`` of forecasts
        on unseen visits; any ``cycle``; and the tables ``driver_effects``, ``motifs`` and ``residuals``.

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
    roles = {
        "time": time,
        "site_column": site_column,
        "species": species_column,
        "value": value_column,
        "columns": columns,
        "drivers": drivers,
    }
    file, columns, drivers = open_series(series, roles, site=site, sheet=sheet, encoding=encoding)
    options = ModelOptions(season, detrend, observation_noise, shared_noise)
    ready = file.prepared(columns, drivers, transform, zeros)
    free = np.ones((len(ready.names),) * 2, bool)
    eats = None
    inputs = inputs_of(series, repr(ready.values.tolist()))
    if web is not None:
        model = model_of(web, {})
        inputs += model.origin.inputs
        links = web_of(model.scenario)
        free, eats = structure_from(links, ready.names, match_species(ready.names, links.names))
    levels = None if noise is None else np.ravel(noise).tolist()
    study = FitStudy.asked(ready, free, options, levels, seed)
    found = run(study, progress=progress)
    drift = None
    if early_warning:
        causal = file.prepared(ready.names, ready.drivers, transform, zeros, causal=True)
        drift = run(WarningStudy.asked(causal, free, options, window, seed), progress=progress)
    motifs = motif_table(found.names, MotifCounts.of(Analysis.of_matrix(found.names, found.jacobian, eats)))
    skill = found.skill
    title = f"A series of {join_names(found.names)}"
    origin = Provenance(seed, tuple(inputs)).asking(
        **roles,
        site=site,
        sheet=sheet,
        encoding=encoding,
        transform=transform,
        zeros=zeros,
        detrend=detrend,
        season=season,
        observation_noise=observation_noise,
        shared_noise=shared_noise,
        method=method,
        noise=levels,
        early_warning=early_warning,
        window=window,
    )
    return ReconstructionResult(
        **described(field.account(study, found, drift), title, _drawings(file, ready, found, drift), origin),
        variables=list(found.names),
        rows_read=file.rows_read,
        time_unit=found.unit,
        jacobian=found.jacobian,
        leading_eigenvalue=found.leading,
        reactivity=found.reactivity,
        return_time=found.return_time,
        intervals={
            "leading_eigenvalue": np.array(found.leading_interval),
            "reactivity": np.array(found.reactivity_interval),
            "jacobian": found.entry_intervals,
        },
        verdicts={"stability": found.stability_verdict, "reactivity": found.reactivity_verdict},
        motifs=motifs,
        model=found.model,
        driver_effects=pd.DataFrame(
            found.driver_rows(), columns=["driver", "species", "effect", "low", "high"]
        ),
        reading={
            "samples": study.visits,
            "span": float(np.ptp(ready.times[ready.visited])),
            "scale": ready.scale,
            "drivers": list(ready.drivers),
            "left_out": file.left_out(ready),
        },
        skill={key: getattr(skill, key) for key in ("mean", "persistence", "no_links")} if skill else None,
        log_likelihood=found.log_likelihood,
        cycle={"period": found.cycle_period} if found.cycle_period else None,
        residuals=_residuals(file, ready, found),
        early_warning=_early_warning(file, drift) if drift else None,
    )._saved_in(out)


def _residuals(file: SeriesFile, series: Series, found: Reconstruction) -> pd.DataFrame:
    """One row for each count that has a forecast, on the scale of the fit."""
    unknown = np.full(series.values.shape, np.nan)
    errors = unknown if found.errors is None else found.errors
    rows, species = np.nonzero(np.isfinite(errors))
    return pd.DataFrame(
        {
            "site": series.sites[rows] + 1,
            "time": file.axis(series.times)[0][rows],
            "species": np.array(series.names)[species],
            "observed": series.values[rows, species],
            "predicted": (unknown if found.predicted is None else found.predicted)[rows, species],
            "residual": errors[rows, species],
        }
    )


def _early_warning(file: SeriesFile, drift: EarlyWarning) -> dict[str, Any]:
    windows = pd.DataFrame(drift.values, columns=["leading_eigenvalue", "reactivity"])
    windows.insert(0, "end", file.axis(drift.ends)[0])
    return {"windows": windows, "p": float(drift.p_values[0]), "p_reactivity": float(drift.p_values[1])}


def _drawings(
    file: SeriesFile, series: Series, found: Reconstruction, drift: EarlyWarning | None
) -> dict[str, Drawing]:
    ends = (found.reactivity_interval, found.leading_interval)
    drawings = {
        "spectrum": Drawing(
            "Eigenvalues",
            lambda: spectra.spectrum(
                Analysis.of_matrix(found.names, found.jacobian), clickable=False, intervals=ends
            ),
        ),
        "jacobian": Drawing(
            "The Jacobian",
            lambda: spectra.heat_maps(found.names, {"Estimate": found.jacobian}, found.entry_intervals),
        ),
    }
    if (unseen := found.unseen_forecasts) is not None:
        drawings["forecasts"] = Drawing(
            "Does it predict?",
            lambda: series_figures.forecasts(
                series, unseen, range(len(series.names)), *file.axis(series.times)
            ),
        )
    if drift is not None:
        drawings["early_warning"] = Drawing(
            "Early warning", lambda: series_figures.early_warning(drift, *file.axis(drift.ends))
        )
    return drawings
