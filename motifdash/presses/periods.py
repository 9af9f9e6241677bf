"""A stretch of time in which a web is pressed in one way, and who cannot outlive it."""

from dataclasses import dataclass

import numpy as np

from motifdash.budgets.budget import Rates
from motifdash.models.parameters import ParameterSpace
from motifdash.numerics import Bools, Floats
from motifdash.webs.foodweb import reached

_ROUNDING = 1e-9  # a smaller share of food from outside is what is left of a sum of shares


@dataclass(frozen=True, eq=False)
class Period:
    """It lasts from ``start`` until the next period does. Arrays have an entry for each species.

    ``mortality`` is ε, a share of turnover. ``held`` is the relative biomass that a species is kept at, or
    NaN if it is free. The ``effort`` on it, its ``production`` and the ``supply[pool, donor]`` are relative
    to today's, and so is the ``fleet_effort[fleet, species]``.
    """

    start: float
    mortality: Floats
    held: Floats
    effort: Floats
    production: Floats
    supply: Floats
    fleet_effort: Floats

    @property
    def free(self) -> Bools:
        return np.isnan(self.held)


def starving(space: ParameterSpace, period: Period) -> Bools:
    """Return the groups with no path left to a producer, an import, an inflow or a species that is held.

    A pool that is only supplied from inside the web is no source: it passes on what others made.
    """
    rates = space.rates
    present = period.held != 0
    sources = ((rates.inside < 1 - _ROUNDING) & (period.production > 0)) | (period.held > 0)
    sources |= rates.inflow > 0
    fed = reached((rates.diet * period.supply > 0) & present[:, None], sources & present)
    return ~fed & period.free


def lost(space: ParameterSpace, period: Period) -> Bools:
    """Return the species that must vanish: the starving, and every stock that lacks one of its stages."""
    gone = starving(space, period) | (period.held == 0)
    follows = np.arange(len(gone)) == space.rates.before[:, None]
    return reached(follows & (period.free & (space.rates.inflow == 0))[:, None], gone)


def extinct(rates: Rates, absent: Bools) -> Bools:
    """Return the ``absent`` species that cannot come back: the living with no inflow and no stage left."""
    gone = absent & rates.living & (rates.inflow == 0)
    for _ in range(np.count_nonzero(rates.maturing)):
        gone = gone & gone[rates.before]
    return np.asarray(gone)
