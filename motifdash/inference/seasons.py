"""Cycles and trends that are imposed from outside: their terms, and which season a series suggests."""

from dataclasses import replace

import numpy as np

from motifdash.errors import InvalidInput
from motifdash.inference.series import Series
from motifdash.numerics import Floats

_PERIODS = {
    "year": (1.0,),
    "quarter": (4.0,),
    "month": (12.0,),
    "week": (365.25 / 7, 52.0),
    "day": (365.25,),
    "hour": (24.0, 365.25 * 24),
    "minute": (1440.0,),
    "generation": (),
}
_UNNAMED = (1.0, 4.0, 12.0, 24.0, 26.0, 52.0, 365.25)  # a year or a day, in whatever the unit is


def most_harmonics(series: Series, period: float) -> int:
    return int(np.clip(np.nan_to_num(period / series.step / 2), 0, 3))


def check_period(series: Series, period: float | None) -> None:
    if period and most_harmonics(series, period) < 1:
        raise InvalidInput(
            f"A cycle of {period:g} spans under two samples. Give its length in units of time."
        )


def mean_terms(series: Series, trend: bool, period: float | None, harmonics: int) -> Floats:
    """Return orthonormal columns that span each site's mean, a trend and a season, on the rows with data."""
    times, seen = series.times, np.isfinite(series.values).any(axis=1)
    phase = 2 * np.pi * np.outer(times, np.arange(1, harmonics + 1)) / (period or 1)
    sites = series.sites[:, None] == np.unique(series.sites)
    design = np.column_stack(
        [sites, *[(times - times.mean()) / np.ptp(times)] * trend, np.sin(phase), np.cos(phase)]
    )
    _, sizes, axes = np.linalg.svd(design[seen], full_matrices=False)
    kept = sizes > 1e-3 * sizes[0]
    return np.asarray(design @ axes[kept].T / sizes[kept] * np.sqrt(seen.sum()))


def regressed_out(values: Floats, terms: Floats) -> tuple[Floats, Floats]:
    """Return what least squares leaves of each column, and the coefficients, shape ``(terms, columns)``."""
    seen = np.isfinite(values)
    weights = np.column_stack(
        [np.linalg.lstsq(terms[s], x[s], rcond=1e-6)[0] for x, s in zip(values.T, seen.T, strict=True)]
    )
    return values - terms @ weights, weights


def without_cycles(series: Series, trend: bool, period: float | None) -> Series:
    """Subtract a trend and a season beforehand, for the methods that cannot fit them jointly."""
    if not (trend or period):
        return series
    check_period(series, period)
    left = regressed_out(
        series.values, mean_terms(series, trend, period, most_harmonics(series, period or 0))
    )[0]
    if flat := [
        name
        for name, x, y in zip(series.names, left.T, series.values.T, strict=True)
        if np.nanstd(x) < 1e-9 * np.nanstd(y)
    ]:
        raise InvalidInput(f"{flat[0]} is nothing but trend and season. Leave it out.")
    removed = ["a linear trend"] * trend + [f"a cycle of {period or 0:g} {series.unit}s"] * bool(period)
    return replace(
        series, values=left, notes=(*series.notes, f"Removed {' and '.join(removed)} from each variable.")
    )


def likely_season(series: Series, period: float | None = None) -> tuple[float, int] | None:
    """Return the period and the number of harmonics that a plain regression favours, if it favours any.

    Each species is regressed on the last values of all, on the drivers and on the season. A given
    ``period`` is always kept.
    """
    periods = (
        [period] if period else [x for x in _PERIODS.get(series.unit, _UNNAMED) if 1.9 * x <= series.span]
    )
    options = [(x, k) for x in periods for k in range(1, most_harmonics(series, x) + 1)]
    last = np.nan_to_num(series.values - np.nanmean(series.values, axis=0))[:-1]

    def score(season: tuple[float, int] | None) -> float:
        terms = mean_terms(series, False, *(season or (None, 0)))
        design = np.hstack([terms[1:], last, series.forcing[1:], series.forcing[:-1]])
        left = regressed_out(series.values[1:], design)[0]
        counts, extra = np.isfinite(left).sum(axis=0), 2 * (season[1] if season else 0)
        if (counts < 2 * design.shape[1]).any() and extra > 2 * bool(period):
            return np.inf
        return float(
            (counts * np.log(np.nanmean(left**2, axis=0) + 1e-300) + (2.5 + len(periods) / 7) * extra).sum()
        )

    return min([*[None] * (not period), *options], key=score)
