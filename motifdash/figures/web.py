"""The food web as a still figure, for the report and for notebooks."""

import numpy as np

from motifdash.figures import style as s
from motifdash.motifs.blame import MOST
from motifdash.numerics import Floats
from motifdash.scenario.measured import levels_of
from motifdash.scenario.schema import Scenario

_MOST_ARROWS = 150


def food_web(scenario: Scenario, blame: Floats, leaders: tuple[int, ...] = ()) -> s.Figure:
    """``blame`` is how often each species amplifies shocks."""
    place = {one.id: (one.x, one.y) for one in scenario.species}
    consumers = {predator for predator, *_ in scenario.links}
    small = len(scenario.species) <= 40
    size = 24 if small else 11
    ends = [(place[prey], place[predator]) for predator, prey, _ in scenario.links]
    arrows = [
        {
            "ax": a[0],
            "ay": a[1],
            "x": b[0],
            "y": b[1],
            "axref": "x",
            "ayref": "y",
            "text": "",
            "arrowhead": 2,
            "arrowsize": 1.6,
        }
        | {"arrowcolor": s.MUTED, "arrowwidth": 1, "standoff": size / 2 + 3, "startstandoff": size / 2}
        for a, b in ends
        if len(ends) <= _MOST_ARROWS
    ]
    lines = np.array([[a, b, (np.nan, np.nan)] for a, b in ends if not arrows]).reshape(-1, 2).T.copy()
    named = set(range(len(place))) if small else {*leaders, *np.argsort(-blame)[:6].tolist()}
    nodes = s.dots(
        [one.x for one in scenario.species],
        [one.y for one in scenario.species],
        "Species",
        blame,
        size,
        mode="markers+text",
        textposition=["top center" if one.id in consumers else "bottom center" for one in scenario.species],
        cliponaxis=False,
    )
    nodes |= {
        "text": [s.text(name) if i in named else "" for i, name in enumerate(scenario.names)],
        "textfont": {"color": s.INK},
    }
    nodes |= {
        "hovertext": [s.text(name) for name in scenario.names],
        "hovertemplate": "%{hovertext}: %{marker.color:.0%}<extra></extra>",
    }
    nodes["marker"] |= {
        "colorscale": s.SEQUENTIAL,
        "cmin": 0,
        "cmax": max(np.ceil(10 * blame.max()) / 10, MOST),
        "colorbar": {"thickness": 10, "tickformat": ".0%", "outlinewidth": 0},
    }
    nodes["marker"]["line"] = {
        "color": s.INK,
        "width": [3 if i in leaders else 0.7 for i in range(len(place))],
    }
    nodes["marker"]["symbol"] = ["circle" if one.living else "square" for one in scenario.species]
    nodes["marker"]["colorbar"]["title"] = {"text": "How often it amplifies shocks", "side": "right"}
    links = s.line(
        lines[0], lines[1], "Links", s.MUTED, 0.4, opacity=0.4, hoverinfo="skip", hovertemplate=None
    )
    y = _trophic_axis(scenario) or s.axis(visible=False, autorange="reversed")
    return s.figure(
        [links, nodes], s.axis(visible=False), y, annotations=arrows, showlegend=False, height=560
    )


def _trophic_axis(scenario: Scenario) -> s.Part | None:
    """Return an axis of trophic levels, if the heights still show them."""
    levels = levels_of(scenario)
    heights = np.array([one.y for one in scenario.species])
    if np.ptp(levels) < 0.5:
        return None
    slope, origin = np.polyfit(levels, heights, 1)
    if not slope < 0 or np.abs((heights - origin) / slope - levels).max() > 0.3:
        return None
    whole = np.arange(1, min(levels.max() + 0.05, 12))
    return s.axis(
        "Trophic level",
        autorange="reversed",
        tickvals=origin + slope * whole,
        ticktext=[f"{x:g}" for x in whole],
    )
