"""Things that change in time: simulated runs, responses to a kick, field data and its warning."""

import math
from collections.abc import Sequence

import numpy as np

from motifdash.figures import style as s
from motifdash.findings.number_words import units
from motifdash.models.response import Envelope
from motifdash.numerics import Floats

_MOST_LINES = 24
MOST_ROWS = 2000
STRIP = 90  # pixels


def _lines(times: Floats, values: Floats, names: Sequence[str]) -> list[s.Part]:
    """Name and colour the six that move most, or all if there are few; the others are grey."""
    every = math.ceil(len(times) / MOST_ROWS)
    order = np.argsort(-np.ptp(values, axis=0), kind="stable").tolist()
    labels = s.short_names(names, 28)
    named = 12 if len(order) <= 12 else 6
    return [
        s.line(
            times[::every].copy(),
            values[::every, column].copy(),
            labels[column],
            s.CYCLE[rank % 6] if rank < named else s.MUTED,
            1.5 if rank < named else 0.6,
            "dot" if 6 <= rank < named else "solid",
            showlegend=rank < named,
        )
        for rank, column in enumerate(order[:_MOST_LINES])
    ]


def time_axis(title: str, unit: str, *, logarithmic: bool = False) -> s.Part:
    return s.axis(f"{title} ({units(unit)})", **({"type": "log", "dtick": 1} if logarithmic else {}))


def simulated(times: Floats, values: Floats, names: Sequence[str], unit: str) -> s.Figure:
    scale = {"type": "log"} if values.max() > 100 else {}
    return s.figure(_lines(times, values, names), time_axis("Time", unit), s.axis("Biomass", **scale))


def total_response(envelope: Envelope, linear: Floats, nonlinear: Floats | None, x: s.Part) -> s.Figure:
    data = [
        s.line(
            envelope.times,
            envelope.amplification,
            "Worst case",
            s.MUTED,
            1.5,
            "dash",
            fill="tozeroy",
            fillcolor=s.NEUTRAL,
        ),
        s.line(envelope.times, np.linalg.norm(linear, axis=1), "This kick", s.BLUE, 2.5),
    ]
    if nonlinear is not None:
        data.append(
            s.line(envelope.times, np.linalg.norm(nonlinear, axis=1), "Nonlinear", s.ORANGE, 2, "dot")
        )
    data.append(s.dots([envelope.peak_time], [envelope.peak], "Peak", s.RED, 9, showlegend=False))
    y = s.axis("Total deviation ÷ kick", range=[0, 1.25 * envelope.peak])
    return s.figure(data, x, y, shapes=[s.rule("y", 1)])


def deviations(times: Floats, linear: Floats, names: Sequence[str], x: s.Part) -> s.Figure:
    data = _lines(times, linear, names)
    return s.figure(data, x, s.axis("Deviation ÷ size of kick", zeroline=True))


def observed(times: Floats, values: Floats, names: Sequence[str], x_title: str) -> s.Figure:
    """Raw data, one strip for each variable, on a log axis unless it is negative anywhere."""
    rows = np.argsort(times, kind="stable")[:: math.ceil(len(times) / MOST_ROWS)]
    names = names[:_MOST_LINES]
    data = []
    labels = []
    for i, (name, short) in enumerate(zip(names, s.short_names(names, 18), strict=True)):
        dotted: s.Part = {"mode": "lines+markers", "marker": {"size": 2.5}, "yaxis": s.y_name(i)}
        data.append(s.line(times[rows], values[rows, i], s.text(name), s.CYCLE[i % 2], 1, **dotted))
        place: s.Part = {"xref": "paper", "yref": f"{s.y_name(i)} domain", "xanchor": "right", "xshift": -4}
        labels.append(s.label(short, 0, 0.5, s.INK, **place))
    margin = {"l": 20 + 7 * min(max(map(len, names)), 18), "r": 12, "t": 4, "b": 8}
    x = s.axis(x_title, exponentformat="none")
    result = s.stacked([""] * len(names), x, data, annotations=labels, showlegend=False, margin=margin)
    for i in range(len(names)):
        scale = "linear" if (values[:, i] < 0).any() else "log"
        ticks: s.Part = {
            "side": "right",
            "showticklabels": len(names) <= 4,
            "showgrid": False,
            "nticks": 4,
            "tickformat": "~g",
            "minorloglabels": "complete",
        }
        lowest = np.nanmin(values[:, i], initial=np.inf)
        if scale == "log" and np.nanmax(values[:, i], initial=0) < 100 * lowest:
            ticks["dtick"] = "D2"  # 1, 2, 5: Plotly would label every digit of so short an axis
        result["layout"][s.y_name(i).replace("y", "yaxis")] |= {"type": scale, **ticks}
    return result
