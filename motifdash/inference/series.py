"""A field time series, and its preparation for a fit."""

from dataclasses import dataclass

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.numerics import Floats

FEWEST_VALUES = 8


@dataclass(frozen=True, eq=False)
class Series:
    """``values`` has shape ``(times, names)``, with NaN for a missing cell. ``unit`` is singular: "day"."""

    names: tuple[str, ...]
    times: Floats
    values: Floats
    unit: str = "time unit"
    notes: tuple[str, ...] = ()

    @property
    def step(self) -> float:
        """The median time step."""
        return float(np.median(np.diff(self.times)))


def prepare(
    raw: Series,
    transform: str | None = None,
    zeros: str = "half-minimum",
    detrend: bool = False,
    season: float | None = None,
) -> Series:
    """Sort, rescale and clean a series, noting each decision. ``season`` is a period to remove.

    The default scale is the log, or none if there are negative values, which suggest that it was taken.
    """
    if transform not in (None, "log", "relative", "none") or zeros not in ("half-minimum", "missing"):
        raise InvalidInput(
            "Choose the scale log, relative or none, and treat zeros as half-minimum or missing."
        )
    limits.check(len(raw.names), limits.SERIES_VARIABLES, "variables", "Choose fewer columns.")
    limits.check(len(raw.times), limits.SERIES_ROWS, "rows", "Thin the series, or use part of it.")
    notes = list(raw.notes)
    times, values = _in_order(raw.times, raw.values, notes)
    names, values = _varying(list(raw.names), values, notes)
    values = _rescale(names, values, transform, zeros, notes)
    names, values = _varying(names, values, notes)
    names, values = _without_copies(names, values, notes)
    used = np.isfinite(values).any(axis=1)
    if not used.all():
        notes.append(
            f"Skipped {counted(int((~used).sum()), 'row')} with no value; the gaps keep their length."
        )
    times, values = times[used], values[used]
    if detrend or season:
        names, values = _varying(names, _remove_cycles(times, values, detrend, season), notes)
        removed = ["a linear trend"] * detrend + [f"a cycle of {season or 0:g} {raw.unit}s"] * bool(season)
        notes.append(f"Removed {' and '.join(removed)} from each variable.")
    if missing := int(np.isnan(values).sum()):
        notes.append(
            f"{counted(missing, 'cell is', 'cells are')} missing; the rest of those rows is still used."
        )
    return Series(tuple(names), times, values, raw.unit, tuple(notes))


def _in_order(times: Floats, values: Floats, notes: list[str]) -> tuple[Floats, Floats]:
    if (np.diff(times) < 0).any():
        notes.append("The rows were not in order of time and have been sorted.")
    distinct, row = np.unique(times, return_inverse=True)
    if len(distinct) < len(times):
        notes.append(
            f"Averaged {counted(len(times) - len(distinct), 'row')} with an earlier row of the same time."
        )
    sums, counts = np.zeros((2, len(distinct), values.shape[1]))
    np.add.at(sums, row, np.where(np.isfinite(values), values, 0))
    np.add.at(counts, row, np.isfinite(values))
    return distinct, sums / np.where(counts > 0, counts, np.nan)


def _varying(names: list[str], values: Floats, notes: list[str]) -> tuple[list[str], Floats]:
    keep, reasons = [], []
    for column, name in enumerate(names):
        seen = values[np.isfinite(values[:, column]), column]
        if len(seen) < FEWEST_VALUES:
            reasons.append(
                f"{name} has only {counted(len(seen), 'value')}; a fit needs {FEWEST_VALUES} or more."
            )
        elif np.ptp(seen) <= 1e-12 * np.abs(seen).max():
            reasons.append(f"{name} is constant, so it says nothing about the dynamics.")
        else:
            keep.append(column)
    if not keep:
        raise InvalidInput(" ".join([*reasons[:5], "Choose columns that vary, or use a longer series."]))
    notes += [f"{reason} It was left out." for reason in reasons]
    return [names[column] for column in keep], values[:, keep]


def _without_copies(names: list[str], values: Floats, notes: list[str]) -> tuple[list[str], Floats]:
    keep: list[int] = []
    head: Floats = values[:5000]
    for column, name in enumerate(names):
        for earlier in keep:
            pair = head[:, [earlier, column]]
            both = pair[np.isfinite(pair).all(axis=1)]
            if (
                len(both) >= FEWEST_VALUES
                and np.ptp(both, axis=0).all()
                and np.asarray(np.corrcoef(both.T))[0, 1] ** 2 > 1 - 1e-7
            ):
                notes.append(
                    f"{name} duplicates {names[earlier]} and was left out. Keep one column for each species."
                )
                break
        else:
            keep.append(column)
    return [names[column] for column in keep], values[:, keep]


def _rescale(names: list[str], values: Floats, transform: str | None, zeros: str, notes: list[str]) -> Floats:
    negative = [name for name, column in zip(names, values.T, strict=True) if (column < 0).any()]
    if negative and transform in ("log", "relative"):
        raise InvalidInput(
            f"There are negative values in {join_names(negative)}, so the {transform} scale does not apply. "
            "Choose the scale “none” if they are transformed already, "
            "or blank them if they mark missing data."
        )
    if transform == "none" or negative:
        cause = f"There are negative values in {join_names(negative)}, so the" if transform is None else "The"
        notes.append(f"{cause} data are used as they are. Reactivity then depends on the columns' units.")
        return values
    if transform == "relative":
        notes.append("Each variable is divided by its mean, so effects are between relative deviations.")
        return values / np.nanmean(values, axis=0)
    notes.append("Variables are on the log scale, so effects are between relative deviations.")
    positive = np.where(values > 0, values, np.nan)
    if count := int((values == 0).sum()):
        where = join_names(
            [name for name, column in zip(names, values.T, strict=True) if (column == 0).any()]
        )
        rule = "missing" if zeros == "missing" else "half the column's smallest positive value"
        notes.append(f"Treated {counted(count, 'zero')} ({where}) as {rule}.")
        if zeros == "half-minimum":
            positive = np.where(values == 0, np.nanmin(positive, axis=0) / 2, positive)
    return np.log(positive)


def _remove_cycles(times: Floats, values: Floats, detrend: bool, season: float | None) -> Floats:
    terms = [np.ones(len(times))] + [(times - times.mean()) / np.ptp(times)] * detrend
    if season:
        harmonics = int(np.clip(np.nan_to_num(season / np.median(np.diff(times)) / 2), 0, 3))
        if harmonics < 1:
            raise InvalidInput(
                f"A cycle of {season:g} spans under two samples. Give its length in units of time."
            )
        phase = 2 * np.pi * np.outer(np.arange(1, harmonics + 1), times) / season
        terms += [*np.sin(phase), *np.cos(phase)]
    design, result = np.column_stack(terms), values.copy()
    for column in result.T:
        seen = np.isfinite(column)
        size = np.ptp(column[seen])
        column[seen] -= design[seen] @ np.linalg.lstsq(design[seen], column[seen], rcond=1e-8)[0]
        column[np.abs(column) < 1e-10 * size] = 0  # a column that was all trend is now constant
    return result
