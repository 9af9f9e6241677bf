"""The routes between patches, from a list or a matrix."""

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.formats.reader import read_network
from motifdash.formats.tables.document import Document
from motifdash.webs.patches import PatchNetwork


def read_patches(data: bytes) -> PatchNetwork:
    """Read routes between patches. Their direction does not matter."""
    raw = read_network(Document(data))
    routes = {(min(a, b), max(a, b)) for a, b, value in raw.flows if a != b and value > 0}
    if not routes:
        raise InvalidInput("The file has no route between two patches. List one pair of patches in each row.")
    names = [name[: limits.NAME_LENGTH] for name in raw.names]
    if all(name.isdecimal() and len(name) < 9 for name in names):  # numbered patches keep their order
        rank = np.argsort(np.argsort([int(name) for name in names])).tolist()
        routes = {(min(rank[a], rank[b]), max(rank[a], rank[b])) for a, b in routes}
        names.sort(key=int)
    return PatchNetwork(len(names), tuple(sorted(routes)), tuple(names))
