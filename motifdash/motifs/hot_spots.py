"""Where shocks grow within a set of species: in one small group, or spread over many.

The largest eigenvalue of the block ``S[F, F]`` is the fastest that a shock to F starts to grow within F, and
every motif inside F bounds it from below (Habermann et al. 2026). So setting the blamed group aside and
looking again shows the next way in which the same web amplifies shocks.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motifdash.models.generalized import shock_jacobian
from motifdash.models.parameters import ParameterSpace
from motifdash.models.spectrum import symmetric_part
from motifdash.motifs.blame import Involvement, culprit_kind, involvement
from motifdash.motifs.ensemble import Ensemble, measure
from motifdash.motifs.search import finder_for
from motifdash.numerics import Floats, Ints

HELD = 0.8  # of the reactivity, by the species that count towards the holding size


@dataclass(frozen=True, eq=False)
class Look:
    """One look at some draws, among the watched species.

    ``reactivity`` has an entry for each draw, and ``holding`` for each reactive one: how many species it
    takes to hold most of it. With v the leading eigenvector of S, ``carriers`` is each species' mean ``v²``
    over the reactive draws. ``blamed`` is the small group that holds the reactivity, if one does.
    """

    reactivity: Floats
    carriers: Floats
    holding: Ints
    blamed: Involvement | None

    @property
    def reactive(self) -> float:
        return float(np.mean(self.reactivity > 0))


def look(space: ParameterSpace, states: Floats, kinds: Sequence[str], chosen: str) -> Look:
    """Among these ``kinds`` of motif, the ``chosen`` one is blamed if it does as well as any."""
    leading = measure(space, states, finder_for(space.web.eats, space.watched), kinds)
    found = Ensemble(leading, len(space.web), "unconditioned", len(states), np.zeros(0, int))
    key = culprit_kind(found, chosen)
    blamed = involvement(found, key, lambda draws: shock_jacobian(space, states[draws])) if key else None
    carriers = np.zeros(len(space.web))
    holding = []
    for state in states[leading.reactivity > 0]:
        sym = symmetric_part(shock_jacobian(space, state))
        values, vectors = np.linalg.eigh(sym)
        carriers += vectors[:, -1] ** 2
        holding.append(holding_size(sym, vectors[:, -1], values[-1]))
    return Look(
        reactivity=leading.reactivity,
        carriers=carriers / max(len(holding), 1),
        holding=np.array(holding, int),
        blamed=blamed if blamed and blamed.group else None,
    )


def holding_size(sym: Floats, shock: Floats, reactivity: float) -> int:
    """Add species in the order of their part in the ``shock``, until their block holds 80% of the reactivity.

    A larger block is never less reactive, so the count can be found by halving.
    """
    order = np.argsort(-(shock**2), kind="stable")

    def holds(count: int) -> bool:
        return bool(np.linalg.eigvalsh(sym[np.ix_(order[:count], order[:count])])[-1] >= HELD * reactivity)

    enough = 1
    while enough < len(order) and not holds(enough):
        enough = min(2 * enough, len(order))
    return bisect_left(range(enough), 1, lo=enough // 2 + 1, key=holds)
