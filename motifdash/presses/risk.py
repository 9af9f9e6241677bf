"""How far down the worst-off group goes, and what each fleet lands."""

import numpy as np

from motifdash.budgets.fishery import Fishery
from motifdash.models.parameters import ParameterSpace
from motifdash.numerics import Bools, Floats
from motifdash.presses.periods import Period

SAFE = 0.9  # the share of draws in which all groups must stay above the floor: nine in ten


def at_stake(space: ParameterSpace, period: Period) -> Bools:
    """Return the living groups, but for those that the press itself holds down."""
    return space.rates.living & period.free


def worst_off(biomass: Floats, counted: Bools) -> Floats:
    """Return the least relative biomass of the ``counted`` groups in each draw. A failed draw has 0."""
    return np.nan_to_num(biomass[:, counted].min(axis=1, initial=np.inf), posinf=1.0)


def first_to_fall(biomass: Floats, counted: Bools, floor: float) -> Floats:
    """Return each group's share of the draws in which it is the lowest, and below the floor. Ties share."""
    lowest = (biomass == worst_off(biomass, counted)[:, None]) & counted & (biomass < floor)
    return np.asarray((lowest / np.maximum(lowest.sum(axis=1, keepdims=True), 1)).mean(axis=0))


def landings(fishery: Fishery, period: Period, biomass: Floats) -> Floats:
    """Return ``landings × effort × x`` for each fleet and then in all, shape ``(draws, fleets + 1)``."""
    by_fleet = biomass @ (fishery.landings * period.fleet_effort).T
    return np.column_stack([by_fleet, by_fleet.sum(axis=1)])
