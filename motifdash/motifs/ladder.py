"""The interlacing ladder: by Cauchy's theorem a larger set of species is never less reactive."""

from dataclasses import dataclass
from itertools import combinations
from math import comb

import numpy as np

from motifdash.numerics import Floats

_EXHAUSTIVE = 7_000  # sets of one size that are all tried, which covers every size of a 15-species web
_EVERY_SIZE = 60  # species, up to which the ladder has all its rungs
_TRIED_ADDITIONS = 5  # species that are each tried as the one to add


@dataclass(frozen=True)
class Rung:
    """The best set of one size. Where ``exact`` is false it is the best found: still a lower bound."""

    members: tuple[int, ...]
    value: float
    exact: bool


def ladder(sym: Floats) -> list[Rung]:
    """Return the best species, pair, triple, … up to the whole symmetric matrix.

    A size with few enough sets is searched in full. Otherwise the candidates are the rung below plus
    the species that gain most, and the largest elements of the whole web's leading eigenvector.
    """
    n = len(sym)
    heaviest = np.argsort(-np.abs(np.linalg.eigh(sym)[1][:, -1]), kind="stable")
    rungs: list[Rung] = []
    for size in _sizes(n):
        # A set of over eight species costs more to try, by about the square of its size.
        exact = comb(n, size) * max(size / 8, 1) ** 2 <= _EXHAUSTIVE or size == n
        if exact:
            sets = np.array(list(combinations(range(n), size)))
        elif size == 2:
            own = np.diag(sym)  # the larger eigenvalue of every 2 × 2 block, in closed form
            pairs = (own[:, None] + own) / 2 + np.hypot((own[:, None] - own) / 2, sym)
            np.fill_diagonal(pairs, -np.inf)
            sets = np.array([np.unravel_index(pairs.argmax(), pairs.shape)])
            exact = True
        else:
            sets = np.array([heaviest[:size], *_grown(sym, list(rungs[-1].members), size)])
        values = np.linalg.eigvalsh(sym[sets[:, :, None], sets[:, None, :]])[:, -1]
        rungs.append(Rung(tuple(sorted(map(int, sets[values.argmax()]))), float(values.max()), exact))
    return rungs


def _sizes(species: int) -> list[int]:
    """Every size or, in a large web, the first dozen and then as many again on a log scale."""
    if species <= _EVERY_SIZE:
        return list(range(1, species + 1))
    return sorted({*range(1, 13), *np.geomspace(12, species, 14).round().astype(int)})


def _grown(sym: Floats, members: list[int], size: int) -> list[list[int]]:
    """Add the species that gain most, each judged in a 2 × 2 block with the set's own leading shock."""
    values, vectors = np.linalg.eigh(sym[np.ix_(members, members)])
    half_gap = (np.diag(sym) - values[-1]) / 2
    gain = half_gap + np.hypot(half_gap, sym[:, members] @ vectors[:, -1])
    others = [int(i) for i in np.argsort(-gain, kind="stable") if i not in members]
    more = size - len(members)
    if more == 1:
        return [[*members, other] for other in others[:_TRIED_ADDITIONS]]
    return [members + others[:more]]
