"""Which small group, if any, makes shocks grow.

Some instance of a motif kind always leads, even where it damps every shock, holds a sliver of the
reactivity, or has a member that is only along for the ride. None of those is a cause.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from motifdash.models.spectrum import symmetric_part
from motifdash.motifs.catalogue import KEYS, MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Bools, Floats, Ints

MOST = 0.5  # of the draws, and of the reactivity: what the words "mostly" and "usually" promise
_NEAR_THE_BEST = 0.8  # a kind that holds less of the best kind's share would name the wrong species
TRACE_WEIGHT = 0.02  # a member with less of a motif's growing shock moves a seventh as far as the whole
_WEIGHED_NUMBERS = 1_000_000  # entries of all the matrices in which members are weighed: about 10 ms
_WEIGHED_DRAWS = 60  # enough for a median


@dataclass(frozen=True, eq=False)
class Involvement:
    """Who amplifies through one kind of motif.

    ``often`` is each species' share of draws in an amplifying leader, and 0 for a member that carries only
    a trace. ``group`` is the commonest set of the others, and ``frequency`` its share of all draws.
    ``share`` is the kind's median share of the reactivity, or ``None`` if it has none.
    """

    key: str
    share: float | None
    often: Floats
    group: tuple[int, ...]
    frequency: float


def member_weights(blocks: Floats) -> Floats:
    """Return each member's share of the shock that grows fastest within a motif, from its block of S."""
    return np.asarray(np.linalg.eigh(blocks)[1][..., -1] ** 2)


def culprit_kind(found: Ensemble, chosen: str) -> str | None:
    """Return a kind that holds most of the reactivity: the ``chosen`` one, or else the smallest.

    It must hold nearly as much as any other kind does.
    There is none if most draws are not reactive, or if the reactivity is spread over many species.
    """
    if found.not_reactive > MOST * len(found):
        return None
    shares = {key: found.median_share(key) or 0.0 for key in KEYS}
    enough = max(MOST, _NEAR_THE_BEST * max(shares.values()))
    holding = [key for key in KEYS if shares[key] >= enough]
    if chosen in holding:
        return chosen
    return min(holding, key=lambda key: (MOTIFS[key].size, -shares[key]), default=None)


def involvement(found: Ensemble, key: str, jacobians_of: Callable[[Ints], Floats]) -> Involvement:
    """``jacobians_of`` returns the matrices of some draws, by their places in the ensemble."""
    passengers = _passengers(found, key, jacobians_of)
    members = found.leading.members[found.amplifies(key), KEYS.index(key)]
    drivers = np.sort(np.where(passengers[members], -1, members), axis=1)
    groups = Counter(map(tuple, drivers[drivers[:, -1] >= 0].tolist()))
    commonest = max(sorted(groups), key=lambda group: groups[group], default=())
    return Involvement(
        key=key,
        share=found.median_share(key),
        often=np.where(passengers, 0, found.amplifying(key)),
        group=tuple(i for i in commonest if i >= 0),
        frequency=groups[commonest] / max(len(found), 1),
    )


def _passengers(found: Ensemble, key: str, jacobians_of: Callable[[Ints], Floats]) -> Bools:
    """Return the species that typically carry only a trace of the amplifying motifs that they are in."""
    count = int(np.clip(_WEIGHED_NUMBERS // found.species**2, 3, _WEIGHED_DRAWS))
    draws = found.evenly()
    draws = draws[found.amplifies(key)[draws]][:count]
    if not len(draws):
        return np.zeros(found.species, bool)
    leaders = found.leading.members[draws, KEYS.index(key), : MOTIFS[key].size]
    rows = np.arange(len(draws))[:, None, None]
    blocks = symmetric_part(jacobians_of(draws)[rows, leaders[:, :, None], leaders[:, None, :]])
    traces = np.bincount(leaders[member_weights(blocks) < TRACE_WEIGHT], minlength=found.species)
    return traces > np.bincount(leaders.ravel(), minlength=found.species) / 2
