"""Parameter space and patches: the stability map, the master stability function, patterns."""

from collections.abc import Sequence

import numpy as np

from motifdash.analyses.transect.stability_map import StabilityMap
from motifdash.figures import style as s
from motifdash.models.bifurcation import Transect
from motifdash.models.dispersal import KINDS
from motifdash.motifs.analysis import Analysis
from motifdash.numerics import TINY, Floats
from motifdash.webs.patches import PatchNetwork

_REGIONS = (s.NEUTRAL, s.ORANGE, s.SKY, s.GREEN, s.PURPLE)


def stability_map(found: StabilityMap, transect: Transect, x: str, y: str) -> s.Figure:
    """The first shape is the transect, which the user can drag."""
    vanishes = transect.crossing is not None and transect.crossing.branch_ends
    whose = "the state that is left " if vanishes else ""
    names = ("stable", *(whose + s.INSTABILITIES[kind] for kind in KINDS))
    scale = [[(i + end) / len(_REGIONS), colour] for i, colour in enumerate(_REGIONS) for end in (0, 1)]
    words = [
        ["no steady state" if np.isnan(kind) else names[int(kind) + 1] for kind in row] for row in found.kind
    ]
    regions: s.Part = {
        "type": "heatmap",
        "name": "What the web does",
        "meta": "words",
        "x": found.x,
        "y": found.y,
        "z": found.kind.copy(),
        "text": words,
        "colorscale": scale,
        "zmin": -1.5,
        "zmax": 3.5,
        "showscale": False,
        "opacity": 0.55,
        "hovertemplate": "%{x:.3g}, %{y:.3g}: %{text}<extra></extra>",
    }
    data = [regions]
    for layer, kappa in enumerate(found.kappa):
        leading = found.leading[..., layer].copy()
        if (leading < 0).any() and (leading > 0).any():
            contour: s.Part = {
                "type": "contour",
                "name": f"Leading real part, κ = {kappa:.3g}",
                "x": found.x,
                "y": found.y,
                "z": leading,
                "contours": {"start": 0, "end": 0, "size": 1, "coloring": "none"},
                "autocontour": False,
                "showlegend": False,
                "hoverinfo": "skip",
                "line": {"color": s.MUTED if kappa else s.INK, "width": 0.8 if kappa else 1.6},
            }
            data.append(contour)
    for kind in np.unique(found.kind[found.kind >= 0]).astype(int):
        data.append(
            s.dots([None], [None], names[kind + 1], _REGIONS[kind + 1], 11, "square", meta="decoration")
        )
    current = transect.family.current
    meanings = transect.family.meanings
    data.append(
        s.dots(
            [current[x]],
            [current[y]],
            "Inner state" if transect.inside else "Current state",
            s.RED,
            10,
            "diamond",
        )
    )
    (x0, x1), (y0, y1) = (transect.path.ends.get(name, (current[name],) * 2) for name in (x, y))
    path = {"type": "line", "x0": x0, "x1": x1, "y0": y0, "y1": y1, "line": {"color": s.BLUE, "width": 4}}
    data.append(s.dots([x1], [y1], "End of transect (drag it)", s.BLUE, 11))
    axes = [
        s.axis(meanings[name].label, range=[grid[0], grid[-1]], showgrid=False, fixedrange=True)
        for name, grid in ((x, found.x), (y, found.y))
    ]
    return s.figure(data, axes[0], axes[1], shapes=[path], meta={"axes": [x, y]})


def master_stability(analysis: Analysis) -> s.Figure:
    landscape = analysis.landscape
    modes = np.unique(landscape.patches.modes.round(9))
    kappa = np.linspace(0, 1.25 * modes[-1] or 5, 161 if len(analysis.names) <= 60 else 9)
    curve = landscape.master_stability(analysis.jacobian, kappa)
    values, owner = analysis.spectrum
    marked = [values[np.abs(owner - mode) < 1e-8][0].real for mode in modes]
    low, high = s.extent(curve.max(), sorted(marked)[-3:] if len(marked) > 1 else curve, 0, pad=0.25)
    # Strongly damped patterns run off the bottom, so each κ gets a line as well as a dot.
    shapes = [
        s.band("y", 0, high),
        s.rule("y", 0),
        *(s.rule("x", mode, s.BLUE, "dot") for mode in modes[:40]),
    ]
    data = [
        s.line(kappa, curve, "Master stability function", s.INK),
        s.dots(modes, marked, "This network's patterns", s.BLUE, 9),
    ]
    x = s.axis("Patchiness of a pattern (Laplacian eigenvalue κ)")
    y = s.axis("Leading real part", range=[low, high])
    return s.figure(data, x, y, shapes=shapes, annotations=[s.corner("unstable", 1, 1)])


def patch_network(patches: PatchNetwork, values: Floats | None = None, name: str = "Patches") -> s.Figure:
    """Draw the patches, coloured by ``values`` around their mean if given."""
    import networkx as nx

    graph = nx.empty_graph(patches.count)
    graph.add_edges_from(patches.links)
    places = np.array(
        list(
            (nx.spring_layout(graph, seed=1) if patches.count <= 300 else nx.circular_layout(graph)).values()
        )
    )
    routes = (
        np.array([[places[a], places[b], [np.nan] * 2] for a, b in patches.links]).reshape(-1, 2).T.copy()
    )
    labels = [s.text(label, 20) for label in patches.labels]
    hover = [
        f"patch {label}" + ("" if values is None else f": {values[i]:.6g}") for i, label in enumerate(labels)
    ]
    nodes = s.dots(
        places[:, 0],
        places[:, 1],
        name,
        s.WASH,
        26 if patches.count <= 30 else 10,
        text=labels,
        hovertext=hover,
        hoverinfo="text",
        hovertemplate=None,
    )
    nodes |= {
        "mode": "markers+text" if patches.count <= 30 else "markers",
        "textfont": {"color": s.INK, "size": 11},
    }
    nodes["marker"] |= {"color": s.NEUTRAL, "line": {"color": s.BLUE, "width": 1.5}}
    if values is not None:
        bar = {"thickness": 10, "outlinewidth": 0, "tickformat": ".4~g"}
        nodes["marker"] |= {
            "color": values,
            "colorscale": s.DIVERGING,
            "cmid": float(values.mean()),
            "colorbar": bar,
            "line": {"color": s.MUTED, "width": 1},
        }
    edges = s.line(
        routes[0], routes[1], "Routes", s.MUTED, 1, hoverinfo="skip", hovertemplate=None, meta="decoration"
    )
    return s.figure(
        [edges, nodes],
        s.axis(visible=False),
        s.axis(visible=False),
        showlegend=False,
        margin=dict.fromkeys("lrtb", 10),
    )


def pattern_of(series: Floats, species: Sequence[str]) -> tuple[str, Floats]:
    """Return the species that differs most between patches at the end of a run, and its biomass in each."""
    last = series[-1].reshape(-1, len(species))
    most = int(np.argmax(last.std(axis=0) / np.maximum(last.mean(axis=0), TINY)))
    return species[most], last[:, most].copy()
