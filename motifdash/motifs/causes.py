"""Why a group of species amplifies shocks.

With v the leading eigenvector of the group's block of S, its reactivity is exactly::

    Σ_i v_i² J[i,i]  +  Σ_{i<j} v_i v_j (J[i,j] + J[j,i])

In a feeding link the two effects have opposite signs, so only their imbalance amplifies.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np

from motifdash.models.generalized import effect_parts, weighted_jacobian
from motifdash.models.parameters import ParameterSpace
from motifdash.models.response import upright
from motifdash.models.spectrum import symmetric_part
from motifdash.numerics import Floats, cached_property
from motifdash.sampling.samplers import batch_size


class Term(NamedTuple):
    """``members`` are places in the web. ``effects`` are of the second on the first, and the reverse."""

    kind: str
    members: tuple[int, ...]
    effects: tuple[float, ...]
    contribution: float


@dataclass(frozen=True, eq=False)
class Group:
    """Some species in many ``states``. Their ``blocks`` of J, in the norm in force, are ``(draws, k, k)``."""

    space: ParameterSpace
    states: Floats
    members: list[int]
    blocks: Floats

    @classmethod
    def of(cls, space: ParameterSpace, states: Floats, members: Sequence[int]) -> Self:
        size = batch_size(len(space.web))
        blocks = [
            weighted_jacobian(space, states[start : start + size])[:, members][:, :, members]
            for start in range(0, len(states), size)
        ]
        return cls(space, states, list(members), np.concatenate(blocks))

    @cached_property
    def _leading(self) -> tuple[Floats, Floats]:
        values, vectors = np.linalg.eigh(symmetric_part(self.blocks))
        return values[:, -1], vectors[:, :, -1]

    @property
    def reactivity(self) -> Floats:
        return self._leading[0]

    @cached_property
    def median(self) -> float:
        return float(np.median(self.reactivity))

    @property
    def shocks(self) -> Floats:
        """The shock that grows fastest in each draw, with an arbitrary sign."""
        return self._leading[1]

    @cached_property
    def shock(self) -> Floats:
        """Their mean. Each is first turned the way of their common axis, or opposites would cancel."""
        axis = np.linalg.eigh(self.shocks.T @ self.shocks)[1][:, -1]
        turned = self.shocks * np.where(self.shocks @ axis < 0, -1, 1)[:, None]
        return upright(turned.mean(axis=0))

    @cached_property
    def effects(self) -> Floats:
        return np.asarray(self.blocks.mean(axis=0))

    @cached_property
    def terms(self) -> list[Term]:
        """Means over the draws, which add up to the mean reactivity. What amplifies most comes first."""
        parts = np.einsum("di,dij,dj->ij", self.shocks, self.blocks, self.shocks) / len(self.blocks)
        effects = self.effects
        terms = [
            Term("self", (member,), (float(effects[i, i]),), float(parts[i, i]))
            for i, member in enumerate(self.members)
        ]
        causes = effect_parts(self.space, self.space.at(self.states).mean(axis=0))
        for i, j in combinations(range(len(self.members)), 2):
            if effects[i, j] or effects[j, i]:
                a, b = self.members[i], self.members[j]
                kind = max(causes, key=lambda kind: abs(causes[kind][a, b]) + abs(causes[kind][b, a]))
                both = float(effects[i, j]), float(effects[j, i])
                terms.append(Term(kind, (a, b), both, float(parts[i, j] + parts[j, i])))
        return sorted(terms, key=lambda term: -term.contribution)

    @property
    def terms_by_size(self) -> list[Term]:
        return sorted(self.terms, key=lambda term: -abs(term.contribution))
