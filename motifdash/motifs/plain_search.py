"""The motif search in plain NumPy, which lists every instance. It serves small webs until numba is ready."""

import numpy as np

from motifdash.numerics import Bools, Floats, Ints


def instances(ties: Bools, plan: Ints) -> Ints:
    """Return every set of species that fits, one in each row. ``ties`` and ``plan`` are as in ``kernels``."""
    placed = np.arange(ties.shape[-1])[:, None]
    for depth in range(1, len(plan)):
        fits = np.all([ties[plan[depth, earlier], placed[:, earlier]] for earlier in range(depth)], axis=0)
        rows, newcomers = np.nonzero(fits)
        placed = np.column_stack([placed[rows], newcomers])
    return np.unique(np.sort(placed, axis=1), axis=0)


def most_reactive(syms: Floats, groups: Ints) -> tuple[Floats, Ints]:
    """Return for each draw the highest reactivity among ``groups``, and that group; NaN if there is none."""
    if not len(groups):
        return np.full(len(syms), np.nan), np.full((len(syms), groups.shape[1]), -1)
    values = np.linalg.eigvalsh(syms[:, groups[:, :, None], groups[:, None, :]])[..., -1]
    return values.max(axis=1), groups[values.argmax(axis=1)]
