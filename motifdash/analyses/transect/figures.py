"""Analytic against reconstructed stability along a path."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from motifdash.analyses.transect import words as transect_words
from motifdash.analyses.transect.drift import DriftStudy, Track
from motifdash.analyses.transect.sample_size import MEASURES, SampleSizes
from motifdash.analyses.transect.study import Point
from motifdash.figures import style as s
from motifdash.inference.transect.experiment import METHOD_NAMES, Method
from motifdash.models.bifurcation import Transect
from motifdash.numerics import Floats


def _along(transect: Transect, positions: Any) -> Floats:
    """Positions as values of the first parameter that moves."""
    start, end = transect.path.ends[_moving(transect)]
    return start + np.asarray(positions, float) * (end - start)


def _moving(transect: Transect) -> str:
    return max(
        transect.path.ends, key=lambda name: transect.path.ends[name][0] != transect.path.ends[name][1]
    )


def _x_axis(transect: Transect) -> s.Part:
    meanings = transect.family.meanings
    name = _moving(transect)
    others = [
        f", with {meanings[x].symbol} {a:.3g} → {b:.3g}"
        for x, (a, b) in transect.path.ends.items()
        if x != name
    ]
    return s.axis(meanings[name].label + "".join(others), range=_along(transect, [-0.03, 1.03]))


def _analytic(transect: Transect) -> s.Part:
    positions = transect.positions
    leading = transect.spectra[:, 0].real
    if transect.crossing:
        at = np.searchsorted(positions, transect.crossing.position)
        positions = np.insert(positions, at, transect.crossing.position)
        leading = np.insert(leading, at, transect.crossing.eigenvalue.real)
    return s.line(_along(transect, positions), leading, "Analytic", s.INK)


def _marks(transect: Transect) -> s.Part:
    """Shade growth, and name the crossing."""
    shapes = [s.rule("y", 0)]
    notes = [s.corner("unstable", 0, 1)]
    if found := transect.crossing:
        x = float(_along(transect, found.position))
        shapes.append(s.rule("x", x, s.RED, "dash"))
        side = "right" if found.position > 0.5 else "left"
        notes.append(
            s.label(
                f" {s.INSTABILITIES[found.kind]} ", x, 1, s.RED, yref="paper", xanchor=side, yanchor="top"
            )
        )
        if found.position < 0.25:  # the two labels would overlap
            del notes[0]
    return {"shapes": shapes, "annotations": notes}


def _framed(transect: Transect, data: list[s.Part], shown: list[float]) -> s.Figure:
    marks = _marks(transect)
    shown[1] = max(shown[1], 0.18 * (shown[1] - shown[0]))
    marks["shapes"].append(s.band("y", 0, shown[1]))
    # In the Overview's low card, Plotly's least height would push the axis title into its ticks.
    return s.figure(data, _x_axis(transect), s.axis("Real part", range=shown), minreducedheight=50, **marks)


def leading(
    transect: Transect,
    methods: Sequence[Method],
    points: Sequence[Point],
    picked: int | None = None,
    baseline: Transect | None = None,
) -> s.Figure:
    """``baseline`` is another web along the same path."""
    curve = _analytic(transect)
    data = [curve]
    values = np.array([point.leading for point in points]).reshape(len(points), len(methods))
    # Past the crossing a fast mode can soar, and would flatten the stable side.
    line = np.asarray(curve["y"])
    line = np.minimum(line, -0.6 * line.min()) if line.min() < 0 else line
    low, high = s.extent(line, 0)
    limits = np.array([point.bars for point in points]).reshape(len(points), len(methods), 2)
    dashed = {"name": "Baseline", "line": {"color": s.MUTED, "width": 1.5, "dash": "dash"}}
    before = [_analytic(baseline) | dashed] if baseline else []
    others = np.concatenate([values.ravel(), limits.ravel(), *(trace["y"] for trace in before)])
    shown = s.extent(line, 0, np.clip(others, low - (high - low), high + 0.3 * (high - low)))
    clicks = np.array(
        [s.click(options={"tab": "transect", "transect_view": "points", "point": x.number}) for x in points],
        object,
    )
    x = _along(transect, [point.position for point in points])
    for column, method in reversed(list(enumerate(methods))):
        colour, symbol = s.METHOD_STYLES[method]
        size = 8 if method == "likelihood" else 10  # so that the dot behind it still shows
        sizes = [13 if point.number == picked else size for point in points]
        if points:
            data.append(
                s.dots(
                    x,
                    values[:, column].copy(),
                    METHOD_NAMES[method],
                    colour,
                    sizes,
                    symbol,
                    customdata=list(clicks),
                    error_y=s.bars(values[:, column], limits[:, column, 0], limits[:, column, 1], colour),
                )
            )
    if lost := [i for i, point in enumerate(points) if point.fate.any()]:
        hover = [s.text(transect_words.fate_sentence(transect.family.names, points[i].fate)) for i in lost]
        floor = [shown[0] + 0.06 * (shown[1] - shown[0])] * len(lost)
        data.append(
            s.dots(
                x[lost],
                floor,
                "Collapse",
                s.RED,
                8,
                "x",
                text=hover,
                customdata=list(clicks[lost]),
                meta="decoration",
            )
        )
    return _framed(transect, data + before, shown)


def whole_spectrum(transect: Transect, methods: Sequence[Method], points: Sequence[Point]) -> s.Figure:
    """The real part of every eigenvalue (of the leading 60, in a large system)."""
    real = transect.spectra.real[:, :60]
    if "regression" in methods:  # it resolves the slow modes only, which the fast ones would squash
        real = real[:, real.max(axis=0) >= 5 * min(real[0, 0], -abs(real[:, 0]).max())]
    gaps = np.append(_along(transect, transect.positions), np.nan)
    lines = np.vstack([real, np.full(real.shape[1], np.nan)]).T.ravel()
    data = [s.line(np.tile(gaps, real.shape[1]), lines, "Analytic", s.MUTED, 1)]
    first = [point for point in points if len(point.series)]
    for column, method in enumerate(methods):
        found = np.array([-np.sort(-point.spectra[column].real)[: real.shape[1]] for point in first]).ravel()
        x = np.repeat(_along(transect, [point.position for point in first]), real.shape[1])
        data.append(
            s.dots(x, found, METHOD_NAMES[method], s.METHOD_STYLES[method][0], 5, s.METHOD_STYLES[method][1])
        )
    return _framed(transect, data, s.extent(real, 0, pad=0.12))


def errors(transect: Transect, methods: Sequence[Method], points: Sequence[Point]) -> s.Figure:
    """The error at each stable point, and its root mean square over repeats."""
    truth = {position: transect.leading(position) for position in {point.position for point in points}}
    stable = [point for point in points if truth[point.position] < 0]
    origin = transect.crossing.position if transect.crossing else 1.0
    distance = np.abs(_along(transect, [point.position for point in stable]) - _along(transect, origin))
    data = []
    for column, method in enumerate(methods):
        colour, symbol = s.METHOD_STYLES[method]
        error = np.ma.masked_invalid([abs(point.leading[column] - truth[point.position]) for point in stable])
        typical = [
            np.ma.filled(np.ma.mean(error[distance == d] ** 2), np.nan) ** 0.5 for d in np.unique(distance)
        ]
        data.append(s.line(np.unique(distance), typical, METHOD_NAMES[method], colour))
        data.append(
            s.dots(
                distance,
                error.filled(np.nan),
                f"{METHOD_NAMES[method]}, each run",
                colour,
                6,
                symbol,
                showlegend=False,
            )
        )
    symbol = transect.family.meanings[_moving(transect)].symbol
    x = s.axis(
        f"Distance in {symbol} to the {'crossing' if transect.crossing else 'end'}", autorange="reversed"
    )
    return s.figure(data, x, s.axis("Error", rangemode="tozero"))


def drift(study: DriftStudy, tracks: tuple[Track, Track], *, centred: bool) -> s.Figure:
    transect = study.transect
    width = study.scenario.transect.window
    data = [_analytic(transect)]
    for control, track in enumerate(tracks):
        x = _along(transect, track.ends - centred * width / 2)
        dash, name = ("dot", ", no drift") if control else ("solid", "")
        for column, method in enumerate(study.methods):
            data.append(
                s.line(
                    x,
                    track.leading[:, column].copy(),
                    METHOD_NAMES[method] + name,
                    s.METHOD_STYLES[method][0],
                    2 - 0.7 * control,
                    dash,
                )
            )
        for panel, (title, values) in enumerate(
            [("Variance", track.variance), ("Autocorrelation", track.autocorrelation)], 1
        ):
            data.append(
                s.line(
                    x,
                    values.copy(),
                    title + name,
                    s.GREEN,
                    2 - 0.7 * control,
                    dash,
                    yaxis=s.y_name(panel),
                    showlegend=False,
                )
            )
    marks = _marks(transect)
    first = _along(transect, [0, width])
    marks["shapes"].append(s.band("x", first[0], first[1], s.WASH) | {"y0": 0.0, "y1": 0.025})
    marks["annotations"].append(
        s.label("one window", float(first.mean()), 0.025, s.BLUE, yref="paper", yanchor="bottom")
    )
    result = s.stacked(["Leading real part", "Variance", "Lag-1 autocorr."], _x_axis(transect), data, **marks)
    layout = result["layout"]
    shown = s.extent(data[0]["y"], *(track.leading for track in tracks), 0, pad=0.1)
    layout["shapes"].append(s.band("y", 0, shown[1]))
    for name, domain in (("yaxis", [0.52, 1]), ("yaxis2", [0.27, 0.48]), ("yaxis3", [0, 0.23])):
        layout[name]["domain"] = domain
    layout["yaxis"]["range"] = shown
    layout["yaxis2"] |= {"type": "log", "dtick": 1}  # so short an axis has room for the decades only
    layout["yaxis3"]["maxallowed"] = 1
    return result


def demand(found: SampleSizes, methods: Sequence[Method]) -> s.Figure:
    data = [
        s.dots(
            found.lengths,
            found.typical[:, column, panel].copy(),
            METHOD_NAMES[method],
            s.METHOD_STYLES[method][0],
            7,
            s.METHOD_STYLES[method][1],
            mode="lines+markers",
            yaxis=s.y_name(panel),
            showlegend=not panel,
            legendgroup=method,
        )
        for panel in range(len(MEASURES))
        for column, method in enumerate(methods)
    ]
    result = s.stacked(list(MEASURES), s.axis("Samples in the series", type="log", dtick=1), data)
    for name in ("yaxis", "yaxis2", "yaxis3"):
        result["layout"][name] |= {
            "type": "log",
            "dtick": "D2",
            "tickformat": "~g",
            "minorloglabels": "complete",
        }
    return result
