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
            "Try with simulated data",
            "simulate",
            "small",
            "Simulate a survey of the open web, and compare with the truth",
        ),
        html.Span(id="series-name"),
    ]
    intro = html.Div(
        [
            html.H2("From a time series to its Jacobian"),
            html.P(
                "Choose, drop or paste a table of abundances over time: CSV, text or Excel, with one "
                "column for each species or one row for each count. Gaps, seasons, counting error and "
                "columns such as temperature are allowed for."
            ),
            html.P(
                "You get the effects between species with their intervals, a verdict on stability and "
                "reactivity, the most reactive motif, and a test for drift towards collapse."
            ),
        ],
        id="data-intro",
        className="card intro",
    )
    body = [*choosing.layout(), fit.VERDICT.layout(html.Div(id="fit-text")), *fit.layout(), warning.layout()]
    return [html.Div(source, className="source"), intro, html.Div(body, id="data-body", hidden=True)]
