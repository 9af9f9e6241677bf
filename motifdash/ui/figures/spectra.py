"""One Jacobian: its spectrum, its entries, and where its eigenvectors live."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from motifdash.errors import join_names
from motifdash.motifs.analysis import Analysis
from motifdash.motifs.ladder import Rung
from motifdash.numerics import Complexes, Floats
from motifdash.studies import wording
from motifdash.ui.figures import style as s

_HEAT_MAP_SIDE = 150
_HOVER_SIDE = 60


def complex_plane(data: list[s.Part], *more_real: float, **layout: Any) -> s.Figure:
    """Frame eigenvalues, with the unstable half shaded."""
    low, high = s.extent(*(trace["x"] for trace in data), 0, *more_real)
    high = max(high, 0.2 * (high - low))
    top = max(s.extent(*(trace["y"] for trace in data), 0, pad=0.12)[1], 1e-3)
    return s.figure(
        data,
        s.axis("Growth rate (real part)", range=[low, high]),
        s.axis("Frequency", range=[-top, top]),
        shapes=[s.band("x", 0, high + 100 * (high - low)), s.rule("x", 0)],
        annotations=[s.corner("unstable<br>eigenvalues", 1, 1)],
        **layout,
    )


def spectrum(analysis: Analysis, clickable: bool = True, truth: Complexes | None = None) -> s.Figure:
    values, kappa = analysis.spectrum
    hover = [
        wording.eigenvalue(v) + (f"<br>patch pattern κ = {k:.3g}" if k else "")
        for v, k in zip(values, kappa, strict=True)
    ]
    clicks = {"customdata": [s.click(options={"mode": i}) for i in range(len(values))]} if clickable else {}
    first = values[np.abs(values.real - values[0].real) < 1e-12][:2]
    data = [
        s.dots(
            values.real,
            values.imag,
            "Eigenvalues",
            s.BLUE,
            8 if len(values) < 80 else 5,
            text=hover,
            **clicks,
        ),
        s.dots(
            first.real,
            first.imag,
            f"Leading {wording.figure(first[0].real)}",
            s.INK,
            15,
            "circle-open",
            hoverinfo="skip",
            hovertemplate=None,
        ),
        s.dots(
            [analysis.reactivity],
            [0],
            f"Reactivity {wording.figure(analysis.reactivity)}",
            s.RED,
            12,
            "triangle-up",
            text=["Reactivity: the fastest initial growth of a shock"],
        ),
    ]
    if truth is not None:
        data.append(s.dots(truth.real, truth.imag, "Truth", s.GREEN, 9, "x"))
    return complex_plane(data)


def heat_maps(names: Sequence[str], matrices: dict[str, Floats], intervals: Floats | None = None) -> s.Figure:
    """Jacobians side by side on one colour scale. A large one shows its most strongly coupled species."""
    first = np.abs(next(iter(matrices.values())))
    shown = np.sort(np.argsort(-(first + first.T).sum(axis=0), kind="stable")[:_HEAT_MAP_SIDE])
    labels = [s.text(names[i]) for i in shown]
    sizes = np.concatenate([np.abs(matrix[matrix != 0]) for matrix in matrices.values()])
    limit = float(np.percentile(sizes, 98)) if len(sizes) else 1.0
    ticks: s.Part = {
        "type": "category",
        "showgrid": False,
        "showticklabels": len(shown) <= 30,
        "tickfont": {"size": 10},
    }
    ticks |= {"tickvals": labels, "ticktext": [s.text(names[i], 16) for i in shown]}
    data, axes = [], {}
    for place, (title, matrix) in enumerate(matrices.items()):
        suffix = str(place + 1) if place else ""
        trace: s.Part = {
            "type": "heatmap",
            "name": title,
            "x": labels,
            "y": labels,
            "xaxis": f"x{suffix}",
            "z": matrix[np.ix_(shown, shown)],
        }
        trace |= {"colorscale": s.DIVERGING, "zmin": -limit, "zmax": limit, "showscale": not place}
        trace |= {
            "colorbar": {"thickness": 10, "outlinewidth": 0, "tickfont": {"size": 11}},
            "xgap": len(shown) <= 40 and 1,
            "ygap": len(shown) <= 40 and 1,
        }
        trace |= {"texttemplate": "%{z:.2g}"} if len(shown) * len(matrices) <= 7 else {}
        extra = ""
        if intervals is not None and not place and len(shown) <= _HOVER_SIDE:
            trace["text"] = [
                [f"95% interval {low:.3g} to {high:.3g}" for low, high in row]
                for row in np.moveaxis(intervals, 0, 2)
            ]
            extra = "<br>%{text}"
        data.append(
            {**trace, "hovertemplate": f"effect of %{{x}} on %{{y}}: %{{z:.3g}}{extra}<extra></extra>"}
        )
        domain = [place / len(matrices) + 0.015 * bool(place), (place + 1) / len(matrices) - 0.015]
        axes[f"xaxis{suffix}"] = s.axis("Effect of …", domain=domain, **ticks)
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
        data,
        axes.pop("xaxis"),
        s.axis("… on", autorange="reversed", **ticks),
        annotations=titles * (len(titles) > 1),
        margin={"l": 52, "r": 12, "t": 22, "b": 8},
        **axes,
    )


def localisation(analysis: Analysis) -> s.Figure:
    modes = analysis.modes
    upper = np.flatnonzero(modes.values.imag >= 0)
    hover = [
        f"{wording.eigenvalue(modes.values[i])}<br>mostly "
        f"{s.text(analysis.names[int(modes.weights[i].argmax())])}"
        for i in upper
    ]
    clicks = [
        s.click(options={"mode": int(np.abs(analysis.spectrum[0] - modes.values[i]).argmin())}) for i in upper
    ]
    trace = s.dots(
        modes.values.real[upper],
        modes.participation_ratio[upper],
        "Eigenvectors",
        s.BLUE,
        9,
        text=hover,
        customdata=clicks,
    )
    return s.figure(
        [trace],
        s.axis("Growth rate (real part of the eigenvalue)"),
        s.axis("Species it lives on", rangemode="tozero"),
    )


def ladder(rungs: list[Rung], names: Sequence[str]) -> s.Figure:
    sizes, values = [len(rung.members) for rung in rungs], [rung.value for rung in rungs]
    trace = s.dots(
        sizes,
        values,
        "Most reactive set",
        s.BLUE,
        9,
        ["circle" if rung.exact else "diamond" for rung in rungs],
        text=[
            f"{wording.figure(rung.value)}: {s.text(join_names([names[i] for i in rung.members], 4))}"
            for rung in rungs
        ],
        customdata=[s.click(members=rung.members) for rung in rungs],
        mode="lines+markers",
        line={"color": s.BLUE, "width": 1.5, "shape": "hv"},
    )
    whole = s.line([1, sizes[-1]], [values[-1]] * 2, "Whole system", s.RED, 1.5, "dash")
    scale = {"type": "log"} if sizes[-1] > 60 else {"dtick": 1} if sizes[-1] <= 20 else {}
    return s.figure(
        [trace, whole], s.axis("Species in the set", **scale), s.axis("Reactivity", zeroline=True)
    )
