"""Which small group, if any, makes shocks grow.

Some instance of a motif kind always leads, even where it damps every shock, holds a sliver of the
reactivity, or has a member that is only along for the ride. None of those is a cause.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from motifdash.models.spectrum import symmetric_part
from motifdash.motifs.catalogue import KEYS, MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Bools, Floats, Ints

MOST = 0.5  # of the draws, and of the reactivity: what the words "mostly" and "usually" promise
USUAL = 0.25  # a group that leads in fewer draws is one of many, and single species say more
_NEAR_THE_BEST = 0.8  # a kind that holds less of the best kind's share would name the wrong species
TRACE_WEIGHT = 0.02  # a member with less of a motif's growing shock moves a seventh as far as the whole
_WEIGHED_NUMBERS = 1_000_000  # entries of all the matrices in which members are weighed: about 10 ms
_OWN_NUMBERS = 1_000_000  # entries of the matrices from which a group's own block is taken: about 30 ms
_FEWEST_OWN = 20  # draws, so that “most draws” still means something
_MOST_OWN = 1000  # which fix a share of draws to about 3 points
_WEIGHED_DRAWS = 60  # enough for a median


@dataclass(frozen=True, eq=False)
class Involvement:
    """Who amplifies through one kind of motif.

    ``often`` is each species' share of draws in an amplifying leader, and 0 for a member that carries only
    a trace. ``group`` is the commonest set of the others, and ``frequency`` its share of all draws.
    ``share`` is the kind's median share of the reactivity, or ``None`` if it has none. ``own`` is the
    reactivity of the group's own block in the first many draws, and ``whole`` the web's in the same draws.
    """

    key: str
    share: float | None
    often: Floats
    group: tuple[int, ...]
    frequency: float
    own: Floats
    whole: Floats

    @property
    def reactivity(self) -> float:
        """The group's own, as a median. The leading motif of its kind is often another group."""
        return float(np.median(self.own))

    @property
    def own_shares(self) -> Floats:
        """Its share of the web's reactivity, in the draws that have any."""
        reactive = self.whole > 0
        return self.own[reactive] / self.whole[reactive]

    @property
    def can_be_named(self) -> bool:
        """Whether these very species amplify in most draws, and typically hold half of the reactivity."""
        return self.reactivity > 0 and bool(np.median(self.own_shares) >= MOST)


def member_weights(blocks: Floats) -> Floats:
    """Return each member's share of the shock that grows fastest within a motif, from its block of S."""
    return np.asarray(np.linalg.eigh(blocks)[1][..., -1] ** 2)


def along_for_the_ride(block: Floats) -> Bools:
    """Return the members of a motif that carry a trace of its shock, if it grows about as fast without them.

    A very fast species hardly moves, and can still be what passes the shock on.
    """
    traces = member_weights(block) < TRACE_WEIGHT
    whole = _top(block)
    without = _top(block[np.ix_(~traces, ~traces)])
    return traces if whole <= 0 or without >= MOST * whole else np.zeros(len(block), bool)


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
    leaders, blocks = _amplifying_leaders(found, key, jacobians_of)
    passengers = _passengers(found.species, leaders, blocks)
    members = found.leading.members[found.amplifies(key), KEYS.index(key)]
    drivers = np.sort(np.where(passengers[members], -1, members), axis=1)
    groups = Counter(map(tuple, drivers[drivers[:, -1] >= 0].tolist()))
    commonest = max(sorted(groups), key=lambda group: groups[group], default=())
    group = tuple(i for i in commonest if i >= 0)
    draws = found.evenly(own_draws(found.species))
    return Involvement(
        key=key,
        share=found.median_share(key),
        often=np.where(passengers, 0, found.amplifying(key)),
        group=group,
        frequency=groups[commonest] / max(len(found), 1),
        own=own_reactivity(jacobians_of(draws), group) if group else np.zeros(len(draws)),
        whole=found.leading.reactivity[draws],
    )


def own_draws(species: int) -> int:
    """Return the number of draws in which a group's own block is looked at."""
    return int(np.clip(_OWN_NUMBERS // species**2, _FEWEST_OWN, _MOST_OWN))


def own_reactivity(jacobians: Floats, group: Sequence[int]) -> Floats:
    """Return the largest eigenvalue of the group's block of S, for each matrix in ``(draws, n, n)``."""
    return np.asarray(np.linalg.eigvalsh(symmetric_part(jacobians[:, group][:, :, group]))[:, -1], float)


def _top(block: Floats) -> float:
    return float(np.linalg.eigvalsh(block)[-1])


def _amplifying_leaders(
    found: Ensemble, key: str, jacobians_of: Callable[[Ints], Floats]
) -> tuple[Ints, Floats]:
    """Return the members of the leading motif and its block of S, in a few draws where it amplifies."""
    count = int(np.clip(_WEIGHED_NUMBERS // found.species**2, 3, _WEIGHED_DRAWS))
    draws = found.evenly()
    draws = draws[found.amplifies(key)[draws]][:count]
    leaders = found.leading.members[draws, KEYS.index(key), : MOTIFS[key].size]
    rows = np.arange(len(draws))[:, None, None]
    return leaders, symmetric_part(jacobians_of(draws)[rows, leaders[:, :, None], leaders[:, None, :]])


def _passengers(species: int, leaders: Ints, blocks: Floats) -> Bools:
    """Return the species that are along for the ride in most of the motifs that they are in."""
    riding = np.array([along_for_the_ride(block) for block in blocks], bool).reshape(leaders.shape)
    return (
        np.bincount(leaders[riding], minlength=species) > np.bincount(leaders.ravel(), minlength=species) / 2
    )
