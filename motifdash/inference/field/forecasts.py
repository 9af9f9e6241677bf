"""Forecasts of each visit from the visits before it."""

from typing import NamedTuple

import numpy as np

from motifdash.inference.field.seasons import mean_terms, regressed_out
from motifdash.inference.field.series import Series
from motifdash.inference.kalman import Filtered, kalman
from motifdash.inference.transect.moments import group_steps
from motifdash.inference.transition import Transition
from motifdash.numerics import Floats

_FILTER_NUMBERS = 5_000_000  # the filter keeps n² numbers for each row; this many take 40 MB


class Forecasts(NamedTuple):
    """One-step forecasts, shape ``(rows, species)``, with NaN at the first visit of a site.

    ``residuals`` are their misses in standard errors. ``deviations`` are the values less the fitted means.
    """

    predicted: Floats
    residuals: Floats
    deviations: Floats
    log_likelihood: float

    @classmethod
    def of(cls, series: Series, found: Filtered, means: Floats, unit: Floats) -> "Forecasts":
        """``found`` is the filter's result on the values less ``means``, divided by ``unit``."""
        n = len(unit)
        first = np.append(True, np.diff(series.sites) != 0)[:, None]
        counts = np.isfinite(series.values).sum(axis=0)
        return cls(
            predicted=np.where(first, np.nan, means + unit * found.predicted[:, :n]),
            residuals=np.where(first, np.nan, found.errors[:, :n]),
            deviations=series.values - means,
            log_likelihood=float(-found.cost - counts @ np.log(np.sqrt(2 * np.pi) * unit)),
        )


class LinearProcess(NamedTuple):
    """``dy = J y dt + noise``, observed with error. Both variances have one value for each species."""

    jacobian: Floats
    process_variance: Floats
    observation_variance: Floats


def filterable_rows(series: Series) -> int:
    return max(200, _FILTER_NUMBERS // len(series.names) ** 2)


def linear_forecasts(process: LinearProcess, series: Series, means: Floats) -> Forecasts:
    unit = np.nanstd(series.values - means, axis=0)
    unit = np.where(unit > 0, unit, 1)
    steps, group = group_steps(series.times, series.sites)
    step = Transition(process.jacobian * np.outer(1 / unit, unit), process.process_variance / unit**2, steps)
    values = (series.values - means) / unit
    found = kalman(
        values, group, step.transition, step.process_covariance, process.observation_variance / unit**2
    )
    return Forecasts.of(series, found, means, unit)


def fitted_means(
    training: Series, series: Series, period: float | None = None, harmonics: int = 0, *, trend: bool = False
) -> Floats:
    """Return at the rows of ``series`` each site's mean, trend and season, as fitted to ``training``."""
    weights = regressed_out(training.values, mean_terms(training, period, harmonics, trend=trend))[1]
    return mean_terms(series, period, harmonics, trend=trend, fitted_on=training) @ weights
