"""The page as a whole: which panels it has, and where."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from motifdash import limits
from motifdash.figures.style import DARK, FONT
from motifdash.findings.typical import opening_scenario
from motifdash.scenario.schema import Scenario, Species
from motifdash.ui import attachments, glossary
from motifdash.ui import controls as c
from motifdash.ui.panels import (
    data,
    ensemble,
    graph,
    header,
    importing,
    lessons,
    overview,
    response,
    sidebar,
    species,
    table,
    transect,
)

_TABS = {"overview": overview, "ensemble": ensemble, "response": response, "transect": transect, "data": data}
SLOTS = tuple(slot for panel in (*_TABS.values(), species, table, importing, lessons) for slot in panel.SLOTS)
# The slots whose verdict replaces the web's.
_TOPICS = ("network", "fit", "press", "ranking", "explain", "sweep", "survey", "waiting")
# When one of these options changes, those listed for it go back to their defaults.
RESETS = {**importing.RESETS, **response.RESETS, **data.RESETS}


def bound_controls(page: Any) -> dict[str, tuple[str, Any]]:
    """Return the controls that the browser listens to, each with its property and its default."""
    found = {}
    for component in c.components(page):
        id = getattr(component, "id", "")
        if id.startswith(("opt-", "set-", "path-", "range-", "dialog-", "among-")) or id in (
            "find",
            "species-name",
            "species-prey",
            "kick-time",
        ):
            prop = "checked" if isinstance(component, dmc.Switch) else "value"
            if id.startswith("dialog-"):
                prop = "opened"
            found[id] = prop, getattr(component, prop, None)
    return found


def text_boxes(page: Any) -> list[str]:
    """The scripts hear these from the browser itself. Dash would report a text after the next click."""
    bound = bound_controls(page)
    return [x.id for x in c.components(page) if isinstance(x, dmc.TextInput) and x.id in bound]


def _findings() -> html.Div:
    intro = html.Div(
        [
            html.Strong("Which species make a shock grow?"),
            c.button(
                "A real sea", "open", "small primary", "The eastern Bering Sea", source="example:bering"
            ),
            c.button("Got it", "toggle", "small", name="introduced"),
        ],
        id="intro",
    )
    doubts = html.Div(
        [html.P(id="doubts-text"), c.button("I have checked", "set", "small", values={"doubts": []})],
        id="doubts",
        className="problem",
        hidden=True,
    )
    live = c.aria(live="polite")
    return html.Div(
        [
            intro,
            html.Div(id="troubles", role="alert"),
            doubts,
            html.P("Computing… The very first start takes a little longer.", id="headline", **live),
            html.P(
                [
                    html.Span(id="remarks"),
                    " ",
                    html.Span(id="verdict"),
                    html.Span(id="census-job", className="job"),
                ],
                id="second-line",
                className="items",
            ),
            html.Div([html.Div(id=f"topic-{name}") for name in _TOPICS], id="topic", **live),
        ],
        className="findings",
    )


def page() -> dmc.MantineProvider:
    bodies = {
        name: (name.capitalize(), c.Lazy(html.Div(panel.layout(), id=f"tab-{name}", className="tab-body")))
        for name, panel in _TABS.items()
    }
    results = html.Section(
        c.tabs("opt-tab", bodies, className="panels"), className="results", **c.aria(label="Results")
    )
    main = html.Main(
        [
            _findings(),
            graph.layout(),
            graph.legend(),
            sidebar.layout(),
            results,
            table.layout(),
            lessons.layout(),
        ]
    )
    skip = c.button("Skip to the food web", "focus-graph", "skip")
    body = html.Div(
        [skip, header.layout(), main, *header.dialogs(), importing.dialog(), glossary.dialog()], id="app"
    )
    theme: Any = {"fontFamily": FONT, "primaryColor": "blue", "primaryShade": 8, "defaultRadius": "sm"}
    return dmc.MantineProvider([body], id="theme", theme=theme, forceColorScheme="light")


def setup(notice: str | None) -> dict[str, Any]:
    """What the scripts need to know about the page."""
    body = page()
    return {
        "slots": [slot.description() for slot in SLOTS],
        "controls": bound_controls(body),
        "boxes": text_boxes(body),
        "lazy": {x.held.id: x.held for x in c.components(body) if isinstance(x, c.Lazy)},
        "resets": RESETS,
        "dark": DARK,
        "example": opening_scenario().plain(),
        "blank": {"scenario": Scenario().plain(), "species": Species(id=0, name="?").plain()},
        "upload_bytes": limits.UPLOAD_BYTES,
        "most_files": limits.FILES,
        "too_large": limits.TOO_LARGE,
        "notice": notice,
        "attached": {"files": attachments.FILE_OPTIONS, "settings": attachments.SETTINGS},
    }
