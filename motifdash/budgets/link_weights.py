"""What the weights of links stand for, where no header says so. Links are (predator, prey, weight)."""

from collections.abc import Collection, Iterable

import numpy as np

from motifdash.budgets.measurements import Weights

Link = tuple[int, int, float]

_NEARLY_WHOLE = 0.03  # how far from its total a diet is that was rounded to whole percents
_MOST_PREDATORS = 0.6  # the others may eat from outside the web


def diet_total(links: Iterable[Link]) -> int | None:
    """Return 1 or 100 if that is what the weights of most predators sum to, and they are not all 1."""
    sums: dict[int, float] = {}
    weights = set()
    for predator, _, weight in links:
        sums[predator] = sums.get(predator, 0) + weight
        weights.add(weight)
    totals = np.array(list(sums.values()))
    for whole in (1, 100):
        if weights - {1} and np.mean(np.abs(totals / whole - 1) < _NEARLY_WHOLE) >= _MOST_PREDATORS:
            return whole
    return None


def weights_differ(links: Iterable[Link]) -> bool:
    """Weights that are all alike say only who eats whom."""
    return len({weight for *_, weight in links}) > 1


def inferred_meaning(
    links: Collection[Link], facts: Collection[str], *, into_pools: bool = False, for_rates: bool = False
) -> Weights | None:
    """Decide by the weights' sums, and then by which ``facts`` were measured beside them.

    Only flows run ``into_pools``. Biomasses alone are weak evidence, which counts once the web is opened
    ``for_rates``.
    """
    if not weights_differ(links):
        return None
    if diet_total(links):
        return "diets"
    if into_pools:
        return "flows"
    if {"qb", "pq"} & set(facts):
        return "diets"
    if {"export", "respiration"} & set(facts):
        return "flows"
    if for_rates and "biomass" in facts and not {"mass", "abundance"} & set(facts):
        return "flows"
    return None


def meaning_if_used(links: Collection[Link], *, used: bool) -> Weights | None:
    """Weights that nothing explains are diet shares, if the user has switched them on."""
    return "diets" if used and weights_differ(links) else None
