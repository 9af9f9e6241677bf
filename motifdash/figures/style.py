"""The look that all figures share. They are made in light colours; the browser swaps in ``DARK``."""

import html
import json
import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

Figure = dict[str, Any]
Part = dict[str, Any]  # a trace, an axis, a shape or some of their properties

INK = "#1c2733"
MUTED = "#5a6877"
GRID = "#e6ebf0"
PAPER = "#ffffff"
# Okabe and Ito's colours, which stay distinct for colour-blind readers.
BLUE = "#0072b2"
ORANGE = "#d98c00"
GREEN = "#009e73"
RED = "#d55e00"
PURPLE = "#b85c94"
SKY = "#56b4e9"
SHADE = "rgba(213,94,0,0.10)"  # over what is unstable
WASH = "rgba(0,114,178,0.16)"
NEUTRAL = "#f7f7f5"
DARK = {
    INK: "#e6ecf2",
    MUTED: "#a3b1bf",
    GRID: "#2c3947",
    PAPER: "#19222c",
    BLUE: "#5ab4ee",
    ORANGE: "#f0b23c",
    RED: "#ff8a4c",
    GREEN: "#2fc79b",
    NEUTRAL: "#222c37",
    SHADE: "rgba(255,138,76,0.14)",
    WASH: "rgba(90,180,238,0.25)",
}
CYCLE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)
DIVERGING = [[0, BLUE], [0.5, NEUTRAL], [1, RED]]
SEQUENTIAL = [[0, NEUTRAL], [0.5, ORANGE], [1, "#a31515"]]
METHOD_STYLES = {
    "likelihood": (BLUE, "circle"),
    "closed-form": (ORANGE, "diamond"),
    "regression": (GREEN, "square"),
}
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'DejaVu Sans', sans-serif"
LISTED_SPECIES = 14  # rows of a plot by species, whose names fit in a panel
# What the web does once stability is lost, for each kind of bifurcation.
INSTABILITIES = {
    "fold-type": "runs away",
    "Hopf": "oscillates",
    "Turing": "turns patchy",
    "wave": "forms waves",
}


def text(name: str, most: int = 200) -> str:
    """Keep a user's name from being read as Plotly's HTML."""
    return html.escape(name if len(name) <= most else f"{name[: most - 4]}…{name[-3:]}", quote=False)


def short_names(names: Sequence[str], most: int) -> list[str]:
    """Names that would become alike keep their ends instead, and failing that stay whole."""
    short = [text(name, most) for name in names]
    ends = [text(name if len(name) <= most else f"…{name[1 - most :]}") for name in names]
    for other in (ends, [text(name) for name in names]):
        counts = Counter(short)
        short = [own if counts[own] == 1 else instead for own, instead in zip(short, other, strict=True)]
    return short


def click(**effect: Any) -> str:
    """What clicking a point does in the browser: pick a ``motif``, light ``members`` or set ``options``."""
    return json.dumps(effect)


def axis(title: str = "", **more: Any) -> Part:
    base = {
        "gridcolor": GRID,
        "linecolor": GRID,
        "zerolinecolor": MUTED,
        "zeroline": False,
        "automargin": True,
    }
    labels = {"title": {"text": title, "standoff": 6, "font": {"size": 12}}, "tickfont": {"size": 11}}
    return {**base, **labels, "exponentformat": "power", **more}


def figure(data: list[Part], x: Part, y: Part, **more: Any) -> Figure:
    layout = {
        "xaxis": x,
        "yaxis": y,
        "margin": {"l": 52, "r": 12, "t": 8, "b": 8},
        "font": {"family": FONT, "size": 12, "color": MUTED},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": PAPER,
            "bordercolor": MUTED,
            "font": {"color": INK, "size": 12},
            "namelength": -1,
        },
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yref": "container",
            "yanchor": "top",
            "bgcolor": "rgba(0,0,0,0)",
            "font": {"size": 11},
            "traceorder": "normal",
        },
    }
    return {"data": data, "layout": {**layout, **more}}


def line(x: Any, y: Any, name: str, colour: str, width: float = 2, dash: str = "solid", **more: Any) -> Part:
    style = {"color": colour, "width": width, "dash": dash}
    hover = "%{x:.4g}, %{y:.4g}"
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x,
        "y": y,
        "name": name,
        "line": style,
        "hovertemplate": hover,
        **more,
    }


def dots(x: Any, y: Any, name: str, colour: Any, size: Any = 8, symbol: Any = "circle", **more: Any) -> Part:
    is_open = isinstance(symbol, str) and symbol.endswith("open")
    marker = {
        "color": colour,
        "size": size,
        "symbol": symbol,
        "opacity": 1,
        "line": {"color": PAPER, "width": 2 if is_open else 0.7},
    }
    hover = "%{text}<extra></extra>" if "text" in more else "%{x:.4g}, %{y:.4g}"
    return {
        "type": "scatter",
        "mode": "markers",
        "x": x,
        "y": y,
        "name": name,
        "marker": marker,
        "hovertemplate": hover,
        **more,
    }


def _span(direction: str, low: float, high: float, ref: str | None) -> Part:
    other = "y" if direction == "x" else "x"
    own = {f"{direction}ref": ref or direction, f"{direction}0": low, f"{direction}1": high}
    return {**own, f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1, "layer": "below"}


def band(direction: str, low: float, high: float, colour: str = SHADE, ref: str | None = None) -> Part:
    return {"type": "rect", **_span(direction, low, high, ref), "fillcolor": colour, "line": {"width": 0}}


def rule(direction: str, at: float, colour: str = MUTED, dash: str = "solid", ref: str | None = None) -> Part:
    return {
        "type": "line",
        **_span(direction, at, at, ref),
        "line": {"color": colour, "width": 1, "dash": dash},
    }


def label(words: str, x: float, y: float, colour: str = MUTED, **more: Any) -> Part:
    return {"text": words, "x": x, "y": y, "showarrow": False, "font": {"size": 11, "color": colour}, **more}


def corner(words: str, x: int, y: int, colour: str = RED) -> Part:
    """Label a corner of the plot; ``x`` and ``y`` are 0 or 1."""
    anchors = {
        "xanchor": ("left", "right")[x],
        "yanchor": ("bottom", "top")[y],
        "align": ("left", "right")[x],
    }
    return label(words, x, y, colour, xref="paper", yref="paper", **anchors)


def extent(*values: Any, pad: float = 0.08) -> list[float]:
    """Return a padded axis range that holds every finite value."""
    flat = np.concatenate([np.ravel(np.asarray(value, float)) for value in values])
    flat = flat[np.isfinite(flat)]
    low, high = (float(flat.min()), float(flat.max())) if len(flat) else (0.0, 0.0)
    room = pad * (high - low) if high - low > 1e-9 * abs(high) else abs(high) or 0.1
    return [low - room, high + room]


def stacked(titles: list[str], x: Part, data: list[Part], **more: Any) -> Figure:
    """Lay panels one above the other on a shared x axis. Traces name theirs as ``y``, ``y2``, …"""
    share = 1 / len(titles)
    axes = [axis(title, domain=[1 - (i + 0.85) * share, 1 - i * share]) for i, title in enumerate(titles)]
    axes[-1]["domain"][0] = 0  # the lowest panel needs no gap below it
    others = {f"yaxis{i + 2}": one for i, one in enumerate(axes[1:])}
    return figure(data, {**x, "anchor": y_name(len(titles) - 1)}, axes[0], **others, **more)


def y_name(panel: int) -> str:
    return f"y{panel + 1}" if panel else "y"


@dataclass(frozen=True)
class Scale:
    """A linear axis or, with a ``knee``, one that is logarithmic on both sides of zero beyond that size."""

    knee: float = 0.0

    @classmethod
    def fitting(cls, *values: Any, wanted: bool = True) -> "Scale":
        """Choose the logarithmic one where sizes span over two decades."""
        sizes = np.abs(np.concatenate([np.ravel(value) for value in values]))
        sizes = sizes[sizes > 0]
        wide = wanted and len(sizes) and sizes.max() > 100 * sizes.min()
        return cls(10 ** np.floor(np.log10(max(sizes.min(), 1e-9 * sizes.max()))) if wide else 0.0)

    def __call__(self, values: Any) -> Any:
        return np.arcsinh(np.asarray(values, float) / self.knee) if self.knee else values

    def axis(self, title: str, ends: list[float], most: int = 7, **more: Any) -> Part:
        """``ends`` are positions on the axis."""
        if not self.knee:
            return axis(title, range=ends, **more)
        decades = [int(max(end, 0) / np.log(10)) + 1 for end in (-ends[0], ends[1])]
        every = max(math.ceil(sum(decades) / most), 1)
        ticks = [
            0.0,
            *(
                sign * self.knee * 10.0**k
                for sign, top in zip((-1, 1), decades, strict=True)
                for k in range(every, top, every)
            ),
        ]
        labels = [f"{x:g}".replace("-", "−", int(x < 0)) for x in ticks]
        return axis(title, range=ends, tickvals=self(ticks), ticktext=labels, **more)


def bars(middle: Any, low: Any, high: Any, colour: str) -> Part:
    """Error bars, for a trace's ``error_x`` or ``error_y``."""
    ends = {"array": np.subtract(high, middle), "arrayminus": np.subtract(middle, low)}
    return {"type": "data", "symmetric": False, "color": colour, "thickness": 1.2, "width": 2, **ends}


def bar_rows(name: str, values: Sequence[float], colours: Sequence[str], **more: Any) -> Part:
    """A bar in each row of a ``row_axis``. Its number is written beside it, so it has no tooltip."""
    trace = {"type": "bar", "orientation": "h", "name": name, "x": values, "y": list(range(len(values)))}
    return trace | {"marker": {"color": colours}, "hoverinfo": "skip", **more}


def row_axis(labels: Sequence[str]) -> Part:
    return axis(tickvals=list(range(len(labels))), ticktext=labels, autorange="reversed", showgrid=False)


def species_axis(names: Sequence[str]) -> Part:
    """An axis with a row for each species, the first at the top."""
    labels = [text(name) for name in names]
    return axis(
        type="category",
        categoryorder="array",
        categoryarray=labels,
        autorange="reversed",
        tickvals=labels,
        ticktext=[text(name, 24) for name in names],
    )


class Drawing(NamedTuple):
    """A figure's title and caption in a report, and the function that draws it."""

    title: str
    draw: Callable[[], Figure]
    caption: str = ""
    in_report: bool = True
