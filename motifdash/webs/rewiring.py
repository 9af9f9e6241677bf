"""The null model of Milo et al. (2002, Science 298: 824): the same web with its links' ends swapped."""

import numpy as np

from motifdash.numerics import Bools, Floats, Ints, compiled
from motifdash.webs.foodweb import FoodWeb

_SWEEPS = 30  # tries for each link, so that a link that can move has done so many times


def rewired(web: FoodWeb, rng: np.random.Generator) -> FoodWeb:
    """Keep each species' numbers of prey, predators and mutual links, and its path to a producer.

    A sweep of swaps that cuts a species off from the producers is undone as a whole, which keeps all
    valid webs equally likely.
    """
    eats = web.eats.copy()
    for _ in range(_SWEEPS):
        trial = eats.copy()
        for links, mutual in ((eats & ~eats.T, False), (np.triu(eats & eats.T), True)):
            ends = np.ascontiguousarray(np.argwhere(links))
            _swap(trial, ends, rng.random((len(ends), 3)), mutual)
        if not FoodWeb(web.names, trial.astype(float)).consumers_without_a_producer():
            eats = trial
    return FoodWeb(web.names, eats.astype(float))


@compiled
def _swap(eats: Bools, ends: Ints, chances: Floats, mutual: bool) -> None:
    """Turn a → b and c → d into a → d and c → b, unless either pair is linked already."""
    for turn in range(len(chances)):
        first = int(chances[turn, 0] * len(ends))
        second = int(chances[turn, 1] * len(ends))
        a = ends[first, 0]
        b = ends[first, 1]
        c = ends[second, 0]
        d = ends[second, 1]
        if mutual and chances[turn, 2] < 0.5:
            c, d = d, c
        if a == d or c == b or eats[a, d] or eats[d, a] or eats[c, b] or eats[b, c] or (a == c or b == d):
            continue
        eats[a, b] = eats[b, a] = eats[c, d] = eats[d, c] = False
        eats[a, d] = eats[c, b] = True
        eats[d, a] = eats[b, c] = mutual
        ends[first, 1] = d
        ends[second, 0] = c
        ends[second, 1] = b
