"""Find and count motifs in a web. A motif's reactivity is that of its block of the whole web's ``S``."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import permutations
from types import ModuleType

import numpy as np

from motifdash.memo import remembered
from motifdash.motifs import plain_search
from motifdash.motifs.catalogue import LARGEST, MOTIFS, Motif, Tie
from motifdash.numerics import Bits, Bools, Floats, Ints, cached_property, spares_kernels

ALL = tuple(MOTIFS.values())
_LOOSE = (Tie.NONE, Tie.ANY)  # ties that leave many candidates, and so are poor ones to search along


class MotifFinder:
    """The links of one web (``eats[i, j]``: i eats j), ready to search among the ``watched`` species."""

    def __init__(self, eats: Bools, linked: Bools | None = None, watched: Bools | None = None) -> None:
        others = ~np.eye(len(eats), dtype=bool)
        linked = (eats | eats.T if linked is None else linked) & others
        one_way = eats & ~eats.T
        apart = others & ~linked
        hunts = one_way.astype(np.float32)
        # In the order of ``Tie``.
        ties = [apart, one_way, one_way.T, linked, apart & (hunts.T @ hunts > 0), others]
        self.species = len(eats)
        self._watched = np.ones(len(eats), bool) if watched is None else watched
        self._tie_tables = np.array(ties) & np.outer(self._watched, self._watched)
        self._ties = _bit_sets(self._tie_tables)
        self._everyone = _bit_sets(np.ones(len(eats), bool))

    @cached_property
    def counts(self) -> dict[str, int]:
        return {key: self.count(motif) for key, motif in MOTIFS.items()}

    def count(self, motif: Motif) -> int:
        """Return the number of instances, each set of species counted once."""
        if motif.size == 1:
            return int(self._watched.sum())
        if spares_kernels(self.species):
            return len(self._instances(motif))
        return round(self.count_from(motif, np.arange(self.species)))

    def _instances(self, motif: Motif) -> Ints:
        return plain_search.instances(self._tie_tables, _plans(motif)[0])

    def count_from(self, motif: Motif, roots: Ints) -> float:
        """Return the part of the count that falls to some species. Over all species the parts add up."""
        firsts = _bit_sets(np.isin(np.arange(self.species), roots))
        placements = _kernels().count_embeddings(
            self._ties, _plans(motif)[0], motif.size, self._everyone, firsts
        )
        return placements / len(_symmetries(motif))

    def search_on(
        self, sym: Floats, motif: Motif, roots: Ints, leader: Ints | None, pool: Bits | None
    ) -> tuple[float, Ints, Bits]:
        """Carry a search through more ``roots``: the best reactivity so far, its members, and who is left."""
        start = np.full(motif.size, -1) if leader is None else leader.copy()
        left = self._everyone if pool is None else pool
        values, winners, left = _kernels().most_reactive(
            sym[None], self._ties, _plans(motif), motif.size, left, roots, start, prune=True
        )
        return float(values[0]), winners[0], left

    def most_reactive(
        self, syms: Floats, motifs: Sequence[Motif] = ALL, holding: int | None = None
    ) -> tuple[Floats, Ints]:
        """Return the leading instance of each kind for symmetric parts ``(draws, n, n)``.

        Reactivities have shape ``(draws, kinds)``, NaN where the web has no instance. Members have
        shape ``(draws, kinds, 5)``, ascending and padded with -1. ``holding`` keeps to one species' motifs.
        """
        values = np.full((len(syms), len(motifs)), np.nan)
        members = np.full((len(syms), len(motifs), LARGEST), -1)
        if not len(syms) or (holding is not None and not self._watched[holding]):
            return values, members
        own = np.einsum("dii->di", syms)
        roots = np.argsort(-own[0], kind="stable") if holding is None else np.array([holding])
        roots = roots[self._watched[roots]]
        for kind, motif in enumerate(motifs):
            if motif.size == 1:
                members[:, kind, 0] = roots[own[:, roots].argmax(axis=1)]
                values[:, kind] = own[:, roots].max(axis=1)
                continue
            if holding is None and spares_kernels(self.species):
                values[:, kind], members[:, kind, : motif.size] = plain_search.most_reactive(
                    syms, self._instances(motif)
                )
                continue
            values[:, kind], winners, _ = _kernels().most_reactive(
                syms,
                self._ties,
                _plans(motif),
                motif.size,
                self._everyone,
                roots,
                np.full(motif.size, -1),
                prune=holding is None,
            )
            members[:, kind, : motif.size] = np.sort(winners, axis=1)
        return values, members


def _kernels() -> ModuleType:
    """That module imports numba, which is slow to load and not needed until a search is made."""
    from motifdash.motifs import kernels

    return kernels


def _bit_sets(flags: Bools) -> Bits:
    """Pack the last axis into words of 64 bits, one bit for each species."""
    words = math.ceil(flags.shape[-1] / 64)
    padded = np.zeros((*flags.shape[:-1], 64 * words), bool)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view("<u8")


@cache
def _symmetries(motif: Motif) -> list[tuple[int, ...]]:
    """The ways to reorder a motif's places that leave it the same. Each instance is placed once for each."""
    places = range(motif.size)
    return [
        image
        for image in permutations(places)
        if all(motif.demand(a, b) == motif.demand(image[a], image[b]) for a in places for b in places)
    ]


@cache
def _plans(motif: Motif) -> Ints:
    """One placing order for each distinct role in the motif, always growing along a link."""
    plans = []
    for root in sorted({min(image[place] for image in _symmetries(motif)) for place in range(motif.size)}):
        order = [root]
        while rest := [place for place in range(motif.size) if place not in order]:
            order.append(max(rest, key=lambda b: sum(motif.demand(a, b) not in _LOOSE for a in order)))
        plans.append([[motif.demand(earlier, later) for earlier in order] for later in order])
    return np.array(plans, np.int64)


def finder_for(eats: Bools, watched: Bools | None) -> MotifFinder:
    """A finder depends on the links alone, so it and its counts outlast any change of parameters."""
    key = "finder", len(eats), np.packbits(eats).tobytes(), None if watched is None else watched.tobytes()
    return remembered(key, lambda: MotifFinder(eats, watched=watched), lambda _: 8 * eats.size)
