"""Things that change in time: simulated runs, responses to a kick, field data and its warning."""

import math
from collections.abc import Sequence

import numpy as np

from motifdash.figures import style as s
from motifdash.findings.number_words import units
from motifdash.inference.field.series import Series
from motifdash.models.response import Envelope
from motifdash.numerics import Floats
from motifdash.studies.field_fit import EarlyWarning

_MOST_LINES = 24
_MOST_ROWS = 2000
_STRIP = 90  # pixels
MOST_FORECASTS = 4  # strips that fit one card


def _lines(times: Floats, values: Floats, names: Sequence[str]) -> list[s.Part]:
    """Name and colour the six that move most, or all if there are few; the others are grey."""
    every = math.ceil(len(times) / _MOST_ROWS)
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
    rows = np.argsort(times, kind="stable")[:: math.ceil(len(times) / _MOST_ROWS)]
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


def goodness(times: Floats, observed: Floats, predicted: Floats, errors: Floats, x_title: str) -> s.Figure:
    """One variable beside its forecast from the rows before, and what the forecasts miss."""
    rows = slice(None, None, math.ceil(len(times) / _MOST_ROWS))
    data = [
        s.dots(times[rows].copy(), observed[rows].copy(), "Observed", s.INK, 4),
        s.line(times[rows].copy(), predicted[rows].copy(), "Predicted from the rows before", s.BLUE, 1.3),
        s.dots(times[rows].copy(), errors[rows].copy(), "Residual", s.ORANGE, 4, yaxis="y2"),
    ]
    shapes = [s.band("y", -2, 2, s.WASH, "y2"), s.rule("y", 0, ref="y2")]
    return s.stacked(
        ["As fitted", "Standard errors"], s.axis(x_title, exponentformat="none"), data, shapes=shapes
    )


def forecasts(series: Series, unseen: Floats, shown: Sequence[int], times: Floats, x_title: str) -> s.Figure:
    """The first site's counts of the ``shown`` species, and the forecasts of those not seen by the fit."""
    site = np.flatnonzero(series.sites[: len(unseen)] == 0)
    rows = site[:: math.ceil(len(site) / _MOST_ROWS)]
    undo = np.exp if series.scale == "log" else np.array
    data = []
    names = []
    for strip, i in enumerate(shown):
        where: s.Part = {"yaxis": s.y_name(strip), "showlegend": strip == 0}
        data.append(s.dots(times[rows], undo(series.values[rows, i]), "Observed", s.INK, 4, **where))
        data.append(
            s.line(times[rows], undo(unseen[rows, i]), "Forecast from the visits before", s.BLUE, 2, **where)
        )
        corner = s.corner(s.short_names(series.names, 50)[i], 0, 1, s.INK)
        names.append(corner | {"yref": f"{s.y_name(strip)} domain", "bgcolor": s.PAPER})
    first_unseen = float(times[site[np.isfinite(unseen[site]).any(axis=1).argmax()]])
    shapes = [s.rule("x", first_unseen, s.MUTED, "dash")]
    x = s.axis(x_title, exponentformat="none")
    result = s.stacked([""] * len(shown), x, data, shapes=shapes, annotations=names)
    if len(shown) > MOST_FORECASTS:
        result["layout"]["height"] = _STRIP * len(shown)
    for strip, i in enumerate(shown if series.scale == "log" else ()):
        ticks = np.exp(np.nanquantile(series.values[:, i], [0.05, 0.95]))  # two, so that none overprints
        result["layout"][s.y_name(strip).replace("y", "yaxis")] |= {
            "type": "log",
            "tickvals": [float(f"{tick:.2g}") for tick in ticks],
            "tickformat": "~g",
        }
    return result


def early_warning(found: EarlyWarning, ends: Floats, x_title: str) -> s.Figure:
    data = []
    titles = ["Leading real part", "Reactivity"]
    for panel, title in enumerate(titles):
        where: s.Part = {"yaxis": s.y_name(panel), "showlegend": False}
        data += [
            s.line(ends, found.bands[:, panel, 0].copy(), f"{title}, lower limit", s.BLUE, 0, **where),
            s.line(
                ends,
                found.bands[:, panel, 1].copy(),
                f"{title}, upper limit",
                s.BLUE,
                0,
                fill="tonexty",
                fillcolor=s.WASH,
                **where,
            ),
            s.line(ends, found.values[:, panel].copy(), title, s.BLUE, mode="lines+markers", **where),
        ]
    shapes = [s.rule("y", 0, s.RED, "dash", ref) for ref in ("y", "y2")]
    return s.stacked(
        titles, s.axis(f"End of the window: {x_title.lower()}", exponentformat="none"), data, shapes=shapes
    )
