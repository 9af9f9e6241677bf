"""Cycles and trends that are imposed from outside: their terms, and which season a series suggests."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from motifdash.errors import InvalidInput
from motifdash.inference.field.series import Series
from motifdash.numerics import TINY, Floats

_PERIODS = {
    "year": (1.0,),
    "quarter": (4.0,),
    "month": (12.0,),
    "week": (365.25 / 7, 52.0),
    "day": (365.25,),
    "hour": (24.0, 365.25 * 24),
    "minute": (1440.0,),
}
_USUAL_PERIODS = (1.0, 4.0, 12.0, 24.0, 26.0, 52.0, 365.25)  # a year or a day, in whatever the unit is
_MOST_HARMONICS = 3  # enough for a spring and an autumn bloom of different sizes
_FEWEST_CYCLES = 1.9  # two years of visits span a little under two years
# Akaike's price of a term is 2. A season costs more, and more again for each period that is tried.
_PRICE_OF_A_TERM = 2.5
_PRICE_OF_A_PERIOD = 1 / 7
_PRICE_OF_A_SUSPICION = 2.0  # more still with no calendar, which keeps white noise from repeating


def most_harmonics(series: Series, period: float) -> int:
    return int(np.clip(np.nan_to_num(period / series.step / 2), 0, _MOST_HARMONICS))


def check_period(series: Series, period: float | None) -> None:
    if period and most_harmonics(series, period) < 1:
        raise InvalidInput(
            f"A cycle of {period:g} spans under two samples. Give its length in units of time."
        )


def mean_terms(
    series: Series, period: float | None, harmonics: int, fitted_on: Series | None = None, *, trend: bool
) -> Floats:
    """Return columns that span each site's mean, a trend and a season, at the rows of ``series``.

    They are orthonormal on the visits of ``fitted_on``, which by default is the same series.
    """
    basis = fitted_on or series

    def columns(of: Series) -> Floats:
        phase = 2 * np.pi * np.outer(of.times, np.arange(1, harmonics + 1)) / (period or 1)
        sites = of.sites[:, None] == np.unique(basis.sites)
        slope = [(of.times - basis.times.mean()) / np.ptp(basis.times)] if trend else []
        return np.column_stack([sites, *slope, np.sin(phase), np.cos(phase)])

    _, sizes, axes = np.linalg.svd(columns(basis)[basis.visited], full_matrices=False)
    kept = sizes > 1e-3 * sizes[0]  # a harmonic that the sampling dates cannot see is dropped
    return np.asarray(columns(series) @ axes[kept].T / sizes[kept] * np.sqrt(basis.visited.sum()))


def regressed_out(values: Floats, terms: Floats) -> tuple[Floats, Floats]:
    """Return what least squares leaves of each column, and the coefficients, shape ``(terms, columns)``."""
    seen = np.isfinite(values)
    weights = np.column_stack(
        [np.linalg.lstsq(terms[s], x[s], rcond=1e-6)[0] for x, s in zip(values.T, seen.T, strict=True)]
    )
    return values - terms @ weights, weights


def without_cycles(series: Series, period: float | None, *, trend: bool) -> Series:
    """Subtract a trend and a season beforehand, for the methods that cannot fit them jointly."""
    if not (trend or period):
        return series
    check_period(series, period)
    left = regressed_out(
        series.values, mean_terms(series, period, most_harmonics(series, period or 0), trend=trend)
    )[0]
    if flat := [
        name
        for name, x, y in zip(series.names, left.T, series.values.T, strict=True)
        if np.nanstd(x) < 1e-9 * np.nanstd(y)
    ]:
        raise InvalidInput(f"{flat[0]} is nothing but trend and season. Leave it out.")
    removed = ["a linear trend"] if trend else []
    if period:
        removed.append(f"a cycle of {period:g} {series.unit}s")
    return replace(
        series, values=left, notes=(*series.notes, f"Removed {' and '.join(removed)} from each variable.")
    )


def likely_season(series: Series, period: float | None = None) -> tuple[float, int] | None:
    """Return the period and the number of harmonics of a season that the calendar and the data support.

    A given ``period`` is always kept. A series with no calendar has no season: what repeats in it may as
    well be the populations' own cycle.
    """
    if period:
        return _best_season(series, [period], required=True)
    return _best_season(series, _long_enough(series, _PERIODS.get(series.unit, ())), required=False)


def suspected_season(series: Series) -> float | None:
    """Return a period that would be a year or a day in some unit, where time has no unit and it repeats."""
    if series.unit in _PERIODS or series.unit == "generation":
        return None
    found = _best_season(series, _long_enough(series, _USUAL_PERIODS), _PRICE_OF_A_SUSPICION, required=False)
    return found[0] if found else None


def _long_enough(series: Series, periods: Sequence[float]) -> list[float]:
    return [period for period in periods if _FEWEST_CYCLES * period <= series.span]


def _best_season(
    series: Series, periods: list[float], surcharge: float = 0, *, required: bool
) -> tuple[float, int] | None:
    """Regress each species on the last values of all, on the drivers and on each candidate season.

    The best has the lowest ``Σ (n ln(mean squared residual) + price · terms)`` over the species.
    """
    candidates: list[tuple[float, int] | None] = [] if required else [None]
    candidates += [(x, k) for x in periods for k in range(1, most_harmonics(series, x) + 1)]
    if len(candidates) == 1:
        return candidates[0]
    last = np.nan_to_num(series.values - np.nanmean(series.values, axis=0))[:-1]
    price = _PRICE_OF_A_TERM + _PRICE_OF_A_PERIOD * len(periods) + surcharge

    def score(season: tuple[float, int] | None) -> float:
        period, harmonics = season or (None, 0)
        terms = mean_terms(series, period, harmonics, trend=False)
        design = np.hstack([terms[1:], last, series.forcing[1:], series.forcing[:-1]])
        left = regressed_out(series.values[1:], design)[0]
        counts = np.isfinite(left).sum(axis=0)
        if (counts < 2 * design.shape[1]).any() and season != candidates[0]:
            return np.inf
        return float((counts * np.log(np.nanmean(left**2, axis=0) + TINY) + price * 2 * harmonics).sum())

    return min(candidates, key=score)
