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


def stage_rates(
    stages: Sequence[Stage], leading: str, growth: float, exponent: float, accumulation: float
) -> dict[str, tuple[float, float]]:
    """Return each stage's biomass and Q/B as multiples of those of the ``leading`` one.

    With von Bertalanffy's K as ``growth`` and d as ``exponent``, weight at the age of t years is
    ``(1 − exp(−3 K (1 − d) t))^(1/(1 − d))``, and consumption is weight to the power d.
    """
    stages = sorted(stages, key=lambda stage: stage.first)
    months = np.arange(_MONTHS)
    stage_at = np.maximum(np.searchsorted([stage.first for stage in stages], months, "right") - 1, 0)
    deaths = (np.array([stage.mortality for stage in stages])[stage_at] + accumulation) / 12
    alive = np.exp(deaths - np.cumsum(deaths))
    weight = (1 - np.exp(-3 * growth * (1 - exponent) * months / 12)) ** (1 / (1 - exponent))
    biomass, eaten = (np.bincount(stage_at, alive * each, len(stages)) for each in (weight, weight**exponent))
    if not (np.isfinite(biomass) & (biomass > 0)).all():
        return {}
    lead = [stage.name for stage in stages].index(leading)
    ratio = eaten / biomass
    return {
        x.name: (float(biomass[i] / biomass[lead]), float(ratio[i] / ratio[lead]))
        for i, x in enumerate(stages)
    }
