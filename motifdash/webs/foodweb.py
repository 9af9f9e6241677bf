"""Who eats whom."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from motifdash.errors import InvalidWeb, join_names
from motifdash.numerics import Bools, Floats, cached_property


@dataclass(frozen=True, eq=False)
class FoodWeb:
    """``weights[i, j] > 0`` means that species ``i`` eats species ``j``. The diagonal is zero."""

    names: tuple[str, ...]
    weights: Floats

    @classmethod
    def from_links(cls, names: Sequence[str], links: Iterable[tuple[int, int, float]]) -> "FoodWeb":
        """Build a web from ``(predator, prey, weight)``. Self-links take no part in the model."""
        weights = np.zeros((len(names), len(names)))
        for predator, prey, weight in links:
            weights[predator, prey] = weight
        np.fill_diagonal(weights, 0)
        return cls(tuple(names), weights)

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def eats(self) -> Bools:
        return self.weights > 0

    @cached_property
    def consumers(self) -> Bools:
        return np.asarray(self.eats.any(axis=1))

    @cached_property
    def eaten(self) -> Bools:
        return np.asarray(self.eats.any(axis=0))

    @cached_property
    def diet(self) -> Floats:
        """χ[i, j]: the share of prey ``j`` in the diet of ``i``."""
        return self.weights / np.where(self.consumers, self.weights.sum(axis=1), 1)[:, None]

    @cached_property
    def loss(self) -> Floats:
        """β[k, i]: the share of predator ``k`` in the predation on ``i``."""
        return self.weights / np.where(self.eaten, self.weights.sum(axis=0), 1)

    @property
    def connectance(self) -> float:
        """Links over species squared."""
        return float(self.eats.sum() / max(len(self), 1) ** 2)

    def named(self, indices: Iterable[int]) -> list[str]:
        return [self.names[i] for i in indices]

    def consumers_without_a_producer(self) -> list[str]:
        """Return the species from which no chain of prey leads down to a producer."""
        return self.named(np.flatnonzero(~reached(self.eats, ~self.consumers)))


def reached(step: Bools, start: Bools) -> Bools:
    """Return the nodes with a path along ``step[from, to]`` to any node of ``start``."""
    seen = start.copy()
    front = start
    while front.any():
        front = step[:, front].any(axis=1) & ~seen
        seen |= front
    return seen


def trophic_levels(web: FoodWeb) -> Floats:
    """Solve ``(I − χ) TL = 1``: producers are at 1, consumers one above their mean prey."""
    if not len(web):
        raise InvalidWeb("This web has no species yet. Add one, or open an example.")
    if cut_off := web.consumers_without_a_producer():
        raise InvalidWeb(
            f"No food chain leads from {join_names(cut_off)} down to a producer. "
            "Give one of them a prey that eats nothing, or reverse a link."
        )
    return np.asarray(np.linalg.solve(np.eye(len(web)) - web.diet, np.ones(len(web))), float)


def distinct_names(names: Iterable[str]) -> list[str]:
    """Number repeated names, so that ``Perch, Perch`` becomes ``Perch, Perch (2)``."""
    names = list(names)
    taken = set(names)
    last = dict[str, int]()
    result = []
    for name in names:
        unique = name
        if name in last:
            while unique in taken:
                last[name] += 1
                unique = f"{name} ({last[name]})"
            taken.add(unique)
        last.setdefault(name, 1)
        result.append(unique)
    return result
