"""A Jacobian drawn on the graph in place of the scenario's web: an uploaded one, or a fitted one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from motifdash.findings.number_words import decimals
from motifdash.numerics import Floats
from motifdash.webs.layout import HEIGHT

_MOST_EDGES = 1500


def overlay(
    title: str, names: Sequence[str], jacobian: Floats, intervals: Floats | None = None
) -> dict[str, Any]:
    """Each edge is an effect. With ``intervals``, one that could be zero is marked as unsure."""
    import networkx as nx

    effects = np.abs(jacobian - np.diag(np.diag(jacobian)))
    strongest = [pair for pair in np.argsort(-effects, axis=None)[:_MOST_EDGES] if effects.flat[pair]]
    pairs = [divmod(int(pair), len(names)) for pair in strongest]
    graph = nx.empty_graph(len(names))
    graph.add_edges_from(pairs)
    sparse = 3 < len(names) <= 400 and graph.number_of_edges() < 2.5 * len(names)
    places = (
        nx.spring_layout(graph, seed=1, k=1.5 / len(names) ** 0.5) if sparse else nx.circular_layout(graph)
    )
    reach = HEIGHT / 2 * min(1, 0.3 + len(names) / 10)
    edges = []
    for on, of in pairs:
        words = f"Effect of {names[of]} on {names[on]}: {decimals(jacobian[on, of])}"
        sure = True
        if intervals is not None:
            low, high = intervals[:, on, of]
            words = f"{words} (95% interval {decimals(low)} to {decimals(high)})"
            sure = bool(low * high > 0)
        edges.append(
            {
                "from": of,
                "to": on,
                "effect": float(jacobian[on, of] / effects.max()),
                "sure": sure,
                "tip": words,
            }
        )
    nodes = [
        {"name": name, "x": float(reach * places[i][0]), "y": float(reach * places[i][1])}
        for i, name in enumerate(names)
    ]
    key = "Arrows are effects: orange raises, blue lowers" + (
        "." if intervals is None else "; faint and dashed if it could be zero."
    )
    return {"title": title, "nodes": nodes, "edges": edges, "key": key}
