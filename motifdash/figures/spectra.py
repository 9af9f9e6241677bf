"""One Jacobian: its spectrum, its entries, and where its eigenvectors live."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from motifdash.errors import join_names
from motifdash.figures import style as s
from motifdash.findings.number_words import decimals, eigenvalue
from motifdash.motifs.analysis import Analysis
from motifdash.motifs.ladder import Rung
from motifdash.numerics import Complexes, Floats

NAMED_SIDE = 56  # species, whose names fit across a panel
_HEAT_MAP_SIDE = 150
_HOVER_SIDE = 60
_WORD_HEIGHT = 0.2  # of the spectrum's height, in its smallest card


def spectrum(
    analysis: Analysis,
    truth: Complexes | None = None,
    baseline: Analysis | None = None,
    per: str = "",
    intervals: Sequence[tuple[float, float]] = (),
    *,
    clickable: bool = True,
    stiff: bool = False,
) -> s.Figure:
    """The eigenvalues, and beside them how a shock grows at first and in the end.

    Reactivity is no eigenvalue, and in their plane it would lie in the half that means "unstable".
    An estimate comes with the ``intervals`` of its reactivity and of its leading eigenvalue.
    """
    values, kappa = analysis.spectrum
    others = {"Truth": truth, "Baseline": baseline.spectrum[0] if baseline else None}
    everything = np.concatenate([values, *(x for x in others.values() if x is not None)])
    scale = s.Scale.fitting(everything.real, wanted=stiff)

    def marks(shown: Complexes, *style: Any, **more: Any) -> s.Part:
        true: s.Part = {"meta": {"x": shown.real, "y": shown.imag}} if scale.knee else {}
        hover: s.Part = {"text": [eigenvalue(value) for value in shown]}
        return s.dots(scale(shown.real), scale(shown.imag), *style, **(true | hover | more))

    hover = [
        eigenvalue(v) + (f"<br>patch pattern κ = {k:.3g}" if k else "")
        for v, k in zip(values, kappa, strict=True)
    ]
    clicks = {"customdata": [s.click(options={"mode": i}) for i in range(len(values))]} if clickable else {}
    first = values[values.real == values[0].real][:2]
    size = 8 if len(values) < 80 else 5
    data = [
        marks(values, "Eigenvalues", s.BLUE, size, text=hover, **clicks),
        marks(first, "Leading", s.INK, 15, "circle-open", hoverinfo="skip", hovertemplate=None),
    ]
    for (name, other), style in zip(
        others.items(), ((s.GREEN, 9, "x"), (s.MUTED, size + 1, "square-open")), strict=True
    ):
        data += [] if other is None else [marks(other, name, *style)]
    low, high = s.extent(scale(everything.real), 0)
    high = max(high, 0.2 * (high - low))
    top = s.extent(scale(everything.imag), 0, pad=0.12)[1] if everything.imag.any() else (high - low) / 4
    x = scale.axis(
        f"Growth rate{per}" + (", log scale" if scale.knee else " (real part)"), [low, high], domain=[0, 0.72]
    )
    near_the_word = scale(everything.real) > low + 0.6 * (high - low)
    height = _clear_height(0.5 + scale(everything.imag[near_the_word]) / (2 * top))
    growth, axes = _first_and_last(analysis, baseline, scale)
    if intervals:
        _show_doubt(growth[-1], axes, np.array(intervals))
    return s.figure(
        [*data, *growth],
        x,
        scale.axis("Frequency", [-top, top], 4),
        shapes=[s.band("x", 0, high), s.rule("x", 0)],
        annotations=[s.label("unstable", high, height, s.RED, yref="paper", xanchor="right", yanchor="top")],
        **axes,
    )


def _clear_height(dots: Floats) -> float:
    """Return the top of a word that covers none of the dots at these heights, as shares of the plot's."""
    return next((top for top in (1.0, 0.78) if not ((dots < top) & (dots > top - _WORD_HEIGHT)).any()), 1.0)


def _first_and_last(
    analysis: Analysis, baseline: Analysis | None, scale: s.Scale
) -> tuple[list[s.Part], s.Part]:
    """Bars above zero for a shock that grows, and below it for one that fades."""
    data = []
    names = ["At first (reactivity)", "In the end (leading eigenvalue)"]
    for name, shown in (("Baseline, growth of a shock", baseline), ("Growth of a shock", analysis)):
        if shown is not None:
            rates = [shown.reactivity, shown.leading.real]
            bar: s.Part = {
                "type": "bar",
                "name": name,
                "x": names,
                "y": scale(rates),
                "xaxis": "x2",
                "yaxis": "y2",
                "meta": {"y": rates},
                "marker": {"color": [s.RED if rate > 0 else s.BLUE for rate in rates]},
                "showlegend": False,
                "cliponaxis": False,
                "hovertext": [f"{x}: {decimals(rate)}" for x, rate in zip(names, rates, strict=True)],
                "hoverinfo": "text",
                "text": [decimals(rate) for rate in rates],
                "textposition": "outside",
                "constraintext": "none",
                "textfont": {"color": s.INK, "size": 11},
            }
            if shown is baseline:
                bar |= {"marker": {"color": s.MUTED}, "text": ["", ""]}
            data.append(bar)
    words = [f"{_verb(analysis.reactivity)}<br>at first", f"{_verb(analysis.leading.real)}<br>later"]
    x = s.axis(
        "",
        domain=[0.75, 1],
        anchor="y2",
        tickfont={"size": 10},
        tickvals=names,
        ticktext=words,
        tickangle=0,
        fixedrange=True,
    )
    ends = s.extent(*(trace["y"] for trace in data), 0, pad=0.38)
    y = s.axis(anchor="x2", range=ends, zeroline=True, showgrid=False, showticklabels=False, fixedrange=True)
    return data, {"xaxis2": x, "yaxis2": y}


def _show_doubt(bars: s.Part, axes: s.Part, intervals: Floats) -> None:
    """Put whiskers in place of the figures, and claim nothing where they span zero."""
    low, high = intervals.T
    doubtful = ~(intervals.prod(axis=1) > 0)  # an unknown limit is NaN
    bars["error_y"] = {
        "array": high - bars["y"],
        "arrayminus": bars["y"] - low,
        "color": s.INK,
        "thickness": 1,
    }
    bars["text"] = None
    axes["yaxis2"]["range"] = s.extent(low, high, 0)
    for i in np.flatnonzero(doubtful):
        bars["marker"]["color"][i] = s.MUTED
        axes["xaxis2"]["ticktext"][i] = "unsure<br>" + axes["xaxis2"]["ticktext"][i].split("<br>")[1]


def _colour_limits(matrices: dict[str, Floats]) -> tuple[float, float]:
    """Return where the colours end, and the largest entry. A few huge ones would leave all others white."""
    sizes = np.concatenate([np.abs(matrix[matrix != 0]) for matrix in matrices.values()])
    return (float(np.percentile(sizes, 98)), float(sizes.max())) if len(sizes) else (1.0, 1.0)


def heat_map_caption(matrices: dict[str, Floats], intervals: Floats | None = None) -> str:
    limit, largest = _colour_limits(matrices)
    side = len(next(iter(matrices.values())))
    said = (
        [f"The colours stop at {limit:.2g}, and the largest entry is {largest:.3g} in size."]
        if largest > 1.5 * limit
        else []
    )
    if intervals is not None and side <= _HOVER_SIDE:
        said.append("A cross marks an effect that cannot be told from zero.")
    if side > _HEAT_MAP_SIDE:
        said.append(f"These are the {_HEAT_MAP_SIDE} most strongly coupled species; Export has all.")
    return " ".join([*said, *(["Point at a cell for its names."] if side > NAMED_SIDE else [])])


def heat_maps(names: Sequence[str], matrices: dict[str, Floats], intervals: Floats | None = None) -> s.Figure:
    """Jacobians side by side on one colour scale. A large one shows its most strongly coupled species."""
    first = np.abs(next(iter(matrices.values())))
    shown = np.sort(np.argsort(-(first + first.T).sum(axis=0), kind="stable")[:_HEAT_MAP_SIDE])
    labels = [s.text(names[i]) for i in shown]
    limit, largest = _colour_limits(matrices)
    ends = [
        f"{'≤ ' if largest > limit else ''}−{limit:.2g}",
        "0",
        f"{'≥ ' if largest > limit else ''}{limit:.2g}",
    ]
    ticks: s.Part = {
        "type": "category",
        "showgrid": False,
        "showticklabels": len(shown) <= NAMED_SIDE,
        "tickfont": {"size": 10 if len(shown) <= 25 else 8},
        "tickvals": labels,
        "ticktext": s.short_names([names[i] for i in shown], 20),
    }
    # Side by side there is room for only some of the columns' names, which are those of the rows.
    across = {
        "tickangle": -90,
        "showticklabels": len(shown) * len(matrices) <= (NAMED_SIDE if len(matrices) == 1 else 18),
    }
    gap = 1 if len(shown) <= 40 else 0
    data = []
    marks = []
    axes = {}
    for place, (title, matrix) in enumerate(matrices.items()):
        suffix = str(place + 1) if place else ""
        trace: s.Part = {
            "type": "heatmap",
            "name": title,
            "x": labels,
            "y": labels,
            "xaxis": f"x{suffix}",
            "z": matrix[np.ix_(shown, shown)],
            "colorscale": s.DIVERGING,
            "zmin": -limit,
            "zmax": limit,
            "showscale": not place,
            "colorbar": {
                "thickness": 10,
                "outlinewidth": 0,
                "tickfont": {"size": 11},
                "tickvals": [-limit, 0, limit],
                "ticktext": ends,
            },
            "xgap": gap,
            "ygap": gap,
        }
        if len(shown) * len(matrices) <= 6:  # wide enough for a number in each cell
            trace["texttemplate"] = "%{z:.2g}"
        extra = ""
        if intervals is not None and not place and len(shown) <= _HOVER_SIDE:
            trace["text"] = [
                [f"95% interval {low:.3g} to {high:.3g}" for low, high in row]
                for row in np.moveaxis(intervals, 0, 2)
            ]
            extra = "<br>%{text}"
            on, of = np.nonzero((intervals.prod(axis=0) <= 0) & (np.ptp(intervals, axis=0) > 0))
            places = [labels[i] for i in of], [labels[i] for i in on]
            crosses = s.dots(
                *places, "Could be zero", s.MUTED, min(200 / len(shown), 22), "x-thin", hoverinfo="skip"
            )
            crosses["marker"]["line"] = {"color": s.MUTED, "width": 1}
            marks = [crosses | {"hovertemplate": None, "showlegend": False}]
        data.append(
            {**trace, "hovertemplate": f"effect of %{{x}} on %{{y}}: %{{z:.3g}}{extra}<extra></extra>"}
        )
        start = place / len(matrices) + 0.015 if place else 0
        domain = [start, (place + 1) / len(matrices) - 0.015]
        axes[f"xaxis{suffix}"] = s.axis("Effect of …", domain=domain, **(ticks | across))
    titles = [
        s.label(
            title,
            (i + 0.5) / len(matrices),
            1,
            s.INK,
            xref="paper",
            yref="paper",
            xanchor="center",
            yanchor="bottom",
        )
        for i, title in enumerate(matrices)
    ]
    return s.figure(
        [*data, *marks],
        axes.pop("xaxis"),
        s.axis("… on", autorange="reversed", **ticks),
        annotations=titles if len(titles) > 1 else [],
        margin={"l": 52, "r": 12, "t": 22, "b": 8},
        **axes,
    )


def _verb(rate: float) -> str:
    if rate == 0:
        return "stays"
    return "grows" if rate > 0 else "fades"


def localisation(analysis: Analysis, *, stiff: bool = False) -> s.Figure:
    modes = analysis.modes
    scale = s.Scale.fitting(modes.values.real, wanted=stiff)
    upper = np.flatnonzero(modes.values.imag >= 0)
    hover = [
        f"{eigenvalue(modes.values[i])}<br>mostly {s.text(analysis.names[int(modes.weights[i].argmax())])}"
        for i in upper
    ]
    clicks = [
        s.click(options={"mode": int(np.abs(analysis.spectrum[0] - modes.values[i]).argmin())}) for i in upper
    ]
    trace = s.dots(
        scale(modes.values.real[upper]),
        modes.participation_ratio[upper],
        "Eigenvectors",
        s.BLUE,
        9,
        text=hover,
        customdata=clicks,
        meta={"x": modes.values.real[upper]},
    )
    return s.figure(
        [trace],
        scale.axis("Growth rate (real part of the eigenvalue)", s.extent(trace["x"])),
        s.axis("Species it lives on", rangemode="tozero"),
    )


def ladder(rungs: list[Rung], names: Sequence[str]) -> s.Figure:
    sizes = [len(rung.members) for rung in rungs]
    values = [rung.value for rung in rungs]
    trace = s.dots(
        sizes,
        values,
        "Most reactive set",
        s.BLUE,
        9,
        ["circle" if rung.exact else "diamond" for rung in rungs],
        text=[
            f"{decimals(rung.value)}: {s.text(join_names([names[i] for i in rung.members], 4))}"
            for rung in rungs
        ],
        customdata=[s.click(members=rung.members) for rung in rungs],
        mode="lines+markers",
        line={"color": s.BLUE, "width": 1.5, "shape": "hv"},
    )
    whole = s.line([1, sizes[-1]], [values[-1]] * 2, "Whole system", s.RED, 1.5, "dash")
    scale: s.Part = {}
    if sizes[-1] > 60:
        scale = {"type": "log"}
    elif sizes[-1] <= 20:
        scale = {"dtick": 1 if sizes[-1] <= 8 else 2}
    return s.figure(
        [trace, whole], s.axis("Species in the set", **scale), s.axis("Reactivity", zeroline=True)
    )
