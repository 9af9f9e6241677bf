"""Stability, reactivity and motifs of one state."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
import pandas as pd

from motifdash.api.results import Result, motif_table
from motifdash.api.sources import Parameters, Progress, Reading, Source, open_model
from motifdash.errors import InvalidInput
from motifdash.figures import spectra
from motifdash.findings import headline
from motifdash.findings.web import web_finding
from motifdash.formats.webs.vocabulary import role
from motifdash.jobs.queue import run
from motifdash.motifs.analysis import Analysis
from motifdash.numerics import Floats, one_blas_thread
from motifdash.scenario.system import system_of
from motifdash.studies import wording
from motifdash.studies.census import Census, CensusStudy
from motifdash.studies.ensembles import colouring_study, first_draws


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class AnalysisResult(Result):
    """One state. ``jacobian[i, j]`` is the effect of ``species[j]`` on ``species[i]``."""

    species: list[str]
    jacobian: Floats
    eigenvalues: np.ndarray
    leading_eigenvalue: complex
    reactivity: float
    motifs: pd.DataFrame
    assumptions: dict[str, Any] | None

    def _table(self) -> pd.DataFrame:
        return self.motifs


def analyze(
    source: Source | np.ndarray,
    *,
    parameters: Parameters | None = None,
    seed: int | None = None,
    weights: bool | None = None,
    norm: str | None = None,
    flip: bool = False,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> AnalysisResult:
    """Analyse one state of a web, or any Jacobian.

    The web is stable if every eigenvalue of its Jacobian J has a negative real part. It is reactive if a
    shock can grow at first: if the largest eigenvalue of S = (J + Jᵀ)/2 is positive. A motif's reactivity
    is that of its block of S. One state is an example; ``ensemble`` says what holds for the web.

    Parameters
    ----------
    source : DiGraph, path, str, array or DataFrame
        A web, as for ``read_web``. An array, or a square table of numbers, is a Jacobian unless
        ``species`` or ``rates`` is given.
    parameters : dict, optional
        A value for every species, by name ("alpha", "sigma", "phi", "gamma", "psi", "mu", "lambda"), or
        for the four that are drawn, a range. They override measured values.
    seed : int, optional
        Draw another stable state. Without it, an example or saved scenario keeps its own.
    weights : bool, optional
        With generic rates, whether diets follow the links' weights.
    norm : "relative" or "biomass"
        How the size of a shock is measured: with every species counting alike (the default), or by its
        biomass. It changes reactivity, motifs and the peak, but not the Jacobian or its eigenvalues.
    progress : callable, optional
        Called with the chunks of the motif search that are done, and their total.
    flip, **reading
        As for ``read_web``.

    Returns
    -------
    AnalysisResult
        ``species``, ``jacobian``, ``eigenvalues`` (leading first), ``leading_eigenvalue``, ``reactivity``,
        and the table ``motifs`` with each kind's count and most reactive instance.

    Examples
    --------
    >>> import motifdash
    >>> state = motifdash.analyze("example:paper")
    >>> round(state.reactivity, 4), state.motifs.loc["AC", "species"]
    (0.1989, ['3', '8', '12'])

    References
    ----------
    Habermann, Fahimipour, Yeakel & Gross (2026), Functional motifs in foodwebs and networks. PNAS,
    doi:10.1073/pnas.2521927123.
    """
    with one_blas_thread():
        if isinstance(source, np.ndarray) or (
            isinstance(source, pd.DataFrame) and _is_matrix(source, reading)
        ):
            analysis, notes, stiff = _of_matrix(source), list[str](), False
            assumptions = None
            census, summary = Census.of(analysis), " ".join(wording.verdict(analysis, "PP"))
        else:
            scenario, notes = open_model(
                source, reading, parameters, seed, weights, flip, norm=norm, redraw=seed is not None
            )
            system = system_of(scenario)
            stiff = system.space.is_stiff
            analysis, census = system.analysis, run(CensusStudy.plan(scenario), progress=progress)
            summary = " ".join(wording.verdict(analysis, scenario.motif, census.motifs))
            found = run(first_draws(colouring_study(scenario.changed(ensemble={}))))
            finding = web_finding(system, found, scenario.motif)
            label = "This state" if finding.state else "One example state"
            summary = f"{headline.summary(finding)}\n{label}: {summary}"
            assumptions = finding.assumptions.plain()
        return AnalysisResult(
            species=list(analysis.names),
            jacobian=analysis.jacobian.copy(),
            eigenvalues=_all_eigenvalues(analysis),
            leading_eigenvalue=analysis.leading,
            reactivity=analysis.reactivity,
            motifs=motif_table(analysis, census),
            assumptions=assumptions,
            summary=summary,
            notes=notes,
            _drawings={
                "spectrum": lambda: spectra.spectrum(analysis, False, stiff=stiff),
                "jacobian": lambda: spectra.heat_maps(analysis.names, {"Jacobian": analysis.jacobian}),
            },
        )


def _all_eigenvalues(analysis: Analysis) -> np.ndarray:
    """Those of groups with no link come last, since they never lead."""
    if analysis.linked is None or analysis.linked.all():
        return analysis.spectrum[0].copy()
    return np.concatenate([analysis.spectrum[0], analysis.spectrum_of(~analysis.linked)[0]])


def _is_matrix(table: pd.DataFrame, reading: Reading) -> bool:
    numeric = all(map(pd.api.types.is_numeric_dtype, table.dtypes)) and not any(map(role, map(str, table)))
    labelled_alike = sorted(map(str, table.index)) == sorted(map(str, table.columns))
    return (numeric or labelled_alike) and reading.get("species") is None and reading.get("rates") is None


def _of_matrix(matrix: np.ndarray | pd.DataFrame) -> Analysis:
    names = None
    if isinstance(matrix, pd.DataFrame):
        if sorted(map(str, matrix.index)) != sorted(map(str, matrix.columns)) or not matrix.index.is_unique:
            raise InvalidInput(
                "A Jacobian needs the same distinct labels on its rows and columns. Correct them."
            )
        matrix = matrix.rename(index=str, columns=str)
        names, matrix = list(matrix.index), matrix[list(matrix.index)].to_numpy()
    square = matrix.ndim == 2 and len(matrix) == matrix.shape[1] > 0
    if not (square and matrix.dtype.kind in "iuf" and np.isfinite(matrix).all()):
        raise InvalidInput(
            "A Jacobian must be a square matrix of finite real numbers. Check its shape and cells."
        )
    return Analysis.of_matrix(names or [str(i + 1) for i in range(len(matrix))], matrix.astype(float))
