"""The Python API: networkx graphs, NumPy arrays and pandas tables in and out.

A *source* is a ``networkx.DiGraph`` whose arrows run from prey to predator, or anything the command line
takes: a web file, a saved scenario, ``"example:NAME"`` or ``"niche:SPECIES,CONNECTANCE"``.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
import pandas as pd

from motifdash.errors import InvalidInput
from motifdash.formats import export
from motifdash.formats.series.layout import Layout
from motifdash.formats.series.reader import read_series
from motifdash.formats.sources import open_source, read_bytes
from motifdash.inference.series import prepare
from motifdash.jobs.queue import run
from motifdash.models.parameters import MEANINGS, SAMPLED
from motifdash.motifs.analysis import Analysis
from motifdash.motifs.catalogue import KEYS
from motifdash.numerics import Floats, one_blas_thread
from motifdash.scenario import edits
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of, web_of
from motifdash.studies import wording
from motifdash.studies.base import Study
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.studies.fieldwork import FitStudy, match_species, structure_from
from motifdash.studies.transects import TransectStudy

Source: TypeAlias = nx.DiGraph | str | os.PathLike
Parameters = Mapping[str, float | tuple[float, float]]
Progress = Callable[[int, int], None]


@dataclass(frozen=True, eq=False)
class AnalysisResult:
    """One state. ``jacobian[i, j]`` is the effect of ``species[j]`` on ``species[i]``."""

    species: list[str]
    jacobian: Floats
    eigenvalues: np.ndarray
    leading_eigenvalue: complex
    reactivity: float
    motifs: pd.DataFrame
    summary: str
    notes: list[str]


@dataclass(frozen=True, eq=False)
class EnsembleResult:
    """A row of ``shares`` is a draw, of ``participation`` a species, and of ``top`` an instance."""

    draws: int
    sampler: str
    effective_draws: float
    converged: bool
    reactivity: Floats
    shares: pd.DataFrame
    motifs: pd.DataFrame
    participation: pd.DataFrame
    top: pd.DataFrame
    summary: str
    notes: list[str]


@dataclass(frozen=True, eq=False)
class TransectResult:
    """``points`` has a column for each moved parameter, then ``analytic`` and ``reconstructed``."""

    method: str
    crossing: dict[str, Any] | None
    points: pd.DataFrame
    summary: str
    notes: list[str]


@dataclass(frozen=True, eq=False)
class ReconstructionResult:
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
    summary: str
    notes: list[str]


def read_web(source: str | os.PathLike, *, flip: bool = False) -> nx.DiGraph:
    """Return a web as a graph from prey to predator. ``graph.graph["notes"]`` says how it was read."""
    scenario, notes, _ = open_source(source, flip)
    return _graph(scenario, notes)


def niche_web(
    species: int, connectance: float, *, seed: int = 0, tolerance: float | None = None
) -> nx.DiGraph:
    """Draw a niche-model web, if asked with its connectance within ``tolerance`` of the target."""
    scenario = edits.sample_niche(species, connectance, seed, tolerance)
    return _graph(scenario, [scenario.note])


def analyze(
    source: Source | np.ndarray | pd.DataFrame,
    *,
    parameters: Parameters | None = None,
    seed: int | None = None,
    weights: bool | None = None,
    flip: bool = False,
) -> AnalysisResult:
    """Analyse one state of a web (with ``seed``, a new draw), or a Jacobian as an array or labelled table."""
    with one_blas_thread():
        if isinstance(source, np.ndarray | pd.DataFrame):
            analysis, notes, key = _of_matrix(source), list[str](), "PP"
        else:
            scenario, notes = _open(source, parameters, seed, weights, flip, redraw=seed is not None)
            analysis, key = system_of(scenario).analysis, scenario.motif
        values, summary = analysis.spectrum[0].copy(), " ".join(wording.verdict(analysis, key))
        state = list(analysis.names), analysis.jacobian.copy(), values, analysis.leading, analysis.reactivity
        return AnalysisResult(*state, _motif_table(analysis), summary, notes)


def ensemble(
    source: Source,
    *,
    draws: int | None = None,
    sampler: str | None = None,
    parameters: Parameters | None = None,
    seed: int | None = None,
    weights: bool | None = None,
    flip: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
) -> EnsembleResult:
    """Draw many states. ``sampler`` is "auto", "rejection", "chain" or "unconditioned"."""
    with one_blas_thread():
        scenario, notes = _open(source, parameters, seed, weights, flip, state=False)
        settings = scenario.ensemble.changed(**_given(draws=draws, sampler=sampler))
        found = _run(EnsembleStudy.plan(scenario, settings.draws, settings.sampler), workers, progress)
    if found.sampler == "unconditioned" != settings.sampler:
        notes.append("No stable state was found within these ranges, so the draws are unconditioned.")
    if not found.converged:
        notes.append("The chains have not converged. Ask for more draws before relying on these figures.")
    names = scenario.names
    top = [
        (key, [names[i] for i in x.members], x.frequency, x.low, x.high)
        for key in KEYS
        for x in found.leaders(key)
    ]
    summary = {"median_share": map(found.median_share, KEYS), "correlation": map(found.correlation, KEYS)}
    return EnsembleResult(
        len(found),
        found.sampler,
        found.effective_draws,
        found.converged,
        found.draws.reactivity,
        pd.DataFrame({key: found.share_by_draw(key) for key in KEYS}),
        pd.DataFrame({name: list(column) for name, column in summary.items()}, index=KEYS, dtype=float),
        pd.DataFrame({key: found.participation(key) for key in KEYS}, index=names),
        pd.DataFrame(top, columns=["motif", "species", "frequency", "low", "high"]),
        f"{wording.provenance(found)}. {wording.rejections(found)}".strip(),
        notes,
    )


def transect(
    source: Source,
    *,
    method: str | None = None,
    path: Mapping[str, tuple[float, float]] | None = None,
    points: int | None = None,
    samples: int | None = None,
    noise: float | None = None,
    interval: float | None = None,
    integrator: str | None = None,
    parameters: Parameters | None = None,
    seed: int | None = None,
    weights: bool | None = None,
    flip: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
) -> TransectResult:
    """Simulate along a path and reconstruct. ``method`` is "likelihood" or "closed-form"."""
    with one_blas_thread():
        scenario, notes = _open(source, parameters, seed, weights, flip)
        method = method or (scenario.transect.methods or ["likelihood"])[0]
        given = _given(
            path=path, points=points, samples=samples, noise=noise, interval=interval, integrator=integrator
        )
        study = TransectStudy.plan(
            scenario.changed(transect=scenario.transect.changed(methods=[method], **given))
        )
        found, line = _run(study, workers, progress), study.transect
        rows = [
            {**line.path.at(x.position), "analytic": line.leading(x.position), "reconstructed": x.leading[0]}
            for x in found
        ]
        crossing = line.crossing and {"parameters": line.crossing.parameters, "kind": line.crossing.kind}
        notes += filter(None, [wording.why_no_estimate(study, found)])
        return TransectResult(
            method, crossing or None, pd.DataFrame(rows), wording.crossing_sentence(line), notes
        )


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
            links = web_of(_open(web, state=False)[0])
            free, eats = structure_from(links, ready.names, match_species(ready.names, links.names))
        levels = None if noise is None else np.ravel(noise).tolist()
        found = run(FitStudy.plan(ready, free, observation_noise=observation_noise, noise=levels, seed=seed))
        motifs = _motif_table(Analysis.of_matrix(found.names, found.jacobian, eats))
    limits = {"leading_eigenvalue": found.leading_interval, "reactivity": found.reactivity_interval}
    return ReconstructionResult(
        list(found.names),
        file.rows_read,
        found.unit,
        found.jacobian,
        found.leading,
        found.reactivity,
        found.return_time,
        {**{name: np.array(ends) for name, ends in limits.items()}, "jacobian": found.entry_intervals},
        {"stability": found.stability_verdict, "reactivity": found.reactivity_verdict},
        motifs,
        wording.field_verdict(found),
        [*found.notes, *found.warnings],
    )


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _run(study: Study, workers: int, progress: Progress | None) -> Any:
    return run(study, workers, lambda done: progress(done, study.chunks()) if progress else None)


def _graph(scenario: Scenario, notes: list[str]) -> nx.DiGraph:
    graph = export.web_graph(scenario)
    graph.graph["notes"] = notes
    return graph


def _open(
    source: Source,
    parameters: Parameters | None = None,
    seed: int | None = None,
    weights: bool | None = None,
    flip: bool = False,
    state: bool = True,
    redraw: bool = False,
) -> tuple[Scenario, list[str]]:
    """A saved scenario keeps its current state unless told to ``redraw``; a bare web gets a stable draw."""
    if isinstance(source, nx.Graph):
        if not source.is_directed():
            raise InvalidInput(
                "An undirected graph does not say who eats whom. Pass a DiGraph from prey to predator."
            )
        place = {node: i for i, node in enumerate(source)}
        links = [
            (place[b], place[a], w)
            for a, b, w in nx.DiGraph(source.reverse() if flip else source).edges(data="weight", default=1.0)
        ]
        scenario, notes, has_state = (
            edits.build([str(node) for node in place], links, seed=seed or 0),
            list[str](),
            False,
        )
    else:
        scenario, notes, has_state = open_source(source, flip, seed)
    scenario = scenario.changed(**_given(use_weights=weights))
    for name, value in (parameters or {}).items():
        scenario = _with_parameter(scenario, name, np.ravel(value).tolist())
    if state and (redraw or not has_state):
        scenario = edits.draw_state(scenario)
        if system_of(scenario).space.varies.any():
            stable = system_of(scenario).analysis.stability == "stable"
            notes.append(
                f"The current state is one stable draw from the ranges (seed {scenario.seed})."
                if stable
                else "No stable state was found within the ranges; this is the most self-regulated one."
            )
    return scenario, notes


def _with_parameter(scenario: Scenario, name: str, ends: list[Any]) -> Scenario:
    """Set a parameter for every species, in place of any pins."""
    known = scenario.movable if scenario.rosenzweig else MEANINGS
    ranged = name in SAMPLED
    if name not in known or len(ends) not in (1, 1 + ranged):
        raise InvalidInput(
            f"Cannot set “{name}” so. Give one value for {', '.join(known)}; "
            f"only {', '.join(SAMPLED)} take a range."
        )
    if scenario.rosenzweig is not None:
        return scenario.changed(rosenzweig={**scenario.rosenzweig, name: ends[0]})
    pinned = {} if ranged else {name: ends[0]}
    species = [
        one.changed(pins={k: v for k, v in one.pins.items() if k != name} | pinned)
        for one in scenario.species
    ]
    return scenario.changed(
        species=species, ranges=scenario.ranges | ({name: (ends[0], ends[-1])} if ranged else {})
    )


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


def _motif_table(analysis: Analysis) -> pd.DataFrame:
    rows = {}
    for key, count in analysis.finder.counts.items():
        found = analysis.motifs.get(key)
        leader = (
            ([analysis.names[i] for i in found.members], found.reactivity, found.share)
            if found
            else (None,) * 3
        )
        rows[key] = (count, *leader)
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["count", "species", "reactivity", "share"])
    return table.astype({"reactivity": float, "share": float})
