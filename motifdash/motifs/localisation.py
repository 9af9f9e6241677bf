"""Functional stability motifs: sets of species that own an eigenvalue, whatever surrounds them.

A solver's basis for a repeated eigenvalue is arbitrary, so exact motifs are found from the structure of
``J`` and then confirmed numerically.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy
from scipy.linalg import null_space

from motifdash.models.spectrum import eigenvalues, leading_order
from motifdash.motifs.catalogue import CONNECTED_PAIR, CONNECTED_TRIPLE
from motifdash.motifs.search import MotifFinder
from motifdash.numerics import TINY, Bools, Complexes, Floats

Route = Literal["exclusion", "symmetry", "component", "approximate", "bound"]
_FEW_SPECIES = 3.0  # that an eigenvector may live on and count as localised; in a small web, a quarter of all
_HELD_WEIGHT = 0.8  # of such an eigenvector, which the species named for it must hold
_SAME_EIGENVALUE = 1e-7  # the precision of a repeated one
_MOST_EXCHANGES = 4  # of pairs of species, in one symmetry


@dataclass(frozen=True)
class StabilityMotif:
    """``members`` own ``eigenvalue``, or for the route ``bound``, bound the leading one from below."""

    route: Route
    members: tuple[int, ...]
    eigenvalue: complex
    neighbours: tuple[int, ...] = ()
    weight: float = 1.0  # the members' share of the eigenvector's squared length


@dataclass(frozen=True, eq=False)
class Modes:
    """Eigenvalues, leading first, and each eigenvector's squared elements, shape ``(modes, species)``."""

    values: Complexes
    weights: Floats

    @property
    def participation_ratio(self) -> Floats:
        """``(Σ|v|²)² / Σ|v|⁴``: about how many species each eigenvector lives on."""
        return np.asarray(1 / (self.weights**2).sum(axis=1))


def modes(jacobian: Floats) -> Modes:
    values, vectors = np.linalg.eig(jacobian)
    order = leading_order(values.astype(complex))
    return Modes(values.astype(complex)[order], np.abs(vectors.T[order]) ** 2)


def is_symmetric(jacobian: Floats) -> bool:
    return bool(np.abs(jacobian - jacobian.T).max() <= _tolerance(jacobian))


def stability_motifs(jacobian: Floats, spectrum: Modes) -> list[StabilityMotif]:
    """Return the motifs of every route, exact ones first."""
    coupled = np.abs(jacobian) > _tolerance(jacobian)
    exact = [*_exclusion(jacobian, coupled), *_symmetry(jacobian), *_components(jacobian, coupled)]
    return [*exact, *_bounds(jacobian, coupled), *_approximate(spectrum, exact)]


def _tolerance(jacobian: Floats) -> float:
    return 1e-12 * max(float(np.abs(jacobian).max()), TINY)


def _exclusion(jacobian: Floats, coupled: Bools) -> Iterator[StabilityMotif]:
    """Sets with a zero block and fewer neighbours than members, which break Hall's condition.

    Such species do not limit themselves, and their columns or rows of J are dependent, so an eigenvalue is 0.
    They are those that a largest matching of species to neighbours leaves over, and all that compete with
    them.
    """
    import networkx as nx

    loose = np.flatnonzero(~np.diag(coupled))
    if not len(loose):
        return
    seen: list[set[int]] = []
    for reach in (coupled.T[loose], coupled[loose]):  # whom each affects, then who affects each
        partner = scipy.sparse.csgraph.maximum_bipartite_matching(
            scipy.sparse.csr_array(reach), perm_type="row"
        )
        groups = nx.Graph()
        for start in set(range(len(loose))) - set(partner):
            crowd = {start}
            while more := set(partner[reach[list(crowd)].any(axis=0)]) - crowd:
                crowd |= more
            nx.add_star(groups, loose[list(crowd)].tolist())
        for group in nx.connected_components(groups):
            members = sorted(group)
            neighbours = np.flatnonzero(reach[np.isin(loose, members)].any(axis=0))
            block_is_zero = not coupled[np.ix_(members, members)].any()
            singular = null_space(jacobian[:, members]).size or null_space(jacobian[members].T).size
            if len(members) > 1 and block_is_zero and singular and group not in seen:
                seen.append(group)
                yield StabilityMotif("exclusion", tuple(members), 0j, tuple(neighbours.tolist()))


def _symmetry(jacobian: Floats) -> Iterator[StabilityMotif]:
    """Interchangeable species, and interchangeable pairs such as twin consumers with twin parasites."""
    import networkx as nx

    # Entries are compared to nine digits. Adding 0.0 turns −0.0 into 0.0, whose bytes differ.
    scaled = np.round(jacobian / _tolerance(jacobian) / 1e3) + 0.0
    alike: dict[bytes, list[int]] = {}
    for i in range(len(scaled)):
        signature = np.concatenate([[scaled[i, i]], np.sort(scaled[i]), np.sort(scaled[:, i])])
        alike.setdefault(signature.tobytes(), []).append(i)
    found: dict[tuple[float, float], nx.Graph] = {}
    for group in alike.values():
        rest = list(group)
        for _ in range(8):  # a bound on the work where many species merely look alike
            first, *others = rest or [0]
            rest = []
            for other in others:
                swap = _swap(scaled, first, other)
                if swap is None:
                    rest.append(other)
                    continue
                left, right = swap
                value = eigenvalues(jacobian[np.ix_(left, left)] - jacobian[np.ix_(left, right)])[0]
                key = round(value.real, 9), round(value.imag, 9)
                nx.add_star(found.setdefault(key, nx.Graph()), left + right)
    for key, graph in found.items():
        for members in nx.connected_components(graph):
            yield StabilityMotif("symmetry", tuple(sorted(members)), complex(*key))


def _swap(matrix: Floats, a: int, b: int) -> tuple[list[int], list[int]] | None:
    """Extend the exchange of ``a`` and ``b``, by up to three more exchanges, to a symmetry of the matrix."""
    left = [a]
    right = [b]
    for _ in range(_MOST_EXCHANGES):
        image = np.arange(len(matrix))
        image[left] = right
        image[right] = left
        ours = np.vstack([matrix[left], matrix.T[left]])
        theirs = np.vstack([matrix[right], matrix.T[right]])[:, image]
        broken = np.flatnonzero((ours != theirs).any(axis=0))
        if not len(broken):
            return left, right
        if np.isin(broken, left + right).any():
            return None
        one = int(broken[np.argmax(np.abs(ours[:, broken]).sum(axis=0))])
        twins = [int(i) for i in broken if i != one and (theirs[:, i] == ours[:, one]).all()]
        if not twins:
            return None
        left = [*left, one]
        right = [*right, twins[0]]
    return None


def _components(jacobian: Floats, coupled: Bools) -> Iterator[StabilityMotif]:
    """Strongly connected components: ``J`` is block triangular, so each block keeps its eigenvalues."""
    count, labels = scipy.sparse.csgraph.connected_components(
        scipy.sparse.csr_array(coupled), connection="strong"
    )
    for label in np.argsort(np.bincount(labels), kind="stable") if count > 1 else ():
        members = np.flatnonzero(labels == label)
        leading = eigenvalues(jacobian[np.ix_(members, members)])[0]
        yield StabilityMotif("component", tuple(members.tolist()), leading)


def _bounds(jacobian: Floats, coupled: Bools) -> Iterator[StabilityMotif]:
    """The second kind: where ``J`` is symmetric, every subgraph bounds the leading eigenvalue."""
    if is_symmetric(jacobian):
        finder = MotifFinder(coupled & ~np.eye(len(coupled), dtype=bool))
        values, members = finder.most_reactive(jacobian[None].copy(), [CONNECTED_PAIR, CONNECTED_TRIPLE])
        for value, found in zip(values[0], members[0], strict=True):
            if np.isfinite(value):
                yield StabilityMotif("bound", tuple(found[found >= 0].tolist()), complex(value))


def _approximate(spectrum: Modes, exact: list[StabilityMotif]) -> Iterator[StabilityMotif]:
    """Eigenvectors that live on few species (Anderson localisation), and are not explained above."""
    few = min(_FEW_SPECIES, len(spectrum.values) / 4)
    known = np.array([motif.eigenvalue for motif in exact])
    for value, weights, ratio in zip(
        spectrum.values, spectrum.weights, spectrum.participation_ratio, strict=True
    ):
        explained = (np.abs(known - value) < _SAME_EIGENVALUE).any()
        if ratio <= few and value.imag >= 0 and not explained:  # one of each conjugate pair
            order = np.argsort(-weights)
            members = order[: int(np.searchsorted(np.cumsum(weights[order]), _HELD_WEIGHT)) + 1]
            share = float(weights[members].sum())
            yield StabilityMotif("approximate", tuple(sorted(members.tolist())), value, weight=share)
