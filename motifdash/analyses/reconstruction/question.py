"""``reconstruct``: the Jacobian of a time series."""

from typing import Any, Literal

import numpy as np

from motifdash.analyses.reconstruction.result import ReconstructionResult
from motifdash.analyses.reconstruction.sources import open_series
from motifdash.analyses.reconstruction.structure import match_species, structure_from
from motifdash.analyses.reconstruction.study import FitStudy
from motifdash.analyses.reconstruction.warning_study import WarningStudy
from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import model_of
from motifdash.api.options import Column, Options, Reporting, Web, option
from motifdash.api.provenance import Provenance, inputs_of
from motifdash.api.results import About
from motifdash.errors import InvalidInput, join_names
from motifdash.formats.series.layout import Layout
from motifdash.inference.field.selection import ModelOptions
from motifdash.jobs.scripts import run
from motifdash.scenario.measured import web_of


class SeriesOptions(Reporting):
    """A column is given by its header, or by its number from 1."""

    command = "reconstruct"

    web: Web = option(None, "Fit only the effects that this web allows.", "SOURCE", exclude=True)
    columns: list[Column] | None = option(
        None, "The species; a beginning of each name will do.", "A,B", "commas"
    )
    drivers: list[Column] | None = option(
        None, "What acts on them from outside. Empty for none.", "A,B", "commas"
    )
    time: list[Column] | None = option(
        None,
        "The time column, or a year with its month, week or day. Empty for row order.",
        "A[,B]",
        "commas",
    )
    site: str | None = option(None, "The site to use, or all to pool them under one Jacobian.")
    site_column: Column | None = option(None, "The column that names the site.", "HEADER")
    species_column: Column | None = option(None, "In a long table.", "HEADER")
    value_column: Column | None = option(None, "In a long table.", "HEADER")
    species_in_rows: bool | None = option(None, "Whether each row is a species, with time along the top.")
    day_first: bool | None = option(None, "Whether 01/02/2020 is the first of February.")
    absent: Literal["zero", "missing"] | None = option(
        None, "In a long table, a species with no row at a visit."
    )
    repeats: Literal["add", "average"] | None = option(None, "Likewise, one with several.")
    encoding: str | None = option(None, "The file's encoding, such as cp1251.")
    sheet: str | None = option(None, "The sheet of a workbook.")
    transform: Literal["log", "relative", "none"] | None = option(None, "By default the log.")
    zeros: Literal["half-minimum", "missing"] = option(
        "half-minimum", "What a zero becomes on the log scale."
    )
    detrend: bool = option(default=False, help="Fit a linear trend.")
    season: float | None = option(
        None, "Its length in units of time, or 0 for none. By default it is found.", "PERIOD"
    )
    observation_noise: bool | None = option(None, "Whether counts have errors. By default the data decide.")
    shared_noise: bool | None = option(None, "Whether species share noise or a slow driver. Likewise.")
    method: Literal["likelihood", "closed-form"] = option(
        "likelihood", "The closed form is that of Barter et al."
    )
    noise: list[float] | None = option(None, "Noise levels, which the closed form needs.", "A[,B…]", "commas")
    seed: int = option(0, "For the draws behind the intervals.")
    early_warning: bool = option(default=False, help="Also test for a drift towards instability.")
    window: float = option(0.4, "The part of the series in each of its sliding windows.")


@public(SeriesOptions, series=values.series)
def reconstruct(series: Any, options: SeriesOptions) -> ReconstructionResult:
    """Estimate the Jacobian of a time series, and say whether the system is stable, and whether reactive.

    The model is dy = (J y + C u) dt + noise, observed with error, where u holds the drivers. Unless told,
    the data decide whether there is a season, observation error, or noise that species share. A verdict is
    given only if the whole 95% interval supports it.

    Parameters
    ----------
    series : DataFrame, array, path or open file
        A column for each species, a long table, or one row for each captured animal. Or "example:lynx-hare".
    {options}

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
    if (options.method == "closed-form") != (options.noise is not None):
        raise InvalidInput("Choose the method “likelihood” without noise levels, or “closed-form” with them.")
    roles = {
        "time": options.time,
        "site_column": options.site_column,
        "species": options.species_column,
        "value": options.value_column,
        "columns": options.columns,
        "drivers": options.drivers,
    }
    told = Layout.parse(options.model_dump(include=set(Layout.model_fields) - set(roles)))
    file, columns, drivers = open_series(series, roles, told, options.encoding)
    terms = ModelOptions(options.season, options.detrend, options.observation_noise, options.shared_noise)
    ready = file.prepared(columns, drivers, options.transform, options.zeros)
    free = np.ones((len(ready.names),) * 2, bool)
    eats = None
    inputs = inputs_of(series, repr(ready.values.tolist()))
    if options.web is not None:
        model = model_of(options.web, Options())
        inputs += model.origin.inputs
        links = web_of(model.scenario)
        free, eats = structure_from(links, ready.names, match_species(ready.names, links.names))
    study = FitStudy.asked(ready, free, terms, options.noise, options.seed)
    found = run(study, progress=options.progress)
    drift = None
    if options.early_warning:
        causal = file.prepared(ready.names, ready.drivers, options.transform, options.zeros, causal=True)
        drift = run(
            WarningStudy.asked(causal, free, terms, options.window, options.seed), progress=options.progress
        )
    asked = [question.remark for question in file.questions(columns, drivers)]
    about = About(f"A series of {join_names(found.names)}", Provenance(options.seed, tuple(inputs)), asked)
    return ReconstructionResult(file, ready, study, found, eats, drift).delivered(about, options)
