"""A fit against its series, and the early warning."""

import math
from collections.abc import Sequence

import numpy as np

from motifdash.analyses.reconstruction.warning_study import EarlyWarning
from motifdash.figures import style as s
from motifdash.figures.series import MOST_ROWS, STRIP
from motifdash.inference.field.series import Series
from motifdash.numerics import Floats

MOST_FORECASTS = 4  # strips that fit one card


def goodness(times: Floats, observed: Floats, predicted: Floats, errors: Floats, x_title: str) -> s.Figure:
    """One variable beside its forecast from the rows before, and what the forecasts miss."""
    rows = slice(None, None, math.ceil(len(times) / MOST_ROWS))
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
    rows = site[:: math.ceil(len(site) / MOST_ROWS)]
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
        result["layout"]["height"] = STRIP * len(shown)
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
    titles = ["Eigenvalue", "Reactivity"]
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
    for title, values in zip(("Variance", "Autocorr."), found.classic.T, strict=True):
        where = {"yaxis": s.y_name(len(titles)), "showlegend": False}
        data.append(s.line(ends, values.copy(), title, s.GREEN, mode="lines+markers", **where))
        titles.append(title)
    shapes = [s.rule("y", 0, s.RED, "dash", ref) for ref in ("y", "y2")]
    return s.stacked(
        titles, s.axis(f"End of the window: {x_title.lower()}", exponentformat="none"), data, shapes=shapes
    )
