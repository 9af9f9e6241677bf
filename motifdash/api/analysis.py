"""Stability, reactivity and motifs of one state."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.models import Draws, Model, draws_of, model_of
from motifdash.api.provenance import Provenance, inputs_of
from motifdash.api.results import Result, about_model, described
from motifdash.api.sources import Folder, Progress, Reading, Sampling, Source
from motifdash.api.tables import acting, flat, matrix_table, motif_table, rate_table
from motifdash.errors import InvalidInput, join_names
from motifdash.figures import spectra
from motifdash.figures.style import Drawing
from motifdash.findings import headline, methods, state_words
from motifdash.findings.account import Account
from motifdash.findings.web import web_finding, with_hot_spots
from motifdash.formats.webs.vocabulary import role
from motifdash.jobs.scripts import run, runner
from motifdash.motifs.analysis import Analysis
from motifdash.numerics import Floats
from motifdash.studies.ensembles import colouring_study, first_draws
from motifdash.studies.motif_counts import MotifCounts, MotifCountStudy


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class AnalysisResult(Result):
    """One state. ``jacobian[i, j]`` is the effect of ``species[j]`` on ``species[i]``."""

    species: list[str]
    jacobian: Floats
    eigenvalues: np.ndarray
    leading_eigenvalue: complex
    reactivity: float
    motifs: pd.DataFrame
    rates: pd.DataFrame | None
    parameters: pd.DataFrame | None
    assumptions: dict[str, Any] | None

    def _table(self) -> pd.DataFrame:
        return self.motifs

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        tables = {
            "jacobian": matrix_table(self.species, self.jacobian),
            "eigenvalues": pd.DataFrame({"real": self.eigenvalues.real, "imaginary": self.eigenvalues.imag}),
            "motifs": flat(self.motifs, "motif"),
        }
        if self.rates is not None and self.parameters is not None:
            tables["rates"] = flat(self.rates, "species")
            tables["parameters"] = flat(self.parameters, "species")
        return tables


@public()
def analyze(
    source: Source,
    *,
    kind: str | None = None,
    progress: Progress | None = None,
    out: Folder | None = None,
    **options: Unpack[Sampling],
) -> AnalysisResult:
    """Analyse one state of a web, or any Jacobian.

    The web is stable if every eigenvalue of its Jacobian J has a negative real part. It is reactive if a
    shock can grow at first: if the largest eigenvalue of S = (J + Jᵀ)/2 is positive. A motif's reactivity
    is that of its block of S. One state is an example; ``ensemble`` says what holds for the web.

    Parameters
    ----------
    source : Model, Draws, DiGraph, path, str, array or DataFrame
        A web, as for ``read_web``. An array, or a square table of numbers, is a Jacobian unless
        ``species`` or ``rates`` is given with the table.
    kind : "jacobian" or "web", optional
        Which of the two a matrix is.
    parameters : dict, optional
        A value for every species, by name ("alpha", "sigma", "phi", "gamma", "psi", "mu", "lambda"), or
        for the four that are drawn, a range. ``{"mu": {"Pike": 2}}`` sets single species. They override
        measured values.
    seed : int, optional
        Draw another stable state. Without it, an example or saved scenario keeps its own.
    weights : bool, optional
        With generic rates, whether diets follow the links' weights.
    norm : "relative" or "biomass"
        How the size of a shock is measured: with every species counting alike (the default), or by its
        biomass. It changes reactivity, motifs and the peak, but not the Jacobian or its eigenvalues.
    among : "all", "living", "level:3", a name, or a list of them
        Give shocks to these species, and measure them there. It changes reactivity, motifs and the peak.
        Nobody is removed, so the Jacobian and its eigenvalues stay.
    set_aside : str or list of str
        Leave these species out of that set.
    sampler, error
        As for ``ensemble``. They are for the draws behind the summary.
    progress : bool or callable, optional
        ``True`` prints the progress. A function is called with the pieces of work done, and their total.
    out : path, optional
        A folder for the result's ``tables`` as CSV files, and its report.
    flip, species, rates, and the other reading options
        As for ``read_web``.

    Returns
    -------
    AnalysisResult
        ``species``, ``jacobian``, ``eigenvalues`` (leading first), ``leading_eigenvalue``, ``reactivity``,
        and the table ``motifs`` with each kind's count and most reactive instance. A web also has the tables
        ``rates`` and ``parameters``, with a row for each species.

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
    if kind not in (None, "jacobian", "web"):
        raise InvalidInput(f"The argument kind cannot be “{kind}”. Give “jacobian” or “web”.")
    if kind == "jacobian" or (kind is None and _is_matrix(source, options)):
        ignored = [name for name, value in options.items() if not _is_off(value)]
        return _of_jacobian(_of_matrix(source), ignored, declared=kind is not None)._saved_in(out)
    model = model_of(source, options)
    if "seed" in model.origin.options or not model.has_state:
        model = model.with_new_state()
    return _of_web(model, source, progress)._saved_in(out)


def _of_web(model: Model, source: Source, progress: Progress | None) -> AnalysisResult:
    scenario = model.scenario
    system = model.system
    counted_motifs = run(MotifCountStudy.plan(scenario), progress=progress)
    if isinstance(source, Draws):
        found = draws_of(source, model, None, runner(), source.kinds, peaks=True)
        preview = False
    else:
        study = colouring_study(scenario)
        found = run(first_draws(study))
        preview = found.sampler != study.sampler
    finding = web_finding(system, found, scenario.motif, preview=preview)
    finding = with_hot_spots(finding, system, found, runner(), preview=preview)
    label = "This state" if finding.state else "One example state"
    verdict = " ".join(state_words.verdict(system.analysis, scenario.motif, counted_motifs.motifs))
    account = Account(
        headline=[f"{headline.summary(finding)}\n{label}: {verdict}"], methods=[methods.draws(found)]
    )
    parameters = acting(system.space, system.values) | {"lambda": system.space.switching}
    return AnalysisResult(
        **about_model(account, model, _drawings(system.analysis, stiff=system.space.is_stiff)),
        **_numbers(system.analysis, counted_motifs),
        rates=rate_table(system),
        parameters=pd.DataFrame(parameters, index=scenario.names),
        assumptions=finding.assumptions.plain(),
    )


def _of_jacobian(analysis: Analysis, ignored: list[str], *, declared: bool) -> AnalysisResult:
    remedy = 'If it says who eats whom, pass kind="web".'
    warnings = []
    if not declared and analysis.jacobian.min() >= 0 and analysis.jacobian.any():
        warnings.append(
            "The matrix was taken for a Jacobian, but it has no negative entry, so it looks like a "
            f'food web. {remedy} If it is a Jacobian, pass kind="jacobian".'
        )
    if ignored:
        warnings.append(f"The matrix was taken for a Jacobian, which ignores {join_names(ignored)}. {remedy}")
    account = Account(
        headline=state_words.verdict(analysis, "PP"),
        warnings=warnings,
        methods=[methods.matrix(len(analysis.names))],
    )
    origin = Provenance(0, tuple(inputs_of(analysis.jacobian)))
    return AnalysisResult(
        **described(account, "A given Jacobian", _drawings(analysis, stiff=False), origin),
        **_numbers(analysis, MotifCounts.of(analysis)),
        rates=None,
        parameters=None,
        assumptions=None,
    )


def _numbers(analysis: Analysis, counted_motifs: MotifCounts) -> dict[str, Any]:
    return {
        "species": list(analysis.names),
        "jacobian": analysis.jacobian.copy(),
        "eigenvalues": _all_eigenvalues(analysis),
        "leading_eigenvalue": analysis.leading,
        "reactivity": analysis.reactivity,
        "motifs": motif_table(analysis.names, counted_motifs),
    }


def _drawings(analysis: Analysis, *, stiff: bool) -> dict[str, Drawing]:
    return {
        "spectrum": Drawing("Eigenvalues", lambda: spectra.spectrum(analysis, clickable=False, stiff=stiff)),
        "jacobian": Drawing(
            "The Jacobian", lambda: spectra.heat_maps(analysis.names, {"Jacobian": analysis.jacobian})
        ),
    }


def _is_off(option: Any) -> bool:
    return option is False or (isinstance(option, list | tuple | dict) and not option)


def _all_eigenvalues(analysis: Analysis) -> np.ndarray:
    """Those of groups with no link come last, since they never lead."""
    if analysis.linked is None or analysis.linked.all():
        return analysis.spectrum[0].copy()
    return np.concatenate([analysis.spectrum[0], analysis.spectrum_of(~analysis.linked)[0]])


def _is_matrix(table: Source, reading: Reading) -> bool:
    if not isinstance(table, pd.DataFrame):
        return isinstance(table, np.ndarray)
    numeric = all(map(pd.api.types.is_numeric_dtype, table.dtypes)) and not any(map(role, map(str, table)))
    labelled_alike = sorted(map(str, table.index)) == sorted(map(str, table.columns))
    return (numeric or labelled_alike) and reading.get("species") is None and reading.get("rates") is None


def _of_matrix(matrix: Source) -> Analysis:
    if not isinstance(matrix, np.ndarray | pd.DataFrame):
        raise InvalidInput("A Jacobian is an array or a DataFrame. Pass one, or leave out kind.")
    names = None
    if isinstance(matrix, pd.DataFrame):
        if matrix.index.equals(pd.RangeIndex(len(matrix.columns))) and 0 not in matrix.columns:
            matrix = matrix.set_axis(matrix.columns)  # only the columns are named
        if sorted(map(str, matrix.index)) != sorted(map(str, matrix.columns)) or not matrix.index.is_unique:
            raise InvalidInput(
                "A Jacobian needs the same distinct labels on its rows and columns. "
                'Correct them, or pass kind="web" if the table says who eats whom.'
            )
        matrix = matrix.rename(index=str, columns=str)
        names = list(matrix.index)
        matrix = matrix[list(matrix.index)].to_numpy()
    square = matrix.ndim == 2 and len(matrix) == matrix.shape[1] > 0
    if not (square and matrix.dtype.kind in "iuf" and np.isfinite(matrix).all()):
        raise InvalidInput(
            "A Jacobian must be a square matrix of finite real numbers. Check its shape and cells."
        )
    return Analysis.of_matrix(names or [str(i + 1) for i in range(len(matrix))], matrix.astype(float))
