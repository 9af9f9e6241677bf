"""The food web as a still figure, for the report and for notebooks."""

import textwrap
from collections.abc import Sequence
from html import escape

import numpy as np

from motifdash.figures import style as s
from motifdash.motifs.blame import MOST
from motifdash.numerics import Floats
from motifdash.scenario.measured import levels_of
from motifdash.scenario.schema import Scenario

_MOST_ARROWS = 150  # more are drawn as plain lines, since Plotly is slow to draw arrows
_KEY_LETTERS = 100  # in a line of the key, which then fits the report's width
_LINE_HEIGHT = 15


def food_web(scenario: Scenario, blame: Floats, leaders: tuple[int, ...] = ()) -> s.Figure:
    """``blame`` is how often each species amplifies shocks."""
    place = {one.id: (one.x, one.y) for one in scenario.species}
    consumers = {predator for predator, *_ in scenario.links}
    small = len(scenario.species) <= 40
    size = 24 if small else 16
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
        "text": [s.text(name) for name in scenario.names],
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
    key = []
    if not small:
        nodes |= _numbered(blame)
        key = textwrap.wrap(_key(scenario.names), _KEY_LETTERS)
    y = _trophic_axis(scenario) or s.axis(visible=False, autorange="reversed")
    below = s.axis(visible=False)
    if key:
        title = "<br>".join(escape(line, quote=False) for line in key)
        below = s.axis(showgrid=False, showline=False, showticklabels=False, zeroline=False, ticks="")
        below["title"] = {"text": title, "font": {"size": 11}}
    height = 560 + _LINE_HEIGHT * len(key)
    return s.figure([links, nodes], below, y, annotations=arrows, showlegend=False, height=height)


def _numbered(blame: Floats) -> s.Part:
    """In a large web each species has a number, white where it is dark red, and its name is in the key."""
    return {
        "text": [str(place + 1) for place in range(len(blame))],
        "textposition": "middle center",
        "textfont": {
            "size": 9,
            "color": ["#ffffff" if x > 0.6 * max(blame.max(), MOST) else s.INK for x in blame],
        },
    }


def _key(names: Sequence[str]) -> str:
    return ", ".join(f"{place + 1}\N{NO-BREAK SPACE}{name}" for place, name in enumerate(names))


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
