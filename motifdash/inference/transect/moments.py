"""All that the estimators need of a series, in memory that does not grow with its length."""

from dataclasses import dataclass

import numpy as np

from motifdash.numerics import Floats

_TREND = 3  # 1, t and t²
_MOST_STEPS = 300  # distinct time steps, each of which costs a matrix exponential


@dataclass(frozen=True, eq=False)
class Pairs:
    """Sums over consecutive samples ``x → x + d``, one group for each time step.

    ``steps`` and ``counts`` have shape ``(groups,)``; ``xx``, ``dx`` and ``dd`` are sums of outer
    products, shape ``(groups, n, n)``.
    """

    steps: Floats
    counts: Floats
    xx: Floats
    dx: Floats
    dd: Floats

    @property
    def covariance(self) -> Floats:
        return np.asarray(self.xx.sum(axis=0) / self.counts.sum())

    def scaled(self, unit: Floats) -> "Pairs":
        """Return the sums for variables measured in ``unit``."""
        square = np.outer(unit, unit)
        return Pairs(self.steps, self.counts, self.xx / square, self.dx / square, self.dd / square)


def gram(deviations: Floats, times: Floats) -> Floats:
    """Return the Gram matrix of ``[1, t, t², x, d]`` for a stretch of samples. Stretches add up."""
    trend = np.vander(times[:-1], _TREND, increasing=True)
    rows = np.hstack([trend, deviations[:-1], np.diff(deviations, axis=0)])
    return rows.T @ rows


def mean_of(sums: Floats) -> Floats:
    """Return the mean deviation in a Gram matrix."""
    return np.asarray(sums[0, _TREND : _TREND + (len(sums) - _TREND) // 2] / sums[0, 0])


def pairs_of(sums: Floats, step: float, *, detrend: bool = False) -> Pairs:
    """Centre a Gram matrix on its mean, or with ``detrend`` on a quadratic in time."""
    terms = _TREND if detrend else 1
    n = (len(sums) - _TREND) // 2
    cross = sums[:terms, _TREND:]
    rest = (sums[_TREND:, _TREND:] - cross.T @ np.linalg.solve(sums[:terms, :terms], cross))[None]
    return Pairs(np.array([step]), np.array([sums[0, 0]]), rest[:, :n, :n], rest[:, n:, :n], rest[:, n:, n:])


def group_steps(times: Floats, sites: np.ndarray | None = None) -> tuple[Floats, np.ndarray]:
    """Return the distinct time steps and each pair's group. Past a few hundred, steps within 1% are pooled.

    A pair of rows from two ``sites`` is in the group -1.
    """
    within = np.ones(len(times) - 1, bool) if sites is None else np.diff(sites) == 0
    gaps = np.diff(times)[within]
    groups = np.full(len(within), -1)
    for resolution in (1e-6, 1e-2):
        group = np.unique(np.round(np.log(gaps / np.median(gaps)) / resolution), return_inverse=True)[1]
        if group.max() < _MOST_STEPS:
            break
    groups[within] = group
    return np.bincount(group, gaps) / np.bincount(group), groups


def pairs_of_series(times: Floats, values: Floats) -> Pairs:
    """Sum a complete, centred series. A pair across a gap has that gap as its step."""
    steps, group = group_steps(times)
    sums = []
    for rows in np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1]):
        x = values[rows]
        d = values[rows + 1] - x
        sums.append((x.T @ x, d.T @ x, d.T @ d))
    return Pairs(steps, np.bincount(group).astype(float), *np.moveaxis(np.array(sums), 1, 0))
