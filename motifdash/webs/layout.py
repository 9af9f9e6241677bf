"""A drawing of a web: height is trophic level, and order within a layer avoids crossings."""

import numpy as np

from motifdash.numerics import Floats, Ints
from motifdash.webs.foodweb import FoodWeb, trophic_levels

WIDTH = 900.0  # of the drawing, in the units that a scenario stores
HEIGHT = 1000.0  # in the same units
_STAGGER = 0.2  # in trophic levels, either way: how far a crowded layer is spread vertically
_SINGLE_ROW = 9  # species, whose names fit side by side; a fuller level is staggered
_MOST_ROWS = 5  # in one staggered level
_FEW_LINKS = (
    120  # up to which several drawings are compared and then polished, in a few hundredths of a second
)
_DRAWINGS = 12  # from different random starts
_SWEEPS = 4  # up and down the layers, after which the order seldom changes
_NODE_RADIUS = 28  # in the drawing's units, with a margin
_THROUGH_A_SPECIES = 3  # crossings that a link through another species is as confusing as
_ENOUGH_ROOM = 150  # between neighbours in a layer, for a name of usual length
_FLATTEST = 1.5  # trophic levels that fill the height at least, so that a short web is not stretched


def _level_height(levels: Floats | float, top: float) -> Floats:
    """Return the y (growing downwards) of trophic levels, in a web whose highest is ``top``."""
    return np.asarray(HEIGHT * (1 - (np.asarray(levels) - 1) / max(top - 1, _FLATTEST)))


def trophic_layout(web: FoodWeb, levels: Floats | None = None) -> Floats:
    """Return positions, shape ``(species, 2)``. A half-built web, which has no ``levels``, is drawn too."""
    if not len(web):
        return np.zeros((0, 2))
    if levels is None:
        levels = _levels(web)
    y = _level_height(levels, levels.max())
    layers = _layers(levels)
    rng = np.random.default_rng(0)
    small = web.eats.sum() <= _FEW_LINKS
    drawings = [_untangle(web, layers, rng.random(len(web))) for _ in range(_DRAWINGS if small else 1)]
    x = drawings[0]
    if small:
        x = min(drawings, key=lambda x: clutter(web, x, y))
        _swap_neighbours(web, layers, x, y)
    for layer in layers:
        rows = min(int(np.ceil(len(layer) / _SINGLE_ROW)), _MOST_ROWS)
        if rows > 1:
            offsets = np.linspace(-1, 1, rows) * _STAGGER * (rows - 1) / (_MOST_ROWS - 1)
            ordered = layer[np.argsort(x[layer])]
            y[ordered] = _level_height(levels[ordered] + np.resize(offsets, len(layer)), levels.max())
    return np.column_stack([x, y]).round(1)


def clutter(web: FoodWeb, x: Floats, y: Floats) -> int:
    """Count crossing links, and links that run through another species.

    ``side`` and ``along`` place every species (columns) against every link (rows): how far it is to the
    link's left, and how far along it, from 0 at the predator to 1 at the prey.
    """
    predator, prey = np.nonzero(web.eats)
    link_x = (x[prey] - x[predator])[:, None]
    link_y = (y[prey] - y[predator])[:, None]
    offset_x = x - x[predator][:, None]
    offset_y = y - y[predator][:, None]
    length = np.maximum(np.hypot(link_x, link_y), 1e-9)
    side = (link_x * offset_y - link_y * offset_x) / length
    along = (link_x * offset_x + link_y * offset_y) / length**2
    # Two links cross if the ends of each lie on both sides of the other.
    straddles = side[:, predator] * side[:, prey] < -1e-9
    crossings = (straddles & straddles.T).sum() // 2
    through = (np.abs(side) < _NODE_RADIUS) & (along > 0.02) & (along < 0.98)  # not its own two ends
    return int(crossings + _THROUGH_A_SPECIES * through.sum())


def _levels(web: FoodWeb) -> Floats:
    """Trophic levels, with one member of each loop that has no food treated as a producer."""
    weights = web.weights.copy()
    if web.consumers_without_a_producer():
        import networkx as nx

        for loop in nx.attracting_components(nx.DiGraph(web.eats)):
            weights[min(loop)] = 0
    return trophic_levels(FoodWeb(web.names, weights))


def _layers(levels: Floats) -> list[Ints]:
    """Group the species by half trophic levels."""
    band = np.round((levels - 1) * 2)
    return [np.flatnonzero(band == value) for value in np.unique(band)]


def _untangle(web: FoodWeb, layers: list[Ints], x: Floats) -> Floats:
    """Sweep up and down, ordering each layer by the mean position of its neighbours."""
    linked = (web.eats | web.eats.T) + 1e-3 * np.eye(len(web))  # a species with no link stays where it is
    linked /= linked.sum(axis=1, keepdims=True)
    for layer in (layers + layers[::-1]) * _SWEEPS:
        wanted = linked[layer] @ x
        order = np.argsort(wanted, kind="stable")
        even = (np.arange(len(layer)) + 0.5) / len(layer)
        # A sparse layer of a large web leans half way towards its neighbours. Others are spaced evenly.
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
            swap = x[other], x[species]
            nudges = [(x[species] - gap, x[other]), (x[species] + gap, x[other])]
            for own_x, other_x in (swap, *nudges):
                trial = x.copy()
                trial[other] = other_x
                trial[species] = own_x
                roomy = len(layer) == 1 or np.diff(np.sort(trial[layer])).min() >= min(3 * gap, _ENOUGH_ROOM)
                if roomy and (score := clutter(web, trial, y)) < least:
                    x[:] = trial
                    least = score
                    break
