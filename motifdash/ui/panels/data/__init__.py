"""The Data tab: from a field series to its Jacobian, its motifs and a warning."""

from typing import Any

from dash import html

from motifdash.ui import controls as c
from motifdash.ui.panels.data import choosing, fit, reading, warning

SLOTS = (*choosing.SLOTS, fit.FIT, *warning.SLOTS)
RESETS = reading.RESETS


def layout() -> list[Any]:
    source = [
        c.button("Choose a series", "choose", "small primary", option="series_file"),
        c.button(
            "Lynx and hare", "open-series", "small", "A real series, from 1900 to 1920", name="lynx-hare"
        ),
        c.button(
            "Try with simulated data",
            "simulate",
            "small",
            "Simulate a survey of the open web, and compare with the truth",
        ),
        html.Span(id="series-name"),
    ]
    intro = html.Div(
        [
            html.H2("What can your surveys say?"),
            html.P(
                "Choose or drop a table of counts over time. You learn who affects whom, "
                "whether the system is stable, and whether the fit predicts."
            ),
        ],
        id="data-intro",
        className="card intro",
    )
    body = [*choosing.layout(), fit.VERDICT.layout(html.Div(id="fit-text")), *fit.layout(), warning.layout()]
    return [html.Div(source, className="source"), intro, html.Div(body, id="data-body", hidden=True)]
