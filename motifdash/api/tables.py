"""The tables of results."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from motifdash.formats.export import table_csv
from motifdash.models.parameters import SAMPLED, ParameterSpace
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats
from motifdash.scenario.system import System

if TYPE_CHECKING:
    from motifdash.studies.motif_counts import MotifCounts


def motif_table(names: Sequence[str], counted_motifs: "MotifCounts") -> pd.DataFrame:
    """Each kind of motif, with its count and its most reactive instance."""
    rows: dict[str, tuple] = {}
    for key, count in counted_motifs.counts.items():
        if leader := counted_motifs.motifs.get(key):
            rows[key] = (count, [names[i] for i in leader.members], leader.reactivity, leader.share)
        else:
            rows[key] = (count, None, None, None)
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["count", "species", "reactivity", "share"])
    return table.astype({"reactivity": float, "share": float})


def rate_table(system: System) -> pd.DataFrame:
    """Each species' biomass, trophic level, catch, α, σ and δ, and where its α comes from."""
    rates = system.space.rates
    columns = {
        "biomass": system.biomass,
        "trophic_level": system.levels,
        "catch": system.catch,
        "alpha": rates.alpha,
        "sigma": rates.sigma,
        "delta": rates.inside,
        "living": rates.living,
        "origin": system.origins("alpha"),
    }
    return pd.DataFrame(columns, index=system.scenario.names)


def fleet_catches(system: System) -> dict[str, dict[str, dict[str, float]]]:
    """Each fleet's landings and dead discards, of the species that it catches."""
    fishery = system.fishery
    return {
        fleet: {
            name: {"landings": float(landed), "discards": float(discarded)}
            for name, landed, discarded in zip(system.scenario.names, landings, discards, strict=True)
            if landed or discarded
        }
        for fleet, landings, discards in zip(fishery.fleets, fishery.landings, fishery.discards, strict=True)
    }


def acting(space: ParameterSpace, values: Floats) -> dict[str, Floats]:
    """Return φ, γ, ψ and μ by name, from ``(..., rows, species)``. They are NaN where they have no effect."""
    return {name: np.where(space.acts[row], values[..., row, :], np.nan) for row, name in enumerate(SAMPLED)}


def parameter_table(system: System, found: Ensemble) -> pd.DataFrame:
    names = system.scenario.names
    rows = {"draw": np.repeat(np.arange(len(found)), len(names)), "species": np.tile(names, len(found))}
    drawn = acting(system.space, system.space.at(found.kept_states))
    return pd.DataFrame(rows | {name: values.ravel() for name, values in drawn.items()})


def flat(table: pd.DataFrame, index: str | None = None) -> pd.DataFrame:
    """Join lists of names, and make the ``index`` a column, so that any program can write the table."""
    joined = table.map(lambda cell: "; ".join(cell) if isinstance(cell, list | tuple) else cell)
    return joined if index is None else joined.rename_axis(index).reset_index(allow_duplicates=True)


def matrix_table(names: Sequence[str], matrix: Floats) -> pd.DataFrame:
    """The effect of each column's species on each row's."""
    labelled = pd.DataFrame(matrix, pd.Index(names, name="effect_on"), list(names))
    return labelled.reset_index(allow_duplicates=True)


def pair_table(names: Sequence[str], **matrices: Floats) -> pd.DataFrame:
    """One row for each ordered pair of species."""
    pairs = {"of": np.tile(names, len(names)), "on": np.repeat(names, len(names))}
    return pd.DataFrame(pairs | {name: matrix.ravel() for name, matrix in matrices.items()})


def csv_files(tables: Mapping[str, pd.DataFrame]) -> dict[str, str]:
    """Return each table's text, by the name of its file."""
    return {
        f"{name}.csv": table_csv(
            [list(table.columns), *table.astype(object).where(table.notna(), None).itertuples(index=False)]
        )
        for name, table in tables.items()
    }


def by_draw_table(found: Ensemble, values: Floats, names: Sequence[str]) -> pd.DataFrame:
    """Label values whose rows are in the order of ``Ensemble.evenly``, and put them in that of the draws."""
    numbers = pd.Index(found.evenly(len(values)), name="draw")
    return pd.DataFrame(values, numbers, list(names)).sort_index()


def printed(table: pd.DataFrame) -> pd.DataFrame:
    """Write a flat table for reading: four digits, a dash for what is missing, and no empty column."""

    def cell(value: Any) -> str:
        if isinstance(value, list | tuple):
            return ", ".join(value)
        if pd.isna(value):
            return "–"
        return f"{value:.4g}" if isinstance(value, float) else str(value)

    return table.dropna(axis=1, how="all").astype(object).map(cell)


def eigenvalue_table(values: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({"real": values.real, "imaginary": values.imag})
