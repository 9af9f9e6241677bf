"""A drawing of a web: height is trophic level, and order within a layer avoids crossings."""

import numpy as np

from motifdash.numerics import Floats, Ints
from motifdash.webs.foodweb import FoodWeb, trophic_levels

WIDTH = 900.0  # of the drawing, in the units that a scenario stores
HEIGHT = 1000.0  # in the same units
_STAGGER = 0.2  # in trophic levels, either way: how far a crowded layer is spread vertically
_SINGLE_ROW = 9  # species, whose names fit side by side; a fuller level is staggered


def _level_height(levels: Floats | float, top: float) -> Floats:
    """Return the y (growing downwards) of trophic levels, in a web whose highest is ``top``."""
    return np.asarray(HEIGHT * (1 - (np.asarray(levels) - 1) / max(top - 1, 1.5)))


def trophic_layout(web: FoodWeb, levels: Floats | None = None) -> Floats:
    """Return positions, shape ``(species, 2)``. A half-built web, which has no ``levels``, is drawn too."""
    if not len(web):
        return np.zeros((0, 2))
    if levels is None:
        levels = _levels(web)
    y = _level_height(levels, levels.max())
    layers = _layers(levels)
    rng = np.random.default_rng(0)
    small = web.eats.sum() <= 120
    drawings = [_untangle(web, layers, rng.random(len(web))) for _ in range(12 if small else 1)]
    x = drawings[0]
    if small:
        x = min(drawings, key=lambda x: clutter(web, x, y))
        _swap_neighbours(web, layers, x, y)
    for layer in layers:
        rows = min(int(np.ceil(len(layer) / _SINGLE_ROW)), 5)
        if rows > 1:
            offsets = np.linspace(-1, 1, rows) * _STAGGER * (rows - 1) / 4
            ordered = layer[np.argsort(x[layer])]
            y[ordered] = _level_height(levels[ordered] + np.resize(offsets, len(layer)), levels.max())
    return np.column_stack([x, y]).round(1)


def clutter(web: FoodWeb, x: Floats, y: Floats) -> int:
    """Count crossing links, and threefold each link that runs through another species."""
    a, b = np.nonzero(web.eats)
    dx = (x[b] - x[a])[:, None]
    dy = (y[b] - y[a])[:, None]
    px = x - x[a][:, None]
    py = y - y[a][:, None]
    length = np.maximum(np.hypot(dx, dy), 1e-9)
    side = (dx * py - dy * px) / length
    along = (dx * px + dy * py) / length**2
    straddles = side[:, a] * side[:, b] < -1e-9
    through = (np.abs(side) < 28) & (along > 0.02) & (along < 0.98)
    return int((straddles & straddles.T).sum() // 2 + 3 * through.sum())


def _levels(web: FoodWeb) -> Floats:
    """Trophic levels, with one member of each loop that has no food treated as a producer."""
    weights = web.weights.copy()
    if web.consumers_without_a_producer():
        import networkx as nx

        for loop in nx.attracting_components(nx.DiGraph(web.eats)):
            weights[min(loop)] = 0
    return trophic_levels(FoodWeb(web.names, weights))


def _layers(levels: Floats) -> list[Ints]:
    band = np.round((levels - 1) * 2)
    return [np.flatnonzero(band == value) for value in np.unique(band)]


def _untangle(web: FoodWeb, layers: list[Ints], x: Floats) -> Floats:
    """Sweep up and down, ordering each layer by the mean position of its neighbours."""
    linked = (web.eats | web.eats.T) + 1e-3 * np.eye(len(web))
    linked /= linked.sum(axis=1, keepdims=True)
    for layer in (layers + layers[::-1]) * 4:
        wanted = linked[layer] @ x
        order = np.argsort(wanted, kind="stable")
        even = (np.arange(len(layer)) + 0.5) / len(layer)
        pull = 0.5 if len(layer) < 4 and len(web) > 6 else 0.0
        x[layer[order]] = (1 - pull) * even + pull * wanted[order]
    return x * WIDTH


def _swap_neighbours(web: FoodWeb, layers: list[Ints], x: Floats, y: Floats) -> None:
    """Keep each swap within a layer, and each small nudge, that lessens the clutter."""
    least = clutter(web, x, y)
    for layer in layers * 2:
        order = layer[np.argsort(x[layer])]
        for position, species in enumerate(order):
            other = order[(position + 1) % len(order)]
            gap = WIDTH / max(len(layer), 3) / 5
            for move in ((x[other], x[species]), (x[species] - gap, x[other]), (x[species] + gap, x[other])):
                trial = x.copy()
                trial[other] = move[1]
                trial[species] = move[0]
                roomy = len(layer) == 1 or np.diff(np.sort(trial[layer])).min() >= min(3 * gap, 150)
                if roomy and (score := clutter(web, trial, y)) < least:
                    x[:] = trial
                    least = score
                    break
