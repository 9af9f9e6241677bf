"""Things that change in time: simulated runs, responses to a kick, field data and its warning."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from motifdash.models.response import Envelope
from motifdash.numerics import Floats
from motifdash.studies.fieldwork import EarlyWarning
from motifdash.ui.figures import style as s

_MOST_LINES = 24
_MOST_ROWS = 2000


def _lines(
    times: Floats, values: Floats, names: Sequence[str], order: Sequence[int], **more: Any
) -> list[s.Part]:
    """Name and colour the first six of ``order``; the others are grey unless there are few."""
    every = -(-len(times) // _MOST_ROWS)
    named = 12 if len(order) <= 12 else 6
    return [
        s.line(
            times[::every].copy(),
            values[::every, column].copy(),
            s.text(names[column], 28),
            s.CYCLE[rank % 6] if rank < named else s.MUTED,
            1.5 if rank < named else 0.6,
            "dot" if 6 <= rank < named else "solid",
            showlegend=rank < named,
            **more,
        )
        for rank, column in enumerate(order[:_MOST_LINES])
    ]


def _largest_first(values: Floats) -> list[int]:
    return list(np.argsort(-np.ptp(values, axis=0), kind="stable"))


def simulated(times: Floats, values: Floats, names: Sequence[str]) -> s.Figure:
    scale = {"type": "log"} if values.max() > 100 else {}
    return s.figure(
        _lines(times, values, names, _largest_first(values)), s.axis("Time"), s.axis("Biomass", **scale)
    )


def total_response(envelope: Envelope, linear: Floats, nonlinear: Floats | None) -> s.Figure:
    data = [
        s.line(
            envelope.times,
            envelope.amplification,
            "Worst case ‖exp(Jt)‖",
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
    return s.figure(data, s.axis("Time after the kick"), y, shapes=[s.rule("y", 1)])


def deviations(times: Floats, linear: Floats, names: Sequence[str]) -> s.Figure:
    data = _lines(times, linear, names, _largest_first(linear))
    return s.figure(data, s.axis("Time after the kick"), s.axis("Deviation ÷ kick", zeroline=True))


def observed(times: Floats, values: Floats, names: Sequence[str], x_title: str) -> s.Figure:
    """Raw data, on a log axis where it is all positive or zero. Lines break at missing cells."""
    order = np.argsort(times, kind="stable")
    data = _lines(
        times[order], values[order], names, range(len(names)), mode="lines+markers", marker={"size": 3}
    )
    scale = {} if (values < 0).any() else {"type": "log"}
    return s.figure(data, s.axis(x_title, exponentformat="none"), s.axis("As read", **scale))


def early_warning(found: EarlyWarning, ends: Floats, x_title: str) -> s.Figure:
    data, titles = [], ["Leading real part", "Reactivity"]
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
