"""The food web as a still figure, for the report and for notebooks."""

import textwrap
from collections.abc import Sequence
from html import escape

import numpy as np

from motifdash.analyses.ensemble.finding import WebFinding
from motifdash.figures import style as s
from motifdash.motifs.blame import MOST
from motifdash.numerics import Floats
from motifdash.scenario.measured import levels_of
from motifdash.scenario.schema import Scenario

Place = tuple[float, float]
_MOST_NAMED = 40  # more names would overlap, so those species get numbers
_MOST_ARROWS = 150  # more are drawn as plain lines, since Plotly is slow to draw arrows
_KEY_LETTERS = 100  # in a line of the key, which then fits the report's width
_LINE_HEIGHT = 15
_LATER_SPOT = "#8e44ad"  # as on the page
_BLUES = [[0, "#f4f6f8"], [0.33, "#9ecae1"], [0.67, "#3182bd"], [1, "#08306b"]]  # red is for blame alone


def food_web(scenario: Scenario, finding: WebFinding) -> s.Figure:
    """Coloured as on the page. Hot spots get a ring, and what is set aside is faded."""
    blame = finding.shown
    named = len(scenario.species) <= _MOST_NAMED
    size = 24 if named else 16
    nodes = _species(scenario, finding, size)
    key = []
    if not named:
        nodes |= _numbered(blame)
        key = textwrap.wrap(_key(scenario.names), _KEY_LETTERS)
    place = {one.id: (one.x, one.y) for one in scenario.species}
    links = [(place[prey], place[predator]) for predator, prey, _ in scenario.links]
    few_links = len(links) <= _MOST_ARROWS
    return s.figure(
        [_lines([] if few_links else links), nodes],
        _key_axis(key),
        _trophic_axis(scenario) or s.axis(visible=False, autorange="reversed"),
        annotations=[_arrow(*link, size) for link in links] if few_links else [],
        showlegend=False,
        height=560 + _LINE_HEIGHT * len(key),
    )


def _species(scenario: Scenario, finding: WebFinding, size: int) -> s.Part:
    blame = finding.shown
    outlined = [finding.chosen, *finding.hot_spots[1:]] if finding.culprit else []
    spots = {i: rank for rank, spot in reversed(list(enumerate(outlined))) for i in spot.group}
    rings = [_LATER_SPOT if spots.get(i) else s.INK for i in range(len(blame))]
    consumers = {predator for predator, *_ in scenario.links}
    names = [s.text(name) for name in scenario.names]
    nodes = s.dots(
        [one.x for one in scenario.species],
        [one.y for one in scenario.species],
        "Species",
        blame,
        size,
        mode="markers+text",
        text=names,
        textfont={"color": s.INK},
        textposition=["top center" if one.id in consumers else "bottom center" for one in scenario.species],
        hovertext=names,
        hovertemplate="%{hovertext}: %{marker.color:.0%}<extra></extra>",
        cliponaxis=False,
    )
    words = "How often it amplifies shocks most" if finding.is_red else "How often it is in the leading motif"
    if finding.spread_out:
        words = "Part in the fastest-growing shock"
    title = {"text": words, "side": "right"}
    nodes["marker"] |= {
        "colorscale": s.SEQUENTIAL if finding.is_red else _BLUES,
        "opacity": [0.25 if name in finding.assumptions.set_aside else 1 for name in scenario.names],
        "cmin": 0,
        "cmax": max(np.ceil(10 * blame.max()) / 10, MOST),
        "colorbar": {"thickness": 10, "tickformat": ".0%", "outlinewidth": 0, "title": title},
        "line": {"color": rings, "width": [3 if i in spots else 0.7 for i in range(len(names))]},
        "symbol": ["circle" if one.living else "square" for one in scenario.species],
    }
    return nodes


def _arrow(prey: Place, predator: Place, node_size: int) -> s.Part:
    return {
        "ax": prey[0],
        "ay": prey[1],
        "x": predator[0],
        "y": predator[1],
        "axref": "x",
        "ayref": "y",
        "text": "",
        "arrowhead": 2,
        "arrowsize": 1.6,
        "arrowcolor": s.MUTED,
        "arrowwidth": 1,
        "standoff": node_size / 2 + 3,
        "startstandoff": node_size / 2,
    }


def _lines(links: list[tuple[Place, Place]]) -> s.Part:
    """All links as one line, which NaN breaks after each."""
    x, y = np.array([[*link, (np.nan, np.nan)] for link in links]).reshape(-1, 2).T.copy()
    return s.line(x, y, "Links", s.MUTED, 0.4, opacity=0.4, hoverinfo="skip", hovertemplate=None)


def _key_axis(key: list[str]) -> s.Part:
    """The key stands below the web as the title of an axis that is otherwise unseen."""
    if not key:
        return s.axis(visible=False)
    axis = s.axis(showgrid=False, showline=False, showticklabels=False, zeroline=False, ticks="")
    axis["title"] = {"text": "<br>".join(escape(line, quote=False) for line in key), "font": {"size": 11}}
    return axis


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
