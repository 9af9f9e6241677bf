"""Networks of habitat patches, each holding a copy of the web."""

from dataclasses import dataclass

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.numerics import Floats, cached_property


@dataclass(frozen=True)
class PatchNetwork:
    """Undirected routes between patches numbered from 0."""

    count: int = 1
    links: tuple[tuple[int, int], ...] = ()
    names: tuple[str, ...] = ()

    @property
    def labels(self) -> list[str]:
        """Their own names, or else numbers from 1."""
        return list(self.names) or [str(i + 1) for i in range(self.count)]

    @cached_property
    def laplacian(self) -> Floats:
        linked = np.zeros((self.count, self.count))
        for a, b in self.links:
            linked[a, b] = linked[b, a] = 1
        return np.diag(linked.sum(axis=1)) - linked

    @cached_property
    def modes(self) -> Floats:
        """The Laplacian's eigenvalues κ, ascending; 0 is the pattern that is equal everywhere."""
        kappa = np.linalg.eigvalsh(self.laplacian)
        return np.where(kappa < 1e-9, 0.0, kappa)  # rounding must not make the even pattern look patchy


def _preset(count: int, routes: str) -> PatchNetwork:
    pairs = (route.split("-") for route in routes.split())
    return PatchNetwork(count, tuple((int(a) - 1, int(b) - 1) for a, b in pairs))


# The two landscapes of Barter et al. (2021).
SIX_PATCHES = _preset(6, "1-2 1-3 1-6 2-3 2-5 4-6")
FIFTEEN_PATCHES = _preset(
    15,
    "1-6 1-7 1-12 1-15 2-4 2-5 2-10 3-8 3-11 4-5 4-11 5-6 6-13 6-15 7-12 7-15 "
    "9-11 9-13 9-14 11-13 11-14 12-15 13-14",
)


def geometric_patches(count: int, radius: float, rng: np.random.Generator) -> PatchNetwork:
    """Scatter patches on the unit square and link those within ``radius``, redrawing until connected."""
    import networkx as nx

    near = min(np.pi * radius**2, 1) * max(1 - radius, 0.5)  # a little under the share of pairs within reach
    limits.check(
        near * count**2 / 2, limits.LINKS, "routes between patches", "Use fewer patches, or a shorter reach."
    )
    attempts = max(5, 5000 // count)  # a fraction of a second
    for _ in range(attempts):
        graph = nx.random_geometric_graph(count, radius, pos=dict(enumerate(rng.random((count, 2)))))
        if nx.is_connected(graph):
            return PatchNetwork(count, tuple(sorted(graph.edges)))
    raise InvalidInput(f"{count} patches with a reach of {radius:g} stay disconnected. Raise the reach.")
