"""Does the fit predict visits that it has not seen, and do its links help?

The model is chosen and fitted on the first 70% of visits. Each later visit is then forecast from those before
it. Skill is ``1 − MSE / MSE of a rival``, with each species scaled by its variance (Murphy 1988, Mon. Weather
Rev. 116: 2417). Drivers are taken as known.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from motifdash.inference.field.forecasts import fitted_means
from motifdash.inference.field.series import SPARE_VALUES, Series
from motifdash.numerics import Bools, Floats

TRAINING_SHARE = 0.7  # the customary split: enough visits to fit, and enough left to test
_FEWEST_TESTED = 5  # visits; a mean of fewer errors says nothing

# From the training rows and the whole series: the forecasts with links, and those without.
Forecaster = Callable[[Series, Series], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Skill:
    """The share of each rival's squared error that the model saves; negative where the model is worse.

    ``links_p`` is the one-sided chance of gaining as much over the model without links by luck.
    """

    mean: float
    persistence: float
    no_links: float
    links_p: float
    visits: int


def forecast_skill(series: Series, free: Bools, forecaster: Forecaster) -> tuple[Skill, Floats] | None:
    """Return the skill and the forecasts, NaN on the training rows; ``None`` for too short a series."""
    is_training = _training_rows(series)
    training = series.rows(is_training)
    if (np.isfinite(training.values).sum(axis=0) < free.sum(axis=1) + SPARE_VALUES).any():
        return None
    variance = np.nanvar(training.values, axis=0)
    tested = np.isfinite(series.values) & ~is_training[:, None]
    if tested.any(axis=1).sum() < _FEWEST_TESTED or not (variance > 1e-20).all():
        return None
    linked, unlinked = forecaster(training, series)
    means = fitted_means(training, series)
    last_values = _last_values(series, means)
    rows = tested.any(axis=1)

    def losses(predicted: Floats) -> Floats:
        return np.asarray(np.where(tested, (series.values - predicted) ** 2 / variance, 0).sum(axis=1)[rows])

    ours = losses(linked)
    rivals = [losses(predicted) for predicted in (means, last_values, unlinked)]
    if not (np.isfinite([ours, *rivals]).all() and all(rival.any() for rival in rivals)):
        return None
    mean, persistence, no_links = (float(1 - ours.sum() / rival.sum()) for rival in rivals)
    skill = Skill(mean, persistence, no_links, links_p=_gain_p(rivals[2] - ours), visits=int(rows.sum()))
    return skill, np.where(is_training[:, None], np.nan, linked)


def _training_rows(series: Series) -> Bools:
    """The first 70% of the visits of each site."""
    is_training = np.zeros(len(series.times), bool)
    for site in np.unique(series.sites):
        visits = np.flatnonzero(series.visited & (series.sites == site))
        last = visits[max(int(TRAINING_SHARE * len(visits)), min(len(visits), 2)) - 1]
        is_training[visits[0] : last + 1] = True
    return is_training


def _last_values(series: Series, means: Floats) -> Floats:
    """Each species' last value at the same site, or the mean where it has none yet."""
    rows = np.arange(len(series.times))[:, None]
    latest = np.maximum.accumulate(np.where(np.isfinite(series.values), rows, -1), axis=0)
    before = np.vstack([np.full(latest.shape[1], -1), latest[:-1]])
    known = (before >= 0) & (series.sites[before] == series.sites[:, None])
    return np.where(known, np.take_along_axis(series.values, before, axis=0), means)


def _gain_p(gains: Floats) -> float:
    """A paired t-test on the loss at each visit (Diebold & Mariano 1995, J. Bus. Econ. Stat. 13: 253)."""
    if gains.std() == 0:
        return 1.0
    return float(stdtr(len(gains) - 1, -gains.mean() / gains.std(ddof=1) * np.sqrt(len(gains))))
