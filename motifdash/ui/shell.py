"""The page as a whole: which panels it has, and where."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from motifdash import limits
from motifdash.scenario.examples import example
from motifdash.ui import controls as c
from motifdash.ui.figures.style import DARK, FONT
from motifdash.ui.panels import (
    data,
    data_input,
    ensemble,
    glossary,
    graph,
    header,
    lessons,
    overview,
    response,
    sidebar,
    transect,
)

SLOTS = tuple(
    slot
    for panel in (overview, sidebar, header, ensemble, response, transect, data, lessons)
    for slot in panel.SLOTS
)
# When one of these options changes, those listed for it go back to their defaults.
RESETS = {**header.RESETS, **response.RESETS, **data_input.RESETS}
_TABS = {"overview": overview, "ensemble": ensemble, "response": response, "transect": transect, "data": data}


def bound_controls(page: Any) -> dict[str, tuple[str, Any]]:
    """Return the controls that the browser listens to, each with its property and its default."""
    found = {}
    for component in c.components(page):
        id = getattr(component, "id", "")
        if id.startswith(("opt-", "set-", "path-", "range-", "dialog-")) or id in (
            "find",
            "species-name",
            "species-prey",
            "kick-time",
        ):
            prop = (
                "opened"
                if id.startswith("dialog-")
                else "checked"
                if isinstance(component, dmc.Switch)
                else "value"
            )
            found[id] = prop, getattr(component, prop, None)
    return found


def page(notice: str | None = None) -> dmc.MantineProvider:
    live: dict[str, Any] = {"aria-live": "polite"}
    spoken: dict[str, Any] = {"aria-label": "Results"}
    panels = c.tabs(
        "opt-tab",
        {
            name: (
                name.capitalize(),
                c.Lazy(html.Div(panel.layout(), id=f"tab-{name}", className="tab-body")),
            )
            for name, panel in _TABS.items()
        },
        className="panels",
    )
    body = html.Div(
        [
            header.layout(),
            html.Main(
                [
                    html.P("Computing… The very first start takes a little longer.", id="verdict", **live),
                    html.P(id="scene-verdict", **live),
                    sidebar.layout(),
                    graph.layout(),
                    html.Section(panels, className="results", **spoken),
                    lessons.layout(),
                ]
            ),
            *header.dialogs(),
            glossary.dialog(),
            graph.table_drawer(),
        ],
        id="app",
    )
    setup = {
        "slots": [slot.description() for slot in SLOTS],
        "controls": bound_controls(body),
        "lazy": {x.held.id: x.held for x in c.components(body) if isinstance(x, c.Lazy)},
        "resets": RESETS,
        "dark": DARK,
        "example": example("paper").plain(),
        "upload_bytes": limits.UPLOAD_BYTES,
        "too_large": limits.TOO_LARGE,
        "notice": notice,
    }
    channels = [
        dcc.Store(id=f"{end}-{name}")
        for name in ("action", *(slot.name for slot in SLOTS))
        for end in ("ask", "answer")
    ]
    theme: Any = {"fontFamily": FONT, "primaryColor": "blue", "primaryShade": 8, "defaultRadius": "sm"}
    return dmc.MantineProvider(
        [body, dcc.Store(id="setup", data=setup), *channels],
        id="theme",
        theme=theme,
        forceColorScheme="light",
    )
