"""The life stages of one stock, which share a growth curve (Walters et al. 2008, Bull. Mar. Sci. 83: 251)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_MONTHS = 6000  # as far as Rpath follows a cohort


class Stage(NamedTuple):
    """It begins at the age of ``first`` months. ``mortality`` is per year."""

    name: str
    first: float
    mortality: float


class Growth(NamedTuple):
    """Von Bertalanffy's K a year and his exponent d, and the stock's rate of biomass accumulation."""

    speed: float
    exponent: float = 2 / 3
    accumulation: float = 0.0


class Grown(NamedTuple):
    """A stage's biomass and Q/B, on scales that its stock shares, and the mean years spent in it."""

    biomass: float
    qb: float
    time: float


def grown(stages: Sequence[Stage], growth: Growth) -> dict[str, Grown]:
    """Follow a cohort month by month. The result is empty if the numbers allow no such cohort.

    Weight at the age of t years is ``(1 − exp(−3 K (1 − d) t))^(1/(1 − d))``, and consumption is weight to
    the power d. With numbers N and weights W by month a, the time in a stage is ``Σ N W (a − a_0 + ½) / Σ N
    W``.
    """
    speed, exponent, accumulation = growth
    if not (speed > 0 and 0 < exponent < 1 and all(stage.mortality > 0 for stage in stages)):
        return {}
    stages = sorted(stages, key=lambda stage: stage.first)
    firsts = np.array([stage.first for stage in stages])
    months = np.arange(_MONTHS)
    stage_at = np.maximum(np.searchsorted(firsts, months, "right") - 1, 0)
    deaths = (np.array([stage.mortality for stage in stages])[stage_at] + accumulation) / 12
    alive = np.exp(deaths - np.cumsum(deaths))
    weight = (1 - np.exp(-3 * speed * (1 - exponent) * months / 12)) ** (1 / (1 - exponent))
    years_in_stage = np.maximum(months - firsts[stage_at] + 0.5, 0) / 12
    biomass, eaten, stayed = (
        np.bincount(stage_at, alive * each, len(stages))
        for each in (weight, weight**exponent, weight * years_in_stage)
    )
    if not (np.isfinite(biomass) & (biomass > 0)).all():
        return {}
    return {
        stage.name: Grown(float(biomass[i]), float(eaten[i] / biomass[i]), float(stayed[i] / biomass[i]))
        for i, stage in enumerate(stages)
    }
